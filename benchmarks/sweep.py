"""How much of its time a sweep's worker simulates, and what a second worker adds.

    python -m benchmarks.sweep [--seconds 3]

Run it on a quiet machine with at least two cores. Workers are started and warmed before any
timing. The share is the time spent drawing graphs, removing edges and finding clusters, over the
whole time from submitting a sweep to its last run being safe on disk.
"""

import argparse
import tempfile
import time
from pathlib import Path

from spp.sweep import Plan
from spp.sweep.pool import Pool

BUDGETS = ("1", "3", "inf")
POWERS = (12, 14, 16)


def measure(pool: Pool, plan: Plan) -> tuple[float, float]:
    """Return the seconds that a sweep took, and those that its workers spent simulating."""
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        sweep = pool.submit(plan, Path(folder) / "sweep.sqlite")
        sweep.wait()
        seconds = time.perf_counter() - started
    if sweep.error is not None:
        raise sweep.error
    return seconds, sweep.simulating_seconds


def lasting(pool: Pool, sizes: list[int], budgets: tuple[str, ...], seconds: float) -> Plan:
    """Return a plan that keeps one warm worker busy for about so long."""
    trial = 8
    _, simulating = measure(pool, Plan(sizes, budgets, trial))
    return Plan(sizes, budgets, max(round(trial * seconds / simulating), trial))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=3, help="length of each measurement")
    seconds = parser.parse_args().seconds
    warming = Plan("2^10..2^14", BUDGETS, 4)

    with Pool(workers=1) as pool:
        measure(pool, warming)
        print("| N | C | Runs | ms a run | Share simulating |\n|---|---|---|---|---|")
        for power in POWERS:
            for budget in BUDGETS:
                plan = lasting(pool, [2**power], (budget,), seconds)
                whole, simulating = measure(pool, plan)
                runs = plan.total_runs
                cells = f"2^{power}", budget, runs, f"{1e3 * whole / runs:.2f}"
                print("|", *(f"{cell} |" for cell in cells), f"{simulating / whole:.0%} |")
        plan = lasting(pool, [2**12, 2**14, 2**16], BUDGETS, 8 * seconds)
        alone, _ = measure(pool, plan)
    with Pool(workers=2) as pool:
        measure(pool, warming)
        together, _ = measure(pool, plan)
    print(f"\n{plan.describe()}")
    print(f"One worker {alone:.1f} s, two {together:.1f} s: {alone / together:.2f} times as fast")


if __name__ == "__main__":
    main()
