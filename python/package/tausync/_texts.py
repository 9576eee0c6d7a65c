"""Telling one text from several."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from tausync._sequences import SequenceFile, Sequences

if TYPE_CHECKING:
    from collections.abc import Iterable

    from numpy.typing import NDArray

    from tausync._native import Batch
    from tausync._types import Records, Text


def batch_or_many(texts: Iterable[Text]) -> Batch | Iterable[Text]:
    """Give `many(texts)`, or the block of memory that holds them if they come from a file."""
    return texts._batch if isinstance(texts, Sequences) else many(texts)


def _refuse_file(texts: object) -> None:
    if isinstance(texts, SequenceFile):
        raise TypeError("expected texts, not an open file; give .read(), or one of .batches()")


def many(texts: Iterable[Text]) -> Iterable[Text]:
    """Give `texts`, unless going through it would give something else than texts."""
    _refuse_file(texts)
    kind = type(texts).__name__
    if isinstance(texts, str | bytes | bytearray | memoryview):
        raise TypeError(f"expected a list of texts, not one {kind}")
    if isinstance(texts, Mapping):
        raise TypeError(
            f"expected a list of texts, not {kind}, whose keys are names; give .values()"
        )
    if hasattr(type(texts), "columns"):
        raise TypeError(f"expected a list of texts, not {kind}; give one of its columns")
    return texts


def records(side: Records) -> Batch | Iterable[object]:
    """Give the records of one side of a search: a text, or a list or an array of texts."""
    if isinstance(side, str | bytes):
        return [side]
    if isinstance(side, Sequences):
        return batch_or_many(side)
    _refuse_file(side)
    import numpy as np

    if isinstance(side, np.ndarray):
        return _of_array(side)
    try:
        view = memoryview(side)  # type: ignore[arg-type]
    except TypeError:
        # Not any iterable will do: a dict would give its names, and Biopython's Seq its letters.
        if isinstance(side, Sequence):
            return side
        kind = type(side).__name__
        raise TypeError(f"expected a str, a buffer or a list of those, not {kind}") from None
    return _of_array(np.asarray(view)) if view.ndim > 1 else [side]


def _of_array(array: NDArray[Any]) -> Iterable[object]:
    import numpy as np

    # An array of single letters spells a text.
    has_letters = array.dtype in (np.dtype("S1"), np.dtype("U1"))
    has_texts = array.dtype.kind in "OSTU" and not has_letters
    if array.ndim > (1 if has_texts else 2):
        raise TypeError(
            f"an array of {array.dtype} with {array.ndim} dimensions is no list of texts; "
            "give one with a text in each element, or in each row"
        )
    if has_texts:
        return list(array.reshape(-1).tolist())
    rows = array if array.ndim == 2 else [array]
    if array.dtype.kind == "U":
        return ["".join(row.reshape(-1).tolist()) for row in rows]
    return np.ascontiguousarray(rows) if array.ndim == 2 else rows
