"""Samples, seeds, runs and extensions, against the command and against brute force."""

import array
import ctypes
import mmap
import os
import random
from pathlib import Path

import numpy as np
import pytest
import tausync
from conftest import bases, command, genome, reverse_complement, write_fasta

# Longer than two of the blocks that are sampled at a time.
GENOME = genome(300_000, 1)
RULES = [
    ("bitscan", False),
    ("bitscan", True),
    ("scan", False),
    ("scan", True),
    ("thin", False),
    ("classic", False),
]


def built(name, tau, method, canonical=False):
    option = "--canonical" if canonical else ""
    rows = command(f"build {name} --tau {tau} --method {method} {option} --format bed")
    return [(record, int(start)) for record, start, _ in rows]


@pytest.mark.parametrize("tau", [1, 11, 64, 3000])
@pytest.mark.parametrize(("method", "canonical"), RULES)
def test_a_str_has_the_positions_of_its_fasta_file(method, canonical, tau):
    write_fasta("a.fa", [GENOME])
    positions = tausync.sample(GENOME, tau, method, canonical)
    assert positions.dtype == np.int64 and len(positions) > 50
    assert positions.tolist() == [at for _, at in built("a.fa", tau, method, canonical)]


@pytest.mark.parametrize("tau", [4, 64, 3000])
@pytest.mark.parametrize("method", ["bitscan", "scan", "thin", "classic"])
def test_bytes_have_the_positions_of_their_raw_file(method, tau):
    data = random.Random(2).randbytes(500_000) + bytes(20_000) + GENOME.encode()
    Path("a.bin").write_bytes(data)
    expected = [at for _, at in built("a.bin", tau, method)]
    assert tausync.sample(data, tau, method).tolist() == expected
    tausync.verify(data, tau, expected)


@pytest.mark.parametrize(("method", "canonical"), RULES)
def test_a_batch_has_the_positions_of_its_records(method, canonical):
    rng = random.Random(3)
    reads = [GENOME[rng.randrange(290_000) :][: rng.randrange(160)] for _ in range(3000)]
    reads[1000:1000] = [GENOME, "", "A" * 100, "A" * 100]
    write_fasta("a.fa", reads)
    for tau in (11, 40):
        positions, offsets = tausync.sample_many(iter(reads), tau, method, canonical)
        assert len(offsets) == len(reads) + 1
        records = np.repeat(np.arange(len(reads)), np.diff(offsets)).astype(str).tolist()
        found = list(zip(records, positions.tolist(), strict=True))
        assert found == built("a.fa", tau, method, canonical)


def test_a_batch_may_mix_kinds_and_lengths():
    texts = [b"", GENOME.encode(), GENOME[:99], GENOME[:999].encode(), GENOME, bytes(40_000)] * 2
    texts += [bases(24, seed) for seed in range(40_000)]
    positions, offsets = tausync.sample_many(texts, 8)
    expected = [tausync.sample(text, 8).tolist() for text in texts]
    assert [part.tolist() for part in np.split(positions, offsets[1:-1])] == expected
    assert [part.tolist() for part in tausync.sample_many([], 8)] == [[], [0]]


def test_a_generator_may_fill_one_buffer_again():
    reads, buffer = [bases(99, seed).encode() for seed in range(5)], bytearray(99)

    def refilled():
        for read in reads:
            buffer[:] = read
            yield buffer

    positions = tausync.sample_many(refilled(), 8).positions
    assert positions.tolist() == tausync.sample_many(reads, 8).positions.tolist()


@pytest.mark.filterwarnings("ignore:.*positions count bytes")
def test_every_kind_of_buffer_is_its_bytes():
    data = random.Random(4).randbytes(4000)
    mapping = mmap.mmap(-1, len(data))
    mapping.write(data)
    buffers = [
        bytearray(data),
        memoryview(b"." + data)[1:],
        array.array("H", data),
        np.frombuffer(data, np.uint32).reshape(10, -1),
        ctypes.create_string_buffer(data, len(data)),
        mapping,
    ]
    for buffer in buffers:
        assert tausync.sample(buffer, 16).tolist() == tausync.sample(data, 16).tolist()
    # This fails if a call has kept its hold.
    mapping.close()
    assert len(tausync.sample(bytearray(), 16)) == len(tausync.sample(data, 2**62)) == 0


def test_line_ends_in_a_str_do_not_count():
    lines = "\r\n".join(GENOME[at : at + 60] for at in range(0, len(GENOME), 60))
    assert tausync.sample(lines, 32).tolist() == tausync.sample(GENOME, 32).tolist()


