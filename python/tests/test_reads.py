"""What a read mapper needs: files of sequences, chosen seeds, unique matches and arrays of queries."""

import gzip
import itertools
import os
import pickle
import random
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import tausync
from conftest import bases, command, genome, reverse_complement, write_fasta

RECORDS = [genome(1_200_000, 1), "", "ACG", *(genome(600, seed) for seed in range(300))]
UPPER = [letters.upper() for letters in RECORDS]


def same(one, other):
    return all(np.array_equal(a, b) for a, b in zip(one, other, strict=True))


def test_a_file_gives_its_names_and_letters_in_every_way():
    lines = (f"@r{n} more\r\n{one}\r\n+\r\n{'I' * len(one)}\r\n" for n, one in enumerate(RECORDS))
    Path("a.fq.gz").write_bytes(gzip.compress("".join(lines).encode(), 1))
    names = [f"r{number}" for number in range(len(RECORDS))]
    assert list(tausync.read_sequences("a.fq.gz")) == list(zip(names, UPPER, strict=True))
    whole = pickle.loads(pickle.dumps(tausync.read_sequences(Path("a.fq.gz")).read()))
    assert (whole.names, list(whole)) == (names, UPPER)
    assert whole.lengths.tolist() == list(map(len, UPPER))
    assert (whole[-1], whole[1:3]) == (UPPER[-1], UPPER[1:3])
    with tausync.read_sequences("a.fq.gz") as file:
        assert next(file)[0] == "r0"
        batches = list(file.batches(50_000))
        assert len(batches) > 5
        assert [one for batch in batches for one in batch] == UPPER[1:]
        assert len(file.read()) == 0
    with pytest.raises(ValueError, match="closed"):
        file.read()


def test_a_batch_gives_what_a_list_does():
    write_fasta("a.fa", RECORDS)
    batch = tausync.read_sequences("a.fa").read()
    assert same(tausync.seeds_many(batch, 11), tausync.seeds_many(RECORDS, 11))
    for method in ("scan", "thin"):
        assert same(tausync.sample_many(batch, 9, method), tausync.sample_many(RECORDS, 9, method))
    rows = tausync.matches(batch, batch, 400, both_strands=True)
    assert rows.tolist() == tausync.matches(RECORDS, RECORDS, 400, both_strands=True).tolist() != []


def test_bad_files_are_named():
    with pytest.raises(FileNotFoundError):
        tausync.read_sequences("missing.fa")
    for contents, cause in [
        (b"just words, and no header\n", "neither FASTA nor FASTQ"),
        (b">a\nACGT\n>b\nAC1T\n", "line 4"),
        (b"@a\nACGT\n+\nII\n", "quality values"),
        (gzip.compress(f">a\n{RECORDS[0]}\n".encode(), 1)[:200_000], "gzip"),
    ]:
        Path("a").write_bytes(contents)
        with pytest.raises((ValueError, OSError), match=cause) as raised:
            tausync.read_sequences("a").read()
        assert "--input" not in str(raised.value)
    Path("a").write_text("@a\nACGT\n+b\nIIII\n")
    with pytest.warns(UserWarning, match="lost or mixed"):
        assert dict(tausync.read_sequences("a")) == {"a": "ACGT"}
    Path("a").write_text("")
    assert list(tausync.read_sequences("a")) == []
    with pytest.raises(TypeError, match="batches"):
        tausync.seeds_many(tausync.read_sequences("a"), 4)


@pytest.mark.parametrize("tau", [8, 40])
def test_chosen_seeds_are_a_part_of_all_and_those_of_the_command(tau):
    letters = genome(300_000, 2)
    every = tausync.seeds(letters, tau)
    is_clear = [set(letters[at : at + 2 * tau].upper()) <= set("ACGTU") for at in every.positions]
    is_kept = np.array(is_clear) & (every.keys < 2**62)
    assert not all(is_clear)
    for text in (letters, letters.upper().replace("U", "T").encode()):
        chosen = tausync.seeds(text, tau, skip_ambiguous=True, fraction=0.25)
        assert same(chosen, [column[is_kept] for column in every])
    write_fasta("a.fa", [letters])
    options = "--method bitscan --canonical --keys --skip-ambiguous --fraction 0.25"
    rows = command(f"build a.fa --tau {tau} {options}")
    assert [(int(r[1]), int(r[3]), "-.+".index(r[5]) - 1) for r in rows] == list(
        zip(*(column.tolist() for column in chosen), strict=True)
    )


