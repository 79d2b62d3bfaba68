#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# qpdf reads LZWDecode streams, with both values of EarlyChange.

# shellcheck source=tests/peers/peers.sh
. "${abs_top_srcdir:?}/tests/peers/peers.sh"
require qpdf

# qpdf_reads FILE EARLY_CHANGE
qpdf_reads() {
    zpz -cF pdf --early-change="$2" "$1" >stream
    {
        printf '%%PDF-1.4\n1 0 obj\n<</Filter/LZWDecode/DecodeParms<</EarlyChange %d>>' "$2"
        printf '/Length %d>>\nstream\n' "$(size stream)"
        cat stream
        printf '\nendstream\nendobj\n'
    } >a.pdf
    table=$(size a.pdf)
    printf 'xref\n0 2\n0000000000 65535 f \n0000000009 00000 n \n' >>a.pdf
    printf 'trailer\n<</Size 2/Root<</Pages<</Kids[]>>>>>>\nstartxref\n%d\n%%%%EOF\n' "$table" >>a.pdf
    ok qpdf --show-object=1 --filtered-stream-data a.pdf
    same "$out" "$1"
    zpz -dF pdf --early-change="$2" <stream | same - "$1"
}

begin 'many tables, and the last code on each change of width'
mixture >mixed
unique_pairs 5000 >pairs
for early in 0 1; do
    qpdf_reads mixed $early
    for length in 0 $(image_lengths); do
        head -c "$length" pairs >a
        qpdf_reads a $early
    done
done
