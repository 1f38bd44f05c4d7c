"""Seconds and memory to read large network files, beside networkx, and to write a large run.

python -m benchmarks.reading [--edges 5000000]
"""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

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


def measure(work: Callable[[], object]) -> tuple[float, float]:
    """CPU seconds, and the megabytes by which the process grew at its peak."""
    before = memory("VmRSS")
    return seconds(work), (memory("VmHWM") - before) / 1e6


@click.command()
@click.option("--edges", default=5_000_000, show_default=True)
@click.option("--networkx/--no-networkx", default=True, help="Time networkx too.")
def main(edges: int, networkx: bool) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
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
