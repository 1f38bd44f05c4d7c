"""Draws a film's frames with Matplotlib, as the Step tab shows them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ..graphs.timetable import Timetable
from . import palette
from .film import LONE, Film, Moment, Reel
from .node_layouts import Points

EASING_SECONDS = 0.18  # in which a node goes two thirds of the way to its place
_WIDTH, _HEIGHT = 9.6, 5.4  # inches
_LOOK = palette.LIGHT


class _Pane:
    def __init__(self, axes: Any, reel: Reel, colour: str, land: Sequence[Points]) -> None:
        self._reel, graph = reel, reel.timeline.graph
        self._points: Points | None = None
        everywhere = np.vstack([reel.places.points.reshape(-1, 2), *land])
        axes.update_datalim([everywhere.min(0), everywhere.max(0)])
        axes.set_aspect(1, adjustable="datalim")
        axes.margins(0.03)
        axes.set_axis_off()
        axes.set_title(reel.legend, color=colour, fontsize=17, weight="bold", pad=20)
        for outline in land:
            axes.fill(*outline.T, facecolor=_LOOK["rail"], edgecolor=_LOOK["faint"], linewidth=0.5)

        def line(**look: Any) -> Any:
            return axes.plot([], [], animated=True, **look)[0]

        size = float(np.clip(80 / math.sqrt(graph.n_nodes), 2.2, 10))
        self._edges = [line(color=ink, alpha=0.7) for ink in palette.ROLES]
        self._path = line(color=palette.VERMILION, linewidth=max(size / 2.5, 1.8))
        self._nodes = [
            line(color=ink, linestyle="", marker="o", markeredgewidth=0,
                 markersize=size * (0.65 if role == LONE else 1))
            for role, ink in enumerate(palette.ROLES)
        ]  # fmt: skip
        self._caption = axes.text(
            0.5, 1.005, "", transform=axes.transAxes, animated=True, ha="center", va="bottom",
            color=_LOOK["muted"], fontsize=11,
        )  # fmt: skip

    def show(self, moment: Moment, easing: float) -> list[Any]:
        reel, run, removed = self._reel, self._reel.run, moment.removed
        target = reel.places.after(removed)
        points = target if self._points is None else self._points + easing * (target - self._points)
        self._points, roles = points, reel.roles(removed)
        edges = run.graph.edges[reel.gone > removed]
        for role, (lines, dots) in enumerate(zip(self._edges, self._nodes, strict=True)):
            lines.set_data(*_broken_line(points, edges[roles[edges[:, 0]] == role]))
            lines.set_linewidth(np.clip(60 / max(len(edges), 1) ** 0.62, 0.2, 2))
            dots.set_data(*points[roles == role].T)
        # The next edges to go, which are all on one path.
        going = run.t[removed:] == run.t[removed : removed + 1].max(initial=0)
        self._path.set_data(*_broken_line(points, run.edges[removed:][going]))
        largest = f"largest cluster {run.P[removed]:.0%}"
        if isinstance(run.graph, Timetable):
            largest = f"seats left {reel.timeline.seats_left(np.array(moment.t)):.0%}"
        self._caption.set_text(f"p = {run.p[removed]:.2f},  t = {moment.t:,},  {largest}")
        return [*self._edges, *self._nodes, self._path, self._caption]


def _broken_line(points: Points, edges: np.ndarray) -> np.ndarray:
    gaps = np.full((len(edges), 1, 2), np.nan)
    return np.hstack([points[edges], gaps]).reshape(-1, 2).T


class _Curves:
    """P so far, against whichever the reels have equal."""

    def __init__(self, axes: Any, film: Film, colours: Sequence[str], span: np.ndarray) -> None:
        self._film = film
        axes.set(ylim=(-0.05, 1.05), yticks=(0, 1), facecolor=_LOOK["paper"])
        axes.set_ylabel("P", rotation=0, color=_LOOK["ink"], fontsize=12, va="center")
        axes.set_xlabel("t" if film.by_time else "p", color=_LOOK["ink"], fontsize=12, labelpad=-2)
        counts = span * film.end / max(film.reels[0].run.graph.n_edges, 1)
        limits = (film.end + 1.0) ** span if film.by_time else counts
        axes.set(xscale="log" if film.by_time else "linear", xlim=limits)
        axes.spines[["top", "right"]].set_visible(False)
        axes.tick_params(colors=_LOOK["muted"])
        axes.tick_params(which="minor", labelbottom=False)
        look = {"animated": True, "linewidth": 2, "marker": "o", "markevery": [-1]}
        self._lines = [axes.plot([0], [0], color=colour, **look)[0] for colour in colours]

    def show(self, moments: Sequence[Moment]) -> list[Any]:
        for line, reel, moment in zip(self._lines, self._film.reels, moments, strict=True):
            x = np.append(1, reel.run.t) if self._film.by_time else reel.run.p
            line.set_data(x[: moment.removed + 1], reel.run.P[: moment.removed + 1])
        return self._lines


def frames(
    film: Film, positions: np.ndarray, rate: float, width: int, land: Sequence[Points] = ()
) -> Iterator[np.ndarray]:
    """Yield an RGB picture, `width` pixels wide and 16:9, for each position."""
    figure = Figure((_WIDTH, _HEIGHT), dpi=width / _WIDTH + 1e-6, facecolor=_LOOK["paper"])
    canvas: Any = FigureCanvasAgg(figure)
    colours = palette.pane_colours([reel.run.budget.label for reel in film.reels])
    share = 1 / len(film.reels)
    panes = [
        _Pane(figure.add_axes((share * place, 0.2, share, 0.68)), reel, colours[place], land)
        for place, reel in enumerate(film.reels)
    ]
    curves = _Curves(figure.add_axes((0.3, 0.085, 0.4, 0.13)), film, colours, positions[[0, -1]])
    canvas.draw()
    background = canvas.copy_from_bbox(figure.bbox)
    easing = -math.expm1(-1 / (rate * EASING_SECONDS))
    for position in positions:
        moments = film.moments(position)
        canvas.restore_region(background)
        for pane, moment in zip(panes, moments, strict=True):
            for artist in pane.show(moment, easing):
                figure.draw_artist(artist)
        for artist in curves.show(moments):
            figure.draw_artist(artist)
        yield np.asarray(canvas.buffer_rgba())[..., :3].copy()
