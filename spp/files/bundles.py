"""Which file of a folder or an archive is the network, its table of nodes, or its demand."""

import io
import os
import re
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import IO, Literal

from ..wording import about, listed

Role = Literal["network", "nodes", "demand"]

# GMNS's own names, then those of TNTP, DIMACS and files with the place's name in front.
_NAMES: dict[Role, tuple[str, ...]] = {
    "network": (r"link\.csv", r".*_net(work\w*)?\.tntp|(.*[_.-])?links?\.csv|.*\.gr"),
    "nodes": (r"nodes?\.csv", r".*[_.-]nodes?(_\d\w*)?\.(csv|tntp)|.*\.co"),
    "demand": (r"demand\.csv", r".*_trips\w*\.tntp(\.zip)?|.*[_.-]demand\.csv"),
}
# What Network Repository, KONECT, Netzschleuder and macOS pack beside the network.
_BY_THE_WAY = re.compile(r"(\.|readme|licen[cs]e|meta\.|ent\.|rel\.|gprops\.)|.*\.html?$")
_FEED = {"agency", "stops", "routes", "trips", "stop_times", "calendar", "calendar_dates"}
_FEED |= {"frequencies", "transfers"}


def pick(names: list[str], role: Role, container: str = "an archive") -> list[str]:
    """The file that has this role; after a network, its table of nodes if there is one."""
    if role == "network" and _is_feed(names):
        raise ValueError(
            "it is a GTFS feed, which is a timetable and not a graph; read it, as a zip or a "
            "folder, with spp.read_timetable"
        )
    bases = {name: name.rpartition("/")[2].lower() for name in names}
    bases = {name: base for name, base in bases.items() if not _BY_THE_WAY.match(base)}
    nodes = _called(bases, "nodes") if role == "network" and len(bases) > 1 else []
    found = _called(bases, role) or [name for name in bases if name not in nodes]
    if any(base.endswith(".shp") for base in bases.values()) and len(found) != 1:
        raise ValueError("it holds a shapefile; save that as GeoJSON with QGIS or ogr2ogr")
    if len(found) != 1 or len(nodes) > 1:
        held = listed(names) or "nothing"
        raise ValueError(f"it is {container} of {held}; give the {role} as a file of its own")
    return found + nodes


def demand_among(names: list[str]) -> list[str]:
    return _called({name: name.rpartition("/")[2].lower() for name in names}, "demand")


def files_at(path: str | os.PathLike[str], role: Role) -> list[Path]:
    """A file itself, or what `pick` takes from a folder."""
    path = Path(path)
    if not path.is_dir():
        return [path]
    with about(path):
        names = sorted(entry.name for entry in path.iterdir() if entry.is_file())
        return [path / name for name in pick(names, role, "a folder")]


def feed_files(names: list[str]) -> dict[str, str]:
    """The files of a GTFS feed that a timetable is made of, by their proper names."""
    found = _feed_names(names)
    if len(folders := {name.rpartition("/")[0] for name in found}) > 1:
        raise ValueError(f"it holds several feeds, in {listed(sorted(folders))}; give one of them")
    return {base: name for name, base in found.items()}


def is_feed(data: bytes) -> bool:
    """Whether a file is a zipped GTFS feed, even one that lacks a part."""
    return _is_zipped_feed(io.BytesIO(data))


def is_feed_at(path: str | os.PathLike[str]) -> bool:
    """`is_feed` for a file or a folder. A pipe is left unread."""
    path = Path(path)
    if path.is_dir():
        return _is_feed([entry.name for entry in path.iterdir()])
    return path.is_file() and _is_zipped_feed(path)


def _is_zipped_feed(file: Path | IO[bytes]) -> bool:
    with suppress(zipfile.BadZipFile, ValueError, NotImplementedError), zipfile.ZipFile(file) as it:
        return _is_feed(it.namelist())
    return False


def _is_feed(names: list[str]) -> bool:
    has_network = _called({name: name.rpartition("/")[2].lower() for name in names}, "network")
    return len(set(_feed_names(names).values())) > 1 and not has_network


def _feed_names(names: list[str]) -> dict[str, str]:
    bases = {name: re.split(r"[/\\]", name)[-1].lower() for name in names}
    return {name: it for name, it in bases.items() if it.endswith(".txt") and it[:-4] in _FEED}


def _called(bases: dict[str, str], role: Role) -> list[str]:
    for pattern in _NAMES[role]:
        if found := [name for name, base in bases.items() if re.fullmatch(pattern, base)]:
            return found
    return []
