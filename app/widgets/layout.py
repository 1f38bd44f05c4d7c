"""The frame that every tab shares: a rail of controls beside a grid of plots."""

import html
from collections.abc import Callable
from typing import Any

import panel as pn
import param

from .frame import PHONE
from .theme import SERIF

_TEXT = f"""
:host {{ font-size: 14px; line-height: 1.45; color: var(--mui-palette-text-primary); }}
p {{ margin: 0 0 0.6em; }}
a {{ color: var(--mui-palette-primary-main); }}
h1, h2, h3, h4 {{ font: 600 18px/1.3 {SERIF}; margin: 0.7em 0 0.3em; }}
.note {{ overflow-wrap: anywhere; white-space: pre-line; }}
.plain {{ color: var(--mui-palette-text-secondary); font-size: 13px; }}
.lead {{ font: 17px/1.35 {SERIF}; }}
.info, .warning {{
  padding: 6px 10px; border-left: 3px solid var(--mui-palette-primary-main);
  border-radius: 0 6px 6px 0; background: var(--mui-palette-background-default);
}}
.warning {{ border-color: var(--mui-palette-warning-main); }}
.scroll {{ overflow-x: auto; }}
table {{ border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }}
th, td {{
  padding: 4px 10px; text-align: left; border: 0;
  border-bottom: 1px solid var(--mui-palette-divider);
}}
th {{ font-weight: 600; border-bottom-color: var(--mui-palette-text-secondary); }}
"""
_HEADING = """
.heading {
  font-size: 11px; font-weight: 700; letter-spacing: 0.09em; text-transform: uppercase;
  color: var(--mui-palette-text-secondary);
}
"""
_FOLD = """
:host(.card) { outline: none; box-shadow: none; border: 0; background: none; overflow: visible; }
.card-header, .card-header:hover {
  background: none; box-shadow: none; border: 0; outline: 0; padding: 3px 0; min-height: 0;
  color: var(--mui-palette-text-secondary) !important;
}
.card-header:focus-visible { outline: 2px solid var(--mui-palette-primary-main); }
.card-header svg { display: block; stroke: var(--mui-palette-text-secondary); }
"""
# In a narrow frame (a phone, or a tablet with the drawer open) the controls go beneath the plots.
_TAB = """
:host { height: 100%; }
@container tab (max-width: 700px) {
  :host { flex: none !important; flex-direction: column-reverse !important; }
  :host, :host > * {
    height: auto !important; max-height: none !important; min-width: 0 !important;
  }
}
"""
_RAIL = """
:host {
  flex: 0 0 272px !important; height: 100%; padding: 6px 14px; box-sizing: border-box;
  overflow: hidden auto; scrollbar-width: thin; background: var(--mui-palette-background-default);
  border-right: 1px solid var(--mui-palette-divider);
}
@container tab (max-width: 700px) {
  :host { flex: none !important; width: 100% !important; }
}
"""
_MAIN = """
:host {
  min-width: 0; height: 100%; padding: 8px 16px; box-sizing: border-box; overflow: hidden auto;
}
@container tab (max-width: 700px) {
  :host { flex: none !important; width: 100%; padding: 6px 8px; }
  :host > * { min-width: 0 !important; }
}
"""
_SPLIT_RAIL, _SPLIT_MAIN, _SPLIT_TAB = (
    f"{PHONE} {{ :host {{ min-height: 0 !important; {rules} }} }}"
    for rules in (
        "flex: 1 1 0 !important; border-top: 1px solid var(--mui-palette-divider);",
        "flex: 0 0 max(250px, var(--room) / 2) !important;",
        "height: var(--room) !important;",
    )
)
_WIDE: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": 0}


def tab_layout(controls: list[Any], main: list[Any], split: bool = False) -> pn.Row:
    """Lay out a tab. Each side scrolls alone; on a phone only with `split`, one above the other."""
    return pn.Row(
        pn.Column(*controls, stylesheets=[_RAIL, *[_SPLIT_RAIL] * split], margin=0),
        pn.Column(*main, stylesheets=[_MAIN, *[_SPLIT_MAIN] * split], **_WIDE),
        stylesheets=[_TAB, *[_SPLIT_TAB] * split],
        **_WIDE,
    )


