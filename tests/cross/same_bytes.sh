#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# A build for another processor writes the bytes that the native one does, and reads them.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

# agree PROGRAM ARGUMENT...: leaves the result in "native".
agree() {
    program=$1
    shift
    echo "  $program $*"
    "${NATIVE_BUILD:?}/$program" "$@" >native
    ${EMULATOR:?} "${abs_top_builddir:?}/$program" "$@" >emulated
    same emulated native
}

begin 'each golden stream that is not too long'
"${NATIVE_BUILD:?}/tests/golden/generate" list | awk '$2 == 0 { print $1 }' >names
[ -s names ] || fail 'no stream is listed'
while read -r name; do
    agree tests/golden/generate stream "$name"
done <names

begin 'text, noise and two kinds of machine code, on two threads'
{
    cat "$abs_top_srcdir"/man/* && noise 50000
    head -c 200000 "$NATIVE_BUILD/zpz" && head -c 200000 "$ZPZ"
} >data
for flag in -1 -3 -4 -6 -9 -Fbzz -Fcompress; do
    agree zpz -T2 -c --block-size=300K "$flag" data
    mv native coded
    case $flag in -F*) ;; *) flag=-Fzpz ;; esac
    agree zpz -T2 -dc "$flag" coded
    same emulated data
done
