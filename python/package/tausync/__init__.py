"""String synchronizing sets, and exact matches, repeats, patches and chunks that are built on them.

A *text* is one of two things:

- `bytes`, or any other contiguous buffer, is raw, and positions count its bytes. A call reads it in
  place, so do not change it meanwhile. `Index`, `Lce` and `Reference` copy one that is writable.
- A `str` is a sequence, and is read as the command reads FASTA. Case does not matter. Spaces and
  line ends are left out, and positions do not count them. Only to `repeats` and `dedup`, a `str` is
  prose, as UTF-8.

Long calls release the interpreter's lock. Bad input raises `ValueError` or `TypeError`.

>>> import tausync
>>> old = b"the quick brown fox jumps over the lazy dog"
>>> tausync.patch(old, tausync.diff(old, old + b"s")) == old + b"s"
True
"""

# No module imports NumPy before it needs it. That keeps the start of the command quick.
from tausync import _native
from tausync._chunks import Chunks, chunks
from tausync._corpus import dedup_files, repeats_files
from tausync._firmware import Firmware, PatchInfo, describe_patch, read_firmware
from tausync._lce import Lce
from tausync._matches import Reference, matches
from tausync._native import NotSynchronizing
from tausync._patches import diff, diff_files, patch, patch_files, patch_in_place
from tausync._repeats import dedup, repeats
from tausync._sampling import (
    Index,
    SampleBatch,
    SeedBatch,
    Seeds,
    runs,
    sample,
    sample_many,
    seeds,
    seeds_many,
    verify,
)
from tausync._sequences import SequenceFile, Sequences, read_sequences
from tausync._stored import StoredSet, load, load_all

__version__: str = _native.VERSION

__all__ = [
    "Chunks",
    "Firmware",
    "Index",
    "Lce",
    "NotSynchronizing",
    "PatchInfo",
    "Reference",
    "SampleBatch",
    "SeedBatch",
    "Seeds",
    "SequenceFile",
    "Sequences",
    "StoredSet",
    "chunks",
    "dedup",
    "dedup_files",
    "describe_patch",
    "diff",
    "diff_files",
    "load",
    "load_all",
    "matches",
    "patch",
    "patch_files",
    "patch_in_place",
    "read_firmware",
    "read_sequences",
    "repeats",
    "repeats_files",
    "runs",
    "sample",
    "sample_many",
    "seeds",
    "seeds_many",
    "verify",
]
