"""Which estimates of the open sweep are shown, and the analysis that gives them."""

from contextlib import suppress
from functools import partial
from typing import Any

import pandas as pd
import param

from spp.files.exports.tables import to_csv
from spp.model.budget import EXPLOSIVE, Budget
from spp.paths import BUNDLED_SWEEP
from spp.scaling import Analysis, Estimate, analyze, tables
from spp.scaling.topics import RECOMMENDED, SUMMARY, SYMBOLS, TOPICS, Key, Topic, explained
from spp.sweep.notation import format_sizes

from ..sweeps.shelf import results_of
from ..sweeps.state import SweepsState
from ..visit.visit import State, Visit
from ..visit.work import OneAtATime, Pace

# The paper's thresholds can be plotted here, but only the recommended one is a headline.
_MAIN_FITS = [*RECOMMENDED.keys, *SUMMARY.keys, ("p_c", "event+"), ("p_c", "critical")]
ALL_TOPICS = {"main": SUMMARY._replace(title="Main results", keys=_MAIN_FITS), **TOPICS}
ANY_SIZE = 0
_ROOMY = 4  # Among more budgets, the reference process waits for its own topic.
FOLLOW_SECONDS = 3.0  # between analyses of a sweep that is still growing


def _slug(key: Key) -> str:
    """Name an estimate with characters that a link leaves alone."""
    text = " ".join(key).replace("event+", "after").replace("event-", "before")
    return "-".join(text.replace("/", " ").split())


_KEYS = {_slug(key): key for topic in ALL_TOPICS.values() for key in topic.keys}


def _fits(topic: Topic) -> dict[str, str]:
    return {f"{SYMBOLS[key[0]].text}, {key[1]}": _slug(key) for key in topic.keys}


def analyze_bundled_sweep() -> None:
    """Do ahead the seconds of work that the tab's first visitor would wait for."""
    with suppress(ValueError, OSError):  # the tab itself says what is wrong with the store
        analyze(results_of(BUNDLED_SWEEP))


