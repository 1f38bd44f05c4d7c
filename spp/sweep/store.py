"""A sweep on disk: its plan, and the tallies of the runs that have finished."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np
from filelock import FileLock, Timeout

from .. import engine
from ..graphs.timetable import Timetable
from .database import Database
from .grids import Grids
from .packing import pack, unpack
from .plan import Cell, Plan
from .plan_format import decode_plan, encode_plan, find_conflict
from .results import Results, engines_of
from .samples import assemble
from .summary import Tally, batch_size

_OF_CELL = "WHERE budget = ? AND n_nodes = ?"
SAVING_SECONDS = 30  # A running sweep outwaits a slow reader, rather than fail.


@dataclass(frozen=True)
class Contents:
    """What a store holds, short of the measurements themselves."""

    plan: Plan
    engine_version: int  # of the engine that began it
    grids: dict[Cell, Grids]
    done: dict[Cell, list[range]]

    @property
    def runs_done(self) -> int:
        return sum(len(runs) for ranges in self.done.values() for runs in ranges)


def read_contents(path: str | os.PathLike[str]) -> Contents:
    """Read a store's plan and how far it got."""
    with closing(Database(Path(path))) as database, database.transaction():
        return _contents(database)


def read_results(path: str | os.PathLike[str]) -> Results:
    """Read all that a store holds, also while a sweep is writing to it."""
    with closing(Database(Path(path))) as database, database.transaction():
        contents = _contents(database)
        database.check_structure()
        rows = {cell: _rows(database, cell) for cell in contents.grids}
    first = contents.engine_version
    samples = [  # Decoded outside the transaction, which holds up the writer.
        assemble(cell, contents.grids[cell], [_decode(_upgraded(r, first)) for r in rows[cell]])
        for cell in contents.plan.cells
        if rows.get(cell)
    ]
    return Results(contents.plan, max(engines_of(samples), default=first), samples)


