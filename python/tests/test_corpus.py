"""`dedup_files` and `repeats_files`: on threads, on pools and on a Dask cluster, and with Parquet."""

import gzip
import json
import multiprocessing
import os
import random
import signal
import threading
import time
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import tausync
from conftest import command

SMALL = 25 << 20


@pytest.fixture(scope="module")
def texts():
    """8 MB, which is a dozen shards in the smallest budget."""
    rng = random.Random(1)
    phrases = [rng.randbytes(rng.randrange(150)).hex() + "é\n" for _ in range(9000)]
    return ["".join(rng.choices(phrases, k=rng.randrange(9))) for _ in range(13000)]


@pytest.fixture
def corpus(texts, tmp_path, monkeypatch):
    """The folder `in`, and what the command makes of it in `expected`. It gives the summary."""
    monkeypatch.chdir(tmp_path)
    lines = [json.dumps({"id": at, "text": text}) + "\n" for at, text in enumerate(texts)]
    Path("in").mkdir()
    Path("in/a.jsonl").write_text("".join(lines[:12000]))
    Path("in/b.jsonl.gz").write_bytes(gzip.compress("".join(lines[12000:]).encode(), 1))
    words = command("dedup in --min-len 100 -o expected --json")
    return json.loads("".join(word for line in words for word in line))


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def check_dedup(corpus, **means):
    assert tausync.dedup_files("in", "out", 100, **means) == corpus
    assert contents("out") == contents("expected")
    assert not list(Path().glob("work/*"))


def test_threads_and_pools_write_what_the_command_does(corpus):
    check_dedup(corpus)
    check_dedup(corpus, memory=SMALL, threads=1)
    with ThreadPoolExecutor(3) as pool:
        check_dedup(corpus, memory=SMALL, work_dir="work", executor=pool)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        check_dedup(corpus, work_dir=Path("work"), executor=pool)


def test_rows_are_the_command_s_as_text_and_as_parquet(corpus):
    rows = command("repeats in/a.jsonl --min-len 100 --against in/b.jsonl.gz")
    others = [Path("in/b.jsonl.gz")]
    for name in ["rows.gz", "rows.parquet", None]:
        with pytest.warns(UserWarning, match="cannot be found with this min_len"):
            summary = tausync.repeats_files("in/a.jsonl", name, 100, against=others, top=2)
        assert summary["ranges"] == len(rows) > 1000 and len(summary["top"]) == 2
    lines = gzip.decompress(Path("rows.gz").read_bytes()).decode().splitlines()
    assert [line.split() for line in lines] == rows
    written = pq.read_table("rows.parquet").to_pylist()
    assert [list(map(str, row.values())) for row in written] == rows


def die_once(function, flag, *arguments):
    """Kill this worker while the task is writing its file."""

    def watch():
        while not list(flag.parent.glob("work/*/draft-*")):
            time.sleep(0.0002)
        os.kill(os.getpid(), signal.SIGKILL)

    if not flag.exists():
        flag.touch()
        threading.Thread(target=function, args=arguments).start()
        watch()
    return function(*arguments)


class Troubled(Executor):
    """Its third task kills a worker, and each fifth runs twice at once."""

    def __init__(self, client):
        self.executor, self.count, self.twins = client.get_executor(pure=False), 0, []

    def submit(self, function, *arguments):
        self.count += 1
        if self.count == 3:
            return self.executor.submit(die_once, function, Path("killed").absolute(), *arguments)
        if self.count % 5 == 0:
            self.twins.append(self.executor.submit(function, *arguments))
        return self.executor.submit(function, *arguments)


