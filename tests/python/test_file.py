# SPDX-License-Identifier: BSD-2-Clause
"""ZpzFile and open()."""

import io
import os
import random
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import fsspec
import pytest
import zpz


class CountingFile(io.BytesIO):
    count = 0

    def read(self, size: int | None = -1) -> bytes:
        data = super().read(size)
        self.count += len(data)
        return data

    read1 = read


class Unseekable(io.RawIOBase):
    """It also moves only a few bytes at a time."""

    def __init__(self, data: bytes = b"") -> None:
        self.inner = io.BytesIO(data)

    def readinto(self, buffer: memoryview) -> int:
        return self.inner.readinto(memoryview(buffer)[:1000])

    def write(self, data: bytes) -> int:
        return self.inner.write(data[:1000])


@pytest.mark.parametrize("spell", [str, os.fsencode, Path])
def test_a_named_file(
    tmp_path: Path, table: bytes, command: Callable[..., bytes], spell: Callable[[Path], str]
) -> None:
    path = tmp_path / "a.zpz"
    with zpz.open(spell(path), "xb", level=3) as file:
        assert (file.writable(), file.readable(), file.seekable()) == (True, False, False)
        assert file.write(table[:1000]) == file.tell() == 1000
        file.writelines([table[1000:2000], table[2000:]])
        assert (file.mode, os.fspath(file.name)) == ("wb", os.fspath(spell(path)))
        descriptor = file.fileno()
    assert path.read_bytes() == command(table, "-3")
    with pytest.raises(OSError):
        os.fstat(descriptor)
    with zpz.open(spell(path)) as file:
        assert (file.writable(), file.readable(), file.seekable()) == (False, True, True)
        assert (file.mode, file.read(), file.read()) == ("rb", table, b"")
    with pytest.raises(FileExistsError):
        zpz.open(path, "x")


def test_append_and_truncate(tmp_path: Path) -> None:
    path = tmp_path / "a.zpz"
    for mode, expected in (("a", b"a"), ("ab", b"aab"), ("w", b"w")):
        with zpz.open(path, mode) as file:
            file.write(mode.encode())
        with zpz.open(path) as file:
            assert file.read() == expected


@pytest.mark.parametrize(
    ("mode", "options", "error"),
    [
        *[(mode, {}, ValueError) for mode in ("", "r+", "wbb", "wbt", "wtt", "rw", "U")],
        ("w", {"level": 99}, ValueError),
        ("w", {"encoding": "utf-8"}, ValueError),
        ("w", {"newline": ""}, ValueError),
        ("wt", {"encoding": "no such"}, LookupError),
        ("wt", {"newline": "x"}, ValueError),
        ("r", {"level": 1}, ValueError),
        ("a", {"format": "bzz"}, ValueError),
        ("w", {"colour": 1}, TypeError),
    ],
)
def test_bad_arguments_harm_no_file(
    tmp_path: Path, mode: str, options: dict[str, int], error: type[Exception]
) -> None:
    (tmp_path / "a").write_bytes(b"precious")
    with pytest.raises(error):
        zpz.open(tmp_path / "a", mode, **options)
    assert (tmp_path / "a").read_bytes() == b"precious"


def test_wrong_use() -> None:
    with pytest.raises(TypeError):
        zpz.ZpzFile(1.5)
    beneath = io.BytesIO(zpz.compress(b"data"))
    reader, writer = zpz.ZpzFile(beneath), zpz.ZpzFile(io.BytesIO(), "w")
    for call in (writer.read, writer.peek, lambda: writer.seek(0), lambda: reader.write(b"")):
        with pytest.raises(io.UnsupportedOperation):
            call()
    for file in (reader, writer):
        file.close()
        file.close()
        assert file.closed
        for call in (file.read, file.tell, file.flush, file.fileno, file.readable):
            with pytest.raises(ValueError):
                call()
    assert not beneath.closed


def test_ways_of_reading(table: bytes) -> None:
    file = zpz.ZpzFile(io.BytesIO(zpz.compress(table[:500]) + zpz.compress(table[500:], 1)))
    buffer = bytearray(1000)
    assert table.startswith(file.peek()) and file.peek() and file.tell() == 0
    pieces = [file.read(0), file.read(3), file.readline(), file.readline(2), file.read1(7)]
    assert file.readinto(buffer) == 1000
    assert b"".join([*pieces, buffer, next(file), *file.readlines()]) == table
    assert file.peek() == b""


