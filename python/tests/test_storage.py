"""Patches, chunks and stored sets, against the command and against bsdiff4."""

import bisect
import gzip
import hashlib
import io
import os
import random
from pathlib import Path

import bsdiff4
import numpy as np
import pytest
import tausync
from conftest import command, genome, write_fasta

OLD = random.Random(1).randbytes(1_500_000)
NEW = OLD[700_000:] + b"new bytes" * 40 + OLD[:700_000].replace(b"ab", b"ba")


def esp_image(contents):
    """An image of one segment, with its validation hash."""
    header = b"\xe9\x01" + bytes(21) + b"\x01" + bytes(4) + len(contents).to_bytes(4, "little")
    image = header + contents + bytes(16 - (len(header) + len(contents)) % 16)
    return image + hashlib.sha256(image).digest()


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"format": "bsdiff", "threads": 2},
        {"format": "detools"},
        {"format": "esp"},
        {"format": "tsp"},
        {"format": "tsp", "ram": 4096, "isa": "thumb2"},
    ],
    ids=str,
)
def test_patches_are_those_of_the_command(options):
    old = esp_image(b"\x32\x54\xcd\xab" + OLD)
    Path("old").write_bytes(old)
    Path("new").write_bytes(NEW)
    command("diff old new -o expected " + " ".join(f"--{k} {v}" for k, v in options.items()))
    update = tausync.diff(old, memoryview(NEW), **options)
    assert type(update) is bytes and update == Path("expected").read_bytes()
    assert tausync.patch(old, update) == NEW

    tausync.diff_files("old", Path("new"), "update", **options)
    tausync.patch_files("old", "update", Path("rebuilt"))
    assert (Path("update").read_bytes(), Path("rebuilt").read_bytes()) == (update, NEW)


@pytest.mark.parametrize(("old", "new"), [(OLD, NEW), (b"", b"a"), (b"a", b"")], ids=range(3))
def test_bsdiff4_applies_ours_and_we_apply_its(old, new):
    assert bsdiff4.patch(old, tausync.diff(old, new, format="bsdiff")) == new
    assert tausync.patch(old, bsdiff4.diff(old, new)) == new


def test_what_may_spoil_a_patch_is_a_warning():
    with pytest.warns(UserWarning, match="bootloader"):
        tausync.diff(esp_image(OLD[:999]), b"new", "esp")
    with pytest.warns(UserWarning, match="may be missed"):
        tausync.diff(OLD * 10, b"new", memory=19 << 20)


def test_a_failure_leaves_the_folder_as_it_was():
    update = tausync.diff(OLD, NEW, "tsp")
    files = {"old": OLD, "cut": update[:-1], "update": update, "out": b"precious"}
    for name, contents in files.items():
        Path(name).write_bytes(contents)
    with pytest.raises(ValueError, match="cut or damaged"):
        tausync.patch_files("old", "cut", "out")
    with pytest.raises(ValueError, match="is an input"):
        tausync.patch_files("old", "update", "./old")
    with pytest.raises(ValueError, match="format must be"):
        tausync.diff_files("old", "cut", "other", "xdelta")
    with pytest.raises(FileNotFoundError, match="gone"):
        tausync.diff_files("old", "gone", "out")
    with pytest.raises(FileNotFoundError, match="gone.out"):
        tausync.diff_files("old", "cut", "gone/out")
    assert {path.name: path.read_bytes() for path in Path().iterdir()} == files


@pytest.mark.skipif(os.name != "posix", reason="permissions, links and devices of Unix")
def test_an_output_keeps_what_the_command_would_keep():
    Path("empty").touch(0o700)
    Path("update").write_bytes(tausync.diff(b"", b"new"))
    Path("secret").touch(0o600)
    Path("link").symlink_to("secret")
    for output in ("link", "fresh", os.devnull):
        tausync.patch_files("empty", "update", output)
    assert Path("link").is_symlink() and Path("secret").read_bytes() == b"new"
    assert os.stat("secret").st_mode & 0o777 == 0o600
    assert os.stat("fresh").st_mode & 0o111 == 0o100
    assert Path(os.devnull).is_char_device()


