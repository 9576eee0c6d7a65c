"""Objects that go to other processes."""

import copy
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
import tausync
from conftest import command, genome, write_fasta

TEXT = genome(9000, 1)


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda one: pickle.loads(pickle.dumps(one))])
def test_a_copy_answers_alike(clone):
    raw = TEXT.encode()
    for text in (TEXT, raw, bytearray(raw), memoryview(raw)):
        index, lce, everywhere = tausync.Index(text), tausync.Lce(text, 8), range(len(TEXT))
        assert np.array_equal(clone(index).sample(16), index.sample(16))
        assert np.array_equal(clone(lce).lce(everywhere, 7), lce.lce(everywhere, 7))
        assert np.array_equal(clone(lce).compare(everywhere, 7), lce.compare(everywhere, 7))
    for records, query in [(["", TEXT, "ACG", TEXT[99:]], TEXT), ([b"", raw], raw)]:
        reference = tausync.Reference(records, 20, threads=2)
        assert clone(reference).matches(query).tolist() == reference.matches(query).tolist() != []
    assert len(clone(tausync.Reference([], 20)).matches(raw)) == 0
    with pytest.raises(TypeError, match="one of the two"):
        clone(tausync.Reference("ACG", 20)).matches(raw)

    write_fasta("a.fa", ["ACGT", TEXT])
    command("build a.fa --tau 16 -o a.tsy")
    stored = tausync.load("a.tsy", "1")
    assert (repr(clone(stored)), list(clone(stored))) == (repr(stored), list(stored))


def test_a_process_pool_takes_a_reference():
    reference, reads = tausync.Reference(TEXT, 20), [TEXT[:99], TEXT[900:999]]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        found = [rows.tolist() for rows in pool.map(reference.matches, reads)]
    assert found == [reference.matches(read).tolist() for read in reads]
