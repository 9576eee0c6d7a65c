"""Names for the package's annotations. They exist only for a type checker."""

import os
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from typing_extensions import Buffer

Raw: TypeAlias = Buffer | NDArray[Any]
Text: TypeAlias = str | Raw
Records: TypeAlias = Text | Sequence[Text]
Path: TypeAlias = str | os.PathLike[str]
# An output, the inputs that it must not replace, and the file whose execute bits it takes.
Paths: TypeAlias = tuple[str, tuple[str, str], str | None]
One: TypeAlias = int | np.integer[Any]
Many: TypeAlias = NDArray[np.integer[Any]] | Sequence[int]

Integers: TypeAlias = NDArray[np.int64]
Keys: TypeAlias = NDArray[np.uint64]
Strands: TypeAlias = NDArray[np.int8]
Table: TypeAlias = NDArray[np.void]
