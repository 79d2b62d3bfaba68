# SPDX-License-Identifier: BSD-2-Clause
"""python.py COMMAND FILE CSV: the installed package beside the command and beside zlib."""

import filecmp
import io
import os
import shutil
import subprocess
import sys
import tempfile
import time
import timeit
import zlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import dask
import zpz
import zpz.dask

PIECE_SIZE = 256 << 10
NOWHERE = Path(os.devnull)


def cpu_time(work: Callable[..., object], *arguments: object) -> float:
    """With that of child processes."""
    before = sum(os.times()[:4])
    work(*arguments)
    return sum(os.times()[:4]) - before


def least_time(work: Callable[..., object], *arguments: object) -> float:
    """Of as many runs as take three seconds."""
    times: list[float] = []
    while sum(times) < 3:
        times.append(cpu_time(work, *arguments))
    return min(times)


def run_command(command: str, flag: str, source: Path, target: Path) -> None:
    with source.open("rb") as given, target.open("wb") as made:
        subprocess.run([command, "-T1", "--no-sparse", flag], stdin=given, stdout=made, check=True)


def write_file(source: Path, target: Path, level: int) -> None:
    with source.open("rb") as plain, zpz.open(target, "wb", level=level) as coded:
        shutil.copyfileobj(plain, coded, PIECE_SIZE)


def read_file(source: Path, target: Path) -> None:
    with zpz.open(source) as coded, target.open("wb") as plain:
        shutil.copyfileobj(coded, plain, PIECE_SIZE)


def streaming(command: str, file: Path, scratch: Path) -> None:
    """The timed runs write to no file, whose cost would hide the difference."""
    ours, theirs, back = scratch / "ours", scratch / "theirs", scratch / "back"
    for level in (1, 6):
        run_command(command, f"-{level}", file, theirs)
        write_file(file, ours, level)
        read_file(ours, back)
        assert filecmp.cmp(ours, theirs, False) and filecmp.cmp(back, file, False)
        encoding = least_time(run_command, command, f"-{level}", file, NOWHERE)
        encoding /= least_time(write_file, file, NOWHERE, level)
        decoding = least_time(run_command, command, "-d", ours, NOWHERE)
        decoding /= least_time(read_file, ours, NOWHERE)
        print(f"zpz.open at level {level}: {encoding:.2f}x and {decoding:.2f}x the command's speed")


def each_message(function: Callable[[bytes], bytes], messages: list[bytes]) -> float:
    return min(timeit.repeat(lambda: list(map(function, messages)), number=1, repeat=9)) * 1e3


def short_messages(text: bytes) -> None:
    messages = [text[at : at + 200] for at in range(0, 200 * 1000, 200)]
    for module in (zpz, zlib):
        coded = list(map(module.compress, messages))
        assert list(map(module.decompress, coded)) == messages
        print(
            f"{module.__name__}, 200 bytes: {each_message(module.compress, messages):.2f} us "
            f"and {each_message(module.decompress, coded):.2f} us"
        )


def write_stream(data: bytes) -> None:
    with zpz.open(NOWHERE, "wb") as made:
        shutil.copyfileobj(io.BytesIO(data), made, PIECE_SIZE)


def round_trip(data: bytes) -> None:
    assert zpz.decompress(zpz.compress(data)) == data


def four_threads(work: Callable[[bytes], None], data: bytes) -> None:
    times = []
    for count in (1, 4) * 3:
        start = time.perf_counter()
        with ThreadPoolExecutor(count) as pool:
            list(pool.map(work, [data] * 4))
        times.append(time.perf_counter() - start)
    share = min(times[1::2]) / min(times[::2])
    print(f"four threads, {work.__name__}: {share:.2f} of the wall time of one after another")


def count_lines(source: Path) -> int:
    with zpz.open(source, "rt", encoding="utf-8") as file:
        return sum(1 for _ in file)


def partitions(command: str, csv: Path, scratch: Path) -> None:
    coded = scratch / "table.zpz"
    run_command(command, "-6", csv, coded)
    whole = cpu_time(run_command, command, "-t", coded, NOWHERE)
    as_lines = cpu_time(count_lines, coded)
    bag = zpz.dask.read_text(coded)
    with dask.config.set(scheduler="synchronous"):
        split = cpu_time(bag.count().compute)
    print(
        f"read_text, {bag.npartitions} partitions: {split / whole:.2f} of the CPU time of zpz -t, "
        f"and {split / as_lines:.2f} of that of reading the lines through zpz.open"
    )


def main(command: str, file: Path, csv: Path) -> None:
    with csv.open("rb") as text, file.open("rb") as data:
        short_messages(text.read(PIECE_SIZE))
        start = data.read(96 << 20)
    four_threads(write_stream, start)
    four_threads(round_trip, start[: 32 << 20])
    with tempfile.TemporaryDirectory() as scratch:
        streaming(command, file, Path(scratch))
        partitions(command, csv, Path(scratch))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]))
