"""Compressed files and archives, recognised by content and opened within the size limit."""

import bz2
import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa

from ...wording import about, quoted
from ..bundles import Role, demand_among, pick
from .options import Options

_STREAMS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
    rb"\x28\xb5\x2f\xfd": lambda file: pa.CompressedInputStream(file, "zstd"),
}
_DAMAGE = (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
_MAX_LAYERS = 3
_MAX_MEMBERS = 1000


class Unpacked(NamedTuple):
    data: bytes
    zipped: str = ""  # "xlsx" or "npz": a format that is itself a zip
    node_table: bytes | None = None
    notes: tuple[str, ...] = ()


def load(path: str | os.PathLike[str], options: Options) -> bytes:
    """The bytes of a file, or of a pipe, up to the limit."""
    with about(path), Path(path).open("rb") as file:
        options.check_bytes(os.fstat(file.fileno()).st_size)
        return _read(file, options)


def unpack(data: bytes, options: Options, role: Role = "network") -> Unpacked:
    """Peel compression and archives off `data`."""
    options.check_bytes(len(data))
    found = Unpacked(data)
    for _ in range(_MAX_LAYERS + 1):
        with damage_refused():
            inner = _peel(found, options, role)
        if inner is found or inner.zipped:
            return inner
        found = inner
    raise ValueError(f"it is packed more than {_MAX_LAYERS} times over")


@contextmanager
def damage_refused() -> Iterator[None]:
    try:
        yield
    except (*_DAMAGE, tarfile.TarError, OverflowError) as error:
        raise ValueError(f"it is compressed, but damaged or cut short ({error})") from error


def _peel(found: Unpacked, options: Options, role: Role) -> Unpacked:
    file = io.BytesIO(found.data)
    for magic, opener in _STREAMS.items():
        if re.match(magic, found.data):
            with opener(file) as stream:
                return found._replace(data=_read(stream, options))
    if found.data.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(file) as archive:
            options.check_bytes(sum(member.file_size for member in archive.infolist()))
            names = [name for name in archive.namelist() if not name.endswith("/")]
            if "[Content_Types].xml" in names or any(name.endswith(".npy") for name in names):
                return found._replace(zipped="xlsx" if "[Content_Types].xml" in names else "npz")
            return _take(names, role, archive.open, options)
    if found.data[257:262] == b"ustar" and b"\0" in found.data[:257]:
        with tarfile.open(fileobj=file, mode="r:") as tar:
            members = zip(range(_MAX_MEMBERS), tar, strict=False)
            names = [member.name for _, member in members if member.isfile()]
            return _take(names, role, tar.extractfile, options)
    return found


def _take(held: list[str], role: Role, opener: Callable[[str], Any], options: Options) -> Unpacked:
    names = pick(held, role)
    data, *nodes = (_read(opener(name), options) for name in names)
    note = f"Read {' with '.join(map(quoted, names))} from the archive."
    if role == "network" and (trips := demand_among(held)):
        note += f" To use {quoted(trips[0])}, give the same archive as the demand too."
    return Unpacked(data, node_table=next(iter(nodes), None), notes=(note,))


def _read(stream: Any, options: Options) -> bytes:
    buffer = io.BytesIO()
    while chunk := stream.read(1 << 22):
        options.check_bytes(buffer.tell() + len(chunk))
        buffer.write(chunk)
    return buffer.getvalue()
