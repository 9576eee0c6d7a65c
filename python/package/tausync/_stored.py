"""The sets of a `.tsy` file."""

from __future__ import annotations

import operator
import os
import sys
from typing import TYPE_CHECKING, Any, SupportsIndex, overload

from tausync import _native
from tausync._arguments import integer, position_array

if TYPE_CHECKING:
    from collections.abc import Iterator

    from numpy.typing import DTypeLike, NDArray

    from tausync._types import Integers, Many, Path

GZIP_MAGIC = b"\x1f\x8b"

# The positions that an iterator decodes at a time, and the names that an error lists.
PART = 4096
NAMES_SHOWN = 5


class StoredSet:
    """A set of positions from `load`, which is asked in its compressed form.

    It reads like a sorted list: it has `len`, indexing, slices, `in` and iteration. `numpy.asarray`
    gives all positions.

    An index, and the argument of `rank`, `predecessor` and `successor`, may be an array or a list.
    The answers are then an array of that shape, with -1 for `None`. For many questions the set
    builds a quicker form, and keeps it: about a byte or two for each position.

    Attributes:
        name: The record's name, which is empty for raw bytes.
        tau: The tau of the set.
        rule: The name of the rule that chose the positions.
        text_length: The number of symbols in the text.
    """

    def __init__(self, file: _native.File, number: int) -> None:
        name, rule, text_length, self._len = file.describe(number)
        self._file, self._number = file, number
        self.name: str = name.decode(errors="surrogateescape")
        self.tau: int = file.tau()
        self.rule: str = rule
        self.text_length: int = text_length

    def __repr__(self) -> str:
        return f"<StoredSet {self.name!r}: {self._len} positions, tau {self.tau}, {self.rule}>"

    def __len__(self) -> int:
        return self._len

    @overload
    def __getitem__(self, index: slice | Many) -> Integers: ...  # type: ignore[overload-overlap]
    @overload
    def __getitem__(self, index: SupportsIndex) -> int: ...
    def __getitem__(self, index: SupportsIndex | slice | Many) -> int | Integers:
        if isinstance(index, slice):
            ranks = range(self._len)[index]
            first, last = sorted((ranks[0], ranks[-1])) if ranks else (0, -1)
            return self._file.members(self._number, first, last + 1 - first)[:: ranks.step]
        if _is_many(index):
            return self._at_ranks(index)
        rank = operator.index(index)  # type: ignore[arg-type]
        if -self._len <= rank < self._len:
            position = self._file.select(self._number, rank % self._len)
            if position is not None:
                return position
        raise IndexError(f"index {rank} is out of range for {self._len} positions")

    def __iter__(self) -> Iterator[int]:
        for first in range(0, self._len, PART):
            yield from self[first : first + PART].tolist()

    def __contains__(self, position: object) -> bool:
        if not isinstance(position, SupportsIndex):
            return False
        number = operator.index(position)
        return 0 <= number <= sys.maxsize and self.successor(number) == number

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("a stored set is compressed, so an array of it is always a copy")
        return self[:] if dtype is None else self[:].astype(dtype)

    @overload
    def rank(self, position: Many) -> Integers: ...  # type: ignore[overload-overlap]
    @overload
    def rank(self, position: SupportsIndex) -> int: ...
    def rank(self, position: Any) -> Integers | int:
        """Give the number of members below `position`."""
        if _is_many(position):
            return self._ask("rank", position_array("position", position))
        return self._file.rank(self._number, integer("position", position, 0))

    @overload
    def predecessor(self, position: Many) -> Integers: ...  # type: ignore[overload-overlap]
    @overload
    def predecessor(self, position: SupportsIndex) -> int | None: ...
    def predecessor(self, position: Any) -> Integers | int | None:
        """Give the greatest member that is at most `position`, or `None`."""
        if _is_many(position):
            return self._ask("pred", position_array("position", position))
        return self._file.pred(self._number, integer("position", position, 0))

    @overload
    def successor(self, position: Many) -> Integers: ...  # type: ignore[overload-overlap]
    @overload
    def successor(self, position: SupportsIndex) -> int | None: ...
    def successor(self, position: Any) -> Integers | int | None:
        """Give the least member that is at least `position`, or `None`."""
        if _is_many(position):
            return self._ask("succ", position_array("position", position))
        return self._file.succ(self._number, integer("position", position, 0))

    def _at_ranks(self, index: Any) -> Integers:
        import numpy as np

        ranks = np.asarray(index)
        if ranks.size and ranks.dtype.kind in "iu":
            for rank in (int(ranks.min()), int(ranks.max())):
                if not -self._len <= rank < self._len:
                    raise IndexError(f"index {rank} is out of range for {self._len} positions")
            if ranks.min() < 0:
                ranks = ranks.astype(np.int64) % self._len
        return self._ask("select", position_array("index", ranks))

    def _ask(self, query: str, numbers: Integers) -> Integers:
        return self._file.many(self._number, query, numbers.ravel()).reshape(numbers.shape)


def _is_many(value: object) -> bool:
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0


def load(path: Path, record: str | None = None) -> StoredSet:
    """Read a set that `tausync build -o FILE.tsy` has stored, and check the whole file.

    If the file has several records, `record` names one. The file may be compressed with gzip.

    >>> import tausync
    >>> stored = tausync.load("genome.tsy", "chr1")
    >>> stored.tau, stored[7] in stored, stored.rank(stored[7])
    (32, True, 7)
    >>> stored.successor(stored[7] + 1) == stored[8]
    True
    >>> stored.rank(stored[[7, 2, 5]]).tolist()
    [7, 2, 5]
    """
    if not isinstance(record, str | None):
        raise TypeError(f"record must be a name, not {type(record).__name__}")
    sets = load_all(path)
    found = [one for one in sets if record in (None, one.name)]
    if len(found) == 1 or (found and record is not None):
        return found[0]
    names = ", ".join(repr(one.name) for one in sets[:NAMES_SHOWN]) or "none"
    if len(sets) > NAMES_SHOWN:
        names += f" and {len(sets) - NAMES_SHOWN} more"
    problem = (
        "name a record, or use load_all" if record is None else f"no record is named {record!r}"
    )
    raise ValueError(f"{os.fsdecode(path)}: {problem}; the file has {names}")


def load_all(path: Path) -> list[StoredSet]:
    """Read the sets of all records in a `.tsy` file, in their order.

    >>> import tausync
    >>> [one.name for one in tausync.load_all("genome.tsy")]
    ['chr1', 'chr2']
    """
    with open(os.fspath(path), "rb") as stream:
        data = stream.read()
    try:
        file = _native.File(_gunzip(data) if data.startswith(GZIP_MAGIC) else data)
    except ValueError as error:
        raise ValueError(f"{os.fsdecode(path)}: {error}") from None
    return [StoredSet(file, number) for number in range(file.count())]


def _gunzip(data: bytes) -> bytes:
    import gzip
    import zlib

    try:
        return gzip.decompress(data)
    except (EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise ValueError(f"the gzip data is cut or damaged: {error}") from None
