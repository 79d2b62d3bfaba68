#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Encodes the corpus from a pipe on two threads, and reports the serial shares of the CPU time: the
# calling thread's, and that of the workers' turns at the window. The two run side by side, so the
# larger one bounds the speed on any number of cores. "make bench-serial" starts it in the build
# folder.

set -eu

# shellcheck source=scripts/common.sh
. "$(dirname "$0")/../../scripts/common.sh"

[ -e "${CORPUS-}" ] || fail "usage: make bench-serial CORPUS=FILE|FOLDER [LEVELS='N...']"
PATH=$PWD:$PWD/tests/bench:$PATH
make_scratch

input() {
    if [ -d "$CORPUS" ]; then
        for path in "$CORPUS"/*; do
            [ ! -f "$path" ] || cat "$path"
        done
    else
        cat "$CORPUS"
    fi
}

original=$(input | cksum)
printf '%5s %11s %8s %10s %8s %9s %11s\n' level bytes 'CPU s' 'calling %' 'turns %' 'serial %' 'bound MB/s'
for level in ${LEVELS:-2 3 6}; do
    input | timed_zpz -T2 "-$level" >"$scratch/coded" 2>"$scratch/times" ||
        fail "$(cat "$scratch/times")"
    [ "$(zpz -d <"$scratch/coded" | cksum)" = "$original" ] || fail "the round trip changed the data"
    awk -v level="$level" -v size="${original##* }" -v coded=$(($(wc -c <"$scratch/coded"))) '{
        printf "%5d %11.0f %8.2f %10.1f %8.1f %9.1f %11.0f\n", level, coded, $1, 100 * $2 / $1,
            100 * $3 / $1, 100 * ($2 + $3) / $1, size / 1e6 / ($2 > $3 ? $2 : $3)
    }' "$scratch/times"
done
