# SPDX-License-Identifier: BSD-2-Clause
"""Compression and decompression of data that comes in pieces, or all at once."""

from __future__ import annotations

import io
import threading
from collections.abc import Iterable
from typing import TYPE_CHECKING, Final, NoReturn

from . import _core
from ._coder import (
    CONTINUE,
    FINISH,
    FULL,
    NEED_OUTPUT,
    STREAM_END,
    SYNC,
    WAIT,
    Coder,
    Option,
    bytes_of,
    is_zpz,
    with_defaults,
)
from ._core import ZpzDict, compress_short, decompress_short

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

_DICTIONARY_SIZE_MAX: Final = 512 * 1024


class _Incremental:
    def __init__(self, coder: Coder) -> None:
        self._coder = coder
        self._lock = threading.Lock()

    def __reduce__(self) -> NoReturn:
        raise TypeError(f"cannot pickle a {type(self).__name__}")


class ZpzCompressor(_Incremental):
    """Compresses one stream. The options are the fields of zpz_options."""

    CONTINUE: Final = CONTINUE
    SYNC: Final = SYNC
    FULL: Final = FULL
    FINISH: Final = FINISH

    def __init__(
        self, level: int | None = None, *, zpz_dict: ZpzDict | None = None, **options: Option
    ) -> None:
        super().__init__(Coder(True, {"level": level, **options}, zpz_dict))
        self._modes = (CONTINUE, SYNC, FULL, FINISH) if is_zpz(options) else (CONTINUE, FINISH)

    def compress(self, data: ReadableBuffer, mode: int = CONTINUE) -> bytes:
        """Takes all the data, flushes as `mode` says, and returns the output that is ready."""
        view = bytes_of(data)
        out = io.BytesIO()
        if mode not in self._modes:
            raise ValueError("this format has no such flush mode")
        with self._lock:
            if self._coder.status == STREAM_END:
                raise ValueError("the compressor has finished its stream")
            self._coder.run(view, mode, out.write)
        return out.getvalue()

    def flush(self, mode: int = FINISH) -> bytes:
        """Ends the stream. With SYNC or FULL it goes on, and the output so far decodes whole."""
        if mode == CONTINUE:
            raise ValueError("the flush mode must be SYNC, FULL or FINISH")
        return self.compress(b"", mode)


class ZpzDecompressor(_Incremental):
    """Decompresses one stream, and knows exactly where it ends."""

    def __init__(self, *, zpz_dict: ZpzDict | None = None, **options: Option) -> None:
        super().__init__(Coder(False, options, zpz_dict))
        self._waiting = memoryview(b"")

    @property
    def eof(self) -> bool:
        """Whether the end of the stream has been reached."""
        return self._coder.status == STREAM_END

    @property
    def unused_data(self) -> bytes:
        """What was found after the end of the stream."""
        return bytes(self._waiting) if self.eof else b""

    @property
    def needs_input(self) -> bool:
        """False if decompress() can give more without more input, or the stream has ended."""
        return self._coder.status not in (NEED_OUTPUT, STREAM_END)

    def decompress(self, data: ReadableBuffer, max_length: int = -1) -> bytes:
        """Returns up to `max_length` bytes, or if that is negative all that the input holds."""
        return self._run(bytes_of(data), WAIT, max_length)

    def finish(self) -> bytes:
        """Says that the input has ended. BZZ and .Z have no other way to know that."""
        return b"" if self.eof else self._run(memoryview(b""), FINISH, -1)

    def _run(self, data: memoryview, mode: int, room: int) -> bytes:
        out = io.BytesIO()
        with self._lock:
            if self.eof:
                raise EOFError("the end of the stream has been reached")
            is_copied = len(data) == 0 or len(self._waiting) > 0
            if is_copied:
                data = memoryview(b"".join((self._waiting, data))) if data else self._waiting
            rest = data[self._coder.run(data, mode, out.write, room) :]
            self._waiting = rest if is_copied else memoryview(bytes(rest))
        return out.getvalue()


def compress(
    data: ReadableBuffer,
    level: int | None = None,
    *,
    zpz_dict: ZpzDict | None = None,
    **options: Option,
) -> bytes:
    """Compresses the data as one stream."""
    if level is None and zpz_dict is None and not options:
        coded = compress_short(data)
        if coded is not None:
            return coded
    return ZpzCompressor(level, zpz_dict=zpz_dict, **options).compress(data, FINISH)


def decompress(
    data: ReadableBuffer, *, zpz_dict: ZpzDict | None = None, **options: Option
) -> bytes:
    """Decompresses one or more joined streams. `output_limit` bounds the result."""
    if zpz_dict is None and not options:
        plain = decompress_short(data)
        if plain is not None:
            return plain
    out = io.BytesIO()
    coder = Coder(False, with_defaults(options, concatenated=True), zpz_dict)
    coder.run(bytes_of(data), FINISH, out.write)
    return out.getvalue()


def train_dict(samples: Iterable[ReadableBuffer], dict_size: int = 110 * 1024) -> ZpzDict:
    """Makes a dictionary of up to `dict_size` bytes from typical messages."""
    views = [bytes_of(sample) for sample in samples]
    out = bytearray(min(dict_size, _DICTIONARY_SIZE_MAX))
    return ZpzDict(_core.train(out, b"".join(views), tuple(len(view) for view in views)))
