# SPDX-License-Identifier: BSD-2-Clause
"""Drives a C stream in small steps, so that Ctrl-C is seen between any two."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Final

from ._core import Stream, ZpzDict, ZpzError

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

Option = int | str | None

# zpz_flush_mode, and 0 for zpz_process().
CONTINUE: Final = 0
SYNC: Final = 1
FULL: Final = 2
FINISH: Final = 3
WAIT: Final = 4

# zpz_status
NEED_OUTPUT: Final = 2
STREAM_END: Final = 3

STEP_SIZE: Final = 256 * 1024
_FIRST_OUTPUT_SIZE: Final = 4096


def option_texts(options: Mapping[str, Option]) -> dict[str, str]:
    """Spells keywords as zpz_options_set() takes them. None stands for the default."""
    texts = {}
    for name, value in options.items():
        if not isinstance(value, int | str | None):
            raise TypeError(f"{name} must be a number or a string, not {type(value).__name__}")
        if value is not None:
            texts[name.replace("_", "-")] = value if isinstance(value, str) else str(int(value))
    return texts


def with_defaults(options: Mapping[str, Option], **defaults: Option) -> dict[str, Option]:
    """A default also takes the place of None."""
    return defaults | {name: value for name, value in options.items() if value is not None}


def is_zpz(options: Mapping[str, Option]) -> bool:
    return options.get("format") in (None, "zpz")


def bytes_of(data: ReadableBuffer) -> memoryview:
    """Only a buffer that is not contiguous is copied."""
    view = memoryview(data)
    return view.cast("B") if view.c_contiguous and view.nbytes else memoryview(view.tobytes())


class Coder:
    """An encoder or a decoder that pushes its output to a function."""

    def __init__(
        self, encodes: bool, options: Mapping[str, Option], zpz_dict: ZpzDict | None
    ) -> None:
        self._stream = Stream(encodes, option_texts(options), zpz_dict)
        self._out = memoryview(bytearray(_FIRST_OUTPUT_SIZE))
        self.status = 0
        self.is_broken = False

    def _step(self, data: memoryview, out: memoryview, mode: int) -> tuple[int, int, int]:
        try:
            return self._stream.step(data, out, mode)
        except ZpzError:
            # It sticks, so a later call gives the same error.
            self.is_broken = False
            raise

    def run(
        self, data: memoryview, mode: int, write: Callable[[memoryview], object], room: int = -1
    ) -> int:
        """Returns the bytes taken: all, unless the stream ends or `room` bytes are written."""
        if self.is_broken:
            raise ValueError("the stream cannot go on, since an earlier call failed half way")

        # After an exception, the caller cannot know how much was taken or written.
        self.is_broken = True
        taken = 0
        while True:
            is_last = len(data) - taken <= STEP_SIZE
            count, written, self.status = self._step(
                data[taken : taken + STEP_SIZE],
                self._out if room < 0 else self._out[:room],
                mode if is_last else CONTINUE,
            )
            taken += count
            if written:
                write(self._out[:written])
                room -= written if room > 0 else 0
            if self.status == STREAM_END or (room == 0 if self.status == NEED_OUTPUT else is_last):
                self.is_broken = False
                return taken
            if written == len(self._out) < STEP_SIZE:
                self._out = memoryview(bytearray(STEP_SIZE))

    def end(self) -> None:
        """Frees the stream's memory and threads now."""
        self.is_broken = True
        del self._stream
