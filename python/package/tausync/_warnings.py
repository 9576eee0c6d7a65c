"""Warnings that point at the caller's line."""

import sys
import warnings


def warn(message: str) -> None:
    """Give a `UserWarning` at the first frame outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
