"""Patches as firmware teams meet them, and the files that they are written to."""

import errno
import gzip
import os
import random
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import tausync
from conftest import run_python

OLD = random.Random(1).randbytes(6000)
NEW = OLD[:2500] + b"twelve bytes" + OLD[2500:]

# For an empty old file, it makes 2^48 bytes.
HUGE = bytes.fromhex(
    "8954535001004800c08080808080000099e9d85137db46efdb234ef3b2d59f2c4900000780000000000000008cbd"
)

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it uses Linux's files and signals")


def test_a_dump_and_a_padded_patch_give_new():
    update = tausync.diff(OLD, NEW, "tsp")
    assert tausync.patch(OLD + b"\xff" * 999, update + b"\x1a" * 99) == NEW
    for old, patch, cause in [
        (NEW + b"\xff" * 999, update, "already"),
        (OLD[1:], update, "5999 bytes.* 6000 bytes"),
        (OLD, update + b"\r\n", "after its end"),
    ]:
        with pytest.raises(ValueError, match=cause):
            tausync.patch(old, patch)


@pytest.mark.parametrize("format", ["bsdiff", "detools", "tsp"])
def test_max_size_bounds_the_result(format):
    update = tausync.diff(OLD, NEW, format)
    Path("old").write_bytes(OLD)
    Path("update").write_bytes(update)
    assert tausync.patch(OLD, update, max_size=len(NEW)) == NEW
    with pytest.raises(ValueError, match="max_size allows 6011"):
        tausync.patch(OLD, update, max_size=6011)
    with pytest.raises(ValueError, match="max_size allows 6011"):
        tausync.patch_files("old", "update", "new", max_size=6011)
    assert not Path("new").exists()


def test_what_cannot_fit_is_refused_at_once():
    Path("empty").touch()
    Path("huge").write_bytes(HUGE)
    with pytest.raises(MemoryError, match="281474976710656 bytes"):
        tausync.patch(b"", HUGE)
    with pytest.raises(OSError, match="cannot fit") as caught:
        tausync.patch_files("empty", "huge", "new")
    assert (caught.value.errno, caught.value.filename) == (errno.ENOSPC, "new")


@pytest.mark.parametrize(
    ("new", "advice"),
    [
        (gzip.compress(NEW), "gzip -d"),
        (b":020000040800F2\n", "-I ihex -O binary --gap-fill 0xff"),
        (b"S00600004844521B\n", "-I srec"),
        (b"UF2\n\x57\x51\x5d\x9e", "uf2conv"),
        (NEW.ljust(1 << 16, b"\xff"), "a whole flash"),
    ],
    ids=range(5),
)
def test_diff_gives_the_warnings_of_the_command(new, advice):
    Path("old").write_bytes(OLD)
    Path("new").write_bytes(new)
    for call in (
        lambda: tausync.diff(OLD, new, "tsp"),
        lambda: tausync.diff_files("old", "new", "update", "tsp"),
    ):
        with pytest.warns(UserWarning, match=f"new looks like.*{advice}") as caught:
            call()
        assert [warning.filename for warning in caught] == [__file__]


@on_linux
def test_a_killed_call_leaves_nothing():
    # The first warning comes when the patch is written, and is not yet in its place.
    code = """
import os, signal, tausync, warnings
warnings.showwarning = lambda *_: os.kill(os.getpid(), signal.SIGKILL)
tausync.diff_files("old", "new", "update", memory=19 << 20)
"""
    files = {"old": random.Random(2).randbytes(15_000_000), "new": NEW, "update": b"kept"}
    for name, contents in files.items():
        Path(name).write_bytes(contents)
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == -signal.SIGKILL
    assert {path.name: path.read_bytes() for path in Path().iterdir()} == files


@on_linux
@pytest.mark.skipif(os.name == "posix" and os.geteuid() != 0, reason="it gives a file away")
def test_the_owner_and_the_acl_are_kept():
    Path("old").write_bytes(OLD)
    Path("update").touch()
    os.chown("update", 1234, 5678)
    subprocess.run(["setfacl", "-m", "u:4321:r", "update"], check=True)
    acl = os.getxattr("update", "system.posix_acl_access")
    tausync.diff_files("old", "old", "update")
    assert Path("update").read_bytes() == tausync.diff(OLD, OLD)
    assert (os.stat("update").st_uid, os.stat("update").st_gid) == (1234, 5678)
    assert os.getxattr("update", "system.posix_acl_access") == acl


@on_linux
def test_paths_and_signals_stay_those_of_python():
    Path("-").write_bytes(OLD)
    with pytest.raises(ValueError, match="is an input"):
        tausync.diff_files("-", "-", "-")
    with pytest.raises(OSError) as caught:
        tausync.diff_files("-", "-", "/dev/full")
    assert (caught.value.errno, caught.value.filename) == (errno.ENOSPC, "/dev/full")
    reader, writer = os.pipe()
    with open(reader, "rb") as pipe:
        tausync.diff_files("-", "-", f"/dev/fd/{writer}")
        os.close(writer)
        assert pipe.read() == tausync.diff(OLD, OLD)
    code = """
import signal, tausync
signal.signal(signal.SIGINT, lambda *_: print("handled"))
tausync.diff_files("-", "-", "update")
signal.raise_signal(signal.SIGINT), signal.raise_signal(signal.SIGINT)
"""
    assert run_python(code) == "handled\n" * 2


def test_a_patch_for_one_slot_applies_in_place(tmp_path):
    slot, patch, journal = (tmp_path / name for name in ["slot", "patch", "journal"])
    slot.write_bytes(OLD.ljust(8192, b"!"))
    patch.write_bytes(tausync.diff(OLD, NEW, "tsp", ram=2048, slot=8192, sector=512))
    assert tausync.patch(OLD, patch.read_bytes()) == NEW
    for arguments, error, cause in [
        ((slot, patch, 500, journal), ValueError, "power of two"),
        ((slot, patch, 512, slot), ValueError, "given twice"),
        ((patch, slot, 512, journal), ValueError, "only those apply in place"),
        ((tmp_path / "missing", patch, 512, journal), FileNotFoundError, "missing"),
    ]:
        with pytest.raises(error, match=cause):
            tausync.patch_in_place(*arguments[:2], sector=arguments[2], journal=arguments[3])
    assert slot.read_bytes().startswith(OLD) and not journal.exists()
    assert tausync.patch_in_place(slot, patch, sector=512, journal=journal)
    assert slot.read_bytes().startswith(NEW) and slot.stat().st_size == 8192
    assert not tausync.patch_in_place(slot, patch, sector=512, journal=journal)


def test_slots_that_cannot_work_are_refused():
    for format, slot, sector, cause in [
        ("tsp", 6144, 512, "works is 6656 bytes"),
        ("tsp", 8192, None, "go together"),
        ("tsp", 8192, 100, "power of two"),
        ("bsdiff", 8192, 512, "format='tsp'"),
    ]:
        with pytest.raises(ValueError, match=cause):
            tausync.diff(OLD, NEW, format, slot=slot, sector=sector)
    with pytest.warns(UserWarning, match="the slot is tight"):
        tausync.diff(OLD, OLD[3000:] + OLD[:3000], "tsp", slot=6656, sector=512)
