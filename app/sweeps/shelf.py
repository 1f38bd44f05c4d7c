"""The stores in the data folder: who may see each, and reading them once for all visitors."""

import hashlib
import threading
import time
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple
from weakref import WeakValueDictionary

from spp import paths
from spp.sweep import Results, load
from spp.sweep.store import read_contents

BUNDLED = "bundled"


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


class Entry(NamedTuple):
    """A saved sweep as one visitor sees it. A visitor only ever names `key`, never a path."""

    key: str
    title: str
    mine: bool
    path: Path
    description: str
    fixed: bool  # on one network, not over sizes
    runs_done: int
    runs_planned: int

    @property
    def label(self) -> str:
        """The title, with what tells one's own sweeps apart in a list."""
        return f"{self.title}: {self.description}" if self.mine else self.title


class Shelf:
    """Stores directly in the folder are the operator's, for all to read.

    Each visitor's are in a folder of their own, named by a hash of their token.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._visitors = folder / "visitors"

    def entries(self, owner: str) -> list[Entry]:
        """The bundled sweep, the owner's from the oldest, and the shared ones."""
        stores = [(BUNDLED, "Bundled sweep", False, paths.BUNDLED_SWEEP)]
        for number, path in enumerate(sorted(self.home(owner).glob("*.sqlite")), start=1):
            stores.append((path.stem, f"My sweep {number}", True, path))
        for path in sorted(self._folder.glob("*")):
            if path.is_file() and not path.name.endswith(("-journal", "-lock")):
                stores.append((f"shared-{path.name}", f"Shared: {path.name}", False, path))
        overviews = [_overview(Stamp.of(path)) for *_, path in stores]
        return [Entry(*store, *more) for store, more in zip(stores, overviews, strict=True) if more]

    def home(self, owner: str) -> Path:
        return self._visitors / hashlib.sha256(owner.encode()).hexdigest()[:24]

    def new_path(self, owner: str) -> Path:
        self.home(owner).mkdir(parents=True, exist_ok=True)
        return self.home(owner) / f"{time.time_ns():x}.sqlite"

    def sizes(self) -> dict[Path, int]:
        """The bytes of every visitor's stores."""
        return {path: Stamp.of(path).size for path in self._visitors.glob("*/*.sqlite")}


_open: WeakValueDictionary[Stamp, Results] = WeakValueDictionary()
_bundled_lock = threading.Lock()


def results_of(path: Path) -> Results:
    """Load a store, sharing one copy between all who have it open."""
    stamp = Stamp.of(path)
    if path == paths.BUNDLED_SWEEP:
        with _bundled_lock:
            return _bundled(stamp)
    if (results := _open.get(stamp)) is None:
        results = _open[stamp] = load(path)
    return results


@lru_cache(maxsize=1)
def _bundled(stamp: Stamp) -> Results:
    return load(stamp.path)


@lru_cache(maxsize=1024)
def _overview(stamp: Stamp) -> tuple[str, bool, int, int] | None:
    try:
        contents = read_contents(stamp.path)
    except (ValueError, OSError):  # Some other file, or a store that cannot be opened.
        return None
    plan = contents.plan
    description = f"{plan.describe()}; seed {plan.seed}"
    return description, plan.network is not None, contents.runs_done, plan.total_runs
