"""What a caller may say about a file, and the limits on what is read."""

from dataclasses import dataclass

Column = str | int
"""A column's name, or its index counted from 0."""

MAX_BYTES = 512 * 2**20
MAX_NODES = 2**25
MAX_NESTING = 64
MAX_COLUMNS = 20_000

PICK_COLUMNS = "source= and target= (--source, --target)"


@dataclass(frozen=True)
class Options:
    """The options of `spp.read_graph`, and limits that a server may tighten."""

    source: Column | None = None
    target: Column | None = None
    weight: Column | None = None
    capacity: Column | None = None
    directed: bool = False
    header: bool | None = None
    sheet: str | None = None
    encoding: str | None = None
    adjacency: bool = False
    zones: bool = True
    capacity_scale: float = 1
    unlimited: float | None = None
    lists: str | None = None
    missing: str | float | None = None
    max_bytes: int = MAX_BYTES
    max_nodes: int = MAX_NODES
    max_rows: int | None = None  # For a glance at a worksheet: the rest is not read.

    @property
    def picked(self) -> bool:
        """Whether the caller chose the two end columns, so that nothing about them is a guess."""
        return self.source is not None and self.target is not None

    def check_bytes(self, size: int) -> None:
        if size > self.max_bytes:
            limit = self.max_bytes / 2**20
            raise ValueError(f"its unpacked size is past the limit of {limit:,.4g} MB")

    def check_cells(self, count: int) -> None:
        """Bound memory: a cell costs 8 bytes and more, however short it is in the file."""
        if count > self.max_bytes // 4:
            raise ValueError(f"it has more cells than the limit of {self.max_bytes // 4:,}")

    def check_nodes(self, count: int) -> None:
        if count > self.max_nodes:
            raise ValueError(f"it has {count:,} nodes, past the limit of {self.max_nodes:,}")
