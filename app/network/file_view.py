"""Upload buttons, and each file's preview, pickers and notes."""

import re
from functools import partial
from typing import Any

import pandas as pd
import panel as pn

from spp.files.networks.network import Preview
from spp.files.tables.options import PICK_COLUMNS
from spp.wording import clipped

from ..widgets.controls import button, confirmed_button, control
from ..widgets.layout import folded, note, prose, row, section, table
from ..widgets.sharing import share_controls
from ..widgets.upload import upload_button
from .planning_controls import WIDE
from .state import NetworkState
from .timetable_choices import UNSET, Glance, shows_times
from .uploads import NetworkUpload, Upload, column_title

_CELL_WIDTH = 26
_row = partial(row, least=150)  # On a phone, narrower ones would cut their labels short.
_FORMATS = """
### Bring your own network

Press **Upload a network**, or drop a file on that button. You will see its rows here, choose the
columns for ends, costs and capacities, and read what was done to it.

- **Network:** an edge list, CSV or TSV (SNAP, KONECT, Network Repository, Netzschleuder, Gephi),
  xlsx, Parquet, Matrix Market, Pajek, GML, GraphML, GEXF, node-link JSON, GeoJSON, DIMACS, METIS,
  an adjacency list, a SciPy matrix, TNTP, or GMNS as a zip; plain or compressed.
- **Timetable:** a GTFS feed as a zip, or a table of legs with their stations and times.
- **Node table,** if you like: labels, coordinates and numeric columns, one row for each node id.
- **Demand,** if you like: a trip table (CSV, xlsx or TNTP), an ordered list of pairs, or a weight
  for each node.

Nobody else can see your files unless you share them. The server keeps them for this browser until
you replace or delete them, or stay away for {days:,} days.
"""
_UNCHANGED = "Read as it is: nothing was dropped, merged or skipped."
# A refusal or a note names the options of Python and the command; here they are pickers.
_PICKERS = {
    re.escape(PICK_COLUMNS): "Source and Target below",
    r"header=True or header=False \(.*?\)": "First row below",
    r"header=(True|False) \(.*?\)": "First row below",
    r"sheet= \(--sheet\)": "Sheet below",
    r"volume= \(--volume\)": "Volume below",
    r"lists= \(--lists\)": "Lists of values, under Rules",
    r"missing= \(--missing\)": "Missing values, under Rules",
    r"say adjacency=True \(--adjacency\)": "switch on Adjacency list, under Rules",
    r"goes in nodes=": "goes in “Upload a node table”",
    r"nodes= \(--node-table\)": "“Upload a node table”",
    r"columns= \(--columns (departure|arrival)=NAME\)": "Departure and Arrival below",
    r"columns= \(--columns \w+=NAME\)": "Source and Target below",
    r"join= \(--join\)": "“Join within (m)”",
    r"time_unit= \(--time-unit\)": "Bare times, under Rules",
    r"day_first= \(.*?\)": "Order of dates, under Rules",
}


def file_controls(state: NetworkState) -> pn.Column:
    """The rail's part: files that go with an uploaded network."""
    visit, upload = state.visit, state.upload
    has_none = visit.param.network.rx.is_(None)
    kept, nodes = state.belongings, upload.param.node_filename.rx()
    is_own = kept.param.followed.rx() == ""
    return section(
        "With your network",
        upload_button(visit, "Upload demand", state.demand_upload.take, disabled=has_none),
        upload_button(
            visit,
            "Upload a node table",
            upload.take_nodes,
            disabled=has_none,
            visible=_is_feed(upload).rx.not_(),
        ),
        note(nodes.rx.pipe(lambda name: name and f"Node table: {name}")),
        button(
            visit,
            "Remove the node table",
            lambda: upload.take_nodes("", None),
            variant="text",
            visible=nodes != "",
        ),
        note(f"Each file may have up to {visit.settings.max_upload_mb:,} MB."),
        note(
            "This network was shared with you. Changes stay in this page.", visible=is_own.rx.not_()
        ),
        share_controls(
            visit,
            kept.param.link,
            lambda token: {"tab": "network", "network": token},
            kept.share,
            "Anyone with the link gets this network, its node table and its demand, until you "
            "replace or delete it.",
            visible=is_own.rx.and_(has_none.rx.not_()),
        ),
        confirmed_button(
            visit,
            "Delete your upload",
            kept.delete,
            upload.param.filename,
            visible=is_own.rx.and_(upload.param.filename.rx() != ""),
        ),
    )


def files_panel(state: NetworkState) -> list[Any]:
    """The main area's part."""
    network, demand = state.upload, state.demand_upload
    is_pairs = demand.param.kind.rx() != "weights"
    is_graph = network.param.has_legs.rx.not_()
    is_leg_table = network.param.has_legs.rx.and_(_is_feed(network).rx.not_())
    network_pickers = [
        *_end_pickers(network, True),
        control(network.param.weight, visible=is_graph),
        control(network.param.capacity, visible=is_graph),
        control(network.param.departure, visible=is_leg_table),
        control(network.param.arrival, visible=is_leg_table),
    ]
    demand_pickers = [
        control(demand.param.kind),
        *_end_pickers(demand, is_pairs),
        control(demand.param.weight, visible=demand.param.kind.rx() != "list"),
    ]
    return [
        prose(
            _FORMATS.format(days=state.visit.settings.keep_days),
            visible=network.param.filename.rx() == "",
        ),
        _file_panel(
            "Network file",
            network,
            network_pickers,
            control(network.param.read_as, visible=_may_have_legs(network)),
            control(network.param.directed, visible=is_graph),
            lead=pn.Column(_proposal(network), _timetable_controls(network), **WIDE),
            rules=_rules(network),
        ),
        _file_panel("Demand file", demand, demand_pickers),
    ]


