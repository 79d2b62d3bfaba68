# SPDX-License-Identifier: BSD-2-Clause
"""One large .zpz file as many Dask partitions, and compression spread over the workers."""

from __future__ import annotations

import codecs
import io
import os
import uuid
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import IO, Any, Final, cast

import dask
import dask.utils
import fsspec

from ._coder import STEP_SIZE, Option, with_defaults
from ._core import Reader
from ._file import ZpzFile
from ._incremental import ZpzCompressor
from ._raw_reader import open_index

__all__ = ["compress", "read_csv", "read_text"]

# A partition also decodes the block in which its last line ends, and any blocks within the window
# that it copies from. These sizes keep that below half of its own work.
_PARTITION_SIZE: Final = 128 << 20
_PARTITION_SIZE_WITH_COPIES: Final = 384 << 20

_SAMPLE_SIZE: Final = 256 << 10
_LINE_STEP: Final = 4096

# These count rows from one end of the file, end rows elsewhere, or do not return a table.
_UNSPLITTABLE: Final = (
    "chunksize",
    "iterator",
    "lineterminator",
    "nrows",
    "skipfooter",
    "skiprows",
)

# These decide which lines pandas passes over.
_LINE_SKIPPING: Final = (
    "comment",
    "delimiter",
    "encoding",
    "encoding_errors",
    "engine",
    "sep",
    "skip_blank_lines",
)


@dataclass(frozen=True)
class _File:
    url: str
    storage_options: dict[str, Any]

    def open(self) -> IO[bytes]:
        """fsspec.open() may take a name with brackets for a pattern, and open another file."""
        system, path = fsspec.core.url_to_fs(self.url, **self.storage_options)
        return cast(IO[bytes], system.open(path, "rb"))


def _file_at(url: str | os.PathLike[str], storage_options: Mapping[str, Any] | None) -> _File:
    """Workers have other working directories, so a local path is made absolute."""
    url = os.fspath(url)
    return _File(url if "://" in url else os.path.abspath(url), dict(storage_options or {}))


def _size_of(size: int | str) -> int:
    count = int(dask.utils.parse_bytes(size))
    if count <= 0:
        raise ValueError("blocksize must be positive")
    return count


def _partitions(
    file: _File, blocksize: int | str | None, header_size: int = 0
) -> list[tuple[int, int]]:
    """Runs of whole blocks, of about equal size. The first holds all of the header."""
    with file.open() as coded:
        index = open_index(coded, 0, {}, None)
        blocks = [index.block(number) for number in range(index.block_count)]
    if blocksize is None:
        has_copies = any(copied > 0 for _, _, copied in blocks)
        blocksize = _PARTITION_SIZE_WITH_COPIES if has_copies else _PARTITION_SIZE
    count = max(1, round(index.size / _size_of(blocksize)))
    starts = [0]
    for offset, _, _ in blocks:
        if offset > header_size and offset * count // index.size > starts[-1] * count // index.size:
            starts.append(offset)
    return list(pairwise([*starts, index.size]))


def _read_range(index: Reader, start: int, end: int) -> Iterator[memoryview]:
    """Each piece lasts until the next."""
    piece = memoryview(bytearray(min(STEP_SIZE, end - start)))
    while start < end:
        count = index.read(start, piece[: end - start])
        if count == 0:
            raise EOFError("the file has shrunk since it was divided")
        yield piece[:count]
        start += count


def _rest_of_line(index: Reader, start: int) -> bytes:
    line = io.BytesIO()
    piece = bytearray(_LINE_STEP)
    while count := index.read(start + line.tell(), piece):
        end = piece.find(b"\n", 0, count) + 1
        line.write(piece[: end or count])
        if end:
            break
    return line.getvalue()


def _read_lines(file: _File, start: int, end: int) -> Iterator[bytes | memoryview]:
    """The lines that start after `start` and up to `end`. The first partition has line one too."""
    with file.open() as coded:
        index = open_index(coded, 0, {}, None)
        if start > 0:
            start += len(_rest_of_line(index, start))
        if start <= end:
            yield from _read_range(index, start, end)
            yield _rest_of_line(index, end)


