# SPDX-License-Identifier: BSD-2-Clause
"""The unbuffered reading side of ZpzFile."""

from __future__ import annotations

import io
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import IO, TYPE_CHECKING, Final

from ._coder import (
    CONTINUE,
    FINISH,
    NEED_OUTPUT,
    STEP_SIZE,
    STREAM_END,
    WAIT,
    Option,
    bytes_of,
    is_zpz,
    option_texts,
    with_defaults,
)
from ._core import Reader, Stream, ZpzDict, ZpzError

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

# A seek this far ahead most likely stays within the block that is decoded already.
_NEAR: Final = 4 << 20

# A read that gives less than a full pipe may be the last for a while.
_PIPE_SIZE: Final = 64 * 1024

# A larger read is cut short, so that Ctrl-C is seen.
_READ_SIZE_MAX: Final = 16 << 20

_BEYOND_ANY_END: Final = 1 << 64


def open_index(
    file: IO[bytes], start: int, options: Mapping[str, Option], zpz_dict: ZpzDict | None
) -> Reader:
    """Opens the streams that fill a seekable file from `start` on."""

    def read_at(position: int, size: int) -> bytes:
        file.seek(start + position)
        return file.read(size)

    file.seek(0, io.SEEK_END)
    return Reader(read_at, file.tell() - start, option_texts(options), zpz_dict)


class RawReader(io.RawIOBase):
    """Decodes in sequence until the first far seek, and from then on by the index.

    A file with no sound index, or in another format, is decoded again from its start.
    """

    def __init__(
        self, file: IO[bytes], options: Mapping[str, Option], zpz_dict: ZpzDict | None
    ) -> None:
        self._file = file
        self._options = with_defaults(options, concatenated=True)
        self._zpz_dict = zpz_dict
        self._start = file.tell() if self.seekable() else 0
        self._index: Reader | None = None
        self._may_have_index = is_zpz(options) and bool(self._options["concatenated"])
        self._is_broken = False
        self._offset = 0
        self._restart()

    @contextmanager
    def _all_or_nothing(self) -> Iterator[None]:
        """An exception drops what the call had decoded, so going on would skip data."""
        if self._is_broken:
            raise ValueError("the file cannot be read on, since an earlier call failed half way")
        try:
            yield
        except BaseException as error:
            # A ZpzError comes again at the same place.
            self._is_broken = not isinstance(error, ZpzError)
            raise

    def _restart(self) -> None:
        self._stream = Stream(False, option_texts(self._options), self._zpz_dict)
        self._input = memoryview(b"")
        self._mode = CONTINUE
        self._needs_input = True
        self._has_ended = False

        # In sequence, this differs from the offset only after a seek that failed.
        self._decoded = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return hasattr(self._file, "seekable") and self._file.seekable()

    def tell(self) -> int:
        return self._offset

    def close(self) -> None:
        self._index = None
        self.__dict__.pop("_stream", None)
        super().close()

    def _refill(self) -> None:
        """read1() takes only what a pipe has. If that is little, nothing is held back."""
        data = getattr(self._file, "read1", self._file.read)(STEP_SIZE)
        self._input = memoryview(data)
        self._mode = FINISH if not data else CONTINUE if len(data) >= _PIPE_SIZE else WAIT

    def _decode_into(self, out: memoryview) -> int:
        written = 0
        while written == 0 and not self._has_ended:
            if self._needs_input:
                self._refill()
            taken, written, status = self._stream.step(self._input, out, self._mode)
            self._input = self._input[taken:]
            self._needs_input = status < NEED_OUTPUT
            self._has_ended = status == STREAM_END
        self._decoded += written
        return written

    def _decode_to(self, offset: int) -> int:
        """Returns the offset, or the end of the data if that comes first."""
        with self._all_or_nothing():
            if offset < self._decoded:
                self._file.seek(self._start)
                self._restart()
            skipped = memoryview(bytearray(min(STEP_SIZE, offset - self._decoded)))
            while self._decoded < offset and not self._has_ended:
                self._decode_into(skipped[: offset - self._decoded])
        return self._decoded

    def readinto(self, buffer: WriteableBuffer, /) -> int:
        out = bytes_of(buffer)[:_READ_SIZE_MAX]
        if not out:
            return 0
        with self._all_or_nothing():
            if self._index is None:
                self._decode_to(self._offset)
                count = self._decode_into(out)
            else:
                count = self._index.read(self._offset, out)
            self._offset += count
        return count

    def readall(self) -> bytes:
        whole = io.BytesIO()
        piece = memoryview(bytearray(STEP_SIZE))
        with self._all_or_nothing():
            while count := self.readinto(piece):
                whole.write(piece[:count])
            return whole.getvalue()

    def _try_index(self) -> None:
        position = self._file.tell()
        try:
            self._index = open_index(self._file, self._start, self._options, self._zpz_dict)
            del self._stream
        except ZpzError:
            self._may_have_index = False
        finally:
            self._file.seek(position)

    def _find_size(self) -> int:
        if self._index is None and self._may_have_index:
            self._try_index()
        return self._decode_to(_BEYOND_ANY_END) if self._index is None else self._index.size

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        """A failure must leave the offset alone, since BufferedReader keeps its buffer then."""
        if whence not in (io.SEEK_SET, io.SEEK_CUR, io.SEEK_END):
            raise ValueError(f"invalid whence: {whence}")
        if whence != io.SEEK_SET:
            offset += self._offset if whence == io.SEEK_CUR else self._find_size()
        offset = max(offset, 0)
        is_near = 0 <= offset - self._decoded <= _NEAR
        if self._index is None and self._may_have_index and not is_near:
            self._try_index()
        if self._index is None:
            self._offset = self._decode_to(offset)
        else:
            self._offset = min(offset, self._index.size)
        return self._offset
