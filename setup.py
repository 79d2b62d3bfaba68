# SPDX-License-Identifier: BSD-2-Clause
"""Builds the Python package, with the library inside. pyproject.toml has all that is not code."""

import re
import sys
from pathlib import Path

from setuptools import Extension, setup


def sources(folder: str) -> list[str]:
    return sorted(path.as_posix() for path in Path(folder).rglob("*.c") if "zlib" not in path.parts)


def version() -> str:
    return re.findall(r'#define ZPZ_VERSION +"(.+)"', Path("include/zpz.h").read_text())[0]


# What configure would find. -Bsymbolic keeps another libzpz in the process from standing in.
macros: list[tuple[str, str | None]] = [("_GNU_SOURCE", "1"), ("_FILE_OFFSET_BITS", "64")]
linker_flags = ["-pthread"]
if sys.platform == "linux":
    macros.append(("HAVE_CPU_SUPPORTS", "1"))
    linker_flags.append("-Wl,-Bsymbolic")

setup(
    version=version(),
    ext_modules=[
        Extension(
            "zpz._core",
            sources("bindings/python/src") + sources("lib"),
            include_dirs=["include", "lib"],
            define_macros=macros,
            extra_compile_args=["-std=c11", "-O2", "-g0", "-fvisibility=hidden", "-pthread"],
            extra_link_args=linker_flags,
            py_limited_api=True,
        )
    ],
    # build/ is the C library's.
    options={"build": {"build_base": "build-python"}, "bdist_wheel": {"py_limited_api": "cp311"}},
)
