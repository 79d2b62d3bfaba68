#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Cuts the corpus into 2,000 files of 200 KB, and reports the wall time of "zpz -r" on one thread and
# on two. "make bench-many" starts it in the build folder.

set -eu

# shellcheck source=scripts/common.sh
. "$(dirname "$0")/../../scripts/common.sh"

[ -s "${CORPUS-}" ] || fail "usage: make bench-many CORPUS=FILE"
PATH=$PWD:$PWD/tests/bench:$PATH
make_scratch

mkdir "$scratch/files"
while cat "$CORPUS" 2>/dev/null; do :; done | head -c 400000000 |
    (cd "$scratch/files" && split -a 3 -b 200000)
original=$(cat "$scratch"/files/* | cksum)

printf '%7s %14s %14s  %s\n' threads 'encode wall s' 'decode wall s' 'checksum and size'
for threads in 1 2; do
    measure "$scratch/encode" zpz -T$threads -r --no-sync "$scratch/files"
    coded=$(cat "$scratch"/files/* | cksum)
    measure "$scratch/decode" zpz -T$threads -dr --no-sync "$scratch/files"
    [ "$(cat "$scratch"/files/* | cksum)" = "$original" ] || fail "the round trip changed the data"
    paste "$scratch/encode" "$scratch/decode" | awk -v threads=$threads -v coded="$coded" '{
        printf "%7d %14.2f %14.2f  %s\n", threads, $2, $5, coded
    }'
done
