#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# GIF image data crosses both ways with netpbm, and code size 1 follows giflib.

# shellcheck source=tests/peers/peers.sh
. "${abs_top_srcdir:?}/tests/peers/peers.sh"
require giftopnm pamtogif gif2rgb

two_bytes() {
    bytes $(($1 % 256)) $(($1 / 256))
}

awk 'BEGIN { for (i = 0; i < 768; i++) printf "%c", int(i / 3) }' >"$scratch/greys"

# wrap WIDTH HEIGHT DATA: a GIF whose colour number n is the grey n.
wrap() {
    printf GIF87a
    two_bytes "$1" && two_bytes "$2" && bytes 247 0 0
    cat "$scratch/greys"
    bytes 44 0 0 0 0
    two_bytes "$1" && two_bytes "$2" && bytes 0
    cat "$3"
    printf ';'
}

# netpbm_reads FILE WIDTH CODE_SIZE
netpbm_reads() {
    zpz -cF gif --code-size="$3" "$1" >data
    wrap "$2" $(($(size "$1") / $2)) data >a.gif
    ok giftopnm a.gif
    tail -c "$(size "$1")" "$out" | same - "$1"
    zpz -dF gif <data | same - "$1"
}

begin 'the last code on each change of width'
unique_pairs 5000 >pairs
for length in $(image_lengths); do
    head -c "$length" pairs >a
    netpbm_reads a "$length" 8
done

begin 'every code size, at every short length and with many tables'
for bits in $(seq 2 8); do
    awk -v values=$((1 << bits)) 'BEGIN {
        for (seed = 1; i++ < 100000;) {
            seed = seed * 16807 % 2147483647
            printf "%c", i == 1 ? values - 1 : seed % values
        }
    }' >pixels
    netpbm_reads pixels 1000 "$bits"
    for length in $(seq 1 $((bits < 5 ? 40 : 1))); do
        head -c "$length" pixels >a
        netpbm_reads a "$length" "$bits"
    done
done

begin 'what netpbm writes'
mixture | head -c 900000 >pixels
{ echo 'P5 1000 900 255' && cat pixels; } >a.pgm
for flags in -sort '-sort -noclear' '-sort -nolzw'; do
    # shellcheck disable=SC2086
    pamtogif -quiet $flags a.pgm >a.gif
    tail -c +$((13 + 768 + 10 + 1)) a.gif | zpz -dF gif | same - pixels
done

begin 'code size 1'
# A clear and the literal 1 in 2 bits each; then 0, entry 4, entry 6 and the end code.
bytes 1 2 6 122 0 >data
ok zpz -dF gif <data
bytes 1 0 1 0 1 0 1 | same - "$out"
wrap 7 1 data >a.gif
gif2rgb -o plane a.gif
same plane.R "$out"
