#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# What add-filter brings to libarchive: its CMake build, its fallback to the command, and its tests
# in libarchive's own harness. LIBARCHIVE_TREE is the tree that build-bsdtar has kept.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"
require cmake

tree=${LIBARCHIVE_TREE:?}
prefix=${BSDTAR_PREFIX:?}
unset MAKEFLAGS MFLAGS MAKELEVEL

# run_harness PART BUILD [ARGUMENT...]: only zpz's tests are compiled, since all would take minutes.
run_harness() {
    part=$1 build=$2
    shift 2
    mkdir "$part"
    grep -h '^DEFINE_TEST' "$tree/$part"/test/test_*zpz.c >"$part/list.h"
    grep -q . "$part/list.h"
    # shellcheck disable=SC2086
    ${CC:?} -w -o "$part/tests" -DHAVE_CONFIG_H -I"$part" -I"$build" -I"$tree/libarchive" \
        -I"$tree/$part" -I"$tree/$part/test" -I"$tree/libarchive_fe" -I"$tree/test_utils" \
        "$tree/$part"/test/test_*zpz.c "$tree"/test_utils/test_main.c "$tree"/test_utils/test_utils.c \
        $libarchive -lacl
    "$part/tests" -v -r "$tree/$part/test" "$@" >log || fail "$(cat log)"
    grep 'Skips reported' log | grep -qw "$skips" || fail "$(cat log)"
}

# cmake_build FLAG: leaves a shared library and bsdtar in "build".
cmake_build() {
    cmake -S "$tree" -B "$scratch/build" -DCMAKE_PREFIX_PATH="$prefix" -DCMAKE_BUILD_TYPE=Debug \
        -DENABLE_TEST=OFF -DENABLE_WERROR=OFF -DENABLE_TAR_SHARED=ON -DENABLE_OPENSSL=OFF \
        -DENABLE_LIBXML2=OFF -DENABLE_EXPAT=OFF -DENABLE_ICONV=OFF -DCMAKE_C_FLAGS=-g0 "$1" >log
    cmake --build "$scratch/build" -j "$(nproc)" --target bsdtar >log 2>&1 || fail "$(tail -n 40 log)"
}

begin 'the tests in the harness, on the build by autotools'
libarchive="-L$prefix/lib -Wl,-rpath,$prefix/lib -larchive" skips=0
run_harness libarchive "$tree"
run_harness tar "$tree" -p "$prefix/bin/bsdtar"
run_harness cpio "$tree" -p "$prefix/bin/bsdcpio"

# Both builds must see their own configuration.
cp -R "$tree" "$scratch/tree"
tree=$scratch/tree
rm "$tree/config.h"

begin 'CMake links libzpz'
cmake_build -DENABLE_ZPZ=ON
cp "$text" a
ok env PATH=/nonexistent "$scratch/build/bin/bsdtar" --zpz -cf a.tzpz a
equal "$(zpz --members a.tzpz)" a

begin 'without libzpz, the command runs, and only the test of reading options is left out'
cmake_build -DENABLE_ZPZ=OFF
libarchive="-L$scratch/build/libarchive -Wl,-rpath,$scratch/build/libarchive -larchive" skips=1
run_harness libarchive "$scratch/build"
cp "$text" a
ok "$scratch/build/bin/bsdtar" --zpz -cf a.tzpz a
equal "$(zpz --members a.tzpz)" a
expect 1 '*zpz*' env PATH=/nonexistent "$scratch/build/bin/bsdtar" -tf a.tzpz
