"""Living in an interpreter: no copies, the lock, Ctrl-C, a lack of memory, and the command."""

import doctest
import importlib
import pkgutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
import tausync
from conftest import COMMAND, INSTALLED, command, genome, run_python

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it uses Linux's limits and signals")

LIMIT = """
import resource, numpy as np, tausync
def allow(more):
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + more, resource.RLIM_INFINITY))
data = np.random.default_rng(1).integers(0, 256, 48 << 20, np.uint8)
"""


@on_linux
def test_raw_inputs_are_not_copied():
    calls = """
allow(len(data) // 2)
positions = tausync.sample(data, 4096)
tausync.verify(data, 4096, positions)
tausync.sample(data, 4096, "thin"), tausync.runs(data, 999, 9), tausync.chunks(data, 8192)
tausync.Lce(memoryview(data).toreadonly(), 4096), tausync.matches(data, data, 9000)
tausync.diff(data, data[:99999], "tsp", memory=29 << 20)
print("done")
"""
    assert run_python(LIMIT + calls) == "done\n"


@on_linux
def test_a_lack_of_memory_is_a_memory_error():
    calls = """
update, letters = tausync.diff(data, data, "tsp"), "ACGT" * (12 << 20)
small = tausync.diff(data[:99], data[:999])
for more, call in [
    (16 << 20, lambda: tausync.sample(data, 1)),
    (16 << 20, lambda: tausync.seeds_many([letters], 1)),
    (16 << 20, lambda: tausync.Index(data)),
    (16 << 20, lambda: tausync.Lce(letters)),
    (16 << 20, lambda: tausync.Reference(data, 8, threads=2)),
    (16 << 20, lambda: tausync.matches(data[:99999], data[:999999], 1)),
    (16 << 20, lambda: tausync.diff(data, data)),
    (16 << 20, lambda: tausync.patch(data, update)),
    (1 << 20, lambda: tausync.diff(b"a", b"b")),
    (1 << 20, lambda: tausync.patch(data[:99], small)),
]:
    # The allocator may have kept freed memory, which a call could use beyond the limit.
    allow(1 << 19)
    held = []
    try:
        while True:
            held.append(bytes(1 << 20))
    except MemoryError:
        allow(more)
    try:
        call()
        print("passed")
    except MemoryError:
        print("refused")
    del held
"""
    assert run_python(LIMIT + calls).split() == ["refused"] * 10


DATA = np.random.default_rng(2).integers(0, 4, 8 << 20, np.uint8)


@pytest.mark.parametrize(
    "call",
    [
        lambda: tausync.sample(DATA, 4),
        lambda: tausync.sample(DATA, 512, "thin"),
        lambda: tausync.seeds(DATA, 64),
        lambda: tausync.Index(DATA),
        lambda: tausync.Lce(DATA, 32),
        lambda: tausync.runs(DATA, 12, 4),
        lambda: tausync.matches(DATA, DATA, 50),
        lambda: tausync.diff(DATA, DATA, "tsp"),
        lambda: tausync.chunks(DATA, 64),
    ],
)
def test_another_thread_runs_during_a_call(call):
    # With this interval, a thread keeps the lock until it gives it up.
    interval, events, ready = sys.getswitchinterval(), [], threading.Event()
    sys.setswitchinterval(1000)
    try:
        other = threading.Thread(target=lambda: (ready.wait(), events.append("other")))
        other.start()
        ready.set()
        call()
        events.append("call")
        other.join()
    finally:
        sys.setswitchinterval(interval)
    assert events == ["other", "call"]


@on_linux
@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    "call",
    [
        "tausync.matches(data[:99], zeros, 5000, threads=threads)",
        "tausync.Reference(zeros, 5000, threads=threads)",
        "tausync.diff(data[:99], zeros, threads=threads)",
        "tausync.diff(zeros, data[:99], 'tsp', threads=threads)",
    ],
)
def test_ctrl_c_ends_a_call_that_would_take_minutes(call, threads):
    code = f"""
import mmap, os, signal, threading, tausync
data, threads = os.urandom(99), {threads}
zeros = mmap.mmap(-1, 1 << 37, mmap.MAP_PRIVATE, mmap.PROT_READ)
threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
signal.signal(signal.SIGINT, signal.default_int_handler)
# If the call goes on, the alarm ends the process.
signal.alarm(20)
try:
    {call}
except KeyboardInterrupt:
    zeros.close()
    print("interrupted")
"""
    assert run_python(code) == "interrupted\n"


@pytest.mark.parametrize(
    "call",
    [
        "tausync.sample_many(iter(slow, None), 9)",
        "tausync.chunks(types.SimpleNamespace(read=slow), 64)",
        "sys.meta_path.insert(0, types.SimpleNamespace(find_spec=slow)); tausync.sample(b'a', 9)",
    ],
)
def test_a_daemon_thread_in_a_call_lets_the_interpreter_exit(call):
    code = f"""
import sys, threading, time, types, tausync
inside = threading.Event()
def slow(*_):
    inside.set()
    while True:
        time.sleep(0.001)
def work():
    {call}
class SlowExit:
    def __del__(self, sleep=time.sleep):
        sleep(0.2)
sys.modules["slow_exit"] = SlowExit()
threading.Thread(target=work, daemon=True).start()
inside.wait()
print("exiting")
"""
    assert run_python(code) == "exiting\n"


def test_the_installed_command_is_the_command():
    Path("a.bin").write_bytes(genome(9000, 1).encode())
    Path("none.txt").write_text("0\n")
    lines = ["--version", "--help", "build a.bin --tau 9", "verify a.bin none.txt --tau 9", "runs"]
    for line, status in zip(lines, [0, 0, 0, 1, 2], strict=True):
        outcomes = set()
        for program in ([COMMAND], [INSTALLED], [sys.executable, "-m", "tausync"]):
            ended = subprocess.run([*program, *line.split()], capture_output=True, check=False)
            outcomes.add((ended.returncode, ended.stdout, ended.stderr))
        assert [outcome[0] for outcome in outcomes] == [status]
    assert command("--version") == [["tausync", tausync.__version__]]
    assert run_python("import sys, tausync; print('numpy' in sys.modules)") == "False\n"


@on_linux
def test_ctrl_c_ends_the_installed_command():
    Path("a.bin").write_bytes(b"aaaa")
    # A job in the background would inherit an order to ignore the signal.
    line = ["env", "--default-signal=INT", INSTALLED, "lce", "a.bin"]
    with subprocess.Popen(
        line, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0
    ) as process:
        process.stdin.write(b"0 1\n")
        assert process.stdout.readline() == b"3\n"
        process.send_signal(signal.SIGINT)
        assert process.wait(20) == -signal.SIGINT


def test_the_examples_in_the_docs_hold():
    Path("genome.fa").write_text(f">chr1\n{genome(4000, 1)}\n>chr2\nACGT\n")
    command("build genome.fa --tau 32 -o genome.tsy")
    reads = {"first": "GATTACAGGTCC", "second": "GGACCTGTAATC"}
    Path("reads.fq").write_text("".join(f"@{n}\n{s}\n+\n{'I' * 12}\n" for n, s in reads.items()))
    names = [f"tausync.{module.name}" for module in pkgutil.iter_modules(tausync.__path__)]
    modules = [tausync, *map(importlib.import_module, names)]
    results = [doctest.testmod(module, optionflags=doctest.ELLIPSIS) for module in modules]
    manual = Path(__file__).parents[2] / "docs" / "python.md"
    results.append(doctest.testfile(str(manual), module_relative=False))
    assert sum(result.failed for result in results) == 0 < results[-1].attempted
