"""The page: a header with the tabs, each built when first opened, and a drawer for guidance."""

import logging
import math
import time
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode

import panel as pn
import panel_material_ui as pmui
from bokeh.document import Document
from bokeh.io import curdoc

from spp.paths import ASSETS

from .network.belongings import Belongings
from .storage.homes import HOUR
from .sweeps.state import TABS as SWEEP_TABS
from .sweeps.state import SweepsState
from .tour.lessons import lessons
from .tour.view import TourView
from .visit import engine, internals, server
from .visit.browser import COOKIE, Browser, known_owner
from .visit.gate import Gate
from .visit.visit import TABS, Visit
from .widgets import frame, theme
from .widgets.help import help_page
from .widgets.layout import note, prose

TITLE = "Shortest-path percolation"
WARMING = (
    "Starting the engine. On a first start it has to be compiled, which takes about a minute, "
    "or several on a busy machine. Step works meanwhile, and this page will go on by itself."
)
OPENING = "Opening…"
PATIENCE_SECONDS = 5  # for a tab's data, before it is built without them
BROKEN = "This tab could not be opened. The server's log says why."
PASSING_SECONDS = 0.5
_PAGE_VALUES = ("tab", "theme", "lesson", "network")
_CSS = (Path(__file__).parent / "widgets" / "page.css").read_text(encoding="utf-8")
# Panel's veil over something that is loading is white in both themes.
_VEIL = """:host(.pn-loading):after {
  background-color: var(--mui-palette-background-paper) !important; opacity: 0.6;
}"""


def _tab_class(tab: str, part: str) -> Any:
    return getattr(import_module(f".{tab}.{part}", __package__), tab.title() + part.title())


def _awaits_engine(tab: str) -> bool:
    return tab in ("live", "network") and not engine.ready.is_set()


def import_tabs() -> None:
    """Import every tab before any visitor comes: Panel trips over a half-imported HoloViews."""
    for tab in TABS:
        _tab_class(tab, "view")


