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
    slot: int | None = None,
    sector: int | None = None,
    memory: int = 1 << 30,
    threads: int = 1,
) -> bytes:
    """Give the patch from `old` to `new` that `tausync diff` writes. It has been tried once.

    `format` is "bsdiff" for `bspatch` and `bsdiff4`, "detools" for detools with heatshrink, or "esp"
    for Espressif's delta updates. "tsp" is our own: the smallest for programs, and the only one that
    checks both files. For it, `ram` bounds the patcher's memory (1 MiB unless given), and `isa`
    names the instruction set (found unless given). With the sizes of a `slot` and its `sector`, the
    patch also works within that one slot, as `patch_in_place` and a device apply it.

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
    settings = _settings(format, ram, isa, _slot(slot, sector), memory, threads)
    result = io.BytesIO()
    _native.diff(old, new, settings, result)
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
    slot: int | None = None,
    sector: int | None = None,
    memory: int = 1 << 30,
    threads: int = 1,
) -> None:
    """Do `diff` for two files, which need not fit in memory. Only success replaces `output`.

    >>> import pathlib, tausync
    >>> _ = pathlib.Path("1.bin").write_bytes(b"version 1")
    >>> _ = pathlib.Path("2.bin").write_bytes(b"version 2")
    >>> tausync.diff_files("1.bin", "2.bin", "update.tsp", "tsp")
    """
    settings = _settings(format, ram, isa, _slot(slot, sector), memory, threads)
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


def patch_in_place(slot: Path, patch: Path, *, sector: int, journal: Path) -> bool:
    """Update the file or disk `slot` itself, as a device does. It keeps its size.

    `patch` is a file that `diff_files` has made for this slot and `sector`. A wrong or damaged one
    is refused before any write. If the call is cut off, even by a power cut, the same call goes on
    from the file `journal`, so keep that until it has returned.

    It gives `False` if the slot already started with the new bytes.

    >>> import pathlib, tausync
    >>> old, new = b"version 1" * 500, b"version 2" * 600
    >>> update = tausync.diff(old, new, "tsp", ram=4096, slot=16384, sector=4096)
    >>> _ = pathlib.Path("update.tsp").write_bytes(update)
    >>> _ = pathlib.Path("slot.bin").write_bytes(old.ljust(16384, b"!"))
    >>> tausync.patch_in_place("slot.bin", "update.tsp", sector=4096, journal="journal.bin")
    True
    >>> pathlib.Path("slot.bin").read_bytes().startswith(new)
    True
    """
    paths = [os.fsdecode(path) for path in (slot, patch, journal)]
    # To the command, "-" is standard input.
    paths = [os.path.join(os.curdir, path) if path == "-" else path for path in paths]
    with mapped(patch) as steps:
        return _native.patch_in_place(paths, steps, integer("sector", sector, 0))


def _slot(slot: int | None, sector: int | None) -> tuple[int, int] | None:
    if slot is None and sector is None:
        return None
    if slot is None or sector is None:
        raise ValueError("slot and sector go together; give both")
    return integer("slot", slot, 0), integer("sector", sector, 0)


def _settings(
    format: Format,
    ram: int | None,
    isa: Isa | None,
    slot: tuple[int, int] | None,
    memory: int,
    threads: int,
) -> _native.Settings:
    if not isinstance(format, str) or not isinstance(isa, str | None):
        raise TypeError("format and isa must be names, such as 'tsp' and 'thumb2'")
    return {
        "format": format,
        "ram": None if ram is None else integer("ram", ram, LEAST_RAM),
        "isa": isa,
        "slot": slot,
        "memory": integer("memory", memory, 0),
        "threads": thread_count(threads),
    }


def _size(max_size: int | None) -> int | None:
    return None if max_size is None else integer("max_size", max_size, 0)


def _paths(output: Path, old: Path, other: Path, model: Path | None) -> Paths:
    inputs = (os.fsdecode(old), os.fsdecode(other))
    return os.fsdecode(output), inputs, None if model is None else os.fsdecode(model)
