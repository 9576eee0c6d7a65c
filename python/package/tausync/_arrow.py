"""Arrow arrays of strings or bytes, read in place. Only a caller that has pyarrow gives one."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from tausync._types import Integers, Table


class Column(NamedTuple):
    """An array's bytes, and the start and the end of each of its texts in turn."""

    data: memoryview
    is_utf8: bool
    bounds: Integers


def is_array(texts: object) -> bool:
    """Whether `texts` is an Arrow array, in one chunk or in several."""
    pa = sys.modules.get("pyarrow")
    return pa is not None and isinstance(texts, pa.Array | pa.ChunkedArray)


def chunks(array: Any) -> list[Any]:
    """Give the chunks of `array`, as plain strings or bytes. Only views and dictionaries are copied."""
    pa = sys.modules["pyarrow"]
    values = array.type.value_type if pa.types.is_dictionary(array.type) else array.type
    name = str(values).removeprefix("large_").removesuffix("_view")
    if name not in ("string", "binary"):
        raise TypeError(f"the Arrow array must hold strings or bytes, not {array.type}")
    if values != array.type or str(values).endswith("_view"):
        array = array.cast(f"large_{name}")
    return array.chunks if isinstance(array, pa.ChunkedArray) else [array]


def _offset_type(chunk: Any) -> str:
    return "i8" if str(chunk.type).startswith("large_") else "i4"


def column(chunk: Any) -> Column:
    """Give the texts of one of the `chunks`. A null is an empty one."""
    import numpy as np

    _, offsets, data = chunk.buffers()
    bounds = np.zeros((len(chunk), 2), np.int64)
    if len(chunk):
        kind = np.dtype(_offset_type(chunk))
        ends = np.frombuffer(offsets, kind, len(chunk) + 1, chunk.offset * kind.itemsize)
        bounds[:, 0], bounds[:, 1] = ends[:-1], ends[1:]
    if chunk.null_count:
        bounds[chunk.is_null().to_numpy(zero_copy_only=False)] = 0
    return Column(memoryview(data or b""), "string" in str(chunk.type), bounds.reshape(-1))


def without(array: Any, parts: list[Any], cuts: Table) -> Any:
    """Give the `array` whose `chunks` are these `parts`, less the `cuts` of its texts."""
    pa, results, first = sys.modules["pyarrow"], [], 0
    for chunk in parts:
        start, end = cuts["document"].searchsorted([first, first + len(chunk)])
        results.append(chunk if start == end else _cut(chunk, cuts[start:end], first))
        first += len(chunk)
    if isinstance(array, pa.Array):
        return results[0]
    return pa.chunked_array(results, None if results else array.type)


def _cut(chunk: Any, cuts: Table, first: int) -> Any:
    import numpy as np

    pa, (data, _, bounds) = sys.modules["pyarrow"], column(chunk)
    starts, ends, rows = bounds[::2], bounds[1::2], cuts["document"] - first
    lengths = ends - starts
    np.subtract.at(lengths, rows, cuts["end"] - cuts["start"])
    # A part that is kept starts with a text or after a cut, and ends with a text or before a cut.
    has_bytes = ends > starts
    opens = np.sort(np.concatenate([starts[has_bytes], starts[rows] + cuts["end"]]))
    closes = np.sort(np.concatenate([ends[has_bytes], starts[rows] + cuts["start"]]))
    kept = b"".join(
        data[start:end] for start, end in zip(opens.tolist(), closes.tolist(), strict=True)
    )
    offsets = np.concatenate([[0], lengths.cumsum()]).astype(_offset_type(chunk))
    is_valid = pa.array(chunk.is_valid().to_numpy(zero_copy_only=False)).buffers()[1]
    buffers = [is_valid if chunk.null_count else None, pa.py_buffer(offsets), pa.py_buffer(kept)]
    return pa.Array.from_buffers(chunk.type, len(chunk), buffers)
