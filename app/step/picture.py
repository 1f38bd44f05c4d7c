"""The network's figure: empty layers, which picture.js fills."""

from functools import partial
from typing import Any

from bokeh.core.properties import value
from bokeh.models import (
    ColumnDataSource,
    HoverTool,
    MultiLine,
    Patches,
    Scatter,
    Segment,
    Text,
)
from bokeh.palettes import interp_palette
from bokeh.transform import linear_cmap

from spp.drawing.palette import ROLES

from ..drawing.figures import network_figure
from ..visit.visit import Visit
from ..widgets import theme

COLOURS = {
    "largest": theme.BLUE,
    "second": theme.AMBER,
    "other": theme.GREY,
    "search": theme.GREEN,
    "tied": theme.PURPLE,
    "chosen": theme.VERMILION,
}
# From a chance of 0.1% or less to one of 30% or more, on a log scale.
DAMAGE = interp_palette(("#b4b9c4", "#a585d6", "#c4369a", "#e01616"), 12)
FIRST_LAYERS = ("land", "places", "corners", "used edges", "edges", "nodes")
_HELP = (
    "Under Demands, click two nodes to make that demand. Drag to pan, and turn the wheel to zoom. "
    "Larger nodes started with more edges; wider edges have more capacity or seats left."
)
SEGMENT = {"x0": "x0", "y0": "y0", "x1": "x1", "y1": "y1", "line_width": "width"}
FADED = SEGMENT | {"line_alpha": "alpha"}
BULK = {"xs": "xs", "ys": "ys", "line_width": "width", "line_alpha": "alpha"}
MARK = {"x": "x", "y": "y", "size": "size"}
TEXT = {"x": "x", "y": "y", "text": "label"}
_FONT: dict[str, Any] = {
    "text_font": value("Roboto, sans-serif"),
    "text_font_size": "11px",
    "anchor": "center",
}
TAG: dict[str, Any] = _FONT | {
    "background_fill_alpha": 0.85,
    "padding": (1, 4),
    "border_radius": 3,
}


def add_layer(
    visit: Visit,
    plot: Any,
    prefix: str,
    name: str,
    kind: Any,
    columns: dict[str, str],
    level: str = "glyph",
    **look: Any,
) -> Any:
    """Add a layer for the browser to fill. A colour may be a role of the theme, such as "ink"."""
    empty: dict[str, Any] = {column: [] for column in (*columns.values(), "role")}
    source = ColumnDataSource(empty, name=f"{prefix} {name}", syncable=False)
    roles = {key: look.pop(key) for key in list(look) if str(look[key]) in theme.colours(False)}
    renderer = plot.add_glyph(
        source, kind(**columns, **look), name=name, level=level, visible=False
    )
    if roles:
        theme.follow(visit, renderer.glyph, **roles)
    return renderer


def picture(visit: Visit, prefix: str) -> Any:
    """Return a pane's figure. What moves is on the overlay, which repaints without the rest."""
    plot: Any = network_figure(
        " ", help=_HELP, name=f"{prefix} picture", min_border=0, lod_threshold=None
    )
    plot.update(sizing_mode="stretch_both", height=None)
    layer = partial(add_layer, visit, plot, prefix)
    cluster = linear_cmap("role", ROLES, 0, len(ROLES) - 1)
    damage = linear_cmap("role", DAMAGE, 0, len(DAMAGE) - 1)
    moving = partial(layer, level="overlay")
    # fmt: off
    land = layer("land", Patches, {"xs": "xs", "ys": "ys"}, fill_color="rail", line_color="faint")
    places = layer("places", Text, TEXT, text_color="muted", text_align="center", **_FONT)
    corners = layer("corners", Scatter, {"x": "x", "y": "y"}, size=0)
    for name, colour in (("used edges", COLOURS["other"]), ("edges", cluster), ("damage", damage)):
        layer(name, Segment, FADED, line_color=colour)
        layer(f"{name} in bulk", MultiLine, BULK, line_color=colour)
    layer("arrows", Scatter, MARK | {"angle": "angle"}, marker="triangle", fill_color=cluster,
          line_color=None)
    nodes = layer("nodes", Scatter, MARK | {"line_width": "rim"}, fill_color=cluster,
                  line_color="paper")
    layer("nodes in bulk", MultiLine, BULK, line_color=cluster, line_cap="round")

    moving("search", Segment, FADED, line_color=COLOURS["search"])
    moving("tied paths", Segment, FADED, line_color=COLOURS["tied"], line_cap="round")
    moving("path rim", Segment, SEGMENT, line_color="paper", line_alpha=0.8, line_cap="round")
    moving("path gone", Segment, FADED, line_color=COLOURS["chosen"], line_dash=[7, 4])
    moving("path", Segment, SEGMENT, line_color=COLOURS["chosen"], line_cap="round")
    moving("going", Segment, SEGMENT, line_color=COLOURS["chosen"], line_cap="round")
    moving("path nodes", Scatter, MARK, fill_color=cluster, line_color="paper")
    moving("reached", Scatter, MARK, fill_color=COLOURS["search"], line_color=None)
    moving("ripples", Scatter, MARK | {"line_alpha": "alpha"}, fill_color=None,
           line_color=cluster, line_width=2)
    moving("ends", Scatter, MARK | {"marker": "marker"}, fill_color=None, line_color="ink",
           line_width=2)
    moving("names", Text, TEXT, text_color="white", text_font_style="bold", **_FONT)
    moving("edge tags", Text, TEXT, text_color="muted", background_fill_color="paper", **TAG)
    moving("node tags", Text, TEXT | {"y_offset": "offset"}, text_color="ink",
           background_fill_color="paper", text_font_style="bold", **TAG)
    # fmt: on

    for extent in (plot.x_range, plot.y_range):
        extent.update(renderers=[land, places, corners])
    plot.add_tools(HoverTool(renderers=[nodes], tooltips="@about", visible=False, limit=1))
    return plot