def expected_bytes(plan: Plan) -> int:
    """Estimate, on the high side, the size of a plan's finished store."""
    batches = sum(-(-runs // batch_size(runs)) for runs in plan.cells.values())
    each = 64 if isinstance(plan.network, Timetable) else 16
    network = 0 if plan.network is None else each * (plan.network.n_edges + plan.network.n_nodes)
    return 30_000 + 7_000 * batches + 60 * plan.total_runs + network


def remove(path: Path) -> None:
    """Delete a store, with whatever a killed writer left beside it."""
    with _locked(path):
        Path(f"{path}-journal").unlink(missing_ok=True)
        path.unlink(missing_ok=True)


class Writer:
    """The only writer of a store. Opening creates it, or checks it and adds the plan's cells."""

    def __init__(self, path: Path, plan: Plan) -> None:
        with ExitStack() as stack:
            stack.enter_context(_locked(path))
            self._database = stack.enter_context(closing(Database(path, create=True)))
            with self._database.transaction():
                blank = self._database.is_blank()
            with self._database.transaction(write=True):
                if blank:
                    self._database.create()
                    self._database.put("plan", *encode_plan(plan, engine.ENGINE_VERSION))
                    for cell, runs in plan.cells.items():
                        self._put_cell(cell, runs, None)
                else:
                    self._extend(plan)
            with self._database.transaction():
                self.contents = _contents(self._database)
            self._database.wait_for_locks(SAVING_SECONDS)
            self._cleanup = stack.pop_all()

    def add(self, cell: Cell, grids: Grids, tallies: Sequence[Tally]) -> None:
        """Save a job's runs, all or none."""
        database = self._database
        with database.transaction(write=True):
            # Only now, so that a store which gains nothing stays as it is.
            database.upgrade(lambda row: _upgraded(row, self.contents.engine_version))
            if tallies[0].first_run == 0:
                self._put_cell(cell, self.contents.plan.cells[cell], grids)
            query = f"SELECT ifnull(max(first_run + runs), 0) FROM tallies {_OF_CELL}"
            reached = database.execute(query, *cell)[0][0]
            size = batch_size(max(reached, tallies[-1].runs.stop))
            if size > batch_size(reached):
                tallies = [*map(_decode, _rows(database, cell)), *tallies]
                database.execute(f"DELETE FROM tallies {_OF_CELL}", *cell)
            for tally in tallies:
                self._put_tally(cell, tally, size)

    def close(self, compact: bool = False) -> None:
        with self._cleanup, suppress(OSError):  # Without room to compact, the store is still whole.
            if compact:
                self._database.compact()

    def _extend(self, plan: Plan) -> None:
        database = self._database
        database.check_structure()
        stored = _contents(database)
        for _ in database.rows("tallies"):  # Reading a row checks it.
            pass
        if conflict := find_conflict(stored.plan, plan):
            raise ValueError(
                f"{database.path} holds a sweep with {conflict}: match it, or choose another store"
            )
        for cell, runs in plan.cells.items():
            if runs > stored.plan.cells.get(cell, 0):
                self._put_cell(cell, runs, stored.grids.get(cell))

    def _put_cell(self, cell: Cell, runs: int, grids: Grids | None) -> None:
        packed = [pack(grid[None], 2) for grid in grids] if grids else [b"", b""]
        self._database.put("cells", *cell, runs, *packed)

    def _put_tally(self, cell: Cell, tally: Tally, size: int) -> None:
        """Insert a tally, merged with the ones of its batch that it touches."""
        database, runs = self._database, tally.runs
        first = runs.start - runs.start % size
        touching = f"{_OF_CELL} AND first_run BETWEEN ? AND ? AND first_run + runs >= ?"
        bounds = (*cell, first, min(runs.stop, first + size - 1), runs.start)
        parts = [tally, *map(_decode, database.rows("tallies", touching, *bounds))]
        parts.sort(key=lambda part: part.first_run)
        if any(left.runs.stop != right.runs.start for left, right in pairwise(parts)):
            raise ValueError(f"another sweep has written the same runs to {database.path}")
        whole = Tally.join(parts)
        packed = pack(whole.landmarks.T), pack(whole.by_p, 2), pack(whole.by_t, 2)
        engines = pack(whole.engines[None])
        database.execute(f"DELETE FROM tallies {touching}", *bounds)
        database.put("tallies", *cell, whole.first_run, len(whole.runs), *packed, engines)


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """Hold a lock that the system releases if this process is killed."""
    if not path.parent.is_dir():
        raise FileNotFoundError(f"cannot write {path}: the folder {path.parent} does not exist")
    lock = FileLock(f"{path.resolve()}-lock", blocking=False, thread_local=False)
    try:
        lock.acquire()
    except Timeout:
        raise ValueError(f"another sweep is writing to {path}") from None
    except OSError as error:
        raise OSError(f"cannot write {path}: {error.strerror}") from error
    try:
        yield
    finally:
        with suppress(OSError):
            Path(lock.lock_file).unlink()
        lock.release()


def _contents(database: Database) -> Contents:
    if database.is_blank():
        raise ValueError(f"{database.path} is empty")
    settings, cells = list(database.rows("plan")), list(database.rows("cells"))
    if len(settings) != 1 or not cells:
        raise database.damaged("its plan is missing")
    counts = {Cell(budget, n_nodes): runs for budget, n_nodes, runs, _, _ in cells}
    grids = {
        Cell(budget, n_nodes): Grids(unpack(p_grid)[0], unpack(t_grid)[0])
        for budget, n_nodes, _, p_grid, t_grid in cells
        if p_grid
    }
    done: dict[Cell, list[range]] = {cell: [] for cell in counts}
    for budget, n_nodes, first, runs in database.execute(
        "SELECT budget, n_nodes, first_run, runs FROM tallies ORDER BY 1, 2, 3"
    ):
        cell = Cell(budget, n_nodes)
        if cell not in grids or not (isinstance(first, int) and isinstance(runs, int)):
            raise database.damaged("it has runs that its plan does not name")
        done[cell].append(range(first, first + runs))
    plan, engine_version = decode_plan(settings[0][0], settings[0][1], counts)
    return Contents(plan, engine_version, grids, done)


def _rows(database: Database, cell: Cell) -> list[list]:
    return list(database.rows("tallies", f"{_OF_CELL} ORDER BY first_run", *cell))


def _upgraded(row: list, engine_version: int) -> list:
    """Before format 3, a store held the runs of one engine, and only its plan said which."""
    return row if len(row) > 7 else [*row, pack(np.full((1, row[3]), engine_version, np.int64))]


def _decode(row: list) -> Tally:
    _, _, first_run, _, landmarks, by_p, by_t, engines = row
    return Tally(first_run, unpack(landmarks).T, unpack(by_p), unpack(by_t), unpack(engines)[0])
