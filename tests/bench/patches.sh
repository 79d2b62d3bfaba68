#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Makes a patch for each pair of files in a folder, beside zstd's strongest. In name order, the files
# are old, new, old, new. "make bench-patches" starts it in the build folder.

set -eu

# shellcheck source=scripts/common.sh
. "$(dirname "$0")/../../scripts/common.sh"

[ -d "${CORPUS-}" ] || fail "usage: make bench-patches CORPUS=FOLDER"
command -v zstd >/dev/null || fail "zstd is not installed"
corpus=$(absolute_path "$CORPUS")
PATH=$PWD:$PWD/tests/bench:$PATH
make_scratch
cd "$scratch"

# Prints the patch's size and the CPU time that it took.
patch_by() {
    measure report sh -c "$1 --patch-from=old -c new >made" 2>log || fail "$1 failed: $(cat log)"
    "${1%% *}" -dc --patch-from=old <made 2>log | cmp - new || fail "$1 made a wrong patch"
    echo "$(wc -c <made) $(cut -f 1 report)"
}

set -- "$corpus"/*
while [ $# -ge 2 ]; do
    cp "$1" old
    cp "$2" new
    ours=$(patch_by 'zpz -T1')
    theirs=$(patch_by 'zstd -19 --long=27 --single-thread')
    echo "${2##*/} $ours $theirs" >>samples
    shift 2
done

awk 'function row(name, ours, our_time, theirs, their_time) {
        printf "%-44s %9d %9d %6.3f %6.1fx\n", name, ours, theirs, ours / theirs, their_time / our_time
    }
    BEGIN { printf "%-44s %9s %9s %6s %7s\n", "", "zpz", "zstd", "size", "encode" }
    { row($1, $2, $3, $4, $5); for (i = 2; i <= 5; i++) sum[i] += $i }
    END { row("total", sum[2], sum[3], sum[4], sum[5]) }' samples
