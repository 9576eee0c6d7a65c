"""The repeats of a corpus in files, on threads or through an executor."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal

from tausync import _native
from tausync._arguments import integer, thread_count
from tausync._repeats import Keep, keeps_first

if TYPE_CHECKING:
    from concurrent.futures import Executor

Path = str | os.PathLike[str]
Paths = Path | Iterable[Path]
Input = Literal["auto", "raw", "jsonl", "fasta", "fastq"]


def dedup_files(
    inputs: Paths,
    output_dir: Path,
    min_len: int,
    *,
    keep: Keep | None = None,
    against: Paths | None = None,
    field: str = "text",
    against_field: str | None = None,
    mark: str | None = None,
    skip_bad: bool = False,
    input: Input = "auto",
    memory: int | None = None,
    work_dir: Path | None = None,
    executor: Executor | None = None,
    threads: int | None = None,
) -> dict[str, Any]:
    """Write each of the `inputs` into `output_dir` without its repeats, as `tausync dedup` does.

    The inputs are files or folders, in order, of any size. The options are the command's, and the
    result is its summary. Parquet is read and written too, with the documents in the column `field`.

    Without an `executor`, the work runs on `threads` (by default all cores) within `memory` bytes
    (by default half of the machine's). With one, it gets the tasks, and each takes `memory` bytes
    (by default 1 GiB). Its workers must see the inputs, `output_dir` and `work_dir` under the same
    paths. A job that has a `work_dir` and is cut off goes on when it is called again.
    """
    options = _options(inputs, min_len, keep, against, field, against_field, skip_bad, input)
    options.update(_means(memory, work_dir, executor, threads))
    return dict(json.loads(_native.dedup_files(options, _path(output_dir), mark)))


def repeats_files(
    inputs: Paths,
    output: Path | None,
    min_len: int,
    *,
    keep: Keep | None = None,
    against: Paths | None = None,
    field: str = "text",
    against_field: str | None = None,
    top: int = 0,
    skip_bad: bool = False,
    input: Input = "auto",
    memory: int | None = None,
    work_dir: Path | None = None,
    executor: Executor | None = None,
    threads: int | None = None,
) -> dict[str, Any]:
    """Write the repeats of the `inputs` to `output`, as `tausync repeats` does, and give its summary.

    A row has `file`, `document`, `start` and `end`. The output is Parquet if its name ends in
    `.parquet`, and otherwise has tabs between those; `None` writes none. The rest is as for
    `dedup_files`.
    """
    options = _options(inputs, min_len, keep, against, field, against_field, skip_bad, input)
    options.update(_means(memory, work_dir, executor, threads))
    rows = None if output is None else _path(output)
    return dict(json.loads(_native.repeats_files(options, rows, integer("top", top, 0))))


def _path(path: Path) -> str:
    name = os.fsdecode(path)
    if "://" in name and not os.path.exists(name):
        raise ValueError(f"{name} is no local path; mount that store as a folder")
    # To the command, `-` would be a standard stream.
    return os.path.join(".", name) if name == "-" else name


def _paths(name: str, paths: Paths) -> list[str]:
    listed = [paths] if isinstance(paths, str | bytes | os.PathLike) else list(paths)
    if not listed:
        raise ValueError(f"{name} names no file")
    return [_path(path) for path in listed]


def _options(
    inputs: Paths,
    min_len: int,
    keep: Keep | None,
    against: Paths | None,
    field: str,
    against_field: str | None,
    skip_bad: bool,
    input: Input,
) -> dict[str, object]:
    if against is None and against_field is not None:
        raise ValueError("against_field is for the files of against, and there are none")
    return {
        "inputs": _paths("inputs", inputs),
        "against": None if against is None else _paths("against", against),
        "min_len": integer("min_len", min_len, 1),
        "keeps_first": keeps_first(keep, against is not None),
        "field": field,
        "against_field": field if against_field is None else against_field,
        "skip_bad": bool(skip_bad),
        "input": input,
    }


def _means(
    memory: int | None, work_dir: Path | None, executor: Executor | None, threads: int | None
) -> dict[str, object]:
    if executor is not None and (
        hasattr(executor, "get_executor") or not hasattr(executor, "submit")
    ):
        raise TypeError(
            "executor must be a concurrent.futures.Executor, such as Dask's client.get_executor(), "
            f"not {type(executor).__name__}"
        )
    return {
        "memory": None if memory is None else integer("memory", memory, 0),
        "work_dir": None if work_dir is None else _path(work_dir),
        "executor": None if executor is None else _Stages(executor),
        "threads": thread_count(_cores() if threads is None else threads),
    }


def _cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


def tausync_task(ticket: bytes, _attempt: bytes) -> list[str]:
    """Do one task, and give its warnings. Dask would take a call with equal arguments as done."""
    return _native.run_task(ticket)


class _Stages:
    """It runs the tasks of one stage at a time."""

    def __init__(self, executor: Executor) -> None:
        self._executor = executor

    def run(self, tickets: list[bytes]) -> list[str]:
        attempt, futures = os.urandom(8), []
        try:
            for ticket in tickets:
                futures.append(self._executor.submit(tausync_task, ticket, attempt))
            return [warning for future in futures for warning in future.result()]
        finally:
            for future in futures:
                future.cancel()
