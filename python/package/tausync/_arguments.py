"""Checks of the numbers that callers give."""

from __future__ import annotations

import numbers
import operator
import sys
from typing import TYPE_CHECKING, SupportsIndex

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from tausync._types import Integers

# More threads would only cost memory.
MOST_THREADS = 256


def integer(name: str, value: SupportsIndex, least: int) -> int:
    """Give `value` if it is an integer from `least` on that the library can take."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None
    if number < least:
        raise ValueError(f"{name} must be at least {least}, not {number}")
    if number > sys.maxsize:
        raise ValueError(f"{name} must be at most {sys.maxsize}")
    return number


def share(name: str, value: object) -> float:
    """Give `value` if it is a number over 0 and up to 1."""
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    if not 0 < float(value) <= 1:
        raise ValueError(f"{name} must be over 0 and at most 1, not {value}")
    return float(value)


def thread_count(threads: SupportsIndex) -> int:
    """Give the most threads to use."""
    return min(integer("threads", threads, 1), MOST_THREADS)


def position_array(name: str, values: ArrayLike) -> Integers:
    """Give `values` as an array that the library can read in place, if all are positions."""
    import numpy as np

    array = np.asarray(values)
    # NumPy takes an empty list for one of floats.
    if array.size:
        if array.dtype.kind not in "iu":
            raise TypeError(f"{name} must hold integers of up to 64 bits, not {array.dtype}")
        # Only one of the two ends can be out of range.
        integer(f"each of {name}", array.min() if array.dtype.kind == "i" else array.max(), 0)
    return np.require(array, np.int64, ["C", "A", "E"])
