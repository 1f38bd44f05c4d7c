"""The network's figure: empty layers, which picture.js fills."""

from typing import Any

from bokeh.core.properties import value
from bokeh.models import ColumnDataSource, HoverTool
from bokeh.transform import linear_cmap

from ..shared import theme
from ..shared.figures import network_figure
from ..shared.visit import Visit

COLOURS = {
    "largest": theme.BLUE,
    "second": theme.AMBER,
    "other": theme.GREY,
    "search": theme.GREEN,
    "tied": theme.PURPLE,
    "chosen": theme.VERMILION,
}
_HELP = (
    "Click two nodes to make that demand. Drag to pan, and turn the wheel to zoom. "
    "Larger nodes started with more edges; wider edges have more capacity left."
)
_SEGMENT = {"x0": "x0", "y0": "y0", "x1": "x1", "y1": "y1", "line_width": "width"}
_MARK = {"x": "x", "y": "y", "size": "size"}
_TEXT = {"x": "x", "y": "y", "text": "label"}
_FONT = {"text_font": value("Roboto, sans-serif"), "text_align": "center"}
_TAG = {"background_fill_alpha": 0.85, "padding": (1, 4), "border_radius": 3, **_FONT}


def picture(visit: Visit) -> Any:
    """Return the figure. What moves is on the overlay, which repaints without the rest."""
    plot = network_figure(
        "Network", help=_HELP, name="step picture", sizing_mode="stretch_both", height=None,
        min_border=0, lod_threshold=None,
    )  # fmt: skip

    def layer(
        name: str, draw: Any, columns: dict[str, str], roles: dict[str, str], **look: Any
    ) -> Any:
        empty: dict[str, Any] = {column: [] for column in (*columns.values(), "role")}
        source = ColumnDataSource(empty, name=f"step {name}", syncable=False)
        renderer = draw(**columns, source=source, name=name, **look)
        if roles:
            theme.follow(visit, renderer.glyph, **roles)
        return renderer

    by_cluster = linear_cmap(
        "role", [COLOURS[role] for role in ("largest", "second", "other")], 0, 2
    )
    land = layer(
        "land",
        plot.patches,
        {"xs": "xs", "ys": "ys"},
        {"fill_color": "rail", "line_color": "faint"},
        line_width=0.7,
    )
    places = layer(
        "places",
        plot.text,
        _TEXT,
        {"text_color": "muted"},
        text_font_size="11px",
        text_font_style="italic",
        text_baseline="top",
        **_FONT,
    )
    layer("used edges", plot.segment, _SEGMENT | {"line_alpha": "alpha"}, {}, line_color=theme.GREY)
    layer("edges", plot.segment, _SEGMENT | {"line_alpha": "alpha"}, {}, line_color=by_cluster)
    layer(
        "arrows",
        plot.scatter,
        _MARK | {"angle": "angle"},
        {},
        marker="triangle",
        fill_color=by_cluster,
        line_color=None,
    )
    nodes = layer(
        "nodes", plot.scatter, _MARK, {"line_color": "paper"}, fill_color=by_cluster, line_width=0.8
    )

    moving = {"level": "overlay"}
    stroke = {"line_cap": "round", **moving}
    faded = _SEGMENT | {"line_alpha": "alpha"}
    layer("search", plot.segment, faded, {}, line_color=COLOURS["search"], **moving)
    layer("tied paths", plot.segment, faded, {}, line_color=COLOURS["tied"], **stroke)
    layer(
        "path gone",
        plot.segment,
        _SEGMENT,
        {},
        line_color=COLOURS["chosen"],
        line_dash=[7, 4],
        **moving,
    )
    layer("path", plot.segment, _SEGMENT, {}, line_color=COLOURS["chosen"], **stroke)
    layer(
        "reached", plot.scatter, _MARK, {}, fill_color=COLOURS["search"], line_color=None, **moving
    )
    layer(
        "path nodes", plot.scatter, _MARK, {"line_color": "paper"}, fill_color=by_cluster, **moving
    )
    layer(
        "ripples",
        plot.scatter,
        _MARK | {"line_alpha": "alpha"},
        {},
        fill_color=None,
        line_color=by_cluster,
        line_width=2,
        **moving,
    )
    layer(
        "ends",
        plot.scatter,
        _MARK | {"marker": "marker"},
        {"line_color": "ink"},
        fill_color=None,
        line_width=2,
        **moving,
    )
    layer(
        "names",
        plot.text,
        _TEXT,
        {},
        text_color="white",
        text_font_size="11px",
        text_font_style="bold",
        text_baseline="middle",
        **_FONT,
        **moving,
    )
    paper = {"background_fill_color": "paper"}
    layer(
        "edge tags",
        plot.text,
        _TEXT,
        {"text_color": "muted", **paper},
        text_font_size="11px",
        anchor="center",
        **_TAG,
        **moving,
    )
    layer(
        "node tags",
        plot.text,
        _TEXT | {"y_offset": "offset"},
        {"text_color": "ink", **paper},
        text_font_size="13px",
        text_font_style="bold",
        anchor="center",
        **_TAG,
        **moving,
    )

    for extent in (plot.x_range, plot.y_range):
        extent.update(renderers=[land, places, nodes], range_padding=0.09)
    plot.add_tools(HoverTool(renderers=[nodes], tooltips="@about", visible=False, limit=1))
    return plot
