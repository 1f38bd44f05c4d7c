"""Every use in Python of what Panel and Bokeh do not promise; `internals.js` has the browser's.

tests/app/test_internals.py fails when one of them changes.
"""

import asyncio
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import panel as pn
import panel.io.document
from bokeh.document import Document
from bokeh.server.views.ws import WSHandler
from panel.reactive import ReactiveCustomBase, Syncable
from panel.util import edit_readonly


def mend_panel() -> None:
    """Make Panel keep to the document's lock, and to the order of changes, and answer at once."""
    # It runs an event that had to wait for another without the lock.
    for coroutine in (Syncable._event_coroutine, Syncable._change_coroutine):
        coroutine.lock = True  # type: ignore[union-attr]  # the mark of pn.io.with_lock
    # Bokeh sends a message in several small writes, and the last would wait 40 ms for company.
    opened = WSHandler.open
    WSHandler.open = lambda socket: socket.set_nodelay(True) or opened(socket)  # type: ignore[method-assign]
    # Panel 1.9 writes to the socket beside Bokeh, so a change to a plot can overtake the plot.
    if pn.__version__.startswith("1.9."):
        panel.io.document.write_events = _write_in_turn  # type: ignore[assignment]
        panel.io.document.schedule_write_events = _write_in_turn  # type: ignore[assignment]


@cache
def page_template() -> str:
    """Put `internals.js` in the page's head: some of it must apply before any model is made."""
    script = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
    script += "load_tex_when_needed(); skip_compiling_scripts();"
    script += "keep_tex_as_pixels(); keep_roomy_plots_still();"
    script += "hold_changes_while_building(); let_folds_change_early(); let_fingers_scroll();"
    if pn.__version__.startswith("1.9."):
        script += "drop_stale_echoes(); catch_up_on_values(); redraw_unmounted_controls();"
    return (
        '{% extends "base.html" %}{% block js_resources %}{{ super() }}'
        "<script>{% raw %}" + script + "{% endraw %}</script>{% endblock %}"
    )


def spare_searches() -> None:
    """At each change Panel 1.9 searches a control for models, and a list of all running events."""
    if pn.__version__.startswith("1.9."):
        for name in ("_add_busy_event", "_remove_busy_event"):  # No page shows the busy flag.
            setattr(type(pn.state), name, lambda _state, _event: None)
        ReactiveCustomBase._patch_datamodel_ref = staticmethod(_tag_once)  # type: ignore[method-assign,assignment]


_tag = ReactiveCustomBase._patch_datamodel_ref


def _tag_once(data: Any, reference: str) -> None:
    if f"__ref:{reference}" not in data.tags:  # A control's children tag themselves.
        _tag(data, reference)


def _write_in_turn(document: Any, connections: Any, events: list[Any]) -> None:
    """Join the messages that Bokeh sends, in order, before it gives up the document's lock."""
    waiting = document.session_context.session._pending_writes
    for connection in connections:
        message = connection.protocol.create("PATCH-DOC", events)
        waiting.append(connection._socket.send_message(message))


def surround_messages(document: Any, run: Callable[[Callable[[], object]], None]) -> None:
    """Have `run` call whatever a message from the browser sets off at once."""
    apply = document.apply_json_patch
    document.apply_json_patch = lambda *patch, **origin: run(partial(apply, *patch, **origin))


def event_loop(document: Any) -> asyncio.AbstractEventLoop:
    """Return the server's loop, also from the worker thread on which Bokeh 3.10 builds a page."""
    loop = document.session_context.server_context.application_context.io_loop
    return getattr(loop, "asyncio_loop", loop)


def is_connected(document: Document) -> bool:
    session = getattr(document.session_context, "session", None)
    return session is not None and session.connection_count > 0


def forget_views(document: Document) -> None:
    """Panel forgets to drop the Material message area, which would keep the document for ever."""
    for reference, (_view, _root, owner, _comm) in list(pn.state._views.items()):
        if owner is document:
            pn.state._views.pop(reference, None)


def ignore_server_busy(page: Any) -> None:
    """A Page follows the whole server's busy flag, so each click by anyone would update it."""
    with edit_readonly(page):
        page.busy = False
    if hasattr(page, "_watch_busy"):  # from panel-material-ui 0.17 on
        page._watch_busy = lambda: None
        while page._busy_watchers:
            pn.state.param.unwatch(page._busy_watchers.pop())


def take_over_upload(widget: Any, handle: Callable[[dict[str, Any]], None]) -> None:
    """Give a FileInput's messages to `handle`, and stop its spinner after the last."""

    def receive(message: dict[str, Any]) -> None:
        if message["status"] == "finished":
            widget._send_msg({"status": "finished"})
        handle(message)

    widget._handle_msg = receive