def _heading(title: str, margin: Any) -> pn.pane.HTML:
    text = f'<div class="heading">{html.escape(title)}</div>'
    return pn.pane.HTML(text, stylesheets=[_HEADING], margin=margin)


def section(title: str, *items: Any, **options: Any) -> pn.Column:
    """Group controls under a small heading."""
    return pn.Column(_heading(title, (8, 0, 4, 0)), *items, **(_WIDE | options))


def folded(title: str, *items: Any, **options: Any) -> pn.Card:
    """Group controls under a heading that has to be clicked to show them."""
    look = {"collapsed": True, "margin": (4, 0, 0, 0), "stylesheets": [_FOLD]}
    return pn.Card(*items, header=_heading(title, 0), **(_WIDE | look | options))


def folded_lazily(title: str, make: Callable[[], list[Any]]) -> pn.Card:
    """As `folded`, but make the controls when they are first shown: each slows the whole page."""
    card = folded(title)

    def fill(_event: object) -> None:
        if not card.objects:
            card.objects = make()

    card.param.watch(fill, "collapsed")
    return card


def row(*items: Any, least: int = 72, **options: Any) -> pn.Row:
    """Put controls side by side, in equal widths of at least so many pixels."""
    share = (
        f"::slotted(*), :host > * {{ flex: 1 1 {least}px !important; min-width: 0 !important; }}"
    )
    look = {"styles": {"flex-wrap": "wrap", "column-gap": "8px"}, "stylesheets": [share]}
    return pn.Row(*items, **(_WIDE | look | options))


def grid(
    *items: Any,
    min_width: int = 380,
    max_columns: int = 4,
    height: int | str | None = None,
    **options: Any,
) -> pn.Column:
    """Put plots in as many equal columns as fit; with `height`, each fills a row that high."""
    narrowest = f"clamp(100% / {max_columns + 1}, {min_width}px, 100%)"
    styles = {
        "display": "grid",
        "grid-template-columns": f"repeat(auto-fit, minmax({narrowest}, 1fr))",
        "gap": "6px 16px",
    }
    cells: list[Any] = [pn.panel(item) for item in items]
    if height is not None:
        styles["grid-auto-rows"] = f"{height}px" if isinstance(height, int) else height
        for cell in cells:
            cell.param.update(height=None, sizing_mode="stretch_both")
    # Without this Panel would stretch the grid itself to the height of the page.
    fit = ":host { flex: none !important; height: auto !important; } :host > * { min-width: 0; }"
    return pn.Column(*cells, styles=styles, stylesheets=[fit], **(_WIDE | options))


def _text_pane(render: Any, content: Any, options: dict[str, Any]) -> pn.pane.HTML:
    is_reference = bool(param.parameterized.resolve_ref(content))
    markup = param.bind(render, content) if is_reference else render(content)
    look = {"stylesheets": [_TEXT], "margin": (3, 0), "disable_math": True}
    return pn.pane.HTML(markup, **(_WIDE | look | options))


def note(text: Any, kind: str = "plain", **options: Any) -> pn.pane.HTML:
    """Show plain text, or a reference to some, as "plain", "lead", "info" or "warning"."""

    def render(value: str) -> str:
        return f'<div class="note {kind}">{html.escape(value)}</div>' if value else ""

    return _text_pane(render, text, options)


def table(frame: Any, **options: Any) -> pn.pane.HTML:
    """Show a DataFrame, or a reference to one. Its cells stay text."""

    def render(value: Any) -> str:
        if value is None:
            return ""
        markup = value.to_html(index=False, border=0, na_rep="")
        return f'<div class="scroll" tabindex="0">{markup}</div>'  # so that keys can scroll it

    return _text_pane(render, frame, options)


def prose(markdown: Any, **options: Any) -> pn.pane.Markdown:
    """Show the project's own Markdown. Never pass a visitor's text."""
    look = {"stylesheets": [_TEXT], "hard_line_break": False, "disable_anchors": True}
    return pn.pane.Markdown(markdown, **(_WIDE | look | options))
