"""Whole runs on timetables, beside the program of Kim, Diggans and Radicchi when it is given."""

import re
import statistics
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import click
import numpy as np

import spp
from spp.graphs.flights import us_flights
from spp.model.demand import DemandLike, Table, bind
from spp.model.simulation import warm_up

from .measuring import in_new_process, memory, print_header, print_row, seconds

MIN_CONNECTION = 1860  # their "more than 30 whole minutes"


def write_inputs(timetable: spp.Timetable, demand: Table, folder: Path) -> list[Path]:
    """Demand, flights and connections as their program reads them, numbered from 1."""
    origins, destinations = timetable.edges.T + 1
    leave, arrive = timetable.departures, timetable.arrivals
    connects = (destinations[:, None] == origins) & (arrive[:, None] + MIN_CONNECTION <= leave)
    numbers = np.arange(1, timetable.n_edges + 1)
    flights = (numbers, origins, destinations, leave, arrive, (arrive - leave) / 60)
    # It has room for only as many bookings as the volumes add up to.
    volumes = demand.volumes * np.ceil(timetable.total_capacity / demand.volumes.sum())
    tables = {
        "demand": np.column_stack([demand.pairs + 1, volumes]),
        "flights": np.column_stack([*flights, timetable.seats, timetable.lengths]),
        "connections": np.argwhere(connects) + 1,
    }
    for name, rows in tables.items():
        np.savetxt(folder / name, rows, fmt="%d")
    return [folder / name for name in tables]


def their_seconds(program: str, timetable: spp.Timetable, demand: Table) -> float:
    """The CPU time that it reports for its searches, without reading or writing."""
    with tempfile.TemporaryDirectory() as folder:
        files = [*write_inputs(timetable, demand, Path(folder)), Path(folder, "out")]
        said = subprocess.run([program, *files, "1"], capture_output=True, text=True, check=True)
    return sum(map(float, re.findall(r"(?:Cleaning demand|diagram) : (\S+)", said.stdout)))


def whole_run(timetable: spp.Timetable, demands: DemandLike, cost: str, seed: int) -> int:
    """On a fresh copy, so that laying out the legs counts too."""
    run = spp.simulate(timetable.replace(cost=cost), demands=demands, seed=seed)
    return len(run.service)


def compare(folder: Path, program: str | None, repeats: int) -> None:
    print_header(["Day", "Seats", "spp (s)"] + ["Their C (s)", "Ratio"] * bool(program))
    for name, seats in (("airtran", 137), ("southwest", 5)):
        path = folder / f"{name}_flights.csv"
        timetable = spp.read_timetable(path, seats=seats, min_connection=MIN_CONNECTION)
        demand = bind(spp.read_demand(folder / f"{name}_demand.csv"), timetable)
        assert isinstance(demand, Table)
        once = partial(seconds, whole_run, timetable, demand, "length")
        ours = statistics.median(map(once, range(3 * repeats)))
        row = [name, seats, f"{ours:.3g}"]
        if program:
            times = [their_seconds(program, timetable, demand) for _ in range(repeats)]
            row += [f"{statistics.median(times):.3g}", f"{statistics.median(times) / ours:.0f}"]
        print_row(*row)


def large_run(feed: Path | None, cost: str) -> list[object]:
    warm_up()
    timetable = spp.read_timetable(feed, seats=50) if feed else us_flights(18_500, 300, 152)
    demands, served = None if feed else spp.NodeWeights("degree"), []
    time = seconds(lambda: served.append(whole_run(timetable, demands, cost, 1)))
    counts = (timetable.n_edges, timetable.total_capacity, served[0], time, memory("VmHWM") / 1e6)
    return [feed.name if feed else "generated", cost, *(f"{count:,.0f}" for count in counts)]


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--authors", type=click.Path(exists=True, resolve_path=True), help="Their binary.")
@click.option("--repeats", type=click.IntRange(1), default=3, show_default=True)
@click.option("--costs", default="length,duration", show_default=True, help="For the large days.")
def main(folder: Path, authors: str | None, repeats: int, costs: str) -> None:
    warm_up()
    compare(folder, authors, repeats)
    print_header(["Day", "Cost", "Legs", "Seats", "Served", "Seconds", "Peak (MB)"])
    for feed in (None, folder / "nyc_subway_gtfs.zip"):
        for cost in filter(None, costs.split(",")):
            print_row(*in_new_process(large_run, feed, cost))


if __name__ == "__main__":
    main()
