"""Matches against the command's, and the example script."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pytest
import tausync
from conftest import bases, command, genome, reverse_complement, write_fasta

REFERENCE = [genome(40_000, 1), "", bases(300_000, 2)]
QUERY = [
    REFERENCE[2][:9000] + "N" + reverse_complement(REFERENCE[0][15_000:30_000]),
    "ACG",
    REFERENCE[0][19_000:22_000].replace("T", "U") + bases(280_000, 3),
]


def rows_of(paf, number=int):
    strands = {"+": 1, "-": -1}
    return [
        (number(r[5]), int(r[7]), number(r[0]), int(r[2]), int(r[9]), strands[r[4]]) for r in paf
    ]


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("both_strands", [False, True])
@pytest.mark.parametrize("min_len", [14, 200])
def test_sequences_have_the_rows_of_the_command(min_len, both_strands, threads):
    write_fasta("r.fa", REFERENCE)
    write_fasta("q.fa", QUERY)
    option = "--both-strands" if both_strands else ""
    expected = rows_of(command(f"match r.fa q.fa --min-len {min_len} {option}"))
    assert {row[-1] for row in expected} == ({1, -1} if both_strands else {1})
    rows = tausync.matches(REFERENCE, QUERY, min_len, both_strands, threads=threads)
    assert rows.tolist() == expected


def test_bytes_have_the_rows_of_the_command():
    reference, query = REFERENCE[0].encode(), QUERY[2].encode()
    Path("r").write_bytes(reference)
    Path("q").write_bytes(query)
    expected = rows_of(command("match r q --min-len 12"), lambda _: 0)
    assert tausync.matches(reference, bytearray(query), 12).tolist() == expected != []
    assert tausync.matches([b"halt", b"boot: ok"], (b"", b"reboot"), 4).tolist() == [
        (1, 0, 1, 2, 4, 1)
    ]


def test_a_reference_answers_several_threads_at_once():
    reference = tausync.Reference(REFERENCE, 20)
    with ThreadPoolExecutor(3) as pool:
        answers = list(pool.map(lambda query: reference.matches(query, True), QUERY * 3))
    for query, rows in zip(QUERY * 3, answers, strict=True):
        assert rows.tolist() == tausync.matches(REFERENCE, query, 20, True).tolist()


def test_pandas_takes_the_rows_and_also_none():
    names = [
        "reference_record",
        "reference_start",
        "query_record",
        "query_start",
        "length",
        "strand",
    ]
    table = pd.DataFrame(tausync.matches(REFERENCE, QUERY, 5000))
    assert list(table.columns) == names and table["length"].tolist() == [9000]
    for reference, query in [("", ""), ([], "ACGT"), (b"ab", []), ("ACGT", "ACGT")]:
        assert pd.DataFrame(tausync.matches(reference, query, 5)).shape == (0, 6)


def test_a_protein_gets_a_warning_at_the_callers_line():
    with pytest.warns(UserWarning, match="give bytes") as caught:
        tausync.matches("MKVLEEW" * 9, "MKVLEEW", 5)
    assert [warning.filename for warning in caught] == [__file__] * 2


def test_the_example_writes_a_table_and_a_plot():
    write_fasta("r.fa", REFERENCE)
    write_fasta("q.fa", QUERY)
    script = Path(__file__).parents[1] / "examples" / "dotplot.py"
    subprocess.run([sys.executable, script, "r.fa", "q.fa", "--min-len", "200"], check=True)
    expected = rows_of(command("match r.fa q.fa --min-len 200 --both-strands"))
    assert list(pd.read_csv("matches.tsv", sep="\t").itertuples(index=False)) == expected
    assert Path("matches.png").read_bytes().startswith(b"\x89PNG")
