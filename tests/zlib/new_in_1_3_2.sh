#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# A program for zlib 1.3.2 works on the layer, whichever zlib is underneath.
# If REAL_ZLIB names the prefix of a zlib 1.3.2, the program also runs on that, alone and under both
# libraries.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

sources=$abs_top_srcdir/tests/zlib
libraries=${abs_top_builddir:?}/lib/.libs
preload=$libraries/libzpz-preload.so

# compile ARGUMENT...
compile() {
    # shellcheck disable=SC2086
    ${CC:?} ${CFLAGS-} ${LDFLAGS-} -D_GNU_SOURCE "$@"
}

# both_ways UNDERNEATH COMMAND...
both_ways() {
    underneath=$1
    shift
    ok env ZPZ_ZLIB_OPTIONS=write=deflate "$@" "$underneath"
    ok env ZPZ_ZLIB_OPTIONS=write=zpz "$@" zpz
    ok env ZPZ_ZLIB_OPTIONS=write=zpz,threads=2,block-size=64K "$@" zpz
}

# AddressSanitizer would refuse to come after the preloaded library.
ASAN_OPTIONS=$ASAN_OPTIONS:verify_asan_link_order=0

begin recompiled
# shellcheck disable=SC2086
"$abs_top_builddir/libtool" --quiet --mode=link ${CC:?} ${CFLAGS-} ${LDFLAGS-} -D_GNU_SOURCE \
    -I"$abs_top_srcdir/include/zpz/zlib" -o program "$sources/new_in_1_3_2.c" \
    "$abs_top_builddir/lib/libzpz-zlib.la"
recompiled=$PWD/program
if ${PKG_CONFIG:?} --atleast-version=1.3.2 zlib; then system=deflate; else system=old; fi
both_ways $system "$recompiled"

if [ -e "$preload" ]; then
    begin "preloaded, into a program that is linked to the symbol versions of 1.3.2"
    echo 'ZLIB_1.3.1.2 { deflateUsed; }; ZLIB_1.3.2 { *_z; } ZLIB_1.3.1.2;' >map
    flags=$($PKG_CONFIG --cflags --libs zlib)
    mock=
    if [ $system = old ]; then
        mock=$PWD/libmock.so
        # shellcheck disable=SC2086
        compile -shared -fPIC -Wl,--version-script=map -o "$mock" "$sources/mock_1_3_2.c" $flags -ldl
    fi
    # shellcheck disable=SC2086
    compile -o program "$sources/new_in_1_3_2.c" ${mock:+"$mock"} $flags
    grep -q 'ZLIB_1\.3\.2' program || fail "the program needs no new symbol version"
    both_ways deflate LD_PRELOAD="$preload" ./program
fi

if [ -n "${REAL_ZLIB-}" ]; then
    begin 'the real zlib 1.3.2'
    compile -I"$REAL_ZLIB/include" -o program "$sources/new_in_1_3_2.c" -L"$REAL_ZLIB/lib" -lz
    export LD_LIBRARY_PATH="$REAL_ZLIB/lib"
    ok ./program deflate
    both_ways deflate LD_PRELOAD="$preload" ./program
    both_ways deflate "$recompiled"
fi
