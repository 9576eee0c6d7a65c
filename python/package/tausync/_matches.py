"""Maximal exact matches."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from tausync import _native
from tausync._arguments import integer, thread_count
from tausync._texts import records
from tausync._warnings import warn

if TYPE_CHECKING:
    from tausync._types import Records, Table

Unique = Literal["reference", "both"]

MATCH = [
    ("reference_record", "i8"),
    ("reference_start", "i8"),
    ("query_record", "i8"),
    ("query_start", "i8"),
    ("length", "i8"),
    ("strand", "i8"),
]


class Reference:
    """Texts that are prepared once, for the `matches` of any number of queries.

    Its tables take about `36 / min_len` bytes for each symbol, and up to 20 where `min_len` is under
    11. Several threads may ask it at once. It copies a writable buffer, and pickles as its texts.

    >>> import tausync
    >>> reference = tausync.Reference(["CCCCGATTACAGGTCCCC", "TTGACCATGCAAGT"], 8)
    >>> reference.matches(["GATTACAGG", "AAAAAAAAA", "CCATGCAAGA"]).tolist()
    [(0, 4, 0, 0, 9, 1), (1, 4, 2, 0, 9, 1)]
    """

    def __init__(
        self, reference: Records, min_len: int, *, unique: Unique | None = None, threads: int = 1
    ) -> None:
        self._tables = _prepare(reference, min_len, unique, threads, is_kept=True)

    def matches(self, query: Records, both_strands: bool = False) -> Table:
        """Give the rows of `tausync.matches(reference, query, min_len, both_strands, unique=)`."""
        return _search(self._tables, query, both_strands)


def matches(
    reference: Records,
    query: Records,
    min_len: int,
    both_strands: bool = False,
    *,
    unique: Unique | None = None,
    threads: int = 1,
) -> Table:
    """Give all maximal exact matches of at least `min_len` symbols, as `tausync match` does.

    Each side is a text or a list of texts, which are its records. So are the strings of a NumPy
    array, and the rows of one with two dimensions. Between sequences only A, C, G and T match, with
    U as T. To compare proteins or any other text, give it as bytes.

    With `unique="reference"`, a match's string must occur once in the reference. With "both", it
    must also occur once in its strand of the query's record, as for `mummer -mum`.

    The result is a structured array, which `pandas.DataFrame` takes as it is. Its fields are
    `reference_record`, `reference_start`, `query_record`, `query_start`, `length` and `strand`.
    Records and positions count from 0. A strand of -1 means that the query's stretch is the reverse
    complement of the reference's; its start is on the forward strand all the same.

    >>> import tausync
    >>> rows = tausync.matches("CCCCGATTACAGGTCCCC", "TTCCTGTAATCA", 8, both_strands=True)
    >>> rows[["reference_start", "query_start", "length", "strand"]].tolist()
    [(4, 2, 9, -1)]
    """
    tables = _prepare(reference, min_len, unique, threads, is_kept=False)
    return _search(tables, query, both_strands)


def _prepare(
    reference: Records, min_len: int, unique: Unique | None, threads: int, is_kept: bool
) -> _native.Reference:
    if unique not in (None, "reference", "both"):
        raise ValueError(f"unique must be None, 'reference' or 'both', not {unique!r}")
    tables = _native.Reference(
        records(reference), integer("min_len", min_len, 1), thread_count(threads), is_kept, unique
    )
    if tables.is_mostly_foreign():
        _warn_of_letters("reference")
    return tables


def _search(tables: _native.Reference, query: Records, both_strands: bool) -> Table:
    numbers, is_mostly_foreign = tables.matches(records(query), bool(both_strands))
    if is_mostly_foreign:
        _warn_of_letters("query")
    return numbers.view(MATCH)


def _warn_of_letters(side: str) -> None:
    warn(
        f"the {side} does not look like DNA or RNA, and only A, C, G, T and U match; "
        "give bytes to compare every letter"
    )