@pytest.mark.parametrize("options", [{}, {"format": "bzz"}, {"zpz_dict": zpz.ZpzDict(b"Oslo,")}])
def test_seeks_agree_with_a_plain_file(table: bytes, options: dict[str, str]) -> None:
    table = table[:200000]
    beneath = io.BytesIO(b"prefix" + zpz.compress(table, block_size=1 << 16, **options))
    beneath.seek(6)
    file, plain, rng = zpz.ZpzFile(beneath, **options), io.BytesIO(table), random.Random(1)
    for _ in range(40):
        whence = rng.randrange(3)
        offset = rng.randrange(len(table)) - (0, plain.tell(), len(table))[whence]
        size = rng.choice([1, 100, 70000])
        assert file.seek(offset, whence) == plain.seek(offset, whence)
        assert (file.read(size), file.tell()) == (plain.read(size), plain.tell())
    assert file.seek(10**9) == len(table)
    assert file.seek(-(10**9), io.SEEK_END) == 0


def test_a_seek_reads_only_its_blocks(table: bytes) -> None:
    beneath = CountingFile(zpz.compress(table * 10, 1, block_size=1 << 16))
    file = zpz.ZpzFile(beneath)
    file.seek(7 * len(table))
    assert file.read(100) == table[:100]
    assert beneath.count < len(beneath.getvalue()) / 10


def test_a_cut_file_gives_its_whole_blocks_and_then_raises(table: bytes) -> None:
    file = zpz.ZpzFile(io.BytesIO(zpz.compress(table, 1, block_size=1 << 16)[:-20000]))
    assert file.read(600000) == table[:600000]
    assert file.seek(10) == 10 and file.read(10) == table[10:20]
    with pytest.raises(EOFError):
        file.read()
    with pytest.raises(EOFError):
        zpz.ZpzFile(io.BytesIO()).read()


def test_damage_raises_by_the_index_too(table: bytes) -> None:
    coded = bytearray(zpz.compress(table, 1, block_size=1 << 16))
    coded[100] ^= 1
    file = zpz.ZpzFile(io.BytesIO(coded))
    file.seek(-10, io.SEEK_END)
    assert file.read() == table[-10:]
    for _ in range(2):
        file.seek(0)
        with pytest.raises(zpz.ZpzError, match="damaged"):
            file.read(1)


