"""Parquet files, a row group at a time. The extension calls these, with one argument each."""

from __future__ import annotations

import io
from typing import TYPE_CHECKING, Any

import numpy as np

from tausync import _arrow
from tausync._repeats import REPEAT

try:
    import pyarrow as pa  # type: ignore[import-untyped]
    import pyarrow.parquet as pq  # type: ignore[import-untyped]
except ImportError as error:
    raise ImportError("Parquet needs pyarrow: pip install 'tausync[parquet]'") from error

if TYPE_CHECKING:
    from tausync._types import Integers, Table

# A file's metadata has other names for these than a writer takes.
CODECS = {"UNCOMPRESSED": "NONE", "LZ4_RAW": "LZ4"}


class _Writer:
    """It gives the bytes of a file as they come, so that the extension can write them safely."""

    def __init__(self, schema: Any, compression: str) -> None:
        self._bytes = io.BytesIO()
        self._writer = pq.ParquetWriter(self._bytes, schema, compression=compression)

    def _take(self) -> bytes:
        taken = self._bytes.getvalue()
        self._bytes.seek(0)
        self._bytes.truncate()
        return taken

    def write(self, group: Any) -> bytes:
        if len(group):
            self._writer.write_table(group, row_group_size=len(group))
        return self._take()

    def finish(self) -> bytes:
        self._writer.close()
        return self._take()


class File:
    """An input, and its copy."""

    def __init__(self, arguments: tuple[str, str, str | None]) -> None:
        path, self._field, self._mark = arguments
        # Unlike a path, an open file is never taken for the address of a server.
        self._file = pq.ParquetFile(pa.OSFile(path))
        schema, metadata = self._file.schema_arrow, self._file.metadata
        if schema.names.count(self._field) != 1:
            raise ValueError(
                f"{path} has no column {self._field!r}, but {schema.names}; name one with field"
            )
        if self._mark in schema.names:
            raise ValueError(f"{path} already has a column {self._mark!r}; give mark another name")
        empty = _arrow.chunks(pa.array([], schema.field(self._field).type))[0]
        self.is_utf8 = _arrow.column(empty).is_utf8
        index = [column.path for column in self._file.schema].index(self._field)
        stored = [metadata.row_group(at).column(index) for at in range(metadata.num_row_groups)]
        self.sizes = [column.total_uncompressed_size for column in stored]
        self._codec = stored[0].compression if stored else "SNAPPY"
        self._schema = schema
        if self._mark is not None:
            self._schema = schema.append(pa.field(self._mark, pa.list_(pa.list_(pa.int64()))))
        self._copy: _Writer | None = None

    def read(self, group: int) -> list[_arrow.Column]:
        """Give the texts of a row group."""
        texts = self._file.read_row_group(group, [self._field], use_threads=False)[self._field]
        return [_arrow.column(chunk) for chunk in _arrow.chunks(texts)]

    def _writer(self) -> _Writer:
        self._copy = self._copy or _Writer(self._schema, CODECS.get(self._codec, self._codec))
        return self._copy

    def write(self, arguments: tuple[int, Integers]) -> bytes:
        """Give the copy's bytes for a row group, with these cuts made or marked."""
        group, cuts = arguments[0], arguments[1].view(REPEAT)
        rows = self._file.read_row_group(group, use_threads=False)
        if self._mark is not None:
            rows = rows.append_column(self._schema.field(self._mark), _marks(len(rows), cuts))
        elif len(cuts):
            rows = _without(rows, self._field, cuts)
        return self._writer().write(rows)

    def finish(self, _: None) -> bytes:
        return self._writer().finish()


def _marks(count: int, cuts: Table) -> Any:
    bounds = np.column_stack([cuts["start"], cuts["end"]]).reshape(-1)
    pairs = pa.ListArray.from_arrays(np.arange(0, len(bounds) + 1, 2), bounds)
    return pa.ListArray.from_arrays(cuts["document"].searchsorted(np.arange(count + 1)), pairs)


def _without(rows: Any, field: str, cuts: Table) -> Any:
    """Give the `rows` less the `cuts` of their texts, and less those that have no text left."""
    texts = rows[field]
    left = _arrow.without(texts, _arrow.chunks(texts), cuts)
    bounds = np.concatenate([_arrow.column(chunk).bounds for chunk in left.chunks])
    changed = np.unique(cuts["document"])
    emptied = changed[(bounds[::2] == bounds[1::2])[changed]].tolist()
    index = rows.schema.get_field_index(field)
    rows = rows.set_column(index, rows.field(index), left.cast(texts.type))
    # Unlike a filter, slices serve columns of any type.
    kept = zip([-1, *emptied], [*emptied, len(rows)], strict=True)
    return pa.concat_tables([rows.slice(start + 1, end - start - 1) for start, end in kept])


class Rows:
    """The rows of `repeats_files`."""

    def __init__(self, _: tuple[()]) -> None:
        self._schema = pa.schema(
            [("file", pa.string()), *((name, pa.int64()) for name, _ in REPEAT)]
        )
        self._writer = _Writer(self._schema, "ZSTD")

    def write(self, arguments: tuple[list[str], Integers]) -> bytes:
        """Give the bytes for some rows, each of which starts with the index of its file's name."""
        names, (files, *places) = arguments[0], arguments[1].reshape(-1, 4).T
        columns = [pa.array(names, pa.string()).take(files), *places]
        return self._writer.write(pa.table(columns, schema=self._schema))

    def finish(self, _: None) -> bytes:
        return self._writer.finish()
