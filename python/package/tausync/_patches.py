"""Making and applying patches."""

from __future__ import annotations

import io
import os
from typing import TYPE_CHECKING, Literal

from tausync import _native
from tausync._arguments import integer, thread_count
from tausync._files import mapped

if TYPE_CHECKING:
    from tausync._types import Path, Paths, Raw

Format = Literal["bsdiff", "detools", "esp", "tsp"]
Isa = Literal["none", "thumb2", "riscv", "aarch64", "x86-64"]

LEAST_RAM = 2048


def diff(
    old: Raw,
    new: Raw,
    format: Format = "bsdiff",
    *,
    ram: int | None = None,
    isa: Isa | None = None,
    memory: int = 1 << 30,
    threads: int = 1,
) -> bytes:
    """Give the patch from `old` to `new` that `tausync diff` writes. It has been tried once.

    `format` is "bsdiff" for `bspatch` and `bsdiff4`, "detools" for detools with heatshrink, or "esp"
    for Espressif's delta updates. "tsp" is our own: the smallest for programs, and the only one that
    checks both files. For it, `ram` bounds the patcher's memory (1 MiB unless given), and `isa`
    names the instruction set (found unless given).

    `memory` bounds the bytes that the work takes beside the inputs and the result. With less,
    shorter matches are missed. The patch does not depend on `threads`. An input that would give a
    poor or useless patch, such as gzip or Intel HEX, gets the command's warning.

    >>> import tausync
    >>> old = bytes(range(256)) * 100
    >>> new = old[:999] + b"a change" + old[999:]
    >>> update = tausync.diff(old, new, "tsp", ram=4096)
    >>> len(update) < 60 and tausync.patch(old, update) == new
    True
    """
    result = io.BytesIO()
    _native.diff(old, new, _settings(format, ram, isa, memory, threads), result)
    return result.getvalue()


def patch(old: Raw, patch: Raw, *, max_size: int | None = None) -> bytes:
    """Give the new bytes that `patch` makes of `old`.

    It takes every format of `diff`, also from other programs. Only "tsp" and "esp" patches can tell
    that `old` is wrong. For "tsp", `old` may be the dump of a slot, and `patch` may be padded with
    one repeated byte.

    A few bytes of a patch can stand for terabytes. One that makes more than `max_size` bytes raises
    `ValueError` at once, and one that makes more than the machine has `MemoryError`.

    >>> import tausync
    >>> update = tausync.diff(b"version 1", b"version 2", "tsp")
    >>> tausync.patch(b"version 1", update)
    b'version 2'
    >>> tausync.patch(b"version 0", update)
    Traceback (most recent call last):
    ValueError: OLD is not the file that the patch was made for: ...
    """
    result = io.BytesIO()
    _native.patch(old, patch, _size(max_size), result)
    return result.getvalue()


def diff_files(
    old: Path,
    new: Path,
    output: Path,
    format: Format = "bsdiff",
    *,
    ram: int | None = None,
    isa: Isa | None = None,
    memory: int = 1 << 30,
    threads: int = 1,
) -> None:
    """Do `diff` for two files, which need not fit in memory. Only success replaces `output`.

    >>> import pathlib, tausync
    >>> _ = pathlib.Path("1.bin").write_bytes(b"version 1")
    >>> _ = pathlib.Path("2.bin").write_bytes(b"version 2")
    >>> tausync.diff_files("1.bin", "2.bin", "update.tsp", "tsp")
    """
    settings = _settings(format, ram, isa, memory, threads)
    with mapped(old) as before, mapped(new) as after:
        _native.diff(before, after, settings, _paths(output, old, new, None))


def patch_files(old: Path, patch: Path, output: Path, *, max_size: int | None = None) -> None:
    """Do `patch` for two files, which need not fit in memory. Only success replaces `output`.

    A result that cannot fit on the disk raises `OSError` at once.

    >>> import pathlib, tausync
    >>> _ = pathlib.Path("1.bin").write_bytes(b"version 1")
    >>> _ = pathlib.Path("update").write_bytes(tausync.diff(b"version 1", b"version 2"))
    >>> tausync.patch_files("1.bin", "update", "2.bin")
    >>> pathlib.Path("2.bin").read_bytes()
    b'version 2'
    """
    with mapped(old) as before, mapped(patch) as steps:
        _native.patch(before, steps, _size(max_size), _paths(output, old, patch, old))


def _settings(
    format: Format, ram: int | None, isa: Isa | None, memory: int, threads: int
) -> _native.Settings:
    if not isinstance(format, str) or not isinstance(isa, str | None):
        raise TypeError("format and isa must be names, such as 'tsp' and 'thumb2'")
    return {
        "format": format,
        "ram": None if ram is None else integer("ram", ram, LEAST_RAM),
        "isa": isa,
        "memory": integer("memory", memory, 0),
        "threads": thread_count(threads),
    }


def _size(max_size: int | None) -> int | None:
    return None if max_size is None else integer("max_size", max_size, 0)


def _paths(output: Path, old: Path, other: Path, model: Path | None) -> Paths:
    inputs = (os.fsdecode(old), os.fsdecode(other))
    return os.fsdecode(output), inputs, None if model is None else os.fsdecode(model)
