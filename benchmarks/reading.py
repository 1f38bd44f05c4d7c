"""Seconds and memory to read large networks, beside networkx, and GTFS feeds; and to write a run.

python -m benchmarks.reading [--edges 5000000] [--only-feeds]
"""

import shutil
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import click
import networkx as nx
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

import spp

from .measuring import in_new_process, memory, seconds


def write_files(folder: Path, n_edges: int) -> dict[str, Callable[[], object]]:
    """Write random edge lists of mean degree 10, and return what reads each."""
    rng = np.random.default_rng(1)
    n_nodes = n_edges // 5
    ends = [pa.array(rng.integers(1, n_nodes + 1, n_edges)) for _ in range(2)]
    names = [pc.binary_join_element_wise("Stop", end.cast(pa.string()), " ") for end in ends]
    costs = pa.array(rng.integers(1, 1000, n_edges) / 10)

    def write(name: str, head: str, columns: list[pa.Array], delimiter: str) -> Path:
        options = pyarrow.csv.WriteOptions(include_header=False, delimiter=delimiter)
        with (folder / name).open("wb") as file:
            file.write(head.encode())
            pyarrow.csv.write_csv(
                pa.table(columns, names=list("abc"[: len(columns)])), file, options
            )
        return folder / name

    banner = f"%%MatrixMarket matrix coordinate pattern general\n{n_nodes} {n_nodes} {n_edges}\n"
    numbered = write("snap.txt", "# FromNodeId\tToNodeId\n", ends, "\t")
    named = write("named.csv", "source,target,km\n", [*names, costs], ",")
    return {
        "numbered edge list": partial(spp.read_graph, numbered),
        "CSV of quoted names, with costs": partial(spp.read_graph, named, weight="km"),
        "Matrix Market": partial(spp.read_graph, write("matrix.mtx", banner, ends, " ")),
        "numbered edge list, networkx": partial(nx.read_edgelist, numbered, nodetype=int),
    }


def write_feed(folder: Path, n_calls: int) -> dict[str, Callable[[], object]]:
    """Write a zipped feed of 30,000 stops. All its trips run at weekends, and a fifth on Monday."""
    rng, feed = np.random.default_rng(1), folder / "feed"
    n_stops, n_routes, length = 30_000, 1000, 25
    trips, stops = np.arange(n_calls // length), np.arange(n_stops)
    trip_ids = np.char.add("AFA24GEN-1038-Weekday-00_", trips.astype(str))
    seconds = rng.integers(4 * 3600, 23 * 3600, (len(trips), 1))
    seconds = (seconds + rng.integers(40, 200, (len(trips), length)).cumsum(axis=1)).ravel()
    clock = pa.array([f"{s // 3600:02}:{s // 60 % 60:02}:{s % 60:02}" for s in range(25 * 3600)])
    days = ["tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
    tables: dict[str, dict[str, Any]] = {
        "stops": {"stop_id": stops, "stop_name": np.char.add("Stop ", stops.astype(str))}
        | {"stop_lat": 50 + rng.random(n_stops), "stop_lon": 10 + rng.random(n_stops)},
        "routes": {"route_id": np.arange(n_routes), "route_type": np.full(n_routes, 3)},
        "trips": {"route_id": trips % n_routes, "service_id": trips % 5, "trip_id": trip_ids},
        "calendar": {"service_id": range(5), "monday": [1, 0, 0, 0, 0]}
        | {day: [int(day[0] == "s")] * 5 for day in days}
        | {"start_date": [20240101] * 5, "end_date": [20241231] * 5},
        "stop_times": {
            "trip_id": pa.array(trip_ids).take(trips.repeat(length)),
            "arrival_time": clock.take(seconds),
            "departure_time": clock.take(seconds + 20),
            "stop_id": rng.integers(n_stops, size=(n_routes, length))[trips % n_routes].ravel(),
            "stop_sequence": np.tile(np.arange(length), len(trips)),
            "stop_headsign": pa.repeat("Town centre, via the station", len(seconds)),
            "pickup_type": (rng.random(len(seconds)) < 0.01).astype(int),
        },
    }
    feed.mkdir(exist_ok=True)
    for name, columns in tables.items():
        pyarrow.csv.write_csv(pa.table(columns), feed / f"{name}.txt")
    path = shutil.make_archive(str(feed), "zip", feed)
    return {
        "GTFS zip, a fifth on the day": partial(spp.read_timetable, path, "2024-01-01"),
        "GTFS zip, all on the day": partial(spp.read_timetable, path),
    }


def measure(work: Callable[[], object]) -> tuple[float, float]:
    """CPU seconds, and the megabytes by which the process grew at its peak."""
    before = memory("VmRSS")
    return seconds(work), (memory("VmHWM") - before) / 1e6


@click.command()
@click.option("--edges", default=5_000_000, show_default=True)
@click.option("--networkx/--no-networkx", default=True, help="Time networkx too.")
@click.option("--only-feeds", is_flag=True, help="Time only GTFS, with as many stop times.")
def main(edges: int, networkx: bool, only_feeds: bool) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for title, read in in_new_process(write_feed, folder, edges).items():
            took, megabytes = in_new_process(measure, read)
            click.echo(f"{edges:>11,} calls  {title:<33}{took:6.1f} s {megabytes:6.0f} MB")
        if only_feeds:
            return
        for size in (edges // 4, edges):
            for title, read in in_new_process(write_files, folder, size).items():
                if networkx or "networkx" not in title:
                    took, megabytes = in_new_process(measure, read)
                    click.echo(f"{size:>11,} edges  {title:<33}{took:6.1f} s {megabytes:6.0f} MB")
        run = spp.simulate(spp.erdos_renyi(2**20, seed=1), 1, seed=1)
        for layout in ("csv", "nine-columns", "graphml"):
            took = seconds(spp.write_run, run, folder / "run", layout)
            click.echo(f"{len(run.t):>11,} edges  {'write ' + layout:<33}{took:6.1f} s")


if __name__ == "__main__":
    main()
