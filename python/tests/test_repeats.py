"""Repeats against a set of all windows, for lists and Arrow arrays, and beside the command."""

import gzip
import json
import random
import tracemalloc
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pytest
import tausync
from conftest import command


def utf8(text):
    return text.encode("utf-8", "surrogatepass") if isinstance(text, str) else text or b""


def corpus(seed, letters='ab\n"éè€₭😀😁'):
    rng = random.Random(seed)
    phrases = ["".join(rng.choices(letters, k=rng.randrange(30))) for _ in range(25)]
    return ["".join(rng.choices(phrases, k=rng.randrange(5))) for _ in range(60)]


def covered(texts, length, keep="first", against=None):
    """For each text, whether each byte lies in a repeated window."""

    def windows(text):
        return [utf8(text)[at : at + length] for at in range(len(utf8(text)) - length + 1)]

    every = [window for text in texts for window in windows(text)]
    seen, flags = {w for text in against or [] for w in windows(text)}, []
    for text in texts:
        flags.append([False] * len(utf8(text)))
        for at, window in enumerate(windows(text)):
            if window in seen or (keep == "none" and every.count(window) > 1):
                flags[-1][at : at + length] = [True] * length
            if against is None:
                seen.add(window)
    return flags


def ranges(flags):
    rows = []
    for document, row in enumerate(flags):
        edges = [at for at, (a, b) in enumerate(zip([False, *row], [*row, False])) if a != b]
        rows += [(document, start, end) for start, end in zip(edges[::2], edges[1::2])]
    return rows


def left(text, flags):
    """A letter goes only if all its bytes do."""
    flags = iter(flags)
    return "".join(one for one in text if sum(next(flags) for _ in utf8(one)) < len(utf8(one)))


@pytest.mark.parametrize("length", [1, 7, 20])
def test_lists_follow_the_definition(length):
    texts, others = corpus(1, "ab€₭😀\ud800"), corpus(1, "ab€₭😀\ud800")[:3]
    for options in [{}, {"keep": "none"}, {"against": others}]:
        flags = covered(texts, length, **options)
        assert tausync.repeats(texts, length, threads=2, **options).tolist() == ranges(flags)
        assert tausync.dedup(iter(texts), length, **options) == list(map(left, texts, flags))
        raw = [bytes(b for b, cut in zip(utf8(t), f) if not cut) for t, f in zip(texts, flags)]
        assert tausync.dedup(list(map(utf8, texts)), length, **options) == raw


@pytest.mark.parametrize("kind", ["string", "large_string", "string_view", "binary", "dictionary"])
def test_arrow_arrays_give_the_same_as_lists(kind):
    texts = [utf8(text) if kind == "binary" else text for text in corpus(2)]
    array = pa.array(texts, "string" if kind in ("dictionary", "string_view") else kind)
    # These nulls still have their bytes.
    is_valid = pa.array([at % 7 != 3 for at in range(len(texts))]).buffers()[1]
    array = pa.Array.from_buffers(array.type, len(array), [is_valid, *array.buffers()[1:]])
    array = array.dictionary_encode() if kind == "dictionary" else array.cast(kind)
    chunked = pa.chunked_array([array[5:20], array[:0], array[20:]])
    for given in [array, array[9:50], chunked, pa.chunked_array([], array.type)]:
        listed = given.to_pylist()
        assert tausync.repeats(given, 9).tolist() == ranges(covered(listed, 9))
        result = tausync.dedup(given, 9, against=array[:4])
        result.validate(full=True)
        assert result.to_pylist() == tausync.dedup(listed, 9, against=array[:4].to_pylist())
        assert isinstance(result, pa.Array) == isinstance(given, pa.Array)


def test_an_arrow_array_is_not_copied():
    array = pa.array([random.Random(n).randbytes(1 << 20) for n in range(20)])
    tracemalloc.start()
    before = pa.default_memory_pool().total_bytes_allocated()
    assert len(tausync.repeats(array, 500)) == 0
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak + pa.default_memory_pool().total_bytes_allocated() - before < 1 << 20


@pytest.mark.parametrize("is_ascii", [True, False])
def test_the_command_agrees_on_jsonl(is_ascii):
    texts = corpus(3, "ab\n\\é€₭😀" + "\ud800" * is_ascii)
    lines = [
        json.dumps({"text": text, "score": float("nan")}, ensure_ascii=is_ascii) for text in texts
    ]
    Path("a.jsonl.gz").write_bytes(gzip.compress("\n".join(lines).encode()))
    rows = [tuple(map(int, row[1:])) for row in command("repeats a.jsonl.gz --min-len 11")]
    assert rows == tausync.repeats(pd.Series(texts, dtype=object), 11).tolist()
    command("dedup a.jsonl.gz --min-len 11 -o out")
    with gzip.open("out/a.jsonl.gz") as file:
        written = [json.loads(line)["text"] for line in file]
    assert written == [new for old, new in zip(texts, tausync.dedup(texts, 11)) if new or not old]


def test_mistakes_are_refused():
    table = pa.table({"text": ["a"]})
    for texts in ["one text", b"one", Path("a.jsonl"), {"text": []}, table, table.to_pandas()]:
        with pytest.raises(TypeError, match="a list of texts or one column"):
            tausync.repeats(texts, 5)
    for texts, cause in [([1], "not int"), ([("a",)], "not tuple"), (pa.array([1]), "not int64")]:
        with pytest.raises(TypeError, match=cause):
            tausync.dedup(texts, 5)
    for length, options in [(0, {}), (5, {"keep": "last"}), (5, {"keep": "first", "against": []})]:
        with pytest.raises(ValueError, match="min_len|keep"):
            tausync.repeats(["a"], length, **options)
    assert tausync.repeats([], 5).dtype.names == ("document", "start", "end")
