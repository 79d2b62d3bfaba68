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
while IFS='|' read -r file format options _ hash _ remark _; do
    echo "$file"
    warning=
    case $format:$remark in pdf:*'no end code'*) warning='*there is no end code*' ;; esac
    for decoder in 'zpz -dF' bytewise; do
        # shellcheck disable=SC2086
        expect 0 "$warning" $decoder "$format" $options <"$file"
        warning=
        equal "$(sha256sum <"$out")" "$hash  -"
    done
done <"$scratch/index"
