# SPDX-License-Identifier: BSD-2-Clause
"""compress(), decompress(), and the two classes behind them."""

import array
import ctypes
import json
import pickle
import random
import signal
import subprocess
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import pytest
import zpz

Command = Callable[..., bytes]


@pytest.mark.parametrize("size", [0, 1, 200, 2048, 2049, 16384, 16385, 65537, 262144, 262145])
def test_the_command_writes_and_reads_the_same(table: bytes, command: Command, size: int) -> None:
    coded = zpz.compress(table[:size])
    assert zpz.compress(table[:size], full_header=True) == command(table[:size])
    assert command(coded, "-d") == table[:size]
    assert zpz.decompress(coded) == table[:size]


@pytest.mark.parametrize("size", [16384, 16385])
def test_a_short_frame_may_hold_much(size: int) -> None:
    assert zpz.decompress(zpz.compress(bytes(size))) == bytes(size)


def test_options_are_named_as_in_c(table: bytes, command: Command) -> None:
    coded = zpz.compress(table, 2, block_size="64K", parity=5, window=0, threads=2, verify=True)
    assert coded == command(table, "-2", "--block-size=64K", "--parity=5", "--long=0")
    assert zpz.decompress(coded, threads=2) == table


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"level": 10}, ValueError),
        ({"method": "deflate"}, ValueError),
        ({"format_version": 1, "parity": 2}, ValueError),
        ({"level": 1.5}, TypeError),
        ({"colour": 1}, TypeError),
        ({"zpz_dict": b"bytes"}, TypeError),
    ],
)
def test_bad_options(options: dict[str, int], error: type[Exception]) -> None:
    with pytest.raises(error):
        zpz.compress(b"data", **options)


@pytest.mark.parametrize("name", ["bzz", "compress", "tiff", "pdf", "gif"])
def test_other_formats(table: bytes, command: Command, name: str) -> None:
    coded = zpz.compress(table[:50000], format=name)
    assert coded == command(table[:50000], "-F", name)
    assert zpz.decompress(coded, format=name) == table[:50000]
    decompressor = zpz.ZpzDecompressor(format=name)
    assert decompressor.decompress(coded) + decompressor.finish() == table[:50000]
    assert decompressor.eof
    with pytest.raises(ValueError):
        zpz.ZpzCompressor(format=name).flush(zpz.ZpzCompressor.SYNC)


def test_gzip_reads_the_compress_format(table: bytes) -> None:
    coded = zpz.compress(table, format="compress")
    assert subprocess.check_output(["gzip", "-dc"], input=coded) == table


def test_any_buffer_will_do(table: bytes) -> None:
    numbers = array.array("d", range(1000))
    for data in (bytearray(table), numbers, memoryview(table)[::2], memoryview(table)[:99:2]):
        assert zpz.decompress(bytearray(zpz.compress(data))) == bytes(data)
    for function in (zpz.compress, zpz.decompress):
        with pytest.raises(TypeError):
            function("text")


def exporter_of(data: bytes, on_release: Callable[[], object]) -> Any:
    """Through the C API, since a class can export a buffer only from Python 3.12 on."""
    api, pointer, number = ctypes.pythonapi, ctypes.c_void_p, ctypes.c_int

    class Slot(ctypes.Structure):
        _fields_ = (("id", number), ("function", pointer))

    class Spec(ctypes.Structure):
        _fields_ = (("name", ctypes.c_char_p), ("sizes_and_flags", number * 3), ("slots", pointer))

    @ctypes.PYFUNCTYPE(number, pointer, pointer, number)
    def get(owner: int, view: int, flags: int) -> Any:
        size = ctypes.c_ssize_t(len(data))
        return api.PyBuffer_FillInfo(pointer(view), pointer(owner), data, size, 1, flags)

    release = ctypes.PYFUNCTYPE(None, pointer, pointer)(lambda owner, view: on_release())
    slots = (Slot * 3)((1, ctypes.cast(get, pointer)), (2, ctypes.cast(release, pointer)))
    spec = Spec(b"test.Exporter", (0, 0, 0), ctypes.addressof(slots))
    kind = ctypes.PYFUNCTYPE(ctypes.py_object, pointer)(("PyType_FromSpec", api))(
        ctypes.addressof(spec)
    )
    kind.keeps_alive = (get, release, spec)
    return kind()


def test_releasing_a_buffer_may_call_the_package() -> None:
    inner: list[bytes] = []
    other = zpz.compress(b"other")
    coded = exporter_of(
        zpz.compress(b"the whole message"), lambda: inner.append(zpz.decompress(other))
    )
    assert zpz.decompress(coded) == b"the whole message"
    assert inner == [b"other"]


def test_joined_streams_and_padding() -> None:
    assert zpz.decompress(zpz.compress(b"one") + bytes(3) + zpz.compress(b"two")) == b"onetwo"
    with pytest.raises(zpz.ZpzError, match="other data follows"):
        zpz.decompress(zpz.compress(b"one") + b"other data")


@pytest.mark.parametrize("full_header", [False, True])
def test_every_cut_and_every_flip_raises(table: bytes, full_header: bool) -> None:
    coded = zpz.compress(table[:300], full_header=full_header)
    for size in range(len(coded)):
        with pytest.raises(EOFError) as caught:
            zpz.decompress(coded[:size])
        assert isinstance(caught.value, zpz.ZpzError)
        with pytest.raises(zpz.ZpzError):
            zpz.decompress(coded[:size] + bytes([coded[size] ^ 4]) + coded[size + 1 :])