class ExponentsState(State):
    """Analyses the visit's open sweep off the page's thread, and follows it as it grows."""

    topic: Any = param.Selector(
        objects={topic.title: name for name, topic in ALL_TOPICS.items()},
        label="Topic",
        doc="A group of estimates, as the paper's tables have them.",
    )
    fit: Any = param.Selector(
        default=_slug(("beta/nu", "recommended")),
        objects=_fits(ALL_TOPICS["main"]),
        label="Fit",
        doc=(
            "The quantity and method to plot. A recommended value allows for corrections to "
            "scaling; the others are the paper's, and are explained under the plots."
        ),
    )
    budgets = param.ListSelector(
        default=[], objects={}, label="Budgets C", doc="The budgets to overlay."
    )
    smallest: Any = param.Selector(
        objects={"any": ANY_SIZE},
        label="From N",
        doc="The smallest size to fit. Leave small sizes out when the local slopes drift.",
    )
    largest: Any = param.Selector(
        objects={"any": ANY_SIZE}, label="To N", doc="The largest size to fit."
    )
    analysis = param.Parameter(None, doc="The latest Analysis; None while there is none.")
    working = param.Boolean(False, doc="Whether an analysis is under way.")
    report = param.String("", doc="The HTML report of the analysis, once it has been made.")
    reporting = param.Boolean(False, doc="Whether the report is being made.")

    def __init__(self, visit: Visit) -> None:
        super().__init__(visit)
        self.sweeps = SweepsState.of(visit)
        self.sweep_name = ""  # of the analysis, which stands until a new sweep has runs
        self._stale, self._pace = False, Pace()
        self._analysing = OneAtATime(visit, self._settle)
        visit.address.track("exponents", self.sweeps, "sweep")
        self._offer_choices()
        visit.param.watch(self._offer_choices, "results")
        self.param.watch(self._offer_fits, "topic")
        self.param.watch(self._check_sizes, ["smallest", "largest"])
        visit.address.track("exponents", self, "topic", "fit", "budgets", "smallest", "largest")

        self.param.watch(self._refresh, ["smallest", "largest"])
        visit.param.watch(self._follow, "results")
        visit.param.watch(self._catch_up, "tab")
        self.timer = visit.every(FOLLOW_SECONDS, self._catch_up)
        self._refresh()

    @property
    def shown_budgets(self) -> list[str]:
        """The chosen budgets that the analysis has, smallest first."""
        if self.analysis is None or self.analysis.is_one_network:
            return []
        return [budget for budget in self.analysis.budgets if budget in self.budgets]

    @property
    def key(self) -> Key:
        """The quantity and method that are plotted."""
        return _KEYS[self.fit]

    @property
    def estimates(self) -> list[Estimate]:
        """The plotted estimate at each shown budget."""
        return [self.analysis.get(budget, *self.key) for budget in self.shown_budgets]

    @property
    def obstacle(self) -> str:
        """Why there is nothing to show, if there is not."""
        if self.analysis is None:
            return "Analysing the sweep…" if self.working else "Start a sweep to see its exponents."
        if self.analysis.is_one_network:
            return "One network has no exponents; the Network tab shows its thresholds."
        return "" if self.shown_budgets else "Choose a budget that has runs at these sizes."

    def details(self) -> pd.DataFrame | None:
        """The plotted estimate with both errors and the published value."""
        if self.obstacle:
            return None
        frame = tables.details(self.analysis, [self.key], self.shown_budgets)
        name = SYMBOLS[self.key[0]].text
        frame = frame.drop(columns=["Quantity", "Method", "Remarks"], errors="ignore")
        return frame.rename(columns={"Estimate": name})

    def remarks(self) -> str:
        """What else is known of the plotted estimate, with budgets that agree on one line."""
        titles: dict[str, list[str]] = {}
        for estimate in self.estimates:
            if remark := tables.remarks(estimate):
                titles.setdefault(remark, []).append(Budget.parse(estimate.budget).legend)
        lines = [f"{', '.join(names)}: {text}." for text, names in titles.items()]
        return "\n".join(filter(None, [explained([self.key]) * bool(self.estimates), *lines]))

    @property
    def tabulated(self) -> Topic:
        """The estimates of the topic's table."""
        return SUMMARY if self.topic == "main" else TOPICS[self.topic]

    def headline(self) -> pd.DataFrame | None:
        """The recommended values, which lead the main results."""
        if self.obstacle or self.topic != "main":
            return None
        return tables.overview(self.analysis, RECOMMENDED, self.shown_budgets)

    def laws(self) -> pd.DataFrame | None:
        """The rival laws, beside the results that they bear on."""
        if self.obstacle or self.topic not in ("main", "demands"):
            return None
        return tables.laws(self.analysis, self.shown_budgets)

    def overview(self) -> pd.DataFrame | None:
        """The topic's estimates beside the published ones."""
        if self.obstacle:
            return None
        return tables.overview(self.analysis, self.tabulated, self.shown_budgets)

    def csv(self) -> str:
        """Every estimate at the shown budgets."""
        frame = self._ready().to_frame()
        return to_csv(frame[frame.budget.isin(self.shown_budgets)])

    def latex(self) -> str:
        """Every table at the shown budgets."""
        return tables.to_latex(self._ready(), self.shown_budgets)

    def make_report(self) -> None:
        """Draw the report of the whole analysis on a thread."""
        analysis = self._ready()

        def work(_cancelled: object) -> str:
            from spp.report import to_html  # matplotlib is slow to import

            return to_html(analysis)

        def done(report: str) -> None:
            self.param.update(report=report if analysis is self.analysis else "", reporting=False)
            if report and not self.report:
                self.visit.tell("The analysis changed while the report was drawn: make it again.")

        def failed(error: Exception) -> None:
            done("")
            self.visit.report(error)

        if not self.reporting:
            self.reporting = True
            self.visit.background(work, done, failed)

    def _ready(self) -> Analysis:
        if self.obstacle:
            raise ValueError(self.obstacle)
        return self.analysis

    def _offer_fits(self, _event: object) -> None:
        fits = _fits(ALL_TOPICS[self.topic])
        self.param.fit.objects = fits
        if self.fit not in fits.values():
            self.fit = next(iter(fits.values()))
        if self.topic == "windows" and EXPLOSIVE.label in self.param.budgets.objects:
            self.budgets = [*dict.fromkeys([*self.budgets, EXPLOSIVE.label])]

    def _offer_choices(self, *_events: object) -> None:
        """Offer the open sweep's budgets and sizes, keeping what was chosen where it still is."""
        results = self.visit.results
        budgets = results.budgets if results else []
        hidden = set(self.param.budgets.objects) - set(self.budgets)
        if (
            len(budgets) > _ROOMY
            and self.topic != "windows"
            and EXPLOSIVE.label not in self.budgets
        ):
            hidden.add(EXPLOSIVE.label)
        present = sorted({sample.n_nodes for sample in results.samples}) if results else []
        sizes = {"any": ANY_SIZE} | {format_sizes([size]): size for size in present}
        choices = {"budgets": {Budget.parse(budget).title: budget for budget in budgets}}
        for name, objects in (choices | {"smallest": sizes, "largest": sizes}).items():
            if objects != self.param[name].get_range():
                self.param[name].objects = dict(objects)
        self.param.update(
            budgets=[budget for budget in budgets if budget not in hidden] or budgets,
            smallest=self.smallest if self.smallest in present else ANY_SIZE,
            largest=self.largest if self.largest in present else ANY_SIZE,
        )

    def _check_sizes(self, *_events: object) -> None:
        if self.largest and self.smallest > self.largest:
            raise ValueError("The smallest size may not be above the largest")

    def _follow(self, _event: object) -> None:
        self._stale = True
        if not self.sweeps.running or self.analysis is None:
            self._catch_up()

    def _settle(self) -> None:
        if not self.sweeps.running:  # A growing sweep is followed by the timer.
            self._catch_up()

    def _catch_up(self, *_events: object) -> None:
        may_follow = self._pace.is_due or not self.sweeps.running or self.analysis is None
        if self._stale and self.visit.tab == "exponents" and may_follow:
            self._refresh()

    def _refresh(self, *_events: object) -> None:
        self._stale = self._analysing.busy
        if self._stale:
            return
        results, name = self.visit.results, self.visit.results_name
        if results is None or not results.samples:
            self.param.update(analysis=None, report="")
            return
        sizes = (self.smallest, self.largest or max(s.n_nodes for s in results.samples))

        def done(analysis: Analysis | None) -> None:
            self.sweep_name = name
            report = self.report if analysis is self.analysis else ""
            self.param.update(analysis=analysis, report=report, working=False)

        self.working = True
        self._analysing.start(
            lambda _: self._pace.spend(partial(analyze, results, sizes)), done, instead=None
        )
