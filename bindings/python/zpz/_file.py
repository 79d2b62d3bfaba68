# SPDX-License-Identifier: BSD-2-Clause
"""Compressed files, as binary or as text."""

from __future__ import annotations

import builtins
import io
import os
import weakref
from collections.abc import Callable
from typing import IO, TYPE_CHECKING, Final, Literal, overload

from ._coder import (
    CONTINUE,
    FINISH,
    FULL,
    STEP_SIZE,
    SYNC,
    Coder,
    Option,
    bytes_of,
    is_zpz,
    with_defaults,
)
from ._core import ZpzDict
from ._raw_reader import RawReader

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer, StrOrBytesPath, WriteableBuffer

_BinaryMode = Literal["r", "rb", "w", "wb", "x", "xb", "a", "ab"]
_TextMode = Literal["rt", "wt", "xt", "at"]


def _outlive(beneath: object, wrapper: object) -> Callable[[], object]:
    """Keeps `beneath` out of the wrapper's garbage, until the result is called.

    The collector closes the files of a cycle in any order, which loses what a wrapper still holds.
    """
    keeper = weakref.finalize(wrapper, id, beneath)
    keeper.atexit = False  # type: ignore[misc]
    return keeper.detach


class ZpzFile(io.BufferedIOBase):
    """A compressed file, given by its name or as a file object, which stays open."""

    SYNC: Final = SYNC
    FULL: Final = FULL

    _file: IO[bytes] | None = None

    def __init__(
        self,
        file: StrOrBytesPath | IO[bytes],
        /,
        mode: str = "r",
        *,
        level: int | None = None,
        zpz_dict: ZpzDict | None = None,
        **options: Option,
    ) -> None:
        if mode.removesuffix("b") not in ("r", "w", "x", "a"):
            raise ValueError(f"invalid mode: {mode!r}")
        if mode[0] == "r" and level is not None:
            raise ValueError("a level is only for writing")
        if mode[0] == "a" and not is_zpz(options):
            raise ValueError("only the .zpz format can be appended to")

        # Bad options must fail before a file is emptied. As with the command, a file has the magic.
        coder = Coder(mode[0] != "r", with_defaults(options, level=level, full_header=1), zpz_dict)
        self._coder = None if mode[0] == "r" else coder
        self._can_sync = is_zpz(options)
        self._written = 0
        self._owns_file = isinstance(file, str | bytes | os.PathLike)
        if isinstance(file, str | bytes | os.PathLike):
            # A child of fork() would write a buffer out a second time.
            file = builtins.open(file, mode[0] + "b", buffering=0)  # noqa: SIM115
        elif not hasattr(file, "read" if mode[0] == "r" else "write"):
            raise TypeError("file must be a path or a file object")
        self._reader: io.BufferedReader | None = None
        if mode[0] == "r":
            self._reader = io.BufferedReader(RawReader(file, options, zpz_dict), STEP_SIZE)
        self._process = os.getpid()
        self._release_file = _outlive(file, self)
        self._file = file

    def __del__(self) -> None:
        self._abandon_if_inherited()
        super().__del__()

    def _abandon_if_inherited(self) -> None:
        """A child of fork() that just exits must not write the parent's data once more."""
        if self._file is not None and self._coder is not None and self._process != os.getpid():
            self._coder.is_broken = True
            self._owns_file = False
            self.close()

    def _open_file(self) -> IO[bytes]:
        if self._file is None:
            raise ValueError("I/O operation on closed file")
        return self._file

    def _for_reading(self) -> io.BufferedReader:
        self._open_file()
        if self._reader is None:
            raise io.UnsupportedOperation("the file is not open for reading")
        return self._reader

    def _write_all(self, data: memoryview) -> None:
        """A file object may keep what it is given, and a raw one may take only a part."""
        file = self._open_file()
        rest = bytes(data)
        while rest:
            count: int | None = file.write(rest)
            if count is None and isinstance(file, io.RawIOBase):
                raise BlockingIOError("the file does not block, and is full")
            rest = rest[count:] if isinstance(file, io.RawIOBase) else b""

    def _encode(self, data: memoryview, mode: int) -> None:
        self._open_file()
        if self._coder is None:
            raise io.UnsupportedOperation("the file is not open for writing")
        self._coder.run(data, mode, self._write_all)

    @property
    def closed(self) -> bool:
        return self._file is None

    @property
    def name(self) -> str:
        return self._open_file().name

    @property
    def mode(self) -> str:
        return "rb" if self._coder is None else "wb"

    def close(self) -> None:
        """After a write that failed, the stream is left without its end, so that readers notice."""
        if self._file is None:
            return
        try:
            if self._reader is not None:
                self._reader.close()
            elif self._coder is not None and not self._coder.is_broken:
                self._encode(memoryview(b""), FINISH)
        finally:
            file, self._file = self._file, None
            self._release_file()
            if self._coder is not None:
                self._coder.end()
            if self._owns_file:
                file.close()

    def fileno(self) -> int:
        return self._open_file().fileno()

    def readable(self) -> bool:
        self._open_file()
        return self._coder is None

    def writable(self) -> bool:
        return not self.readable()

    def seekable(self) -> bool:
        return self.readable() and self._for_reading().seekable()

    def read(self, size: int | None = -1, /) -> bytes:
        return self._for_reading().read(size)

    def read1(self, size: int = -1, /) -> bytes:
        return self._for_reading().read1(size)

    def readinto(self, buffer: WriteableBuffer, /) -> int:
        return self._for_reading().readinto(buffer)

    def readline(self, size: int | None = -1, /) -> bytes:
        return self._for_reading().readline(size)

    def peek(self, size: int = -1, /) -> bytes:
        return self._for_reading().peek(size)

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        """Decodes only the blocks that are needed. A seek past the end stops there."""
        return self._for_reading().seek(offset, whence)

    def tell(self) -> int:
        return self._for_reading().tell() if self.readable() else self._written

    def write(self, data: ReadableBuffer, /) -> int:
        view = bytes_of(data)
        self._encode(view, CONTINUE)
        self._written += len(view)
        return len(view)

    def flush(self, mode: int = SYNC) -> None:
        """Makes all that was written so far readable. Only the .zpz format can do that."""
        file = self._open_file()
        if mode not in (SYNC, FULL):
            raise ValueError("the flush mode must be SYNC or FULL")
        if self._coder is None or self._coder.is_broken:
            return
        if self._can_sync:
            self._encode(memoryview(b""), mode)
        if hasattr(file, "flush"):
            file.flush()


