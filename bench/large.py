"""`repeats` in a twentieth of a corpus's size, and `dedup_files` on Dask.

Usage: large.py DIR [PART...]    Parts: budget context growth dask (default: all).
DIR has the real texts, and keeps the corpora that this makes. The variable TAUSYNC names the command.
"""

import filecmp
import itertools
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import corpora

LENS = [100, 500]
GB = 10**9
STAGES = ["survey", "match", "send", "compare", "join"]


@dataclass
class Run:
    seconds: float
    memory: int
    disk: int
    files: int
    stages: list[float]


def corpus(name: str) -> Path:
    folder = Path(sys.argv[1])
    path, (kind, _, number) = folder / f"{name}.jsonl", name.partition("-")
    if kind == "kernel":
        archive = next((folder / "packages/usr/src").glob("linux-source-*.tar.xz"))
        return corpora.kept(path, corpora.kernel(archive))
    size, context = (int(number) * GB, 0) if kind == "planted" else (GB, int(number) * 9 // 10)
    return corpora.kept(path, corpora.planted(folder / "english.txt", size, context))


def search(path: Path, length: int, memory: int, rows: Path) -> Run:
    """The whole command, with its address space limited to `memory`."""
    work, free = rows.parent / "work", shutil.disk_usage(rows.parent).free
    line = f"repeats {path} --min-len {length} --memory {memory} --work-dir {work} -o {rows}"
    start, disk, files = time.monotonic(), 0, 0
    begun: dict[str, float] = {}
    # A direct child's peak would be at least this script's, which may have made a corpus.
    timed = ["time", "--format=%M", "prlimit", f"--as={memory}", os.environ["TAUSYNC"]]
    child = subprocess.Popen([*timed, *line.split()], stderr=subprocess.PIPE)
    while child.poll() is None:
        time.sleep(0.02)
        names = [name for _, _, names in os.walk(work) for name in names]
        begun = {name: time.monotonic() for name in names if "plan" in name} | begun
        disk, files = max(disk, free - shutil.disk_usage(rows.parent).free), max(files, len(names))
    report = child.communicate()[1]
    assert child.returncode == 0, (line, report)
    times = [*sorted(begun.values()), time.monotonic()]
    stages = [end - begin for begin, end in itertools.pairwise(times)][: len(STAGES)]
    return Run(times[-1] - start, int(report.split()[-1]) * 1024, disk, files, stages)


def best(path: Path, length: int, memory: int, rows: Path) -> Run:
    """The faster of two runs. After the first, the input is in the system's cache if it fits."""
    runs = [search(path, length, memory, rows) for _ in range(2)]
    rows.rename(rows.with_suffix(".last"))
    return min(runs, key=lambda run: run.seconds)


def table(title: str, *columns: str) -> None:
    print(f"\n{title}\n\n| {' | '.join(columns)} |\n|---|{'--:|' * (len(columns) - 1)}", flush=True)


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def beside_ample(folder: Path, title: str, cases: list[tuple[str, int]]) -> None:
    table(
        f"{title} The rows are the same.",
        *["corpus", "L", "ample, s", "a twentieth, s", "ratio", "budget, MB", "resident, MB"],
        *["work files over the input", "files", f"{', '.join(STAGES)}, s"],
    )
    ample = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGESIZE") * 9 // 10
    for name, length in cases:
        path = corpus(name)
        size = path.stat().st_size
        whole = best(path, length, ample, folder / "ample")
        small = best(path, length, size // 20, folder / "small")
        assert filecmp.cmp(folder / "ample.last", folder / "small.last", shallow=False)
        row(
            *[name, length, f"{whole.seconds:.1f}", f"{small.seconds:.1f}"],
            *[f"{small.seconds / whole.seconds:.1f}", size // 20 // 10**6, small.memory // 10**6],
            *[f"{small.disk / size:.2f}", small.files],
            ", ".join(f"{seconds:.1f}" for seconds in small.stages),
        )


def budget(folder: Path) -> None:
    cases = [(name, length) for name in ["kernel", "planted-10"] for length in LENS]
    beside_ample(folder, "With ample memory and with a twentieth of the corpus.", cases)


def context(folder: Path) -> None:
    cases = [(f"context-{length}", length) for length in LENS]
    beside_ample(folder, "With one context in every document.", cases)


def growth(folder: Path) -> None:
    table("1 GB and 10 GB in the same memory.", "memory, MB", "L", "1 GB, s", "10 GB, s", "ratio")
    for memory, length in [(memory, length) for memory in [500, 50] for length in LENS]:
        one, ten = (
            best(corpus(name), length, memory * 10**6, folder / "rows").seconds
            for name in ["planted-1", "planted-10"]
        )
        row(memory, length, f"{one:.1f}", f"{ten:.1f}", f"{ten / one:.1f}")


def dask(folder: Path) -> None:
    import tausync
    from distributed import Client, LocalCluster

    def seconds(path: Path, length: int, workers: int) -> float:
        settings = {"n_workers": workers, "threads_per_worker": 1, "dashboard_address": None}
        with LocalCluster(**settings) as cluster, Client(cluster) as client:  # type: ignore[no-untyped-call]
            start, executor = time.monotonic(), client.get_executor()
            tausync.dedup_files(path, folder / "out", length, work_dir=folder, executor=executor)
            taken = time.monotonic() - start
        shutil.rmtree(folder / "out")
        return taken

    table("`dedup_files` on Dask.", "corpus", "L", "one worker, s", "two, s", "ratio")
    for name, length in [(name, length) for name in ["kernel", "planted-10"] for length in LENS]:
        turns = [seconds(corpus(name), length, workers) for workers in [1, 2, 1, 2]]
        one, two = min(turns[::2]), min(turns[1::2])
        row(name, length, f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}")


if __name__ == "__main__":
    parts: list[Callable[[Path], None]] = [budget, context, growth, dask]
    for part in parts:
        if part.__name__ in sys.argv[2:] or not sys.argv[2:]:
            with tempfile.TemporaryDirectory(dir=sys.argv[1]) as scratch:
                part(Path(scratch))