@pytest.mark.parametrize("target", [(900000, io.SEEK_SET), (0, io.SEEK_END)])
def test_a_failed_seek_does_not_move(table: bytes, target: tuple[int, int]) -> None:
    coded = zpz.compress(table, 1, block_size=1 << 16)
    file = zpz.ZpzFile(io.BytesIO(coded[: len(coded) * 2 // 3]))
    assert file.read(10) == table[:10]
    with pytest.raises(EOFError):
        file.seek(*target)
    assert file.tell() == 10
    assert file.read(300000) == table[10:300010]


def test_the_error_of_a_file_object_comes_through(table: bytes) -> None:
    beneath = CountingFile(zpz.compress(table, 1, block_size=1 << 16))
    file = zpz.ZpzFile(beneath)
    file.seek(-10, io.SEEK_END)
    beneath.read = lambda _: 1 / 0
    with pytest.raises(ZeroDivisionError):
        file.read()


def test_a_file_that_cannot_seek(table: bytes) -> None:
    sink = Unseekable()
    with zpz.open(sink, "w", level=1) as file:
        file.write(table)
    with zpz.open(Unseekable(sink.inner.getvalue())) as file:
        assert not file.seekable() and file.read() == table


def test_a_flushed_line_comes_through_a_pipe() -> None:
    read_end, write_end = os.pipe()
    with open(read_end, "rb") as source, open(write_end, "wb") as sink:
        reader = zpz.open(source, "rt", encoding="ascii", threads=2)
        with zpz.open(sink, "wt", encoding="ascii") as writer:
            for line in ("first\n", "second\n"):
                print(line, end="", file=writer, flush=True)
                assert reader.readline() == line


def test_a_failed_write_leaves_a_stream_that_is_cut(table: bytes) -> None:
    class Failing(io.BytesIO):
        def write(self, data: bytes) -> int:
            if 30000 < self.tell() < 10**6:
                self.seek(10**6)
                raise OSError("no space")
            return super().write(data)

    sink = Failing()
    with pytest.raises(OSError, match="no space"), zpz.open(sink, "w", block_size=1 << 16) as file:
        file.write(table)
    with pytest.raises(EOFError):
        zpz.decompress(sink.getvalue())


def test_text_mode(tmp_path: Path) -> None:
    path = tmp_path / "a.zpz"
    with zpz.open(path, "wt", encoding="utf-16-le", newline="\r\n") as file:
        file.write("Malmö\n")
    assert path.read_bytes() == zpz.compress("Malmö\r\n".encode("utf-16-le"), full_header=True)
    with zpz.open(path, "rt", encoding="utf-16-le") as file:
        assert list(file) == ["Malmö\n"]
    with zpz.open(path, "rt", encoding="ascii", errors="ignore", newline="") as file:
        assert file.read().replace("\0", "") == "Malm\r\n"


@pytest.mark.parametrize("target", ["path", "open(path, 'wb')"])
@pytest.mark.parametrize(("mode", "data"), [("wb", b"data"), ("wt", "data")])
@pytest.mark.parametrize(
    "ending",
    [
        "cycle = [file]; cycle.append(cycle)",
        "cycle = [file]; cycle.append(cycle); del file, cycle; gc.collect(); os._exit(0)",
        "os.wait() if os.fork() else sys.exit()",
    ],
)
def test_a_file_left_open_is_finished_once(
    tmp_path: Path, target: str, mode: str, data: str | bytes, ending: str
) -> None:
    script = f"""
import gc, os, sys
sys.modules["fsspec"] = None
import zpz
path = sys.argv[1]
file = zpz.open({target}, {mode!r})
file.write({data!r})
{ending}
"""
    subprocess.run([sys.executable, "-c", script, tmp_path / "a"], check=True)
    assert zpz.decompress((tmp_path / "a").read_bytes()) == b"data"


def test_an_interrupted_read_does_not_go_on_with_a_gap(table: bytes) -> None:
    class Interrupted(io.BytesIO):
        calls = 0

        def read1(self, size: int = -1) -> bytes:
            self.calls += 1
            if self.calls == 5:
                raise KeyboardInterrupt
            return self.read(30000)

    file = zpz.ZpzFile(Interrupted(zpz.compress(table, 1, block_size=1 << 16)))
    with pytest.raises(KeyboardInterrupt):
        file.read()
    with pytest.raises(ValueError, match="half way"):
        file.read()


def test_a_full_pipe_that_does_not_block_raises() -> None:
    read_end, write_end = os.pipe()
    os.set_blocking(write_end, False)
    with open(read_end, "rb"), open(write_end, "wb", buffering=0) as sink:
        file = zpz.open(sink, "w", level=1)
        file.write(random.Random(1).randbytes(200000))
        with pytest.raises(BlockingIOError):
            file.close()


def test_closing_stores_the_file_of_a_file_system() -> None:
    """Object stores upload on close, and a failure must not be left to the collector."""

    class Upload(io.BytesIO):
        def close(self) -> None:
            super().close()
            raise OSError("upload failed")

    class Store(fsspec.AbstractFileSystem):
        def _open(self, path: str, **_: object) -> Upload:
            return Upload()

    file = Store().open("a", "wb", compression="zpz")
    with pytest.raises(OSError, match="upload failed"):
        file.close()


def test_a_file_system_may_keep_what_it_is_given(table: bytes) -> None:
    parts = []

    class Upload(io.BytesIO):
        def write(self, data: bytes) -> int:
            parts.append(data)
            return len(data)

    class Store(fsspec.AbstractFileSystem):
        def _open(self, path: str, **_: object) -> Upload:
            return Upload()

    with Store().open("a", "wb", compression="zpz") as file:
        for start in range(0, 3000, 1000):
            file.write(table[start : start + 1000])
            file.flush()
    assert zpz.decompress(b"".join(parts)) == table[:3000]


def test_none_stands_for_the_default() -> None:
    sink = io.BytesIO()
    for word in (b"one", b"two"):
        with zpz.open(sink, "a", full_header=None) as file:
            file.write(word)
    coded = sink.getvalue()
    assert coded.startswith(zpz.compress(b"one", full_header=True))
    assert zpz.decompress(coded, concatenated=None) == b"onetwo"
    assert zpz.open(io.BytesIO(coded), concatenated=None).read() == b"onetwo"
