#!/usr/bin/env python3
"""Makes one call of the Python package, and prints the least seconds that it took.

Usage: calls.py DIR CALL NUMBER. `src/bin/python.rs` has the same calls in Rust.
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path

import bsdiff4  # type: ignore[import-untyped]
import numpy as np
import tausync

REPEATS = 3
READS, READ_LEN, READ_STEP = 1_000_000, 150, 61
QUERIES = 1_000_000


def prepare(corpus: Path, call: str, number: int) -> Callable[[], object]:
    """Give the call, with its inputs ready."""
    data = (corpus / "chrX.acgt").read_bytes()
    letters, half = data.decode(), len(data) // 2
    old, new = ((corpus / f"numpy.{side}").read_bytes() for side in ("old", "new"))
    match call:
        case "sample-bytes":
            return lambda: tausync.sample(data, number)
        case "sample-str":
            return lambda: tausync.sample(letters, number)
        case "sample-thin":
            return lambda: tausync.sample(data, number, "thin")
        case "seeds":
            return lambda: tausync.seeds(letters, number)
        case "seeds-positions":
            return lambda: tausync.sample(letters, number, canonical=True)
        case "sample_many" | "seeds_many" | "seeds_many-positions" | "seeds_many-threads":
            reads = [letters[at : at + READ_LEN] for at in range(0, READS * READ_STEP, READ_STEP)]
            if call == "seeds_many-positions":
                return lambda: tausync.sample_many(reads, number, canonical=True)
            if call == "seeds_many-threads":
                return lambda: tausync.seeds_many(reads, number, threads=2)
            many = tausync.sample_many if call == "sample_many" else tausync.seeds_many
            return lambda: many(reads, number)
        case "Index":
            return lambda: tausync.Index(data).sample(number)
        case "verify":
            positions = tausync.sample(data, number)
            return lambda: tausync.verify(data, number, positions)
        case "runs":
            return lambda: tausync.runs(data, number, number // 3)
        case "Lce":
            i, j = (np.arange(QUERIES) * step % len(data) for step in (7919, 104_729))
            return lambda: tausync.Lce(data, number).lce(i, j)
        case "matches":
            first, second = letters[:half], letters[half:]
            return lambda: tausync.matches(first, second, number, both_strands=True)
        case "chunks":
            return lambda: tausync.chunks(data, number)
        case "diff":
            return lambda: tausync.diff(old, new)
        case "bsdiff4":
            return lambda: bsdiff4.diff(old, new)
        case "patch":
            update = tausync.diff(old, new)
            return lambda: tausync.patch(old, update)
    raise ValueError(f"there is no call named {call}")


def seconds(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


if __name__ == "__main__":
    work = prepare(Path(sys.argv[1]), sys.argv[2], int(sys.argv[3]))
    print(min(seconds(work) for _ in range(REPEATS)))
