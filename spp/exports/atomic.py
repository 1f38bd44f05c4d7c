"""Output files that appear whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """Open a binary file that takes the place of `path` only if the block succeeds.

    A path that cannot be written fails on entry, so enter before any long computation.
    """
    given = Path(path)
    if given.exists() and not given.is_file():
        # A pipe or a device such as /dev/stdout must be written to, never replaced.
        with given.open("wb") as file:
            yield file
        return
    final = given.resolve()
    draft = final.with_name(f".{uuid.uuid4().hex[:12]}.part")
    try:
        if final.exists():
            final.open("ab").close()  # A read-only file is not to be replaced either.
        file = draft.open("xb")
    except OSError as error:
        raise OSError(f"cannot write {given}: {error.strerror}") from error
    try:
        with file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if final.exists():
            shutil.copymode(final, draft)
        draft.replace(final)
    finally:
        draft.unlink(missing_ok=True)
