"""What a release script asks about its images and patches."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, NamedTuple

from tausync import _native
from tausync._files import mapped

if TYPE_CHECKING:
    from tausync._patches import Isa
    from tausync._types import Path, Raw


class PatchInfo(NamedTuple):
    """The header of a "tsp" patch. The digests are XXH64, and `isa` is as `diff` takes it."""

    version: int
    old_len: int
    new_len: int
    old_digest: int
    new_digest: int
    ram: int
    isa: Isa
    load_address: int
    big_endian: bool


class Firmware(NamedTuple):
    """The bytes that flash will hold, and the digest by which a patch names them.

    A binary has no `address`, and only an MCUboot image has a version, such as "1.2.3+0".
    """

    image: bytes
    digest: int
    address: int | None
    mcuboot_version: str | None


def describe_patch(patch: Raw) -> PatchInfo:
    """Give what a "tsp" patch says about itself. Its first 39 bytes are enough.

    >>> import tausync
    >>> info = tausync.describe_patch(tausync.diff(b"version 1", b"version 10", "tsp", ram=4096))
    >>> info.old_len, info.new_len, info.ram, info.isa
    (9, 10, 4096, 'none')
    """
    return PatchInfo(*_native.describe_patch(patch))


def read_firmware(path: Path, addresses: range | None = None) -> Firmware:
    """Read ELF, Intel HEX, S-records, UF2 or a binary, as `tausync diff --input firmware` does.

    `addresses` is its `--range`, such as `range(0x8000000, 0x8040000)`.

    >>> import pathlib, tausync
    >>> _ = pathlib.Path("a.hex").write_text(":020010000102EB\\n:0100140003E8\\n:00000001FF\\n")
    >>> firmware = tausync.read_firmware("a.hex")
    >>> firmware.image.hex(), firmware.address
    ('0102ffff03', 16)
    """
    if not isinstance(addresses, range | None):
        raise TypeError("addresses must be a range, such as range(0x8000000, 0x8040000)")
    bounds = None if addresses is None else (addresses.start, addresses.stop)
    if addresses is not None and not (
        addresses.step == 1 and 0 <= addresses.start < addresses.stop < 1 << 64
    ):
        raise ValueError("addresses must rise from 0 or more, in steps of 1, and stay under 2**64")
    with mapped(path) as file:
        try:
            return Firmware(*_native.read_firmware(file, bounds))
        except ValueError as error:
            raise ValueError(f"{os.fsdecode(path)}: {error}") from None