class Dashboard:
    """One visitor's page."""

    def __init__(self, visit: Visit, document: Document, link: dict[str, str]) -> None:
        self._visit, self._document = visit, document
        self._built: set[str] = set()
        self._states: dict[str, Any] = {}
        self._due: dict[str, float] = {}
        self._switched = self._passing_until = -math.inf
        self._guides: dict[str, Any] = {}
        self._tour: TourView | None = None
        self._belongings = Belongings.of(visit)
        self._browser = Browser(visit, self._return_to)
        self._slots = {
            tab: pn.Column(sizing_mode="stretch_width", stylesheets=[frame.SLOT]) for tab in TABS
        }
        self._tab_bar = pmui.TabMenu(
            items=[tab.title() for tab in TABS], color="secondary", variant="scrollable",
            sx=frame.TAB_BAR, stylesheets=[frame.TAB_BAR_HOST], margin=(0, 0, 0, 16),
            sizing_mode="stretch_width", width=None,
        )  # fmt: skip
        self._drawer = pn.Column(sizing_mode="stretch_width", margin=0)
        self._close = pmui.Button(
            label="Close", icon="close", icon_size="20px", variant="text", width=28, height=28,
            margin=0, align="end", sx=frame.CLOSE_BUTTON, styles=frame.CLOSE_HOST,
            on_click=lambda _click: self._open_drawer(False),
        )  # fmt: skip
        lesson = self._follow(link)
        self.page = self._frame()
        if lesson:
            self._open_lesson(lesson, with_settings="tab" not in link)
        self._tab_bar.param.watch(self._switch, "active")
        self.page.param.watch(lambda event: setattr(visit, "dark", event.new), "dark_theme")
        visit.param.watch(lambda _event: self._show_tab(), "tab")
        visit.param.watch(lambda _event: self._open_lesson(lessons()[0].key, True), "tour_wanted")
        visit.address.on_release = lambda: visit.soon(self._show_tab)
        self._show_tab()
        visit.every(0.25, self._keep_up)
        visit.uploads.stay()
        visit.every(HOUR, visit.uploads.stay)

    def _frame(self) -> pmui.Page:
        buttons = [
            pmui.Button(
                label=name, icon=icon, variant="text", margin=(0, 2), align="center",
                sx=frame.GUIDE_BUTTON, on_click=partial(self._toggle_guide, name),
            )
            for name, icon in (("Tour", "school"), ("Help", "help_outline"))
        ]  # fmt: skip
        # The header's controls come after the first plot, which they would delay.
        header = pn.Row(sizing_mode="stretch_width", margin=0, styles={"min-width": "0"})
        self._visit.soon(lambda: header.extend([self._tab_bar, *buttons]))
        page = pmui.Page(
            title=TITLE,
            logo=ASSETS / "logo.svg",
            favicon=ASSETS / "logo.svg",
            header=[header, self._browser],
            main=list(self._slots.values()),
            contextbar=[self._drawer],
            contextbar_variant="persistent",
            contextbar_width=320,
            busy_indicator=None,
            dark_theme=self._visit.dark,
            theme_config=theme.MATERIAL,
            sx=frame.page_style(is_guide_open=False),
            raw_css=[_CSS],
            template=internals.page_template(),
        )
        internals.ignore_server_busy(page)
        return page

    def _follow(self, link: dict[str, str]) -> str:
        """Apply the link by which the visitor came, and return its lesson."""
        visit = self._visit
        values = {name: text for name, text in link.items() if not name.startswith("bokeh-")}
        lesson, network = values.pop("lesson", ""), values.pop("network", "")
        chosen = {}
        for name, choices in (("tab", TABS), ("theme", ("light", "dark"))):
            text = values.pop(name, choices[0])
            chosen[name] = text.lower() if text.lower() in choices else choices[0]
            if text.lower() not in choices:
                visit.address.reject(name, text, f"it must be one of {', '.join(choices)}")
        visit.dark = chosen["theme"] == "dark"
        visit.open(chosen["tab"], **{name: values[name] for name in list(values)[:50]})
        if network:
            self._belongings.follow(network, visit.tab)
        else:  # Only a tab that shows the upload waits for it.
            self._belongings.recall(*[visit.tab] * (values.get("graph") == "upload"))
        return lesson

    def _return_to(self, query: str) -> None:
        """Follow Back or Forward. A tab that is built already stays as it was left."""
        values = dict(parse_qsl(query, keep_blank_values=True)[:50])
        tab = values.get("tab", TABS[0])
        if tab in TABS:
            settings = {name: text for name, text in values.items() if name not in _PAGE_VALUES}
            self._visit.open(tab, **({} if tab in self._built else settings))

    def _switch(self, event: Any) -> None:
        """Of tabs that are clicked in quick succession, build only the first and the last."""
        if time.monotonic() < self._switched + PASSING_SECONDS:
            self._passing_until = time.monotonic() + PASSING_SECONDS
        self._visit.open(TABS[event.new])
        self._switched = time.monotonic()

    def _show_tab(self) -> None:
        tab = self._visit.tab
        self._tab_bar.active = TABS.index(tab)
        for name, slot in self._slots.items():
            slot.visible = name == tab
        self._write_address()
        if tab in self._built:
            return
        try:
            if tab not in self._states and self._is_ready(tab):
                self._states[tab] = _tab_class(tab, "state")(self._visit)
            # A state may have sent for data of its own.
            if tab in self._states and self._is_ready(tab):
                self._built.add(tab)
                self._slots[tab].objects = [_tab_class(tab, "view")(self._states[tab])]
        except Exception:  # the other tabs stay usable
            self._built.add(tab)
            logging.getLogger("spp").exception("The %s tab could not be built", tab)
            self._slots[tab].objects = [note(BROKEN, "warning", margin=24)]
        if not self._slots[tab].objects:
            waiting = WARMING if _awaits_engine(tab) else OPENING
            self._slots[tab].objects = [note(waiting, "info", margin=24)]

    def _is_ready(self, tab: str) -> bool:
        """Send for a tab's data, and tell whether they have come or been waited for long enough."""
        if _awaits_engine(tab) or time.monotonic() < self._passing_until:
            return False
        for fixed, tabs in SWEEP_TABS.items():
            if tab in tabs:
                SweepsState.of(self._visit, fixed)
        due = self._due.setdefault(tab, time.monotonic() + PATIENCE_SECONDS)
        return not self._visit.address.is_held(tab) or time.monotonic() > due

    def _open_lesson(self, key: str, with_settings: bool) -> None:
        keys = [lesson.key for lesson in lessons()]
        if key not in keys:
            self._visit.address.reject("lesson", key, f"it must be one of {', '.join(keys)}")
            return
        if not self._is_showing("Tour"):
            self._toggle_guide("Tour", None)
        if self._tour is not None:
            (self._tour.begin if with_settings else self._tour.explain)(keys.index(key))

    def _toggle_guide(self, name: str, _click: object) -> None:
        if name not in self._guides:
            if name == "Tour":
                self._tour = TourView(self._visit)
            self._guides[name] = pn.panel(self._tour if name == "Tour" else prose(help_page()))
        already_shown = self._is_showing(name)
        self._drawer.objects = [self._close, self._guides[name]]
        self._open_drawer(not already_shown)

    def _is_showing(self, guide: str) -> bool:
        return self.page.contextbar_open and self._guides.get(guide) in self._drawer.objects

    def _open_drawer(self, is_open: bool) -> None:
        self.page.param.update(contextbar_open=is_open, sx=frame.page_style(is_open))

    def _keep_up(self) -> None:
        """Notice that the engine is warm, that values have changed, or that the visitor left."""
        visit = self._visit
        # Bokeh itself would wait up to half a minute before it ends a closed tab's work.
        if not internals.is_connected(self._document):
            visit.close()
            return
        if visit.tab not in self._built:
            self._show_tab()
            return
        visit.address.report_unknown(visit.tab)
        self._write_address()

    def _write_address(self) -> None:
        visit, tour = self._visit, self._tour
        extras = {
            "network": self._belongings.followed,
            "lesson": tour.key if tour is not None and self._is_showing("Tour") else "",
            "theme": "dark" if visit.dark else "",
        }
        values = {"tab": visit.tab} | visit.address.values(visit.tab)
        values |= {name: text for name, text in extras.items() if text}
        self._browser.set_address(urlencode(values, safe=","))


