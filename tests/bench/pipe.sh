#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Streams the corpus, over and over, through "zpz | zpz -d": 500 MiB, and then 5 GiB. Checks the data
# and the totals, and reports time and memory. "make bench-pipe" starts it in the build folder.

set -eu

# shellcheck source=scripts/common.sh
. "$(dirname "$0")/../../scripts/common.sh"

[ -s "${CORPUS-}" ] || fail "usage: make bench-pipe CORPUS=FILE"
PATH=$PWD:$PWD/tests/bench:$PATH
make_scratch

input() {
    while cat "$CORPUS" 2>/dev/null; do :; done | head -c "$size"
}

printf '%11s %11s %14s %9s %14s %9s\n' bytes coded 'encode s/GiB' 'peak MiB' 'decode s/GiB' 'peak MiB'
for size in $((500 << 20)) $((5 << 30)); do
    decoded=$(input | measure "$scratch/encode" zpz -T1 | tee "$scratch/coded" |
        measure "$scratch/decode" zpz -T1 -d | cksum)
    [ "$decoded" = "$(input | cksum)" ] || fail "the round trip changed the data"

    coded=$(($(wc -c <"$scratch/coded")))
    [ "$(zpz -lq "$scratch/coded" | awk '{ print $3, $4 }')" = "$coded $size" ] ||
        fail "the index has the wrong totals"
    paste "$scratch/encode" "$scratch/decode" | awk -v size=$size -v coded=$coded '{
        printf "%11.0f %11.0f %14.1f %9.1f %14.1f %9.1f\n", size, coded,
            $1 * 2 ^ 30 / size, $3 / 1024, $4 * 2 ^ 30 / size, $6 / 1024
    }'
done
