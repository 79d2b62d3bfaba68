#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# BZZ is byte for byte what DjVuLibre's bzz writes.

# shellcheck source=tests/peers/peers.sh
. "${abs_top_srcdir:?}/tests/peers/peers.sh"
require bzz cjb2 djvm djvused djvutxt
require_data

# agrees FILE KIB
agrees() {
    bzz -e"$2" "$1" "$scratch/theirs.bzz"
    zpz -cF bzz --block-size="$2K" "$1" | same - "$scratch/theirs.bzz"
    zpz -dc "$scratch/theirs.bzz" | same - "$1"
}

begin 'every length from 0 to 400'
for length in $(seq 0 400); do
    head -c "$length" "$text" >a
    agrees a 2048
done

begin 'around block boundaries and the thresholds of the speed'
mixture >mixed
cat mixed mixed mixed mixed mixed >long
for case in 10:10239 10:20478 100:102399 2048:99999 2048:999999; do
    for length in $(around "${case#*:}"); do
        head -c "$length" long >a
        agrees a "${case%:*}"
    done
done
for kib in 2048 4096; do
    for length in $((kib * 1024 - 1)) $((kib * 1024)); do
        head -c $length long >a
        agrees a $kib
    done
done

begin 'the corpora'
unpack canterbury
for file in canterbury/* calgary/* artificial/*; do
    agrees "$file" 10
done
cat canterbury/* calgary/* >all
for kib in 100 2048 4096; do
    agrees all $kib
done

begin 'the default block size, and a bare number of KiB'
head -c 2100000 "$OLDPWD/all" >a
bzz -e a theirs
zpz -cF bzz a | same - theirs
bzz -e50 a theirs
zpz -c --block-size=50 -F bzz a | same - theirs

begin 'the example prints the hidden text of each page'
printf 'P1 8 1 01010101' >page.pbm
for word in first second; do
    cjb2 page.pbm $word.djvu
    echo "(page 0 0 8 1 \"the $word page\")" >page.txt
    djvused -s -e 'select 1; set-txt page.txt' $word.djvu
done
djvm -c book.djvu first.djvu second.djvu
ok djvu_text <book.djvu
equal "$(tr -d '\0' <"$out" | xargs)" 'the first page the second page'
head -c $(($(size book.djvu) - 2)) book.djvu | expect 1 'djvu_text: *truncated' djvu_text
