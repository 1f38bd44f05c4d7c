"""Compact controls that explain themselves and show refusals in the page."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui
import param

from spp.files.timetables.typed import any_budget

from ..visit.values import assign, from_text, to_text
from ..visit.visit import Visit
from .layout import row

__all__ = ["BudgetText", "button", "confirmed_button", "control", "download", "type_into"]

# Subclasses come before their bases.
_KINDS = (
    (param.Boolean, pmui.Switch),
    (param.ListSelector, pmui.MultiChoice),
    (param.Selector, pmui.Select),
    (param.Range, pmui.RangeSlider),
    # Material's own fields for numbers lose keystrokes, and drop without a word what is no number.
    (param.Number, pmui.TextInput),
    (param.String, pmui.TextInput),
)
_FULL_WIDTH = {"sizing_mode": "stretch_width", "width": None, "margin": (5, 0)}


class BudgetText(param.String):
    """A budget as people write it: 3, 2.5, 90 min, inf, log or cbrt."""

    def _validate_value(self, value: Any, allow_None: bool) -> None:
        super()._validate_value(value, allow_None)
        any_budget(value)


def _read(parameter: param.Number, text: str) -> object:
    try:
        return from_text(parameter, text.strip())
    except ValueError as error:
        raise ValueError(f"{parameter.label} cannot be “{text[:40]}”: {error}") from None


def type_into(parameter: Any, text: str) -> None:
    """Set a number as if it had been typed into its control."""
    assign(parameter.owner, parameter.name, _read(parameter, text))


def control(parameter: Any, kind: Any = None, **options: Any) -> Any:
    """Return a widget tied both ways to a parameter of a state.

    Unlike ``from_param``, a value that the state refuses is explained and taken back, where
    Panel would clamp it silently or only log the error.
    """
    state, name = parameter.owner, parameter.name
    kind = kind or next(widget for base, widget in _KINDS if isinstance(parameter, base))
    is_typed_number = isinstance(parameter, param.Number) and kind is pmui.TextInput

    def shown() -> Any:
        return to_text(getattr(state, name)) if is_typed_number else getattr(state, name)

    def choices() -> dict[str, Any]:
        if isinstance(parameter, param.Selector):
            return {"options": parameter.get_range()}
        if "start" in kind.param and parameter.bounds:  # a slider
            return dict(zip(("start", "end"), parameter.get_soft_bounds(), strict=True))
        return {}

    defaults: dict[str, Any] = {
        "label": parameter.label,
        "description": " ".join((parameter.doc or "").split()),
    }
    for size in [name for name in ("visual_size", "size") if name in kind.param][:1]:
        defaults[size] = "small"
    if is_typed_number:
        defaults["sx"] = {"--step": str(parameter.step or 1)}  # for fields.js
    elif getattr(parameter, "step", None):
        defaults["step"] = parameter.step
    widget = kind(value=shown(), **(_FULL_WIDTH | defaults | choices() | options))
    showing = False

    def show(*_events: object) -> None:
        nonlocal showing
        was_showing, showing = showing, True
        try:
            current = {key: value for key, value in choices().items() if key not in options}
            widget.param.update(value=shown(), **current)
        finally:
            showing = was_showing

    def take(event: Any) -> None:
        if showing or event.new == shown():
            return
        try:
            assign(state, name, _read(parameter, event.new) if is_typed_number else event.new)
        except Exception as error:
            state.visit.report(error)
            state.visit.soon(show)  # Panel does not echo a change made while it takes one in

    widget.param.watch(take, "value")
    state.param.watch(show, name)
    for attribute in ("objects", "bounds", "softbounds"):
        if hasattr(parameter, attribute):
            state.param.watch(show, name, what=attribute, onlychanged=False)
    return widget


def button(
    visit: Visit,
    label: Any,
    action: Callable[[], object],
    *,
    help: str = "",
    primary: bool = False,
    **options: Any,
) -> pmui.Button:
    """Return a button; a ValueError from `action` becomes a message."""

    def click(_event: object) -> None:
        with visit.reporting():
            action()

    look = {"variant": "contained" if primary else "outlined", "color": "primary", "size": "small"}
    return pmui.Button(
        label=label, description=help, on_click=click, **(_FULL_WIDTH | look | options)
    )


def confirmed_button(
    visit: Visit, label: str, delete: Callable[[], object], subject: Any, **options: Any
) -> pn.Column:
    """Return a button that asks before it deletes; a change of the parameter `subject` says no."""

    def ask() -> None:
        first.visible, choice.visible = False, True

    def keep(*_events: object) -> None:
        first.visible, choice.visible = True, False

    first = button(visit, label, ask, icon="delete", color="error")
    choice = row(
        button(visit, "Delete", delete, primary=True, color="error"),
        button(visit, "Keep", keep),
        visible=False,
    )
    subject.owner.param.watch(keep, subject.name)
    return pn.Column(first, choice, sizing_mode="stretch_width", margin=0, **options)


def download(
    visit: Visit,
    label: str,
    filename: Any,
    make: Callable[[], str | bytes],
    *,
    help: str = "",
    **options: Any,
) -> pmui.Button:
    """Return a button that downloads what `make` returns when it is clicked.

    `make` runs on a thread, so it may read a state but not change it.
    """

    def work(_cancelled: object) -> bytes:
        made = make()
        return made.encode() if isinstance(made, str) else made

    def done(name: str, data: bytes) -> None:
        widget.loading = False
        visit.save(name, data)

    def failed(error: Exception) -> None:
        widget.loading = False
        visit.report(error)

    def start() -> None:
        name = param.parameterized.resolve_value(filename)
        widget.loading = True
        visit.background(work, partial(done, name), failed)

    options.setdefault("icon", "download")
    widget = button(visit, label, start, help=help, **options)
    return widget
