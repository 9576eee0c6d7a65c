"""What a release script asks about its images and patches, beside the command's answers."""

import json
import random
from pathlib import Path

import pytest
import tausync
from conftest import command

OLD = random.Random(1).randbytes(3000)
NEW = OLD[:500] + b"more" + OLD[500:]

# Two bytes at 0x10, and a configuration word at 0x10001014.
WITH_WORD = ":020010000102EB\n:020000041000EA\n:0410140001020304CE\n:00000001FF\n"


def printed(line):
    return json.loads("".join(field for row in command(line) for field in row))


@pytest.mark.parametrize("isa", ["none", "thumb2", "riscv", "aarch64", "x86-64"])
def test_a_patch_is_described_as_by_the_command(isa):
    patch = tausync.diff(OLD, NEW, "tsp", ram=4096, isa=isa)
    Path("update").write_bytes(patch)
    info, expected = tausync.describe_patch(patch[:39]), printed("info update --json")
    assert info.isa == isa == expected["isa_flag"]
    assert tausync.diff(OLD, NEW, "tsp", ram=4096, isa=expected["isa"] or "none") == patch
    for key in ["version", "old_len", "new_len", "ram", "load_address", "big_endian"]:
        assert getattr(info, key) == expected[key]
    assert f"{info.new_digest:016x}" == expected["new_digest"]
    Path("old.bin").write_bytes(OLD)
    assert tausync.read_firmware("old.bin") == (OLD, info.old_digest, None, None)


def test_other_bytes_are_not_described():
    with pytest.raises(ValueError, match="do not start like"):
        tausync.describe_patch(tausync.diff(OLD, NEW))
    with pytest.raises(ValueError, match="ends too soon"):
        tausync.describe_patch(tausync.diff(OLD, NEW, "tsp")[:9])


def test_addresses_leave_a_far_section_out():
    Path("app.hex").write_text(WITH_WORD)
    with pytest.raises(ValueError, match=r"app\.hex: .*line 1"):
        tausync.read_firmware("app.hex")
    firmware = tausync.read_firmware(Path("app.hex"), range(0xE, 0x1000))
    assert (firmware.image, firmware.address) == (b"\xff\xff\x01\x02", 0xE)
    assert f"{firmware.digest:016x}" == printed("info app.hex --range 0xe..4K --json")["digest"]
    for addresses in [range(0), range(-1, 9), range(0, 9, 2), range(1 << 64)]:
        with pytest.raises(ValueError, match="addresses"):
            tausync.read_firmware("app.hex", addresses)
    with pytest.raises(TypeError, match="range"):
        tausync.read_firmware("app.hex", (0, 9))
    with pytest.raises(FileNotFoundError):
        tausync.read_firmware("missing.hex")
