"""The command that the package is compared with, and texts for both."""

import os
import random
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

INSTALLED = Path(sysconfig.get_path("scripts")) / "tausync"

# CI names the command that cargo has built.
COMMAND = os.environ.get("TAUSYNC", INSTALLED)


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def command(line, stdin=None):
    """The lines that the command prints, each as a list of its fields."""
    ended = subprocess.run(
        [COMMAND, *line.split()], input=stdin, capture_output=True, text=True, check=False
    )
    assert ended.returncode == 0, ended.stderr
    return [row.split() for row in ended.stdout.splitlines()]


def run_python(code):
    """What `code` prints in an interpreter of its own."""
    ended = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, timeout=100, check=False
    )
    assert ended.returncode == 0, ended.stderr
    return ended.stdout


def bases(length, seed):
    return "".join(random.Random(seed).choices("ACGT", k=length))


def genome(length, seed):
    """Bases in both cases, with a gap, other letters, a tandem repeat and a passage that recurs."""
    plain, part = bases(length, seed), length // 4
    oddities = "N" * 300 + "RYuU*-" + "CA" * 200 + plain[:500]
    return plain[:part] + plain[part : 2 * part].lower() + oddities + plain[2 * part :]


def reverse_complement(letters):
    return letters.upper()[::-1].translate(str.maketrans("ACGTURY", "TGCAAYR"))


def write_fasta(name, sequences):
    Path(name).write_text("".join(f">{n}\n{one}\n" for n, one in enumerate(sequences)))