@pytest.mark.filterwarnings("ignore")
def test_a_dask_cluster_outlasts_a_killed_worker_and_tasks_that_run_twice(corpus):
    from distributed import Client, LocalCluster

    settings = {"n_workers": 3, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", **settings) as cluster, Client(cluster) as client:
        workers, troubled = set(client.run(os.getpid).values()), Troubled(client)
        check_dedup(corpus, memory=SMALL, work_dir="work", executor=troubled)
        assert Path("killed").exists() and len(troubled.twins) > 3
        assert not workers <= set(client.run(os.getpid).values())

        check_dedup(corpus, work_dir="work", executor=client.get_executor())
        with pytest.raises(TypeError, match="get_executor"):
            tausync.dedup_files("in", "out", 100, work_dir="work", executor=client)


class Failing(ThreadPoolExecutor):
    def __init__(self, tasks):
        super().__init__(1)
        self.left = tasks

    def submit(self, *call):
        if not self.left:
            raise KeyboardInterrupt
        self.left -= 1
        future = super().submit(*call)
        future.result()
        return future


def test_a_job_that_is_interrupted_goes_on(corpus):
    with Failing(1000) as whole:
        check_dedup(corpus, memory=SMALL, work_dir="work", executor=whole)
    with Failing(15) as first, pytest.raises(KeyboardInterrupt):
        tausync.dedup_files("in", "out", 100, memory=SMALL, work_dir="work", executor=first)
    with pytest.raises(ValueError, match="its options were others.*another work_dir"):
        tausync.dedup_files("in", "out", 99, work_dir="work")
    with Failing(1000 - 15) as rest:
        check_dedup(corpus, memory=SMALL, work_dir="work", executor=rest)
    assert rest.left == whole.left


@pytest.mark.parametrize(
    "kind", [pa.string(), pa.large_binary(), pa.dictionary(pa.int32(), pa.string())], ids=str
)
def test_parquet_keeps_its_other_columns(texts, tmp_path, kind):
    texts = [None, *texts[:5000]]
    ids = list(range(len(texts)))
    columns = {"id": ids, "body": pa.array(texts).cast(kind), "tags": [[{"n": at}] for at in ids]}
    table = pa.table(columns).replace_schema_metadata({"origin": "test"})
    pq.write_table(table, tmp_path / "a.parquet", row_group_size=700, compression="zstd")
    table, plain = pq.read_table(tmp_path / "a.parquet"), pa.array(texts)
    left = tausync.dedup(plain.cast(kind) if kind == pa.large_binary() else plain, 100).to_pylist()
    expected = [
        {**row, "body": text}
        for row, text in zip(table.to_pylist(), left, strict=True)
        if text or not row["body"]
    ]
    for name, memory in [("ample", None), ("small", SMALL)]:
        summary = tausync.dedup_files(
            tmp_path / "a.parquet", tmp_path / name, 100, field="body", memory=memory
        )
        assert summary["emptied_documents"] == len(texts) - len(expected) > 0
    assert contents(tmp_path / "ample") == contents(tmp_path / "small")
    written = pq.ParquetFile(tmp_path / "small/a.parquet")
    assert written.read().to_pylist() == expected
    assert written.schema_arrow.equals(table.schema, check_metadata=True)
    assert written.num_row_groups == 8
    assert written.metadata.row_group(0).column(1).compression == "ZSTD"


def test_parquet_is_marked_as_jsonl_is(texts, corpus):
    pq.write_table(pa.table({"text": texts[:12000]}), "a.parquet", row_group_size=5000)
    pq.write_table(pa.table({"text": pa.array([], pa.string())}), "empty.parquet")
    with ThreadPoolExecutor(2) as pool:
        means = {"work_dir": "work", "executor": pool, "memory": SMALL}
        tausync.dedup_files(["a.parquet", "empty.parquet"], "out", 100, mark="cuts", **means)
    command("dedup in/a.jsonl --min-len 100 -o out --mark cuts")
    marks = [json.loads(line)["cuts"] for line in Path("out/a.jsonl").read_text().splitlines()]
    assert pq.read_table("out/a.parquet").to_pydict() == {"text": texts[:12000], "cuts": marks}
    assert pq.read_table("out/empty.parquet").to_pydict() == {"text": [], "cuts": []}


def test_bad_input_names_its_cause_in_python_s_terms(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("bad.jsonl").write_text('{"text":"a"}\n{"body":"a"}\n')
    pq.write_table(pa.table({"text": [1], "body": ["a"]}), "a.parquet")
    Path("cut.parquet").write_bytes(Path("a.parquet").read_bytes()[:-9])
    with ThreadPoolExecutor(1) as pool:
        for inputs, options, kind, cause in [
            ("bad.jsonl", {}, ValueError, "bad.jsonl: line 2: .* with field .*skip_bad passes"),
            ("bad.jsonl", {"executor": pool, "work_dir": "work"}, ValueError, "line 2"),
            ("bad.jsonl", {"executor": pool}, ValueError, "needs a work_dir"),
            ("bad.jsonl", {"memory": 1 << 20}, ValueError, "memory is 1M"),
            ("bad.jsonl", {"input": "csv"}, ValueError, "input must be"),
            ("bad.jsonl", {"against": "a.parquet", "keep": "first"}, ValueError, "leave out keep"),
            ("missing", {}, FileNotFoundError, "missing"),
            ("s3://bucket/a", {}, ValueError, "no local path"),
            ([], {}, ValueError, "inputs names no file"),
            ("a.parquet", {}, TypeError, "not int64\nin a.parquet"),
            ("a.parquet", {"field": "other"}, ValueError, "has no column 'other'"),
            ("a.parquet", {"field": "body", "mark": "text"}, ValueError, "already has a column"),
            ("cut.parquet", {}, ValueError, "in cut.parquet"),
        ]:
            with pytest.raises(kind, match=cause):
                tausync.dedup_files(inputs, "out", 5, **options)
    assert not contents("out")
    with pytest.raises(ValueError, match="also an input"):
        tausync.repeats_files("bad.jsonl", "bad.jsonl", 5)
    with pytest.warns(UserWarning, match="1 bad line passed over"):
        assert tausync.repeats_files("bad.jsonl", None, 5, skip_bad=True)["bad_lines"] == 1
