"""The passages of a corpus that have occurred before."""

from __future__ import annotations

import itertools
import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal

from tausync import _arrow, _native
from tausync._arguments import integer, thread_count

if TYPE_CHECKING:
    from tausync._types import Table

Keep = Literal["first", "none"]

REPEAT = [("document", "i8"), ("start", "i8"), ("end", "i8")]


def repeats(
    texts: Iterable[Any],
    min_len: int,
    *,
    keep: Keep | None = None,
    against: Iterable[Any] | None = None,
    threads: int = 1,
) -> Table:
    """Give the ranges that repeated windows of `min_len` bytes cover, as `tausync repeats` does.

    `texts` is a list of `str` or `bytes`, or an Arrow array of them, which is read in place. Here a
    `str` is prose, and offsets count its UTF-8. `None` is an empty text.

    A window is repeated if an equal one starts earlier, in its text or an earlier one. With
    `keep="none"` the first copy counts too. With `against`, which is another list or array, only
    the windows that occur there count, and every copy of those.

    The result is a structured array with the fields `document`, `start` and `end`, in order.

    >>> import tausync
    >>> tausync.repeats(["the cat sat on the mat", "a cat sat"], 6).tolist()
    [(1, 1, 9)]
    >>> tausync.repeats(["the cat sat on the mat"], 6, against=["on the sofa"]).tolist()
    [(0, 12, 19)]
    """
    return _search(_Texts("texts", texts), min_len, keep, against, threads, are_cuts=False)


def dedup(
    texts: Iterable[Any],
    min_len: int,
    *,
    keep: Keep | None = None,
    against: Iterable[Any] | None = None,
    threads: int = 1,
) -> Any:
    """Give the `texts` without their `repeats`: as a list, or for an Arrow array as one of those.

    In a `str`, a range shrinks to whole characters. A text that loses everything stays in its
    place as an empty one, so that the result lines up with other columns.

    >>> import tausync
    >>> tausync.dedup(["the cat sat on the mat", "a cat sat!", "the cat"], 6)
    ['the cat sat on the mat', 'a!', '']
    """
    own = _Texts("texts", texts)
    cuts = _search(own, min_len, keep, against, threads, are_cuts=True)
    if own.is_arrow:
        return _arrow.without(texts, own.items, cuts)
    for document, rows in itertools.groupby(cuts.tolist(), lambda row: row[0]):
        own.items[document] = _without(own.items[document], [row[1:] for row in rows])
    return own.items


class _Texts:
    """A list of texts of its own, or the chunks of an Arrow array."""

    def __init__(self, name: str, texts: Iterable[Any]) -> None:
        # Each of these can be iterated, but would give letters, keys or names of columns.
        if isinstance(texts, str | bytes | bytearray | os.PathLike | Mapping) or any(
            hasattr(texts, attribute) for attribute in ("columns", "column_names")
        ):
            raise TypeError(
                f"{name} must be a list of texts or one column of them, not {type(texts).__name__}"
            )
        self.is_arrow = _arrow.is_array(texts)
        self.items = _arrow.chunks(texts) if self.is_arrow else list(texts)

    def native(self) -> tuple[Iterable[object], bool]:
        return (map(_arrow.column, self.items) if self.is_arrow else self.items), self.is_arrow


def keeps_first(keep: Keep | None, has_against: bool) -> bool:
    """Whether the first copy of a window is no repeat."""
    if keep not in (None, "first", "none"):
        raise ValueError(f"keep must be 'first' or 'none', not {keep!r}")
    if has_against and keep == "first":
        raise ValueError("with against, every copy of a passage from there counts; leave out keep")
    return keep != "none"


def _search(
    texts: _Texts,
    min_len: int,
    keep: Keep | None,
    against: Iterable[Any] | None,
    threads: int,
    are_cuts: bool,
) -> Table:
    is_first = keeps_first(keep, against is not None)
    others = None if against is None else _Texts("against", against).native()
    length, most = integer("min_len", min_len, 1), thread_count(threads)
    return _native.repeats(texts.native(), others, length, is_first, are_cuts, most).view(REPEAT)


def _without(text: Any, cuts: list[tuple[int, int]]) -> str | bytes:
    raw = text.encode("utf-8", "surrogatepass") if isinstance(text, str) else bytes(text)
    bounds = [0, *itertools.chain.from_iterable(cuts), len(raw)]
    kept = b"".join(raw[start:end] for start, end in zip(bounds[::2], bounds[1::2], strict=True))
    return kept.decode("utf-8", "surrogatepass") if isinstance(text, str) else kept