def _show_messages(visit: Visit) -> None:
    area: Any = pn.state.notifications

    def show(level: str, text: str) -> None:
        seconds = 12 if level in ("warning", "error") else 5
        area.send(text[:1].upper() + text[1:], duration=1000 * seconds, type=level)

    for message in visit.messages:
        show(*message)
    visit.param.watch(lambda event: show(*event.new), "message")


def _clean_up(visit: Visit, document: Document) -> None:
    visit.close()
    internals.forget_views(document)


def serve_page() -> None:
    """Build the page for the visitor who is loading it."""
    pn.extension(
        respect_explicit_sizing=True,
        raw_css=[_VEIL],
        notifications=True,
        disconnect_notification="The connection to the server was lost. Reload the page.",
    )
    document = curdoc()
    server.note_activity()
    document.on_change(lambda _event: server.note_activity())
    gate = Gate(document)
    visit = Visit(gate=gate, owner=known_owner(pn.state.cookies.get(COOKIE)))
    gate.guard(visit.report)
    link = {
        name: texts[-1].decode(errors="replace") for name, texts in pn.state.session_args.items()
    }
    document.on_session_destroyed(lambda _context: _clean_up(visit, document))
    visit.soon(partial(_show_messages, visit))
    Dashboard(visit, document, link).page.servable(title=TITLE)
    pn.state.onload(gate.release)
