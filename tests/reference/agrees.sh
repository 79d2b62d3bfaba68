#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# A second decoder, written from the documents alone, reads what every method and level writes.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

reference=${abs_top_builddir:?}/tests/reference/decode

# reads STREAM FILE
reads() {
    ok "$reference" <"$1"
    same "$out" "$2"
}

# agrees FILE FLAG...: leaves the stream in FILE.zpz.
agrees() {
    file=$1
    shift
    zpz "$@" <"$file" >"$file.zpz"
    reads "$file.zpz" "$file"
}

# first_kind STREAM: the kind byte of the first block, less the bit for escapes.
first_kind() {
    echo $(($(od -An -tu1 -j 13 -N1 "$1") & ~0x40))
}

# codes ID FILE FLAG...: zpz falls back on other methods, which would leave this one untested.
codes() {
    id=$1
    shift
    agrees "$@"
    equal "$(first_kind "$1.zpz")" "$id"
}

marker() {
    bytes 143 250 240 218
}

# page WIDTH HEIGHT: a PBM image with white, black, stripes and specks.
page() {
    printf 'P4\n%d %d\n' "$1" "$2"
    awk -v size=$((($1 + 7) / 8)) -v height="$2" 'BEGIN {
        for (seed = 1; y < height; y++) {
            for (x = 0; x < size; x++) {
                seed = seed * 16807 % 2147483647
                area = (int(x / 7) + int(y / 20)) % 4
                byte = area == 0 ? 255 : area == 1 ? 2 ^ (y % 8) : 0
                printf "%c", seed % 23 ? byte : seed % 256
            }
        }
    }'
}

is_above() {
    [ "$(size "$1")" -gt "$2" ]
}

# flushed STREAM FILE...: writes each file once the one before has reached the stream.
flushed() {
    stream=$1
    shift
    for file; do
        before=$(size "$stream")
        cat "$file"
        # The header may come early, by itself.
        await is_above "$stream" $((before > 9 ? before : 9))
    done
}

mixed=$scratch/mixed
{
    cat "$text" && noise 30000 && head -c 100000 "$ZPZ" && zeros 5000
    cat "$abs_top_srcdir/docs/spec/bwt.md" "$text"
} >"$mixed"

begin 'every level, on text, machine code, noise and repeats'
for level in 1 2 3 4 5 6 7 8 9; do
    agrees "$mixed" "-$level"
done

begin 'every method for bytes, in one block and in small ones'
for method in 1:stored 2:bwt 3:lzw 4:zp 5:huffman 6:shannon-fano 7:adaptive-huffman 8:arithmetic \
    9:rle; do
    codes "${method%:*}" "$mixed" -3 -m "${method#*:}"
    agrees "$mixed" -3 -m "${method#*:}" --block-size=1K
done

begin 'a block of one repeated byte'
zeros 200 >a
for method in 2:bwt 3:lzw 4:zp 5:huffman 6:shannon-fano 7:adaptive-huffman 8:arithmetic 9:rle; do
    codes "${method%:*}" a -m "${method#*:}"
done

begin 'a full table of lzw, and a block beyond the window of zp'
{ words 100000 && noise 150000 && cat "$text"; } >a
codes 3 a -m lzw
codes 4 a -m zp

begin 'images'
page 43 50 >small
{ page 1001 300 && page 64 64 && echo 'not an image'; } >several
for method in 10:bilevel 11:bilevel-counts; do
    codes "${method%:*}" small -m "${method#*:}"
    codes "${method%:*}" several -m "${method#*:}"
    agrees several -m "${method#*:}" --block-size=4K
done

begin 'escapes, and an index of two pieces'
{ marker && marker && zeros 1100000 && marker; } >a
agrees a -m stored --block-size=1K

begin 'chains'
words 10 >short
words 500 >long
noise 300 >raw
{ noise 500 | tail -c 100 && marker; } >escaped
# 0x84 opens a chain, and 0xA4 does so with a raw block. The small size ends the chain early.
for start in 0x84:long:1M 0xA4:raw:4K; do
    first=${start#*:}
    set -- "${first%:*}" short raw escaped long short long raw short
    cat "$@" >a
    : >a.zpz
    # shellcheck disable=SC2094
    flushed a.zpz "$@" | zpz --flush-timeout=20 --block-size="${start##*:}" >>a.zpz
    equal "$(first_kind a.zpz)" $((${start%%:*}))
    reads a.zpz a
done

begin 'several streams, an empty one, and padding'
{ zpz <"$text" && zeros 3 && zpz </dev/null && zpz -1 <"$text" && zeros 1; } >a.zpz
cat "$text" "$text" >a
reads a.zpz a

begin 'short frames, of every method'
head -c 5000 "$text" >a
page 43 50 >image
for method in 1:stored 2:bwt 3:lzw 4:zp 5:huffman 6:shannon-fano 7:adaptive-huffman 8:arithmetic \
    9:rle 10:bilevel 11:bilevel-counts; do
    case $method in
    *bilevel*) file=image ;;
    *rle) file=runs && zeros 500 >runs ;;
    *) file=a ;;
    esac
    short_frame "${method#*:}" <"$file" >a.zpz
    equal $(($(od -An -tu1 -j 1 -N1 a.zpz))) "${method%:*}"
    reads a.zpz "$file"
    short_frame "${method#*:}" "$(words 50)" <"$file" >a.zpz
    words 50 | head -c -1 >dictionary
    ok "$reference" dictionary <a.zpz
    same "$out" "$file"
done

begin 'short frames among streams: escaped, empty and padded'
{ noise 100 && marker && marker; } >a
{ short_frame <a && short_frame </dev/null && zeros 2 && zpz <a && short_frame <a; } >a.zpz
cat a a a >all
reads a.zpz all

begin 'both versions, and a skippable record'
{ zpz --format-version=1 <"$text" && stream_with_skippable; } >a.zpz
{ cat "$text" && printf hi; } >a
reads a.zpz a

begin 'damage'
zpz <"$text" >a.zpz
flip a.zpz 5000
expect 1 '?*' "$reference" <a.zpz
