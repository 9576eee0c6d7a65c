"""Reading a file in place."""

from __future__ import annotations

import mmap
import os
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Iterator

    from tausync._types import Path


@contextmanager
def mapped(path: Path) -> Iterator[bytes | mmap.mmap]:
    """Give the bytes of a file. One that cannot be mapped, such as a pipe, is read."""
    with open(os.fspath(path), "rb") as file:
        try:
            # The size of a block device shows only by seeking.
            size = file.seek(0, os.SEEK_END)
            file.seek(0)
            mapping = mmap.mmap(file.fileno(), size, access=mmap.ACCESS_READ)
        except (OSError, ValueError):
            mapping = None
        if mapping is None:
            yield file.read()
        else:
            with mapping:
                yield mapping