def _proposal(upload: NetworkUpload) -> pn.Column:
    return pn.Column(
        note(upload.param.proposal, "lead"),
        button(upload.visit, "Accept", upload.accept, primary=True, sizing_mode="fixed", width=120),
        visible=upload.param.proposal.rx() != "",
        sizing_mode="stretch_width",
        margin=0,
    )


def _timetable_controls(upload: NetworkUpload) -> pn.Column:
    """They are made when a file first needs them: each control slows the whole page."""
    shown = upload.param
    column = pn.Column(visible=shown.has_legs, **WIDE)

    def fill(*_events: object) -> None:
        if column.objects or not upload.has_legs:
            return
        is_feed = _is_feed(upload)
        # Whatever is typed stays in sight, since a refusal may be about it.
        several = shown.has_carriers.rx.or_(shown.alliances.rx() + shown.interline.rx() != "")
        column.objects = [
            _row(
                control(shown.date, placeholder=is_feed.rx.where("The busiest", "All")),
                control(shown.seats, placeholder="50, or bus=60, 50"),
                control(shown.min_connection),
            ),
            _row(
                control(shown.join),
                control(shown.window, placeholder="07:00-09:30"),
                control(shown.alliances, placeholder="AA+AS, DL+KL", visible=several),
                control(shown.interline, placeholder="45 min", visible=several),
            ),
        ]

    shown.watch(fill, "has_legs")
    fill()
    return column


def _rules(upload: NetworkUpload) -> pn.Card:
    """What few files need. It unfolds when a refusal points to it."""
    shown, has_capacity = upload.param, upload.param.capacity.rx() != UNSET
    is_graph = shown.has_legs.rx.not_()
    as_legs = control(
        shown.read_as, visible=_is_table(upload).rx.and_(_may_have_legs(upload).rx.not_())
    )
    card = folded(
        "Rules",
        _row(
            control(shown.capacity_scale, visible=has_capacity),
            control(shown.unlimited, visible=has_capacity),
            control(shown.lists),
            control(shown.missing),
            visible=is_graph,
        ),
        _row(control(shown.zones), control(shown.adjacency), as_legs, visible=is_graph),
        _row(
            *(control(shown[name]) for name in ("columns", "time_unit", "day_first")),
            visible=shown.has_legs,
        ),
        visible=_is_feed(upload).rx.not_(),
    )

    def unfold(event: Any) -> None:
        if "under Rules" in _in_page_terms(event.new):
            card.collapsed = False

    shown.watch(unfold, "problem")
    return card


def _is_table(upload: Upload) -> Any:
    return upload.param.preview.rx.pipe(lambda glance: glance is not None and glance.is_table)


def _is_feed(upload: Upload) -> Any:
    return upload.param.preview.rx.pipe(lambda it: isinstance(it, Glance) and it.is_feed)


def _may_have_legs(upload: NetworkUpload) -> Any:
    """Whether it is a table that looks like a timetable, or is read as one."""
    looks = upload.param.preview.rx.pipe(lambda it: isinstance(it, Glance) or shows_times(it))
    return looks.rx.or_(upload.param.has_legs.rx()).rx.and_(_is_feed(upload).rx.not_())


def _end_pickers(upload: Upload, has_target: Any) -> list[Any]:
    return [
        control(upload.param.source, visible=_is_table(upload)),
        control(upload.param.target, visible=_is_table(upload).rx.and_(has_target)),
    ]


def _file_panel(
    title: str,
    upload: Upload,
    pickers: list[Any],
    *switches: Any,
    lead: Any = None,
    rules: Any = None,
) -> pn.Column:
    shown = upload.param
    has_sheets = shown.preview.rx.pipe(lambda glance: glance is not None and bool(glance.sheets))
    return section(
        title,
        note(pn.bind(_status, shown.filename, shown.preview, shown.busy)),
        note(pn.bind(_in_page_terms, shown.problem), "warning"),
        *([] if lead is None else [lead]),
        _row(*pickers),
        _row(
            control(shown.header, visible=_is_table(upload)),
            control(shown.sheet, visible=has_sheets),
            control(shown.encoding, visible=has_sheets.rx.not_()),
            *switches,
        ),
        *([] if rules is None else [rules]),
        note(pn.bind(_what_was_done, shown.notes, shown.problem, shown.busy), "info"),
        table(pn.bind(_frame, shown.preview)),
        visible=shown.filename.rx() != "",
    )


def _in_page_terms(problem: str) -> str:
    for option, picker in _PICKERS.items():
        problem = re.sub(option, picker, problem)
    return problem


def _status(filename: str, glance: Preview | None, busy: bool) -> str:
    if busy:
        return f"Reading {filename}…"
    if glance is None:
        return filename
    return f"{filename} ({glance.format})" + ": its first and last rows are below." * bool(
        glance.rows
    )


def _what_was_done(notes: list[str], problem: str, busy: bool) -> str:
    if problem or (busy and not notes):
        return ""
    return _in_page_terms(" ".join(notes)) or _UNCHANGED


def _frame(glance: Preview | None) -> pd.DataFrame | None:
    if glance is None or not glance.rows:
        return None
    rows = [
        [line, *(clipped(cell, _CELL_WIDTH) for cell in cells)]
        for line, cells in zip(glance.lines, glance.rows, strict=True)
    ]
    names = [column_title(index, name) for index, name in enumerate(glance.names)]
    return pd.DataFrame(rows, columns=["Line", *names])
