"""Longest common extensions."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, overload

from tausync import _native
from tausync._arguments import integer, position_array

if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import TypeAlias

    import numpy as np
    from numpy.typing import NDArray

    from tausync._types import Integers, Text

    One: TypeAlias = int | np.integer[Any]
    Many: TypeAlias = NDArray[np.integer[Any]] | Sequence[int]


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

    def _answer(self, i: One | Many, j: One | Many, wants_order: bool) -> int | Integers:
        if isinstance(i, int) and isinstance(j, int):
            return self._index.one(integer("i", i, 0), integer("j", j, 0), wants_order)
        import numpy as np

        first, second = np.broadcast_arrays(position_array("i", i), position_array("j", j))
        answers = self._index.many(first.ravel(), second.ravel(), wants_order)
        return answers.reshape(first.shape) if first.ndim else int(answers[0])
