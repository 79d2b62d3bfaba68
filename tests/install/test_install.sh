#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Builds the distribution as a user would, installs it under a prefix, uses it, and removes it.
# It takes a build of its own, since the prefix is part of zpz.pc and of the run-time paths.

set -eu

# shellcheck source=scripts/common.sh
. "${abs_top_srcdir:?}/scripts/common.sh"

# Nothing of the outer build may leak in. Its tools may be commands with arguments.
unset MAKEFLAGS MFLAGS MAKELEVEL DESTDIR LD_LIBRARY_PATH CFLAGS LDFLAGS
: "${MAKE:?}" "${CC:?}" "${NM:?}" "${PKG_CONFIG:?}"

install_distribution() {
    (cd "${abs_top_builddir:?}" && $MAKE -s distdir distdir="$scratch/source")
    (cd source && ./configure --quiet --prefix="$prefix" --libdir="$prefix/lib" --without-check \
        --disable-dependency-tracking CFLAGS=-O0)
    $MAKE -s -C source -j"$(processor_count)" install
    # What is installed must not lean on the build folder.
    mv source source.away
}

check_files() {
    for file in include/zpz.h lib/libzpz.a lib/libzpz.so share/man/man1/zpz.1 \
        share/man/man3/zpz_init.3 share/man/man3/zpz_reader_read.3 share/zpz/zpz.magic \
        share/man/man3/zpz.3 share/doc/zpz/architecture.md share/doc/zpz/spec/container.md \
        share/bash-completion/completions/zpz; do
        [ -s "$prefix/$file" ] || fail "$file is not installed"
    done
}

# bsdtar starts its compressor with an empty environment.
check_commands() {
    env -i "$prefix/bin/zpz" --long=0 <sample >sample.zpz
    env -i "$prefix/bin/unzpz" <sample.zpz >decoded
    cmp sample decoded
    env -i "$prefix/bin/zpzcat" sample.zpz >decoded
    cmp sample decoded
    "$prefix/bin/zpzgrep" -q AC_DEFUN sample.zpz
    env -i "$prefix/bin/zpz" --version | grep -F "$($PKG_CONFIG --modversion zpz)"
}

# compile ARGUMENT...: the arguments are followed by the words of $flags.
compile() {
    # shellcheck disable=SC2086
    $CC -std=c11 -Wall -Wextra -Werror "$@" $flags
}

