#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# CMake's FindZLIB reads the layer's version, and the header's other macros agree with it.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"
require cmake

begin FindZLIB
cat >CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.13)
project(user NONE)
find_package(ZLIB 1.3.2 REQUIRED)
file(WRITE version.c "#include <zlib.h>
_Static_assert(ZLIB_VER_MAJOR == ${ZLIB_VERSION_MAJOR} && ZLIB_VER_MINOR == ${ZLIB_VERSION_MINOR} &&
    ZLIB_VER_REVISION == ${ZLIB_VERSION_PATCH} &&
    ZLIB_VERNUM == 0x${ZLIB_VERSION_MAJOR}${ZLIB_VERSION_MINOR}${ZLIB_VERSION_PATCH}0, \"\");")
END
headers=$abs_top_srcdir/include/zpz/zlib
cmake -B build -DZLIB_INCLUDE_DIR="$headers" -DZLIB_LIBRARY=zpz-zlib
${CC:?} -I"$headers" -fsyntax-only version.c
