"""Longest common extensions."""

from __future__ import annotations

from typing import TYPE_CHECKING, overload

from tausync import _native
from tausync._arguments import integer, position_array

if TYPE_CHECKING:
    from tausync._types import Integers, Many, One, Text


class Lce:
    """An index that tells how far a text reads alike from two positions.

    A query compares at most `3 * tau` symbols, however long its answer is. The index takes about
    `60 / tau` bytes for each symbol, and keeps `text`, or a copy if that is writable. Either
    position may be an array, and the two are broadcast. A suffix from the end of the text, or past
    it, is empty.

    >>> import tausync
    >>> index = tausync.Lce(b"a rose is a rose is a rose")
    >>> index.lce(0, 10)
    16
    >>> index.lce(0, [10, 20, 21]).tolist()
    [16, 6, 0]
    >>> index.compare(10, 0)
    -1
    """

    def __init__(self, text: Text, tau: int = 512) -> None:
        self._index = _native.Lce(text, integer("tau", tau, 1))

    @overload
    def lce(self, i: One, j: One) -> int: ...
    @overload
    def lce(self, i: Many, j: One | Many) -> Integers: ...
    @overload
    def lce(self, i: One, j: Many) -> Integers: ...
    def lce(self, i: One | Many, j: One | Many) -> int | Integers:
        """Give the number of symbols that match from `i` and from `j` on."""
        return self._answer(i, j, wants_order=False)

    @overload
    def compare(self, i: One, j: One) -> int: ...
    @overload
    def compare(self, i: Many, j: One | Many) -> Integers: ...
    @overload
    def compare(self, i: One, j: Many) -> Integers: ...
    def compare(self, i: One | Many, j: One | Many) -> int | Integers:
        """Give -1, 0 or 1 as the suffix from `i` is less than, equal to or over that from `j`.

        In a sequence, A, C, G and T come before all other letters.
        """
        return self._answer(i, j, wants_order=True)

    def suffix_array(self) -> Integers:
        """Give the index's samples in the order of their suffixes: a sparse suffix array.

        They are those of `sample(text, tau)`, by "scan" below a `tau` of 64. If that gives over
        `8 / tau` of all positions, they are those of "thin". The order is that of `compare`.

        >>> import tausync
        >>> index = tausync.Lce(b"banana", 1)
        >>> index.suffix_array().tolist(), index.lcp_array().tolist()
        ([3, 1, 0, 4, 2], [0, 3, 0, 0, 2])
        """
        return self._index.suffix_array()

    def lcp_array(self) -> Integers:
        """Give the `lce` of each of `suffix_array()` with the one before it, and 0 for the first."""
        return self._index.lcp_array()

    def _answer(self, i: One | Many, j: One | Many, wants_order: bool) -> int | Integers:
        if isinstance(i, int) and isinstance(j, int):
            return self._index.one(integer("i", i, 0), integer("j", j, 0), wants_order)
        import numpy as np

        first, second = np.broadcast_arrays(position_array("i", i), position_array("j", j))
        answers = self._index.many(first.ravel(), second.ravel(), wants_order)
        return answers.reshape(first.shape) if first.ndim else int(answers[0])