check_headers_stand_alone() {
    flags=$($PKG_CONFIG --cflags zpz)
    for header in "$prefix"/include/zpz.h "$prefix"/include/zpz/*.h "$prefix"/include/zpz/zlib/*.h; do
        [ -e "$header" ] || continue
        echo "#include <${header#"$prefix/include/"}>" >header.c
        compile -pedantic -c header.c
    done
}

# check_example [PKG_CONFIG_OPTION]
check_example() {
    flags=$($PKG_CONFIG --cflags --libs "$@" zpz)
    compile -o stream "$prefix/share/doc/zpz/examples/stream.c" -Wl,-rpath,"$prefix/lib"

    ./stream <sample >example.zpz
    cmp sample.zpz example.zpz
    cat sample.zpz example.zpz | ./stream -d >decoded
    cat sample sample | cmp - decoded
    if head -c 100 sample.zpz | ./stream -d >decoded 2>errors; then
        fail "the example accepts a truncated stream"
    fi
    grep '^stream: ' errors
}

# build_example NAME MODULE
build_example() {
    flags=$($PKG_CONFIG --cflags --libs "$2")
    compile -o "$1" "$prefix/share/doc/zpz/examples/$1.c" -Wl,-rpath,"$prefix/lib"
}

check_zlib_layer() {
    check_abi libzpz-zlib zpz-zlib
    build_example zlib_log zpz-zlib
    ./zlib_log log.zpz <sample
    "$prefix/bin/zpzcat" log.zpz | cmp - sample

    # Without its last bytes, the log is as a writer leaves it that is killed.
    head -c $(($(wc -c <log.zpz) - 5)) log.zpz >cut.zpz
    echo again | ./zlib_log cut.zpz
    "$prefix/bin/zpzcat" cut.zpz >decoded
    echo again | cat sample - | cmp - decoded
    defined_symbols -D "$prefix/lib/zpz/libzpz-preload.so" | grep -qx inflate ||
        fail "libzpz-preload.so is not installed, or lacks zlib's names"
    if defined_symbols -D "$prefix/lib/libzpz-zlib.so" | grep -v -e '^zpz_z_' -e '^zpz_zlib_'; then
        fail "libzpz-zlib exports the names above, which could clash with zlib's"
    fi
}

# The installation is moved, and the numeric macros must agree with the version that CMake found.
check_cmake() {
    mkdir project
    cp -R "$prefix" project/moved
    cp "$prefix"/share/doc/zpz/examples/*.c project
    # shellcheck disable=SC2016
    printf '%s\n' 'cmake_minimum_required(VERSION 3.13)' 'project(user C)' \
        'find_package(zpz 0.2 REQUIRED)' \
        'file(WRITE version.c "#include <zpz.h>\n_Static_assert(ZPZ_VERSION_NUMBER ==' \
        '${zpz_VERSION_MAJOR} * 10000 + ${zpz_VERSION_MINOR} * 100 + ${zpz_VERSION_PATCH}, \"\");")' \
        'add_executable(stream stream.c version.c)' 'target_link_libraries(stream zpz::zpz)' \
        'if(TARGET zpz::zlib)' 'add_executable(log zlib_log.c)' 'target_link_libraries(log zpz::zlib)' \
        'endif()' 'if(TARGET zpz::archive)' 'add_executable(list list_archive.c)' \
        'target_link_libraries(list zpz::archive)' 'endif()' >project/CMakeLists.txt
    mv "$prefix" "$prefix.away"
    CC=cc cmake -S project -B project/build -DCMAKE_PREFIX_PATH="$scratch/project/moved"
    cmake --build project/build
    project/build/stream -d <sample.zpz | cmp - sample
    mv "$prefix.away" "$prefix"
}

# cmake_finds ARGUMENTS_OF_FIND_PACKAGE
cmake_finds() {
    rm -rf query && mkdir query
    printf 'cmake_minimum_required(VERSION 3.19)\nproject(user NONE)\nfind_package(zpz %s)\n' \
        "$1" >query/CMakeLists.txt
    cmake -S query -B query/build -Dzpz_DIR="$prefix/lib/cmake/zpz" \
        -DCMAKE_FIND_LIBRARY_PREFIXES=lib -DCMAKE_FIND_LIBRARY_SUFFIXES=.so >query/log 2>&1
}

check_cmake_queries() {
    version=$($PKG_CONFIG --modversion zpz)
    for query in "0.1...$version" '0.1...<99' "$version EXACT" 'COMPONENTS zpz' \
        'OPTIONAL_COMPONENTS nonesuch'; do
        cmake_finds "$query REQUIRED" || fail "CMake refuses $query: $(cat query/log)"
    done
    for query in "0.1...<$version" 0.1...0.2 99 'COMPONENTS nonesuch'; do
        if cmake_finds "$query REQUIRED"; then fail "CMake accepts $query"; fi
    done
}

# The example in the manual, as it stands there, and turned to decoding.
check_manual_example() {
    sed -n '/^#include <stdio.h>/,/^\.Ed/{/^\.Ed/d;s/\\e/\\/g;p;}' "$prefix/share/man/man3/zpz.3" >manual.c
    flags=$($PKG_CONFIG --cflags --libs zpz)
    compile -o manual manual.c -Wl,-rpath,"$prefix/lib"
    ./manual <sample | cmp - sample.zpz

    sed s/ZPZ_ENCODE/ZPZ_DECODE/ manual.c >decoding.c
    compile -o decoding decoding.c -Wl,-rpath,"$prefix/lib"
    cat sample.zpz sample.zpz | ./decoding >decoded
    cat sample sample | cmp - decoded
    if cat sample.zpz sample | ./decoding >decoded; then
        fail "the manual's example ignores what follows a stream"
    fi
}

check_toolkit() {
    for name in point_cloud ten_pixels; do
        build_example $name zpz
        ./$name | grep 'in [0-9]* bytes'
    done
}

check_reader() {
    build_example last_bytes zpz
    ./last_bytes sample.zpz >decoded
    tail -c 1000 sample | cmp - decoded
}

check_adapter() {
    build_example list_archive zpz-archive
    tar -cf - sample | "$prefix/bin/zpz" | ./list_archive | grep -x sample
    check_abi libzpz-archive zpz-archive
    check_exports libzpz-archive archive-filter/adapter/libzpz-archive.map zpz-archive.3 \
        "$prefix/include/zpz/archive.h"
}

defined_symbols() {
    $NM -P "$@" | awk '$2 ~ /^[BCDGRSTVWi]$/ { sub(/@.*/, "", $1); print $1 }' | sort -u
}