def _check_encoding(encoding: str) -> None:
    if b"a\n".decode(encoding, "replace") != "a\n":
        raise ValueError(f"lines in {encoding} cannot be found by their last byte")


def _split_lines(text: str) -> list[str]:
    """splitlines() is much the fastest, but takes further characters for line ends."""
    if any(character in text for character in "\v\f\x1c\x1d\x1e\x85\u2028\u2029"):
        return io.StringIO(text, newline="\n").readlines()
    return text.splitlines(keepends=True)


def _text_partition(file: _File, start: int, end: int, encoding: str, errors: str) -> list[str]:
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(errors), True)
    lines: list[str] = []
    unfinished: list[str] = []
    for piece in chain(_read_lines(file, start, end), [None]):
        found = _split_lines(decoder.decode(piece or b"", final=piece is None))
        rest = [found.pop()] if found and not found[-1].endswith("\n") else []
        if found:
            found[0] = "".join([*unfinished, found[0]])
            unfinished = []
        unfinished += rest
        lines += found
    return [*lines, "".join(unfinished)] if unfinished else lines


def read_text(
    url: str | os.PathLike[str],
    blocksize: int | str | None = None,
    *,
    encoding: str = "utf-8",
    errors: str = "strict",
    storage_options: Mapping[str, Any] | None = None,
) -> Any:
    """A Dask bag of the file's lines, in partitions of about `blocksize` decoded bytes."""
    import dask.bag

    _check_encoding(encoding)
    file = _file_at(url, storage_options)
    read = dask.delayed(_text_partition)
    return dask.bag.from_delayed(
        [read(file, start, end, encoding, errors) for start, end in _partitions(file, blocksize)]
    )


def _csv_partition(
    file: _File, start: int, end: int, header: bytes, meta: Any, keywords: dict[str, Any]
) -> Any:
    import pandas

    text = io.BytesIO()
    text.writelines(chain([header if start > 0 else b""], _read_lines(file, start, end)))
    text.seek(0)
    try:
        table = pandas.read_csv(text, **keywords)
    except pandas.errors.EmptyDataError:
        return meta
    if len(table) == 0:
        return meta
    if not table.columns.equals(meta.columns) or table.index.nlevels != meta.index.nlevels:
        raise ValueError("the rows do not all have the same number of fields")
    for name, expected in meta.dtypes.items():
        table[name] = _as_type(table[name], expected, f"column {name!r}")
    levels = [
        _as_type(table.index.get_level_values(n), meta.index.get_level_values(n).dtype, "the index")
        for n in range(meta.index.nlevels)
    ]
    table.index = levels[0] if len(levels) == 1 else pandas.MultiIndex.from_arrays(levels)
    return table


def _as_type(values: Any, expected: Any, label: str) -> Any:
    """Converts only where no value changes. A missing bool would become True."""
    found = values.dtype
    if found == expected or expected.name == found.name == "category":
        return values
    is_widened = found.kind in "iu" and expected.kind == "f"
    if not is_widened and not (expected.kind not in "biu" and values.isna().all()):
        raise ValueError(f"{label} is {expected} at first, then {found}: give dtype=")
    return values.astype(expected)


def _meta_of(sample: Any, dtype: Any) -> Any:
    """Dask trusts the categories that it is told, and the sample has only the first ones."""
    from dask.dataframe.utils import clear_known_categories

    def is_stated(name: object) -> bool:
        stated = dtype.get(name) if isinstance(dtype, Mapping) else dtype
        return getattr(stated, "categories", None) is not None

    found = [name for name in sample.select_dtypes("category") if not is_stated(name)]
    return clear_known_categories(sample.iloc[:0], found, index=not is_stated(sample.index.name))


