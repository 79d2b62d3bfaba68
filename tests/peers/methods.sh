#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# The small methods reach their sizes on well-known data, and --compare reports them.

# shellcheck source=tests/peers/peers.sh
. "${abs_top_srcdir:?}/tests/peers/peers.sh"
require_data

# coded_size METHOD FILE
coded_size() {
    zpz -cm "$1" "$2" >"$scratch/coded"
    decodes_to "$scratch/coded" "$2"
    size "$scratch/coded"
}

begin 'book1, beside its order-0 entropy'
unpack canterbury
ok zpz --compare calgary/book1
matches "$(head -n 1 "$out")" 'calgary/book1: 768771 bytes, order-0 entropy 4.527 *, or 435043 bytes'
equal "$(grep -c '' "$out")" 20
equal "$(awk '$1 == "huffman" { print $2 }' "$out")" "$(coded_size huffman calgary/book1)"
at_most "$(coded_size arithmetic calgary/book1)" $((435043 * 1005 / 1000))
at_most "$(coded_size huffman calgary/book1)" $((435043 * 1015 / 1000))
for file in calgary/* artificial/*; do
    at_most "$(coded_size huffman "$file")" "$(coded_size shannon-fano "$file")"
done
ok zpz --compare </dev/null

begin "the CCITT pages, beside JBIG's 208,938 bytes"
unpack bilevel
total=0
for page in ccitt?.pbm; do
    total=$((total + $(coded_size auto "$page")))
done
at_most $total $((208938 * 95 / 100))
at_most "$(coded_size bilevel-counts ccitt1.pbm)" 40000
