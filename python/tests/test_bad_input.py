"""Bad input raises an exception that names the cause."""

import io
import random

import numpy as np
import pytest
import tausync
from tausync import (
    Index,
    Lce,
    chunks,
    diff,
    matches,
    patch,
    runs,
    sample,
    sample_many,
    seeds,
    verify,
)

TEXT = b"a rose is a rose is a rose"

BAD_VALUES = [
    (lambda: sample(TEXT, 0), "tau must be at least 1, not 0"),
    (lambda: sample(TEXT, -4), "tau must be at least 1"),
    (lambda: sample(TEXT, 2**64), "tau must be at most"),
    (lambda: sample(TEXT, 4, "fast"), "'classic', not 'fast'"),
    (lambda: sample("ACGT", 4, "thin", canonical=True), "both strands"),
    (lambda: seeds("ACGT", 4, "thin"), "both strands"),
    (lambda: sample(">chr1\nACGT", 4), "'>' at index 0"),
    (lambda: sample("A" * 40_000 + "é", 4), "'é' at index 40000"),
    (lambda: sample("\ud800", 4), "surrogates"),
    (lambda: sample(memoryview(TEXT)[::2], 4), "not contiguous"),
    (lambda: Index("AC1"), "'1' at index 2"),
    (lambda: Index(TEXT).sample(4, "scan"), "'thin' or 'classic'"),
    (lambda: Index(TEXT, threads=0), "threads must be at least 1"),
    (lambda: verify(TEXT, 4, [3, -1]), "at least 0, not -1"),
    (lambda: verify(TEXT, 4, np.array([2**63], np.uint64)), "at most"),
    (lambda: verify(TEXT, 4, [[1]]), "one dimension"),
    (lambda: verify(TEXT, 4, [5, 3]), "3"),
    (lambda: runs(TEXT, -1, 2), "min_len"),
    (lambda: Lce(TEXT).lce(-1, 0), "i must be at least 0"),
    (lambda: Lce(TEXT).lce([1, 2], [1, 2, 3]), "shape"),
    (lambda: matches("ACGT", "ACGT", 0), "min_len must be at least 1"),
    (lambda: matches("ACGT", ["A", "A?"], 1), "'?' at index 1"),
    (lambda: matches(TEXT, TEXT, 4, both_strands=True), "no second strand"),
    (lambda: diff(TEXT, TEXT, "esp"), "no ESP application image"),
    (lambda: diff(TEXT, TEXT, ram=4096), "are for format='tsp'"),
    (lambda: diff(TEXT, TEXT, "tsp", ram=9), "ram must be at least 2048"),
    (lambda: diff(TEXT, TEXT, "tsp", isa="z80"), "not 'z80'"),
    (lambda: diff(TEXT, TEXT, memory=9), "allow at least"),
    (lambda: patch(TEXT, b""), "no patch of a format"),
    (lambda: patch(TEXT, b"HDIFF13"), "hpatchz"),
    (lambda: patch(b"", diff(TEXT * 9, TEXT * 9)), "for another file"),
    (lambda: chunks(TEXT, 63), "average=63"),
    (lambda: chunks(TEXT, 64, max_len=65), "max_len=65"),
]

BAD_TYPES = [
    (lambda: sample(None, 4), "not NoneType"),
    (lambda: sample(["ACGT"], 4), "not list"),
    (lambda: sample(np.int64(5), 4), "not int64"),
    (lambda: sample(np.array(["ACGT"]), 4), "objects or characters"),
    (lambda: sample(np.array([TEXT], object), 4), "objects or characters"),
    (lambda: sample(TEXT, 4.0), "tau must be an integer, not float"),
    (lambda: sample(TEXT, 4, None), "None"),
    (lambda: sample_many("ACGT", 4), "a list of texts"),
    (lambda: sample_many(["ACGT", 7], 4), "not int"),
    (lambda: verify(TEXT, 4, [1.5]), "must hold integers"),
    (lambda: Lce(TEXT).lce("0", 1), "must hold integers"),
    (lambda: matches("ACGT", b"ACGT", 2), "one of the two"),
    (lambda: matches(b"ACGT", "ACGT", 2), "one of the two"),
    (lambda: matches(["ACGT", b"ACGT"], "ACGT", 2), "one of the two"),
    (lambda: matches({"chr1": "ACGT"}, "ACGT", 2), "not dict"),
    (lambda: diff("old.bin", "new.bin"), "not str"),
    (lambda: diff(TEXT, TEXT, None), "must be names"),
    (lambda: chunks("data.bin", 64), "not str"),
    (lambda: chunks(io.StringIO("text"), 64), "reads bytes, not str"),
    (lambda: tausync.load(0), "not int"),
    (lambda: tausync.load("a.tsy", 0), "must be a name"),
]


@pytest.mark.parametrize(
    ("kind", "call", "cause"),
    [(ValueError, *case) for case in BAD_VALUES] + [(TypeError, *case) for case in BAD_TYPES],
)
def test_the_exception_names_the_cause(kind, call, cause):
    with pytest.raises(kind) as caught:
        call()
    assert cause in str(caught.value)


def test_a_note_names_the_text_with_the_bad_letter():
    texts = ["ACGT"] * 40_000 + ["AC?T"]
    for call in (lambda: sample_many(texts, 2), lambda: matches(texts, "ACGT", 4)):
        with pytest.raises(ValueError, match="in text 40000,"):
            call()


@pytest.mark.parametrize("format", ["bsdiff", "detools", "tsp"])
def test_a_damaged_patch_raises_value_error_or_gives_bytes(format):
    old, new = TEXT * 9, TEXT * 4 + b"a tulip" + TEXT * 4
    update, rng, refused = diff(old, new, format), random.Random(1), 0
    for _ in range(500):
        damaged = bytearray(update)
        damaged[rng.randrange(len(update))] ^= rng.randrange(1, 256)
        try:
            # Only a tsp patch has a checksum over all of it.
            assert patch(old, damaged) == new or format != "tsp"
        except ValueError:
            refused += 1
    assert refused > 100


def test_a_buffer_that_changes_between_calls_spoils_only_the_answers():
    rng = random.Random(2)
    text = bytearray(rng.randbytes(20_000) * 3 + bytes(9000))
    # A read-only view is borrowed, whatever becomes of its bytes.
    view = memoryview(text).toreadonly()
    index, lce, reference = Index(view), Lce(view, 8), tausync.Reference(view, 30)
    with pytest.raises(BufferError):
        text.clear()
    for other in (rng.randbytes(len(text)), bytes(len(text))):
        text[:] = other
        assert all(0 <= at < len(text) for at in index.sample(300))
        assert len(lce.lce(range(40_000), 20_000)) == 40_000
        assert all(reference.matches(other[:999])["length"] >= 30)
