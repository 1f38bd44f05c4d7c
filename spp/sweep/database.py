"""The SQLite file under a store: its schema, its checks, and what its failures mean."""

import re
import sqlite3
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

APPLICATION_ID = int.from_bytes(b"spp\0")
FORMAT_VERSION = 3
BUSY_SECONDS = 5  # how long to wait for another program's lock

_TALLIES = (
    """CREATE TABLE tallies (budget TEXT, n_nodes INTEGER, first_run INTEGER, runs INTEGER,
        landmarks BLOB, by_p BLOB, by_t BLOB, engines BLOB, checksum INTEGER,
        PRIMARY KEY (budget, n_nodes, first_run))""",
    f"PRAGMA user_version = {FORMAT_VERSION}",
)
_SCHEMA = (
    "CREATE TABLE plan (settings TEXT, network BLOB, checksum INTEGER)",
    """CREATE TABLE cells (budget TEXT, n_nodes INTEGER, runs INTEGER, p_grid BLOB, t_grid BLOB,
        checksum INTEGER, PRIMARY KEY (budget, n_nodes))""",
    f"PRAGMA application_id = {APPLICATION_ID}",
    *_TALLIES,
)
_LOCKED = ("SQLITE_BUSY", "SQLITE_LOCKED")
_NO_ACCESS = ("SQLITE_CANTOPEN", "SQLITE_READONLY", "SQLITE_PERM")


class Database:
    """A connection whose rows carry checksums. Use it inside `transaction` only."""

    def __init__(self, path: Path, create: bool = False) -> None:
        self.path = path
        if path.is_dir():
            raise ValueError(f"{path} is a folder, but a store is one file")
        if not path.exists() and not create:
            raise FileNotFoundError(f"there is no store at {path}")
        # Even a reader asks for "rw", to roll back what a killed writer left half done.
        # SQLite falls back on reading where the file is protected.
        address = f"{_uri(path)}?mode={'rwc' if create else 'rw'}"
        with self._explained():
            self._connection = sqlite3.connect(
                address,
                timeout=BUSY_SECONDS,
                uri=True,
                isolation_level=None,
                check_same_thread=False,
            )
            # Rows are a few kilobytes, and the default page would waste a tenth of the file.
            self._connection.execute("PRAGMA page_size = 1024")

    def wait_for_locks(self, seconds: float) -> None:
        self._connection.execute(f"PRAGMA busy_timeout = {round(1000 * seconds)}")

    def close(self) -> None:
        self._connection.close()

    @contextmanager
    def transaction(self, write: bool = False) -> Iterator[None]:
        """See one state of the file, and change it wholly or not at all."""
        with self._explained():
            self._connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            with self._connection:
                yield

    def is_blank(self) -> bool:
        """Tell whether nothing was ever committed; refuse what is not a store of this format."""
        application, version = self._pragma("application_id"), self._pragma("user_version")
        # On a Mac, SQLite starts a new file on a FAT drive with this one byte.
        size = self.path.stat().st_size
        if size == 0 or (size == 1 and self.path.read_bytes() == b"S"):
            return True
        if application != APPLICATION_ID:
            raise ValueError(f"{self.path} is not a sweep store")
        if version > FORMAT_VERSION:
            raise ValueError(
                f"{self.path} has format {version}, newer than the {FORMAT_VERSION} "
                "that this spp reads: upgrade spp"
            )
        return False

    def create(self) -> None:
        for statement in _SCHEMA:
            self._connection.execute(statement)

    def upgrade(self, convert: Callable[[list[Any]], list[Any]]) -> None:
        """Bring an earlier format up to date; only the rows of its tallies differ."""
        if self._pragma("user_version") < FORMAT_VERSION:
            rows = [*map(convert, self.rows("tallies"))]
            for statement in ("DROP TABLE tallies", *_TALLIES):
                self._connection.execute(statement)
            for row in rows:
                self.put("tallies", *row)

    def check_structure(self) -> None:
        if self._pragma("integrity_check") != "ok":
            raise self.damaged("SQLite's integrity check fails")

    def compact(self) -> None:
        """Give back the pages that merged rows left free; outside any transaction."""
        with self._explained():
            if self._pragma("freelist_count") > self._pragma("page_count") / 50:
                self._connection.execute("VACUUM")

    def execute(self, statement: str, *values: Any) -> list[Any]:
        return self._connection.execute(statement, values).fetchall()

    def put(self, table: str, *row: Any) -> None:
        marks = ", ".join("?" * (len(row) + 1))
        self.execute(f"INSERT OR REPLACE INTO {table} VALUES ({marks})", *row, _checksum(row))

    def rows(self, table: str, clause: str = "", *values: Any) -> Iterator[list[Any]]:
        """Yield checked rows, without their checksums."""
        for *row, checksum in self._connection.execute(f"SELECT * FROM {table} {clause}", values):
            if checksum != _checksum(row):
                raise self.damaged(f"a row of its {table} table fails its checksum")
            yield row

    def damaged(self, cause: object) -> ValueError:
        return ValueError(f"{self.path} is damaged ({cause}); it was left as it is")

    def _pragma(self, name: str) -> Any:
        return self.execute(f"PRAGMA {name}")[0][0]

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except UnicodeDecodeError as error:
            raise self.damaged("its schema is unreadable") from error
        except sqlite3.Error as error:
            code = getattr(error, "sqlite_errorname", "")
            if code.startswith(("SQLITE_FULL", "SQLITE_IOERR")):
                raise OSError(_disk_trouble(self.path, code)) from error
            if code.startswith(_LOCKED):
                raise TimeoutError(
                    f"{self.path} is locked by another program; close that, or try again later"
                ) from error
            if code.startswith(_NO_ACCESS):
                raise OSError(f"cannot use {self.path}: {error}") from error
            if code == "SQLITE_NOTADB":
                raise ValueError(f"{self.path} is not a sweep store, or is damaged") from error
            raise self.damaged(error) from error


def _uri(path: Path) -> str:
    """SQLite takes no host, so that of a Windows share goes into the path."""
    return re.sub(r"^file://(?!/)", "file:////", path.resolve().as_uri())


def _disk_trouble(path: Path, code: str) -> str:
    if code == "SQLITE_FULL":
        return (
            f"cannot write {path}: the disk is full; what was saved is safe, "
            "so make room on the disk and resume"
        )
    if code.endswith("LOCK"):
        return f"cannot lock {path} ({code}); keep stores on a local drive"
    if code.endswith(("WRITE", "FSYNC")):  # A quota looks the same as a failing drive.
        return (
            f"cannot write {path}: I/O error ({code}); check the drive and its connection "
            "or, if a quota was reached, make room on the disk; then resume"
        )
    verb = "read" if code.endswith("READ") else "use"
    return f"cannot {verb} {path}: I/O error ({code}); check the drive and its connection"


def _checksum(row: Any) -> int:
    checksum = 0
    for value in row:
        checksum = zlib.crc32(value if isinstance(value, bytes) else str(value).encode(), checksum)
    return checksum