@pytest.mark.parametrize("tau", [2, 11, 40])
@pytest.mark.parametrize("letters", [bases(3000, 5), genome(3000, 5)], ids=["bases", "with-gap"])
def test_keys_and_strands_follow_the_seeds_letters(letters, tau):
    # A, C, G and T come before the other letters.
    order = str.maketrans("ACGTU", "\0\1\2\3\3")
    forms = {}
    for text in (letters, reverse_complement(letters), letters.replace("N", "A")[:700]):
        positions, keys, strands = tausync.seeds(text, tau)
        assert positions.tolist() == tausync.sample(text, tau, canonical=True).tolist()
        assert keys.dtype == np.uint64
        for at, key, strand in zip(positions, keys.tolist(), strands.tolist(), strict=True):
            seed = text[at : at + 2 * tau].upper()
            own, other = seed.translate(order), reverse_complement(seed).translate(order)
            assert strand == (own < other) - (own > other)
            assert forms.setdefault(min(own, other), key) == key
    assert len(set(forms.values())) == len(forms) > 20


def test_a_batch_has_the_seeds_of_its_reads():
    reads = [GENOME[at : at + 150] for at in range(0, len(GENOME), 140)]
    *columns, offsets = tausync.seeds_many(reads, 11)
    singles = [tausync.seeds(read, 11) for read in reads]
    assert np.diff(offsets).tolist() == [len(one.positions) for one in singles]
    for column, parts in zip(columns, zip(*singles, strict=True), strict=True):
        assert column.tolist() == np.concatenate(parts).tolist()


@pytest.mark.parametrize("text", [GENOME, GENOME.encode()], ids=["str", "bytes"])
def test_an_index_gives_the_sets_of_its_methods(text):
    index = tausync.Index(text, threads=2)
    for tau in (8, 500):
        assert index.sample(tau).tolist() == tausync.sample(text, tau, "thin").tolist()
        classic = tausync.sample(text, tau, "classic")
        assert index.sample(tau, "classic").tolist() == classic.tolist()


def test_verify_names_what_is_wrong():
    positions = tausync.sample(GENOME, 16)
    tausync.verify(GENOME, 16, positions.astype(">u4"))
    with pytest.raises(tausync.NotSynchronizing, match="consistency"):
        # The first 500 letters come again later.
        tausync.verify(GENOME, 16, np.union1d(positions, range(100, 120)))
    with pytest.raises(tausync.NotSynchronizing, match="density"):
        tausync.verify(GENOME, 16, positions[:-9])


def test_runs_are_those_of_the_command():
    write_fasta("a.fa", [GENOME])
    rows = command("runs a.fa --min-len 14 --max-period 5")
    runs = tausync.runs(GENOME, 14, 5)
    assert runs.tolist() == [tuple(map(int, row[1:])) for row in rows]
    assert runs.dtype.names == ("start", "end", "period") and len(runs) > 2


def test_extensions_are_common_prefixes():
    text = (bases(700, 6) + "AC" * 100).encode() * 3
    index, rng = tausync.Lce(text, 8), np.random.default_rng(7)
    i = rng.integers(0, len(text) + 3, 5000)
    j = np.where(i % 2, rng.integers(0, len(text), 5000), (i + 900) % len(text))
    suffixes = [(text[a:], text[b:]) for a, b in zip(i, j, strict=True)]
    lengths = [len(os.path.commonprefix(pair)) for pair in suffixes]
    assert index.lce(i, j).tolist() == lengths
    assert index.compare(i, j).tolist() == [(a > b) - (a < b) for a, b in suffixes]
    assert index.lce(i[0], j[0]) == index.lce(int(i[0]), int(j[0])) == lengths[0]
    assert isinstance(index.lce(i[0], j[0]), int)
    assert index.lce([[0], [900]], np.array([0, 5, 1800], np.uint16)[::2]).tolist() == [
        [2700, 900],
        [1800, 900],
    ]
    assert index.lce([], 0).shape == (0,)


def test_extensions_in_a_str_are_those_of_the_command():
    write_fasta("a.fa", [GENOME])
    i, j = range(600), range(150_706, 151_306)
    rows = command("lce a.fa", stdin="".join(f"{a} {b}\n" for a, b in zip(i, j, strict=True)))
    lengths = tausync.Lce(GENOME).lce(i, j).tolist()
    assert lengths == [int(length) for (length,) in rows] and lengths[0] >= 500
