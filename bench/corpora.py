"""Makes the large corpora of the benchmark, as JSONL."""

import json
import random
import string
import tarfile
from collections.abc import Iterator
from pathlib import Path

LETTERS = string.ascii_letters.encode()


def kernel(archive: Path) -> Iterator[bytes]:
    """A line for each file of the kernel's source that is UTF-8."""
    with tarfile.open(archive, "r|xz") as members:
        for member in members:
            contents = members.extractfile(member) if member.isfile() else None
            try:
                text = contents.read().decode() if contents else ""
            except UnicodeDecodeError:
                continue
            if text:
                yield json.dumps({"path": member.name, "text": text}).encode() + b"\n"


def planted(english: Path, size: int, context: int = 0) -> Iterator[bytes]:
    """Lines of `size` bytes in all.

    A document is 1 to 7 kB of `english` under a cipher of its own, so it has real text's repeats within, and hardly
    any with others. One in ten is a copy of any earlier document, and two in ten quote one. Each also has the same
    `context` bytes in its middle.
    """
    plain = bytes(byte if 32 <= byte < 127 and byte not in b'"\\' else 32 for byte in range(256))
    text = b" ".join(english.read_bytes().translate(plain).split())
    draw = random.Random(1)
    ciphers = [
        bytes.maketrans(LETTERS, bytes(draw.sample(LETTERS, len(LETTERS)))) for _ in range(1 << 16)
    ]

    def own(number: int) -> bytes:
        start = number * 2654435761 % (len(text) - 7000)
        return text[start : start + 1000 + number * 40503 % 6000].translate(ciphers[number % 65521])

    number = 0
    while size > 0:
        kind, earlier = draw.random(), own(draw.randrange(number + 1))
        document = earlier if kind < 0.1 else own(number)
        if kind > 0.8:
            document += earlier[draw.randrange(500) :][: draw.randrange(100, 2000)]
        document = document[:500] + text[5000 : 5000 + context] + document[500:]
        line = b'{"id":%d,"text":"%b"}\n' % (number, document)
        number, size = number + 1, size - len(line)
        yield line


def kept(path: Path, lines: Iterator[bytes]) -> Path:
    """`path`, which gets the `lines` unless an earlier run has made it."""
    if not path.exists():
        draft = path.with_suffix(".part")
        with draft.open("wb") as out:
            out.writelines(lines)
        draft.rename(path)
    return path