def test_limits() -> None:
    bomb = zpz.compress(bytes(8 << 20))
    assert len(zpz.decompress(bomb, output_limit=8 << 20)) == 8 << 20
    for options in ({"output_limit": (8 << 20) - 1}, {"memory_limit": "1M"}):
        with pytest.raises(zpz.ZpzError) as caught:
            zpz.decompress(bomb, **options)
        assert caught.value.status == "ZPZ_E_LIMIT"
        assert pickle.loads(pickle.dumps(caught.value)).status == "ZPZ_E_LIMIT"


@pytest.mark.parametrize("seed", range(4))
def test_pieces_of_any_size(table: bytes, seed: int) -> None:
    rng = random.Random(seed)
    compressor = zpz.ZpzCompressor(1, block_size=1 << 16)
    coded = b"".join(compressor.compress(table[at : at + 9999]) for at in range(0, 10**7, 9999))
    coded += compressor.flush()
    assert coded == zpz.compress(table, 1, block_size=1 << 16)

    decompressor = zpz.ZpzDecompressor(threads=1 + seed % 2)
    rest, plain = coded + b"trailer", b""
    while not decompressor.eof:
        count = rng.randrange(40000) if decompressor.needs_input or rng.random() < 0.2 else 0
        most = rng.choice([0, 1, 5000, 70000, -1])
        piece = decompressor.decompress(rest[:count], most)
        assert most < 0 or len(piece) <= most
        rest, plain = rest[count:], plain + piece
    assert plain == table
    assert decompressor.unused_data + rest == b"trailer"
    assert not decompressor.needs_input
    with pytest.raises(EOFError):
        decompressor.decompress(b"")


def test_input_that_waits_is_copied(table: bytes) -> None:
    coded = bytearray(zpz.compress(table, 1, block_size=1 << 16))
    decompressor = zpz.ZpzDecompressor()
    first = decompressor.decompress(coded, max_length=10)
    coded.clear()
    assert decompressor.unused_data == b""
    assert first + decompressor.decompress(b"") == table


@pytest.mark.parametrize("mode", [zpz.ZpzCompressor.SYNC, zpz.ZpzCompressor.FULL])
def test_a_flushed_message_decodes_at_once(table: bytes, mode: int) -> None:
    compressor, decompressor = zpz.ZpzCompressor(), zpz.ZpzDecompressor(threads=2)
    for message in [*table[:999].splitlines(), table[:300000]]:
        assert decompressor.decompress(compressor.compress(message, mode)) == message
        assert decompressor.needs_input
        assert compressor.flush(mode) == b""
    assert decompressor.decompress(compressor.flush()) == b""
    assert decompressor.eof
    for call in (compressor.flush, lambda: compressor.compress(b"more")):
        with pytest.raises(ValueError):
            call()


def test_an_error_sticks() -> None:
    decompressor = zpz.ZpzDecompressor()
    for _ in range(2):
        with pytest.raises(zpz.ZpzError):
            decompressor.decompress(b"this is no stream")


def test_coders_cannot_be_pickled() -> None:
    for coder in (zpz.ZpzCompressor(), zpz.ZpzDecompressor()):
        with pytest.raises(TypeError):
            pickle.dumps(coder)


def test_dictionaries() -> None:
    records = [
        json.dumps({"customer": i * 7919 % 1000, "state": "delivered", "carrier": "post"}).encode()
        for i in range(2000)
    ]
    trained = pickle.loads(pickle.dumps(zpz.train_dict(records[:1900], 4096)))
    assert 0 < len(trained.dict_content) <= 4096
    assert zpz.ZpzDict(trained.dict_content).dict_id == trained.dict_id
    with ThreadPoolExecutor(4) as pool:
        coded = list(pool.map(lambda one: zpz.compress(one, zpz_dict=trained), records[1900:]))
    assert sum(map(len, coded)) < sum(len(zpz.compress(one)) for one in records[1900:]) / 2
    assert zpz.decompress(b"".join(coded), zpz_dict=trained) == b"".join(records[1900:])
    for wrong in (None, zpz.ZpzDict(b"another")):
        with pytest.raises(zpz.ZpzError, match="dictionary"):
            zpz.decompress(coded[0], zpz_dict=wrong)
    with pytest.raises(ValueError, match="samples"):
        zpz.train_dict(records[:2])


def test_the_gil_is_released(table: bytes) -> None:
    """Another thread can meet the stream in use only if it runs meanwhile."""
    stream = zpz._core.Stream(True, {"level": "9"}, None)
    with ThreadPoolExecutor(2) as pool:
        start = threading.Barrier(2)

        def step(_: int) -> None:
            start.wait()
            stream.step(table * 2, bytearray(len(table)), zpz.ZpzCompressor.SYNC)

        with pytest.raises(RuntimeError, match="in use"):
            list(pool.map(step, range(2)))


def test_a_signal_ends_long_work(table: bytes) -> None:
    compressor = zpz.ZpzCompressor(9, block_size=1 << 17, window=0)
    data = table * 100
    before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.05)
            compressor.compress(data)
    finally:
        signal.signal(signal.SIGVTALRM, before)

    # The call was left half way, so it must not be possible to end the stream.
    with pytest.raises(ValueError, match="half way"):
        compressor.flush()
