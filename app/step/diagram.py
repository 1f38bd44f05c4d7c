"""A timetable's time–space diagram: empty layers, which diagram.js fills."""

from functools import partial
from typing import Any

from bokeh import plotting
from bokeh.models import (
    AdaptiveTicker,
    CompositeTicker,
    CustomJSTickFormatter,
    HoverTool,
    MultiLine,
    PanTool,
    Quad,
    Range1d,
    Scatter,
    Segment,
    Text,
    WheelZoomTool,
)

from ..drawing.figures import finish
from ..visit.visit import Visit
from ..widgets import theme
from .picture import BULK, COLOURS, FADED, MARK, SEGMENT, TAG, TEXT, add_layer

_HELP = (
    "Each stroke is a leg, from its departure to its arrival. It thins as its seats go, and is "
    "dotted when full. For a demand, the rows are the stations on its way; stubs are the other "
    "legs from its origin and to its destination. Point at a leg to read it; drag or turn the "
    "wheel to move in time."
)
_CLOCK = """
const pad = (count) => String(count).padStart(2, "0"), minutes = Math.round(tick / 60)
return minutes < 0 ? "" : `${pad(Math.floor(minutes / 60))}:${pad(minutes % 60)}`
"""
_MINUTE, _HOUR = 60, 3600


def diagram(visit: Visit) -> Any:
    """Time is in seconds. Heights run from 0 at the top to 1, as does the range "frame" across."""

    def fixed(start: float, end: float) -> Range1d:
        return Range1d(start=start, end=end, syncable=False)

    look: dict[str, Any] = {
        "x_range": fixed(0, 24 * _HOUR), "y_range": fixed(1, 0), "y_axis_type": None,
        "extra_x_ranges": {"frame": fixed(0, 1)}, "tools": "", "lod_threshold": None,
        "frame_align": False,
    }  # fmt: skip
    plot: Any = plotting.figure(
        title="Legs by time of day", name="diagram picture", sizing_mode="stretch_both",
        min_border=0, min_border_right=18, **look,
    )  # fmt: skip
    wheel = WheelZoomTool(dimensions="width", zoom_on_axis=False)
    plot.add_tools(PanTool(dimensions="width"), wheel)
    plot.toolbar.active_scroll = wheel
    finish(plot, _HELP)
    minutes = AdaptiveTicker(
        base=60, mantissas=[1, 2, 5, 10, 15, 30], min_interval=_MINUTE, max_interval=_HOUR / 2
    )
    hours = AdaptiveTicker(base=_HOUR, mantissas=[1, 2, 3, 6, 12, 24, 48, 168], min_interval=_HOUR)
    ticker = CompositeTicker(tickers=[minutes, hours], desired_num_ticks=5, num_minor_ticks=0)
    minutes.num_minor_ticks = hours.num_minor_ticks = 0
    plot.xaxis.update(ticker=ticker, formatter=CustomJSTickFormatter(code=_CLOCK))
    plot.xgrid.update(ticker=ticker)

    layer = partial(add_layer, visit, plot, "diagram")
    moving = partial(layer, level="annotation")
    placed = TEXT | {"anchor": "anchor", "x_offset": "dx", "y_offset": "dy"}
    tag = {key: TAG[key] for key in TAG.keys() - {"anchor"}} | {"background_fill_color": "paper"}
    # fmt: off
    guides = layer("guides", Segment, SEGMENT, line_color="faint")
    full = layer("full legs", Segment, FADED, line_color=theme.GREY, line_dash=[2, 3])
    layer("full legs in bulk", MultiLine, BULK, line_color=theme.GREY)
    legs = layer("legs", Segment, FADED, line_color=theme.BLUE, line_cap="round")
    layer("legs in bulk", MultiLine, BULK, line_color=theme.BLUE)
    for name, colour in (("tied", COLOURS["tied"]), ("booked", COLOURS["chosen"])):
        moving(name, Segment, FADED, line_color=colour, line_cap="round")
        moving(f"{name} waits", Segment, FADED, line_color=colour, line_dash=[3, 3])
    moving("marks", Scatter, MARK | {"marker": "marker"}, fill_color="paper", line_color="ink",
           line_width=2)
    moving("tags", Text, placed, text_color="ink", **tag)
    sides = {side: side for side in ("left", "right", "top", "bottom")}
    margin = moving("margin", Quad, sides, fill_color="paper", line_color=None)
    stations = moving("stations", Text, placed | {"text_font_style": "style"}, text_color="ink",
                      **tag)
    # fmt: on
    guides.x_range_name = margin.x_range_name = stations.x_range_name = "frame"
    plot.add_tools(
        HoverTool(
            renderers=[legs, full], tooltips="@about", visible=False, limit=1, line_policy="interp"
        )
    )
    return plot