@pytest.mark.parametrize("fraction", [0, -1, 1.5, float("nan"), "half"])
def test_a_fraction_lies_over_0_and_up_to_1(fraction):
    with pytest.raises((ValueError, TypeError), match="fraction must be"):
        tausync.seeds("ACGT", 1, fraction=fraction)


def test_threads_do_not_change_the_seeds():
    reads = [*RECORDS, *[RECORDS[0][at : at + 150] for at in range(0, 1_100_000, 9)]]
    expected = tausync.seeds_many(reads, 11, fraction=0.5)
    for threads in (2, 3):
        assert same(tausync.seeds_many(iter(reads), 11, fraction=0.5, threads=threads), expected)
    with pytest.raises(ValueError, match="in text 4000"):
        tausync.seeds_many([*reads[:4000], "AC1T"], 11, threads=2)


@pytest.mark.parametrize("unique", ["reference", "both"])
def test_unique_matches_are_those_of_the_command(unique):
    once, twice = bases(3000, 1), bases(500, 2)
    reference = [once[:2000] + twice, twice + "N" + once[2000:]]
    query = [once + "N" + once[100:900] + twice, reverse_complement(once[1500:]), once[:700]]
    write_fasta("r.fa", reference)
    write_fasta("q.fa", query)
    paf = command(f"match r.fa q.fa --min-len 12 --both-strands --unique {unique}")
    tables = pickle.loads(pickle.dumps(tausync.Reference(reference, 12, unique=unique)))
    for rows in (
        tables.matches(query, True),
        tausync.matches(reference, query, 12, True, unique=unique),
    ):
        assert [row[:5] for row in rows.tolist()] == [
            tuple(int(r[at]) for at in (5, 7, 0, 2, 9)) for r in paf
        ]
    assert 0 < len(rows) < len(tausync.matches(reference, query, 12, True))
    with pytest.raises(ValueError, match="'reference' or 'both'"):
        tausync.matches(reference, query, 12, unique=True)


@pytest.mark.parametrize("tau", [3, 64])
def test_the_samples_of_an_lce_index_come_sorted(tau):
    text = genome(6000, 1).encode()
    index = tausync.Lce(text, tau)
    samples = tausync.sample(text, tau, "scan" if tau < 64 else "bitscan").tolist()
    order = sorted(samples, key=lambda at: text[at:])
    assert index.suffix_array().tolist() == order
    shared = [len(os.path.commonprefix([text[i:], text[j:]])) for i, j in itertools.pairwise(order)]
    assert index.lcp_array().tolist() == [0, *shared]


@pytest.mark.parametrize("count", [0, 6, 6000])
def test_a_stored_set_answers_arrays(count):
    write_fasta("a.fa", [genome(20_000, 1)])
    command("build a.fa --tau 16 -o a.tsy")
    stored, random_numbers = tausync.load("a.tsy"), np.random.default_rng(1)
    asked = random_numbers.integers(0, 22_000, count, np.uint32)
    for query in (stored.rank, stored.predecessor, stored.successor):
        expected = [-1 if query(x) is None else query(x) for x in asked]
        assert query(asked).tolist() == query(asked.tolist()).tolist() == expected
        assert query(asked.reshape(2, count // 2).T).T.ravel().tolist() == expected
    ranks = random_numbers.integers(-len(stored), len(stored), count)
    assert np.array_equal(stored[ranks], np.asarray(stored)[ranks])
    with pytest.raises(IndexError):
        stored[[0, len(stored)]]
    with pytest.raises(ValueError, match="at least 0"):
        stored.rank([3, -1])


def test_the_example_places_noisy_reads():
    chromosomes, choice, reads, places = (
        [bases(50_000, 1), bases(50_000, 2)],
        random.Random(3),
        [],
        [],
    )
    for number in range(100):
        record, start, sign = number % 2, choice.randrange(49_000), choice.choice("+-")
        read = "".join(
            choice.choice("ACGT") if choice.random() < 0.05 else base
            for base in chromosomes[record][start : start + 300]
        )
        reads.append(read if sign == "+" else reverse_complement(read))
        places.append(f"{number}\t{record}\t{start}\t{sign}")
    write_fasta("genome.fa", chromosomes)
    write_fasta("reads.fa", reads)
    script = Path(__file__).parents[1] / "examples" / "place_reads.py"
    printed = subprocess.check_output([sys.executable, script, "genome.fa", "reads.fa"], text=True)
    assert printed.splitlines() == places