class _TextFile(io.TextIOWrapper):
    def __init__(
        self, binary: ZpzFile, encoding: str | None, errors: str | None, newline: str | None
    ) -> None:
        super().__init__(binary, encoding, errors, newline)  # type: ignore
        self._release_binary = _outlive(binary, self)

    def __del__(self) -> None:
        if isinstance(self.buffer, ZpzFile):
            self.buffer._abandon_if_inherited()
        super().__del__()

    def close(self) -> None:
        """The flush that closing brings would end a block early, and make a short file larger."""
        if isinstance(self.buffer, ZpzFile):
            self.buffer._can_sync = False
            self._release_binary()
        super().close()


@overload
def open(
    file: StrOrBytesPath | IO[bytes],
    /,
    mode: _BinaryMode = ...,
    *,
    level: int | None = ...,
    zpz_dict: ZpzDict | None = ...,
    **options: Option,
) -> ZpzFile: ...


@overload
def open(
    file: StrOrBytesPath | IO[bytes],
    /,
    mode: _TextMode,
    *,
    level: int | None = ...,
    zpz_dict: ZpzDict | None = ...,
    encoding: str | None = ...,
    errors: str | None = ...,
    newline: str | None = ...,
    **options: Option,
) -> io.TextIOWrapper: ...


def open(  # type: ignore[misc]
    file: StrOrBytesPath | IO[bytes],
    /,
    mode: str = "rb",
    *,
    level: int | None = None,
    zpz_dict: ZpzDict | None = None,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    **options: Option,
) -> ZpzFile | io.TextIOWrapper:
    """Opens a compressed file as a ZpzFile, or with "t" in the mode as text."""
    if "t" in mode and "b" in mode:
        raise ValueError(f"invalid mode: {mode!r}")
    if "t" not in mode and (encoding, errors, newline) != (None, None, None):
        raise ValueError("encoding, errors and newline are only for text mode")
    if "t" in mode:
        # A bad encoding or newline must fail before a file is emptied.
        encoding = io.text_encoding(encoding)  # type: ignore[attr-defined]
        io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)
    binary = ZpzFile(file, mode.replace("t", "", 1), level=level, zpz_dict=zpz_dict, **options)
    return _TextFile(binary, encoding, errors, newline) if "t" in mode else binary