class Trickle(io.RawIOBase):
    """Gives at most 1000 bytes at a time, as a socket may."""

    def __init__(self, data):
        self.data = io.BytesIO(data)

    def read(self, size):
        return self.data.read(min(size, 1000))


@pytest.mark.parametrize(
    ("average", "bounds", "options"),
    [(64, {}, ""), (8192, {}, ""), (999, {"min_len": 9, "max_len": 1500}, "--min 9 --max 1500")],
)
def test_chunks_are_those_of_the_command(average, bounds, options):
    data = OLD * 3 + bytes(100_000)
    Path("data").write_bytes(data)
    expected = np.array(command(f"chunk data --avg {average} {options}"), np.int64).T
    with open("data", "rb") as file:
        for source in (data, file, Trickle(data)):
            assert np.array_equal(tausync.chunks(source, average, **bounds), expected)
    for source in (b"", io.BytesIO()):
        assert [len(column) for column in tausync.chunks(source, average)] == [0, 0]


def test_a_stored_set_reads_like_its_list():
    sequences = [genome(90_000, 2), "ACGT"]
    write_fasta("a.fa", sequences)
    command("build a.fa --tau 16 --method scan -o a.tsy")
    Path("a.tsy.gz").write_bytes(gzip.compress(Path("a.tsy").read_bytes()))
    stored, expected = (
        tausync.load("a.tsy.gz", "0"),
        tausync.sample(sequences[0], 16, "scan").tolist(),
    )

    about = (stored.name, stored.tau, stored.rule, stored.text_length, len(stored))
    assert about == ("0", 16, "scan", len(sequences[0]), len(expected))
    assert list(stored) == np.asarray(stored).tolist() == expected
    for index in (0, 77, -1, np.int32(-5), -len(expected)):
        assert stored[index] == expected[index]
    for part in (
        slice(5, 9),
        slice(None, None, -7),
        slice(50, 3, -5),
        slice(9, 5),
        slice(-4, 10**30),
    ):
        assert stored[part].tolist() == expected[part]
    for index in (len(expected), -len(expected) - 1, 10**30):
        with pytest.raises(IndexError):
            stored[index]
    for position in [*range(200), *range(expected[-1] - 99, expected[-1] + 99), 2**62]:
        below = bisect.bisect_left(expected, position)
        up_to = bisect.bisect_right(expected, position)
        assert (stored.rank(position), position in stored) == (below, up_to > below)
        assert stored.predecessor(position) == (expected[up_to - 1] if up_to else None)
        assert stored.successor(position) == [*expected[below : below + 1], None][0]
    assert not any(other in stored for other in (-1, 10**30, "7", None))
    assert [len(one) for one in tausync.load_all("a.tsy")] == [len(expected), 0]


def test_load_says_what_is_wrong_with_a_file_or_a_name():
    write_fasta("a.fa", [genome(4000, 3)] * 7)
    command("build a.fa --tau 16 -o a.tsy")
    with pytest.raises(ValueError, match="name a record.* '4' and 2 more"):
        tausync.load("a.tsy")
    with pytest.raises(ValueError, match="no record is named 'x'"):
        tausync.load("a.tsy", "x")
    command("build a.fa --record 3 --tau 16 -o a.tsy")
    assert tausync.load("a.tsy").name == "3"
    whole = Path("a.tsy").read_bytes()
    flipped = whole[:99] + bytes([whole[99] ^ 1]) + whole[100:]
    for damaged in (
        b"",
        b">0",
        whole[:-1],
        flipped,
        gzip.compress(whole)[:-9],
        b"\x1f\x8b" + whole,
    ):
        Path("b.tsy").write_bytes(damaged)
        with pytest.raises(ValueError, match="b.tsy: "):
            tausync.load("b.tsy")
