"""Reading FASTA and FASTQ files."""

from __future__ import annotations

import operator
import os
import sys
from collections.abc import Sequence
from functools import cached_property
from itertools import repeat, takewhile
from typing import TYPE_CHECKING, Self, SupportsIndex, overload

from tausync import _native
from tausync._arguments import integer

if TYPE_CHECKING:
    from collections.abc import Iterator

    from tausync._types import Integers, Path


def _name(batch: _native.Batch, number: int) -> str:
    return batch.name(number).decode(errors="surrogateescape")


class Sequences(Sequence[str]):
    """Records of a file, held in one block of memory.

    It reads like a list of `str`, in upper case. `sample_many`, `seeds_many`, `matches` and
    `Reference` take it as it is, with no Python object for each record.
    """

    def __init__(self, batch: _native.Batch) -> None:
        self._batch = batch

    def __repr__(self) -> str:
        return f"<Sequences: {len(self)} records>"

    def __len__(self) -> int:
        return self._batch.count()

    @overload
    def __getitem__(self, index: SupportsIndex) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: SupportsIndex | slice) -> str | list[str]:
        if isinstance(index, slice):
            return [self[number] for number in range(len(self))[index]]
        number = operator.index(index)
        if not -len(self) <= number < len(self):
            raise IndexError(f"index {number} is out of range for {len(self)} records")
        return self._batch.letters(number % len(self))

    @cached_property
    def names(self) -> list[str]:
        """Each record's header, up to the first space or tab."""
        return [_name(self._batch, number) for number in range(len(self))]

    @cached_property
    def lengths(self) -> Integers:
        """Each record's number of letters."""
        return self._batch.lengths()


class SequenceFile:
    """An open file from `read_sequences`. Each way to read it goes on after the last record read.

    Iteration gives pairs of a name and a sequence. It closes at the end of a `with` block, or when
    it is no longer used.
    """

    def __init__(self, reader: _native.Reader) -> None:
        self._reader = reader

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._reader.close()

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> tuple[str, str]:
        batch = self._reader.read(1)
        if not batch.count():
            raise StopIteration
        return _name(batch, 0), batch.letters(0)

    def read(self) -> Sequences:
        """Give all records that are left."""
        return Sequences(self._reader.read(sys.maxsize))

    def batches(self, size: int = 1 << 24) -> Iterator[Sequences]:
        """Give the records that are left, about `size` bytes at a time. No record is split."""
        batches = map(self._reader.read, repeat(integer("size", size, 1)))
        return takewhile(len, map(Sequences, batches))


def read_sequences(path: Path) -> SequenceFile:
    """Open a FASTA or FASTQ file, plain or compressed, to be read as the command reads it.

    Letters come in upper case, and qualities are passed over. `path` may be a pipe, or "-" for
    standard input. A malformed record raises `ValueError`, which names its line, and damaged
    compression `OSError`.

    >>> import tausync
    >>> dict(tausync.read_sequences("reads.fq"))
    {'first': 'GATTACAGGTCC', 'second': 'GGACCTGTAATC'}
    >>> for reads in tausync.read_sequences("reads.fq").batches():
    ...     reads.names, tausync.seeds_many(reads, 4).offsets.tolist()
    (['first', 'second'], [0, 2, 4])
    """
    return SequenceFile(_native.Reader(os.fsdecode(path)))
