#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# .Z crosses both ways with ncompress, and is read by gzip and bsdcat.

# shellcheck source=tests/peers/peers.sh
. "${abs_top_srcdir:?}/tests/peers/peers.sh"
require compress gzip bsdcat

# crosses FILE BITS
crosses() {
    zpz -cF compress -b "$2" "$1" >ours.Z
    for reader in 'compress -d' 'gzip -d' bsdcat 'zpz -d'; do
        $reader <ours.Z | same - "$1"
    done
    compress -f -b "$2" <"$1" >theirs.Z
    decodes_to theirs.Z "$1"
}

begin 'tables that fill and are cleared, at every width'
mixture >a
for bits in $(seq 10 16); do
    crosses a "$bits"
done

begin 'the last code on each change of width'
unique_pairs 65536 >pairs
for length in 1 2 $(around 256 768 1792 3840 7936 16128 32512 65280); do
    head -c "$length" pairs >a
    crosses a 16
done

begin 'the last code around a clear'
for length in $(around 767 2815); do
    head -c "$length" "$OLDPWD/pairs" >a
    crosses a 10
done

begin 'the empty stream'
: >a
zpz -cF compress a >ours.Z
compress -f <a | same - ours.Z
decodes_to ours.Z a
