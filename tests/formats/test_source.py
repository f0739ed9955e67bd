"""However a file is saved, it reads the same."""

import bz2
import gzip
import lzma
import os
import signal
import threading

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import surfacelp
from surfacelp.formats import source, unpacking
from surfacelp.formats.names import Names
from surfacelp.formats.tokens import split_words

TEXTS = {
    "model.mps": "* café\nNAME t\nOBJSENSE\n MAX\nROWS\n N z\n L r\nCOLUMNS\n x z 3 r 2\nRHS\n b r 4\n"
    "BOUNDS\n UP b x 9\nENDATA\n",
    "model.lp": "\\ café\nMAXIMIZE\n 3 x\nSUBJECT TO\n r: 2 x <= 4\nBOUNDS\n x <= 9\nEND\n",
}
SAVES = {
    **{
        name: lambda text, name=name: text.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-32", "cp1252")
    },
    "utf-16-be": lambda text: f"\ufeff{text}".encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n") + "\x1a",
    "cr": lambda text: text.replace("\n", "\r"),
    "tabs": lambda text: text.replace(" ", "\t"),
    "no-break spaces": lambda text: text.replace(" ", "\xa0"),
    "blank lines": lambda text: "\n" + text.replace("\n", " \n\n \n"),
    "lower case": str.lower,
    "no last newline": str.rstrip,
    "gzip": lambda text: gzip.compress(text[:9].encode()) + gzip.compress(text[9:].encode()),
    "bzip2": lambda text: bz2.compress(text.encode("utf-16")),
    "xz": lambda text: lzma.compress(text.encode()),
}


@pytest.mark.parametrize("save", SAVES)
@pytest.mark.parametrize("name", TEXTS)
@pytest.mark.filterwarnings("error")
def test_the_way_of_saving_changes_nothing(read_text, assert_same, name, save):
    expected = surfacelp.Problem([3], [[2]], None, 4, 0, 9, "max", 0, ["r"], ["x"])
    assert_same(read_text(SAVES[save](TEXTS[name]), name), expected)
    assert_same(read_text(SAVES[save](TEXTS[name]), "no suffix"), expected)


@pytest.mark.parametrize("name", ["é", "größe", "crèéàme", "cœur€"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("comments", [0, source.BLOCK_BYTES // 2], ids=["short", "after blocks of ASCII"])
def test_names_read_the_same_as_windows_saves_them(read_text, recwarn, name, encoding, comments):
    text = "min\r\n a\r\n" + "\\\r\n" * comments + f" + {name}\r\nend"
    assert read_text(text.encode(encoding)).col_names == ["a", name]
    assert ["read as cp1252" in str(it.message) for it in recwarn] == [True] * (encoding == "cp1252")


def test_names_in_an_unknown_encoding_stay_distinct(read_text):
    with pytest.warns(UserWarning, match="read as latin-1"):
        assert read_text(b"min\n x\x81 + 2 x\x8d\nend").c.tolist() == [1, 2]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_lines_are_counted_with_any_newline(read_text, newline):
    with pytest.raises(surfacelp.InputError, match="line 11: '4,0'"):
        read_text(TEXTS["model.mps"].replace("r 4", "r 4,0").replace("\n", newline).encode("utf-16"))


@pytest.mark.parametrize(
    "content, message",
    [
        (b" \n", "is empty"),
        (b"NAME\n\0\0\0", "line 2: a null byte"),
        (b"\xef\xbb\xbf", "is empty"),
        ("NAME".encode("utf-16-le"), "line 1: a null byte.*save it as UTF-8"),
        (b"PK\x03\x04", "unpack it first"),
        (b"Dear reader", "none of the formats"),
        *((codec.compress(b"NAME\n" * 99)[:-9], "damaged or cut short") for codec in (gzip, bz2, lzma)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unreadable_files(read_text, content, message):
    with pytest.raises(surfacelp.InputError, match=f"model.txt.*{message}"):
        read_text(content, "model.txt")


def test_bad_paths(tmp_path):
    for path, message in ((tmp_path / "no.mps", "No such file"), (tmp_path, "Cannot read"), (3, "must name")):
        with pytest.raises(surfacelp.InputError, match=message):
            surfacelp.read(path)


@pytest.mark.parametrize("codec", [gzip, bz2, lzma])
def test_a_bomb_is_refused_long_before_its_end(tmp_path, codec):
    (tmp_path / "bomb.mps").write_bytes(codec.compress(b" " * 4_000_000) * 1000)
    with pytest.raises(surfacelp.InputError, match="decompression bombs"):
        surfacelp.read(tmp_path / "bomb.mps")


@pytest.mark.parametrize("save", [bytes, gzip.compress])
def test_the_size_limit_holds_for_the_text(read_text, monkeypatch, save):
    monkeypatch.setattr(unpacking, "MOST_BYTES", 1000)
    with pytest.raises(surfacelp.InputError, match="size limit is 1,000 bytes"):
        read_text(save(b"\n" * 1001))


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_can_be_read(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    content = gzip.compress(TEXTS["model.lp"].encode())
    threading.Thread(target=(tmp_path / "pipe").write_bytes, args=[content], daemon=True).start()
    assert surfacelp.read(tmp_path / "pipe").c.tolist() == [3]


def words_of(text):
    return split_words(source.Source(source.TextFile("words"), text.encode()), b"*")[0]


@given(
    st.lists(
        st.from_regex(
            r"[-+]?([0-9]{1,25}\.?|[0-9]{0,9}\.[0-9]{1,25})([eEdD][-+]?[0-9]{1,3})?", fullmatch=True
        )
    )
)
@settings(derandomize=True, database=None, deadline=None, max_examples=60)
def test_numbers_are_rounded_correctly(words):
    words += ["9007199254740993", "4.9e-324", "1e23", "1e99999999999", "0." + "0" * 400 + "1e401"]
    values = words_of(" ".join(words)).numbers(range(len(words)), finite=False)
    assert values.tolist() == [float(word.lower().replace("d", "e")) for word in words]


def test_names_are_numbered_by_first_appearance():
    names = [f"{'long' * (k % 5)}{k % 3001}" for k in range(20_000)]
    words = words_of(" ".join([*names, "absent"]))
    table = Names(words.file)
    ids = [*table.add(words, range(7)), *table.add(words, range(7, len(names)))]
    distinct = table.strings()
    assert distinct == list(dict.fromkeys(names)) and [distinct[k] for k in ids] == names
    assert table.find(words, [1, len(names)]).tolist() == [1, -1]


def test_token_numbers_are_checked():
    for token in (-1, 2):
        with pytest.raises(IndexError):
            words_of("1 2").numbers([token])


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs interval timers")
def test_the_tokenizer_answers_signals_as_it_goes():
    text, calls = source.Source(source.TextFile("words"), b"x " * 10_000_000), []
    previous = signal.signal(signal.SIGVTALRM, lambda *_: calls.append(1))
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.001, 0.001)
    try:
        split_words(text, b"*")
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
    # Signals that arrive while compiled code ignores them collapse into one.
    assert len(calls) > 2
