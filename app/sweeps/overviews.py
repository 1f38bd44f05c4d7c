"""What each store holds, for the list of sweeps. One that is locked holds up no other."""

import threading
import time
from pathlib import Path
from typing import NamedTuple

from spp.sweep.store import read_contents

PATIENCE_SECONDS = 2.0
_REMEMBERED = 2048


class Stamp(NamedTuple):
    """What changes whenever a file does."""

    path: Path
    modified: int
    size: int

    @classmethod
    def of(cls, path: Path) -> "Stamp":
        try:
            status = path.stat()
        except OSError:
            return cls(path, 0, 0)
        return cls(path, status.st_mtime_ns, status.st_size)


class Overview(NamedTuple):
    description: str
    fixed: bool | None
    runs_done: int
    runs_planned: int


IN_USE = Overview("In use by another program; it will open when that lets go.", None, 0, 0)


class _Look:
    """One reading of a store, on its own thread: SQLite waits a minute for a lock."""

    def __init__(self, stamp: Stamp, last: "_Look | None") -> None:
        self.stamp: Stamp | None = stamp
        self.overview: Overview | None = (last and last.overview) or IN_USE
        self.was_locked = False
        self.due: float = time.monotonic() + (0 if last and last.was_locked else PATIENCE_SECONDS)
        self.ended = threading.Event()
        threading.Thread(target=self._read, args=[stamp.path], daemon=True).start()

    def _read(self, path: Path) -> None:
        try:
            contents = read_contents(path)
            plan = contents.plan
            description = f"{plan.describe()}; seed {plan.seed}"
            fixed = plan.network is not None
            self.overview = Overview(description, fixed, contents.runs_done, plan.total_runs)
        except ValueError:  # some other file
            self.overview = None
        except OSError:  # Locked or unreadable, which can end without any change to the file.
            self.stamp, self.was_locked = None, time.monotonic() > self.due + PATIENCE_SECONDS
            self.overview = self.overview if self.was_locked else None
        finally:
            self.ended.set()


_looks: dict[Path, _Look] = {}
_lock = threading.Lock()


def overviews(paths: list[Path]) -> list[Overview | None]:
    """Return each store's overview (the last known, if it is locked), and None for other files."""
    looks = [_look(Stamp.of(path)) for path in paths]
    for look in looks:
        look.ended.wait(max(look.due - time.monotonic(), 0))
    return [look.overview for look in looks]


def _look(stamp: Stamp) -> _Look:
    with _lock:
        look = _looks.pop(stamp.path, None)
        if look is None or (look.ended.is_set() and look.stamp != stamp):
            look = _Look(stamp, look)
        _looks[stamp.path] = look  # last, as the most recently used
        if len(_looks) > _REMEMBERED:
            del _looks[next(iter(_looks))]
        return look
