"""Sampling texts, checking a sample, and the periodic stretches that go unsampled."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, NamedTuple

from tausync import _native
from tausync._arguments import integer, position_array, share, thread_count
from tausync._texts import batch_or_many

if TYPE_CHECKING:
    from collections.abc import Iterable

    from numpy.typing import ArrayLike

    from tausync._types import Integers, Keys, Strands, Table, Text

OnePassMethod = Literal["bitscan", "scan"]
IndexMethod = Literal["thin", "classic"]

RUN = [("start", "i8"), ("end", "i8"), ("period", "i8")]


class SampleBatch(NamedTuple):
    """The samples of many texts. Those of text `i` are `positions[offsets[i]:offsets[i + 1]]`."""

    positions: Integers
    offsets: Integers


class Seeds(NamedTuple):
    """The positions of a sequence's seeds, and for each its key and strand."""

    positions: Integers
    keys: Keys
    strands: Strands


class SeedBatch(NamedTuple):
    """The seeds of many sequences. Those of sequence `i` lie at `offsets[i]:offsets[i + 1]`."""

    positions: Integers
    keys: Keys
    strands: Strands
    offsets: Integers


def sample(
    text: Text, tau: int, method: OnePassMethod | IndexMethod = "bitscan", canonical: bool = False
) -> Integers:
    """Give the positions of a `tau`-synchronizing set of `text`, in increasing order.

    Whether a position is sampled depends on the `2 * tau` symbols from it. There is a sample in
    every `tau` positions, unless the text is periodic there. They are the positions of
    `tausync build --tau TAU --method METHOD`.

    With "bitscan" and "scan", equal passages are sampled alike in all texts. With "thin" and
    "classic" that holds within one text, and the size of the set is bounded on every input.
    `canonical` samples both strands of DNA or RNA alike, and needs "bitscan" or "scan".

    >>> import tausync
    >>> passage = "GATTACAGGTCCATGCAAGT"
    >>> tausync.sample(passage, 4).tolist()
    [0, 1, 4, 7, 9, 11]
    >>> tausync.sample("CC" + passage, 4).tolist()
    [1, 2, 3, 6, 9, 11, 13]
    """
    return _native.sample([text], integer("tau", tau, 1), method, bool(canonical))[0]


def sample_many(
    texts: Iterable[Text],
    tau: int,
    method: OnePassMethod | IndexMethod = "bitscan",
    canonical: bool = False,
) -> SampleBatch:
    """Do `sample` for each of `texts`, which for short ones is many times as fast as a loop.

    >>> import tausync
    >>> positions, offsets = tausync.sample_many(["GATTACAGGTCC", "ACG", "CATGCAAGTTGA"], 4)
    >>> positions.tolist(), offsets.tolist()
    ([0, 1, 4, 0, 3], [0, 3, 3, 5])
    """
    positions, ends = _native.sample(
        batch_or_many(texts), integer("tau", tau, 1), method, bool(canonical)
    )
    return SampleBatch(positions, _offsets(ends))


def seeds(
    sequence: Text,
    tau: int,
    method: OnePassMethod = "bitscan",
    *,
    skip_ambiguous: bool = False,
    fraction: float = 1.0,
) -> Seeds:
    """Give the canonical positions of `sequence`, with a key and a strand for each.

    A seed is the `2 * tau` letters from a position. It has the same 64-bit key as its reverse
    complement, in every release. Up to a `tau` of 16, no other seed of plain bases has that key. The
    strand is 1 if the seed is the lesser of the two, -1 if its reverse complement is, and 0 if they
    are equal.

    `skip_ambiguous` leaves out the seeds with anything but A, C, G, T and U, such as an N.
    `fraction` keeps the seeds whose key is under `fraction * 2**64`. That gives few seeds that are
    short, for noisy reads. Equal seeds are still all kept or all dropped, but the gaps between
    seeds then have no bound.

    >>> import tausync
    >>> one, other = tausync.seeds("GATTACAGGTCC", 4), tausync.seeds("GGACCTGTAATC", 4)
    >>> one.keys.tolist() == other.keys.tolist()[::-1]
    True
    >>> one.strands.tolist(), other.strands.tolist()
    ([-1, -1], [1, 1])
    """
    kept = bool(skip_ambiguous), share("fraction", fraction)
    return Seeds(*_native.seeds([sequence], integer("tau", tau, 1), method, *kept, 1)[:3])


def seeds_many(
    sequences: Iterable[Text],
    tau: int,
    method: OnePassMethod = "bitscan",
    *,
    skip_ambiguous: bool = False,
    fraction: float = 1.0,
    threads: int = 1,
) -> SeedBatch:
    """Do `seeds` for each of `sequences`, which for reads is faster than a loop.

    Each of the `threads` takes whole sequences. The result does not depend on their number.

    >>> import tausync
    >>> tausync.seeds_many(["GATTACAGGTCC", "GGACCTGTAATC"], 4).offsets.tolist()
    [0, 2, 4]
    """
    kept = bool(skip_ambiguous), share("fraction", fraction)
    positions, keys, strands, ends = _native.seeds(
        batch_or_many(sequences), integer("tau", tau, 1), method, *kept, thread_count(threads)
    )
    return SeedBatch(positions, keys, strands, _offsets(ends))


def _offsets(ends: Integers) -> Integers:
    import numpy as np

    return np.concatenate([np.zeros(1, np.int64), ends])


class Index:
    """A text that is prepared once, and then gives its set for any `tau` in `O(n / tau)` steps.

    It takes about 1.4 bytes for each symbol, and keeps `text`, or a copy if that is writable.

    >>> import tausync
    >>> index = tausync.Index(b"a rose is a rose is a rose, and no other flower")
    >>> [len(index.sample(tau)) for tau in (2, 4, 8)]
    [44, 17, 8]
    """

    def __init__(self, text: Text, *, threads: int = 1) -> None:
        self._index = _native.Index(text, thread_count(threads))

    def sample(self, tau: int, method: IndexMethod = "thin") -> Integers:
        """Give the positions of `tausync.sample(text, tau, method)`."""
        return self._index.sample(integer("tau", tau, 1), method)


def verify(text: Text, tau: int, positions: ArrayLike) -> None:
    """Raise `NotSynchronizing`, a `ValueError`, unless `positions` is a `tau`-synchronizing set.

    The check is exact, and knows nothing of how the positions were chosen.

    >>> import tausync
    >>> text = b"a rose is a rose is a rose"
    >>> tausync.verify(text, 4, tausync.sample(text, 4))
    >>> tausync.verify(text, 4, [])
    Traceback (most recent call last):
    tausync.NotSynchronizing: ...
    """
    array = position_array("positions", positions)
    if array.ndim != 1:
        raise ValueError(f"positions must have one dimension, not {array.ndim}")
    _native.verify(text, integer("tau", tau, 1), array)


def runs(text: Text, min_len: int, max_period: int) -> Table:
    """Give the periodic stretches of at least `min_len` symbols and a period up to `max_period`.

    A run has at least two periods, and cannot grow with its period. The result is a structured
    array with the fields `start`, `end` and `period`.

    >>> import tausync
    >>> tausync.runs("GGTCACACACACTTG", 6, 2).tolist()
    [(3, 12, 2)]
    """
    numbers = _native.runs(
        text, integer("min_len", min_len, 0), integer("max_period", max_period, 0)
    )
    return numbers.view(RUN)
