# SPDX-License-Identifier: BSD-2-Clause
"""The zpz compressor, with the interface of the standard library's lzma and compression.zstd."""

from . import _registry
from ._core import VERSION, ZpzDict, ZpzError, ZpzTruncatedError
from ._file import ZpzFile, open
from ._incremental import ZpzCompressor, ZpzDecompressor, compress, decompress, train_dict

__all__ = [
    "ZpzCompressor",
    "ZpzDecompressor",
    "ZpzDict",
    "ZpzError",
    "ZpzFile",
    "ZpzTruncatedError",
    "compress",
    "decompress",
    "open",
    "train_dict",
]
__version__ = VERSION

_registry.register()
