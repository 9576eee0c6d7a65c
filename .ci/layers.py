"""Checks the order of the folders in src/, and that no files use each other in a circle.

Usage: python3 .ci/layers.py [SRC]

A file uses another if a path in its code leads to an item that the other defines. Re-exports are
followed, and are no use themselves. Comments and unit tests do not count.
"""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

# Each may use only those before it.
FOLDERS = ["base", "succinct", "sample", "search", "update", "cli"]

Module = tuple[str, ...]

NO_CODE = re.compile(r"""//[^\n]*|'(?:\\.|[^\\'])'|"(?:\\.|[^\\"])*\"""", re.DOTALL)
TESTS = re.compile(r"#\[cfg\((?:all\()?test\b[^\]]*\]\s*mod \w+ \{.*", re.DOTALL)
INLINE = re.compile(r"^(?:pub )?mod \w+ \{.*?^\}", re.DOTALL | re.MULTILINE)
USE = re.compile(r"\b(pub\s+)?use\s+([^;<]+);")
PATH = re.compile(r"(?<![\w:])\w+(?:::\w+)+")


def leaves(tree: str) -> Iterator[tuple[str, list[str]]]:
    """Give each name that the tree of a `use` brings in, and its path."""
    prefixes: list[list[str]] = [[]]
    for path, alias, end in re.findall(r"([\w:*]*)\s*(?:as\s+(\w+))?\s*([{},]|$)", tree):
        parts = prefixes[-1] + [part for part in path.split("::") if part not in ("", "self")]
        if end == "{":
            prefixes.append(parts)
        elif path:
            yield alias or parts[-1], parts
        if end == "}":
            prefixes.pop()


class Crate:
    """The files of a crate, by their modules."""

    def __init__(self, root: Path) -> None:
        self.files: dict[Module, Path] = {}
        self.names: dict[Module, dict[str, list[str]]] = {}
        self.paths: dict[Module, list[list[str]]] = {}
        for file in sorted(root.rglob("*.rs")):
            parts = file.relative_to(root).with_suffix("").parts
            if file.stem not in ("tests", "main"):
                self.add(parts[:-1] if file.stem in ("mod", "lib") else parts, file)

    def add(self, module: Module, file: Path) -> None:
        code = TESTS.sub("", NO_CODE.sub("", file.read_text()))
        code = re.sub(r"\bpub\([^)]*\)", "pub", code)
        # In a module within the file, the first `super` is the file itself.
        code = INLINE.sub(lambda inner: re.sub(r"(?<!::)super::", "self::", inner[0]), code)
        names: dict[str, list[str]] = {}
        paths = [path.split("::") for path in PATH.findall(USE.sub("", code))]
        for visibility, tree in USE.findall(code):
            for name, path in leaves(tree):
                names[name] = path
                if not visibility:
                    paths.append(path)
        self.files[module], self.names[module], self.paths[module] = file, names, paths

    def resolve(self, module: Module, path: list[str], is_start: bool = True) -> Module | None:
        """Give the module that defines the item which `path` names in `module`, if it is ours."""
        if not path:
            return None
        first, *rest = path
        if first in ("crate", "super"):
            return self.resolve(() if first == "crate" else module[:-1], rest, is_start=False)
        if (*module, first) in self.files:
            return self.resolve((*module, first), rest, is_start=False)
        imported = self.names[module].get(first)
        if imported and imported[0] != first:
            return self.resolve(module, imported + rest)
        return None if is_start else module

    def used_by(self, module: Module) -> set[Module]:
        used = (self.resolve(module, path) for path in self.paths[module])
        return {other for other in used if other and other != module}


def faults(crate: Crate) -> Iterator[str]:
    uses = {module: crate.used_by(module) for module in crate.files}
    if not any(uses.values()):
        yield "no file uses another; is this the folder src?"
    for module, file in crate.files.items():
        if file.parent == crate.files[()].parent:
            continue
        if module[0] not in FOLDERS:
            yield f"{file} lies in none of the folders {', '.join(FOLDERS)}"
            continue
        allowed = FOLDERS[: FOLDERS.index(module[0]) + 1]
        for other in sorted(other for other in uses[module] if other[0] not in allowed):
            yield f"{file} uses {crate.files[other]}, which lies in a later folder"
    while True:
        try:
            graphlib.TopologicalSorter(uses).prepare()
            return
        except graphlib.CycleError as error:
            circle = error.args[1][::-1]
            yield "a circle: " + " uses ".join(str(crate.files[module]) for module in circle)
            uses[circle[0]].remove(circle[1])


def main() -> int:
    crate = Crate(Path(sys.argv[1] if sys.argv[1:] else "src"))
    found = list(faults(crate))
    print("\n".join(found) or f"{len(crate.files)} files keep the order, and form no circle")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
