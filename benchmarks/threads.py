"""One unlimited run on an Erdős–Rényi graph, on one thread and on more. Times are wall times."""

import statistics
from time import perf_counter
from typing import Any
from unittest import mock

import click

import spp
from spp.engine.plain.batch import Crew
from spp.model.cores import usable_cores
from spp.model.simulation import warm_up

from .measuring import in_new_process, memory, print_header, print_row


def one_run(n_nodes: int, threads: int) -> tuple[float, float, float]:
    """Its seconds, those spent searching batches, and its peak bytes a node."""
    warm_up()
    searching, search = [], Crew.search

    def timed(*arguments: Any) -> None:
        began = perf_counter()
        search(*arguments)
        searching.append(perf_counter() - began)

    idle, graph = memory("VmRSS"), spp.erdos_renyi(n_nodes, 4, seed=1)
    with mock.patch.object(Crew, "search", timed):
        began = perf_counter()
        spp.simulate(graph, seed=1, threads=threads)
        seconds = perf_counter() - began
    return seconds, sum(searching), (memory("VmHWM") - idle) / n_nodes


@click.command(help=__doc__)
@click.option("--power", default=20, show_default=True, help="N is 2 to this.")
@click.option("--repeats", type=click.IntRange(1), default=5, show_default=True)
def main(power: int, repeats: int) -> None:
    counts = [count for count in (1, 2, 4, 8) if count <= usable_cores()]
    rounds = [[in_new_process(one_run, 2**power, n) for n in counts] for _ in range(repeats)]
    print_header(["Threads", "Seconds", "Times faster", "Share in batches", "Bytes a node"])
    for place, count in enumerate(counts):
        seconds, searching, per_node = zip(*(runs[place] for runs in rounds), strict=True)
        gains = sorted(runs[0][0] / runs[place][0] for runs in rounds)
        gain = f"{statistics.median(gains):.2f} ({gains[0]:.2f} to {gains[-1]:.2f})"
        share = f"{sum(searching) / sum(seconds):.0%}"
        print_row(count, f"{statistics.median(seconds):.3g}", gain, share, f"{max(per_node):.0f}")


if __name__ == "__main__":
    main()
