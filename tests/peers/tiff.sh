#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# TIFF strips cross both ways with libtiff.

# shellcheck source=tests/peers/peers.sh
. "${abs_top_srcdir:?}/tests/peers/peers.sh"
require tiff_strips

# crosses FILE STRIP_SIZE
crosses() {
    for way in zpz:libtiff libtiff:zpz; do
        ok tiff_strips encode "${way%:*}" "$2" a.tif <"$1"
        ok tiff_strips decode "${way#*:}" "$2" a.tif
        same "$out" "$1"
    done
}

begin 'small and large strips'
mixture >a
crosses a 8192
crosses a 1048576

begin 'the last code on each change of width'
unique_pairs 5000 >pairs
for length in $(image_lengths); do
    head -c "$length" pairs >a
    crosses a 8192
done
