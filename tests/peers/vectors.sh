#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Streams that other programs wrote decode to their known hashes, whole and a byte at a time.

# shellcheck source=tests/peers/peers.sh
. "${abs_top_srcdir:?}/tests/peers/peers.sh"
require sha256sum
require_data

cd "$ZPZ_TEST_DATA/vectors"
tail -n +2 INDEX.tsv | tr '\t' '|' >"$scratch/index"
[ -s "$scratch/index" ] || fail 'the index is empty'
while IFS='|' read -r file format options _ hash _; do
    echo "$file"
    for decoder in 'zpz -dF' bytewise; do
        # shellcheck disable=SC2086
        ok $decoder "$format" $options <"$file"
        equal "$(sha256sum <"$out")" "$hash  -"
    done
done <"$scratch/index"