# check_exports LIBRARY VERSION_SCRIPT MANUALS HEADER...: all four name the same symbols.
check_exports() {
    defined_symbols -D "$prefix/lib/$1.so" >exported
    [ -s exported ] || fail "$1 exports nothing"
    sed -n 's/^ *\([A-Za-z0-9_]*\);$/\1/p' "$abs_top_srcdir/$2" | sort >listed
    diff exported listed || fail "$1 and $2 disagree"
    for page in $3; do
        sed -n 's/^\.Nm \(zpz_[a-z0-9_]*\).*/\1/p' "$abs_top_srcdir/man/$page"
    done | sort -u >documented
    diff exported documented || fail "$1 and $3 disagree"
    shift 3
    cat "$@" | sed '/^#/d' | tr '\n;' ' \n' |
        sed -n 's/.*ZPZ_API[^(]*[ *]\([A-Za-z0-9_]*\)(.*/\1/p' | sort >declared
    diff exported declared || fail "the exports and the headers disagree"
}

# check_abi LIBRARY MODULE: what earlier releases offered is all there, as it was.
check_abi() {
    flags=$($PKG_CONFIG --cflags "$2" zpz)
    compile -fsyntax-only "$abs_top_srcdir/tests/abi/$1.c"
    [ -e "$prefix/lib/$1.so.0" ] || fail "$1 has another soname"
    $NM -P -D --defined-only "$prefix/lib/$1.so" | awk '$2 != "A" { sub(/@@/, "@", $1); print $1 }' |
        sort >versioned
    sed -n "s/^$1 //p" "$abs_top_srcdir/tests/abi/symbols.txt" | sort | diff - versioned ||
        fail "$1 and tests/abi/symbols.txt disagree"
}

# A static library cannot hide its internal names. Those with "__" are the compiler's.
check_static_names() {
    defined_symbols -g "$prefix/lib/libzpz.a" >global
    grep -qx zpz_init global || fail "libzpz.a lacks zpz_init"
    if grep -v -e '^zpz_' -e '^__' global; then
        fail "libzpz.a defines the names above without the prefix zpz_"
    fi
}

# With the shared library out of the way, the linker has to take the static one.
check_static_example() {
    mkdir shared
    mv "$prefix"/lib/libzpz.so* shared
    check_example --static
    mv shared/* "$prefix/lib"
}

check_uninstall() {
    mv source.away source
    $MAKE -s -C source uninstall
    left=$(find "$prefix" ! -type d)
    [ -z "$left" ] || fail "uninstall left: $left"
}

make_scratch
cd "$scratch"
prefix=$scratch/prefix
export PKG_CONFIG_PATH="$prefix/lib/pkgconfig${PKG_CONFIG_PATH:+:$PKG_CONFIG_PATH}"
# Larger than the example's buffers, before and after compression.
cat "$abs_top_srcdir/configure" "$abs_top_srcdir/aclocal.m4" "$abs_top_srcdir"/m4/*.m4 >sample

install_distribution
check_files
check_commands
check_headers_stand_alone
check_example
check_static_example
check_exports libzpz lib/libzpz.map 'zpz.3 zpz-coders.3 zpz-reader.3 zpz-tar.3 zpz-zp.3' \
    "$prefix"/include/zpz.h "$prefix"/include/zpz/coders.h "$prefix"/include/zpz/reader.h \
    "$prefix"/include/zpz/tar.h "$prefix"/include/zpz/zp.h
check_abi libzpz zpz
compile -fsyntax-only "$abs_top_srcdir/tests/abi/libzpz-0.3.c"
check_cmake
check_cmake_queries
check_manual_example
check_toolkit
check_reader
if [ -e "$prefix/lib/libzpz-zlib.so" ]; then check_zlib_layer; fi
if $PKG_CONFIG --exists libarchive; then check_adapter; fi
check_static_names
check_uninstall
