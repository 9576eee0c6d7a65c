"""Writes a patch with HDiffPatch, and prints the seconds that making it took.

Usage: hdiff.py lzma2|lite OLD NEW PATCH
"""

import sys
import time
from pathlib import Path

import hdiffpatch


def main(kind: str, old_path: str, new_path: str, patch_path: str) -> None:
    old, new = Path(old_path).read_bytes(), Path(new_path).read_bytes()
    start = time.perf_counter()
    if kind == "lite":
        small = hdiffpatch.TuzConfig(dict_size=4096)
        patch = hdiffpatch.diff_lite(old, new, compression=small, validate=False)
    else:
        patch = hdiffpatch.diff(old, new, compression="lzma2", validate=False)
    print(time.perf_counter() - start)
    Path(patch_path).write_bytes(patch)


if __name__ == "__main__":
    main(*sys.argv[1:])
