#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Times making parity and repairing from it, beside par2 at the same percentage. Both run on one
# thread. "make bench-parity" starts it in the build folder.

set -eu

# shellcheck source=scripts/common.sh
. "$(dirname "$0")/../../scripts/common.sh"

[ -f "${CORPUS-}" ] || fail "usage: make bench-parity CORPUS=FILE [PERCENT=2] [RUNS=3]"
command -v par2 >/dev/null || fail "par2 is not installed"
corpus=$(absolute_path "$CORPUS")
percent=${PERCENT:-2}
PATH=$PWD:$PWD/tests/bench:$PATH
make_scratch
cd "$scratch"

# timed NAME COMMAND: adds a line to the samples.
timed() {
    measure report sh -c "$2" >log 2>&1 || fail "$1 failed: $(cat log)"
    printf '%s\t%s\n' "$1" "$(cat report)" >>samples
}

# spoil FILE COUNT SIZE: writes zeros at evenly spaced places.
spoil() {
    for i in $(seq "$2"); do
        dd if=/dev/zero of="$1" bs="$3" count=1 oflag=seek_bytes conv=notrunc \
            seek=$(($(wc -c <"$1") * i / ($2 + 1))) 2>/dev/null
    done
}

# time_repairs NAME COUNT SIZE
time_repairs() {
    cp with.zpz bad.zpz
    cp without.zpz file
    spoil bad.zpz "$2" "$3"
    spoil file "$2" "$3"
    timed "$1: zpz" 'zpz -T1 --repair --no-sync bad.zpz'
    timed "$1: par2" 'par2 repair -q -t1 -T1 file.par2'
    cmp bad.zpz with.zpz
    cmp file without.zpz
    rm file.1
}

ln -s "$corpus" in
for _ in $(seq "${RUNS:-3}"); do
    rm -f file*
    timed 'compressing: without parity' 'zpz -T1 <in >without.zpz'
    timed 'compressing: with parity' "zpz -T1 --parity=$percent <in >with.zpz"
    cp without.zpz file
    timed 'making: zpz, storing the compressed file' "zpz -T1 -m stored --parity=$percent <file >out"
    timed 'making: par2' "par2 create -q -t1 -T1 -r$percent file.par2 file"
    time_repairs 'one sector' 1 4096
    time_repairs 'one burst of 1%, at most 256 KiB' 1 \
        "$(wc -c <file | awk '{ print int($1 < 26214400 ? $1 / 100 : 262144) }')"
    time_repairs 'five sectors' 5 4096
    time_repairs 'twenty places of 4 bytes' 20 4
done

plain=$(($(wc -c <without.zpz)))
echo "$plain bytes; zpz adds $(($(wc -c <with.zpz) - plain)), and par2 $(($(cat file*.par2 | wc -c)))"
printf '%-44s %8s %9s\n' medians 'CPU s' 'peak MiB'
cut -f 1 samples | awk '!seen[$0]++' | while IFS= read -r name; do
    grep -F "$name" samples | sort -t "$(printf '\t')" -k 2,2n | awk -F '\t' '
        { line[NR] = sprintf("%-44s %8.3f %9.1f", $1, $2, $4 / 1024) }
        END { print line[int((NR + 1) / 2)] }'
done