def read_csv(
    url: str | os.PathLike[str],
    blocksize: int | str | None = None,
    *,
    storage_options: Mapping[str, Any] | None = None,
    **keywords: Any,
) -> Any:
    """A Dask data frame. The keywords go to pandas.read_csv(). No field may hold a line end."""
    import dask.dataframe
    import pandas

    header = keywords.get("header", "infer")
    if header not in ("infer", 0, None) or any(keywords.get(name) for name in _UNSPLITTABLE):
        raise ValueError(f"a file cannot be split with a later header, or with {_UNSPLITTABLE}")
    _check_encoding(keywords.get("encoding") or "utf-8")
    file = _file_at(url, storage_options)
    with file.open() as coded, ZpzFile(coded) as plain:
        sample = io.BytesIO(plain.read(_SAMPLE_SIZE) + plain.readline())
    meta = _meta_of(pandas.read_csv(sample, **keywords), keywords.get("dtype"))
    has_header = header == 0 or (header == "infer" and keywords.get("names") is None)
    head = _header_of(sample.getvalue(), keywords) if has_header else b""
    read = dask.delayed(_csv_partition)
    partitions = _partitions(file, blocksize, len(head))
    parts = [read(file, start, end, head, meta, keywords) for start, end in partitions]
    return dask.dataframe.from_delayed(parts, meta=meta, verify_meta=False)


def _header_of(sample: bytes, keywords: Mapping[str, Any]) -> bytes:
    """All up to the end of the first line that pandas does not pass over."""
    import pandas

    layout = {name: value for name, value in keywords.items() if name in _LINE_SKIPPING}
    head = b""
    for line in sample.splitlines(keepends=True):
        head += line
        with suppress(pandas.errors.EmptyDataError):
            if len(pandas.read_csv(io.BytesIO(head), header=None, **layout)) > 0:
                break
    return head


def _compress_part(file: _File, start: int, end: int, options: dict[str, Any]) -> bytes:
    compressor = ZpzCompressor(**options)
    pieces = []
    with file.open() as plain:
        plain.seek(start)
        while start < end:
            data = plain.read(min(16 * STEP_SIZE, end - start))
            if not data:
                raise EOFError("the file has shrunk since it was divided")
            pieces.append(compressor.compress(data))
            start += len(data)
    return b"".join([*pieces, compressor.flush()])


def compress(
    source: str | os.PathLike[str],
    target: str | os.PathLike[str],
    blocksize: int | str = 128 << 20,
    *,
    parts_at_once: int = 32,
    storage_options: Mapping[str, Any] | None = None,
    target_options: Mapping[str, Any] | None = None,
    **options: Option,
) -> None:
    """Has each `blocksize` bytes compressed by a worker, and writes the streams joined.

    Only the workers read the source, and only this process writes. It holds `parts_at_once` results
    in memory. The target gets its name once it is whole.
    """
    if options.get("format") not in (None, "zpz"):
        raise ValueError("only .zpz streams can be joined")
    if parts_at_once < 1:
        raise ValueError("parts_at_once must be positive")
    options = with_defaults(options, full_header=True)
    ZpzCompressor(**options)  # type: ignore[arg-type]
    file = _file_at(source, storage_options)
    with file.open() as plain:
        size = plain.seek(0, io.SEEK_END)
    starts = range(0, max(size, 1), _size_of(blocksize))
    code = dask.delayed(_compress_part)
    parts = [code(file, start, end, options) for start, end in pairwise([*starts, size])]

    system, path = fsspec.core.url_to_fs(os.fspath(target), **(target_options or {}))
    if system.isdir(path):
        raise IsADirectoryError(f"{path} is a directory")
    partial = f"{path}.{uuid.uuid4().hex}.partial"
    try:
        with system.open(partial, "wb") as out:
            for first in range(0, len(parts), parts_at_once):
                for coded in dask.compute(*parts[first : first + parts_at_once]):
                    out.write(coded)
        system.mv(partial, path)
    finally:
        if system.exists(partial):
            system.rm(partial)
