"""Arguments that could be read as something else than was meant."""

import array
import ctypes
import threading
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import tausync
from conftest import bases

RECORDS = ["GATTACAGGTCC", "ATGCAAGTTGAC"]
QUERY = "AGGTCCATGCAA"

TAKE_A_TEXT = [
    lambda text: tausync.sample(text, 2),
    lambda text: tausync.sample_many([text, text], 2),
    lambda text: tausync.seeds(text, 2),
    lambda text: tausync.seeds_many(iter([text]), 2),
    lambda text: tausync.runs(text, 4, 2),
    lambda text: tausync.verify(text, 99, []),
    lambda text: tausync.Index(text),
    lambda text: tausync.Lce(text),
    lambda text: tausync.Reference([text], 4),
]


def test_each_string_or_row_of_an_array_is_a_record():
    raw, expected = [one.encode() for one in RECORDS], [(0, 6, 0, 0, 6, 1), (1, 0, 0, 6, 6, 1)]
    rows = np.frombuffer(b"".join(raw), np.uint8).reshape(2, -1)
    letters = [np.array(RECORDS), np.array(RECORDS, object), np.array(RECORDS, "T")]
    for side in [*letters, np.array([list(one) for one in RECORDS])]:
        assert tausync.matches(side, QUERY, 6).tolist() == expected
    for side in [np.array(raw, "S20"), rows, rows.view("S1"), np.asfortranarray(rows), rows.data]:
        assert tausync.matches(side, QUERY.encode(), 6).tolist() == expected
        found = tausync.Reference(QUERY.encode(), 6).matches(side)
        assert found["query_record"].tolist() == [0, 1]
    for one in (rows.ravel(), rows.ravel().view("S1")):
        assert tausync.matches(one, QUERY.encode(), 6)["length"].tolist() == [12]
    for side in (np.array([RECORDS]), rows[None]):
        with pytest.raises(TypeError, match="dimensions"):
            tausync.matches(side, QUERY, 6)


@pytest.mark.parametrize(
    "text",
    [
        np.array([5, 6, 7, 5, 6, 7]),
        np.zeros(6, np.float32),
        array.array("H", range(6)),
        np.array([b"ACGT", b"GG"]),
        np.zeros((2, 6), np.uint8),
    ],
    ids=range(5),
)
def test_positions_that_are_no_indices_get_one_warning(text):
    for call in [*TAKE_A_TEXT, lambda text: tausync.chunks(text, 64)]:
        with pytest.warns(UserWarning, match="positions count bytes") as caught:
            call(text)
        assert [warning.filename for warning in caught] == [__file__]
    assert tausync.patch(text, tausync.diff(text, text)) == bytes(text)


@pytest.mark.parametrize(
    "text",
    [
        np.array([1, 2], object),
        np.zeros(2, [("name", object), ("number", "i4")]),
        np.zeros(2, [("names", object, 3)]),
        np.array(["ACGT"], "T"),
        (ctypes.py_object * 2)(1, 2),
    ],
    ids=range(5),
)
def test_objects_are_no_text(text):
    for call in [*TAKE_A_TEXT, lambda text: tausync.diff(text, b"")]:
        with pytest.raises(TypeError, match="holds objects"):
            call(text)


def test_the_name_of_a_field_is_not_its_type():
    assert tausync.sample(np.zeros(3, [("Own", "u1")]), 9).tolist() == []


def test_names_are_not_sampled_in_silence():
    named = dict(zip(["one", "two"], RECORDS, strict=True))
    for call in (tausync.sample_many, tausync.seeds_many):
        for texts in (named, pd.DataFrame({"read": RECORDS})):
            with pytest.raises(TypeError, match="expected a list of texts"):
                call(texts, 2)
        for texts in (named.values(), pd.Series(named)):
            assert np.array_equal(call(texts, 2).positions, call(RECORDS, 2).positions)
    tausync.seeds("genome.fa", 2)
    Path("genome.fa").touch()
    for call in TAKE_A_TEXT[:-1]:
        with pytest.warns(UserWarning, match="names a file"):
            call("genome.fa")


def test_objects_copy_a_buffer_that_another_thread_writes():
    first, second = (bases(50_000, seed).encode() * 4 for seed in (1, 2))
    text, is_done = bytearray(first), threading.Event()
    index, lce, reference = tausync.Index(text), tausync.Lce(text, 8), tausync.Reference(text, 99)

    def write():
        while not is_done.is_set():
            text[:] = first
            text[:] = second

    writer = threading.Thread(target=write)
    writer.start()
    try:
        for _ in range(10):
            assert tausync.Lce(text, 8).lce(0, 50_000) == 150_000
    finally:
        is_done.set()
        writer.join()
    text.clear()
    assert np.array_equal(index.sample(32), tausync.sample(first, 32, "thin"))
    assert lce.lce(0, 50_000) == 150_000 and len(reference.matches(first[:999])) == 4
