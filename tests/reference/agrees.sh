#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# A second decoder, written from the documents alone, reads what every method and level writes.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

reference=${abs_top_builddir:?}/tests/reference/decode

# The second decoder has no window.
zpz() {
    command zpz --long=0 "$@"
}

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

# first_payload_byte STREAM: of a first block without escapes, so after three varints and a check.
first_payload_byte() {
    od -An -v -tu1 -j 14 -N 32 "$1" | awk '{ for (i = 1; i <= NF; i++) byte[n++] = $i } END {
        for (at = varints = 0; varints < 3; at++)
            varints += byte[at] < 128
        print byte[at + 2]
    }'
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

# calls x86|arm64: machine code that calls a few functions, ahead and behind, from many places.
calls() {
    awk -v machine="$1" 'function word(value, i) {
        for (i = 0; i < 4; i++)
            printf "%c", int(value / 256 ^ i) % 256
    }
    BEGIN {
        for (seed = 1; at < 160000; at += 16) {
            seed = seed * 16807 % 2147483647
            distance = seed % 40 * 4000 - at
            if (machine == "x86") {
                printf "%c", 232
                word((distance - 5 + 2 ^ 32) % 2 ^ 32)
                printf "H%c%cH%cE%cH%c%c%c", 137, 199, 139, seed % 7 * 8, 131, 196, 8
            } else {
                word(37 * 2 ^ 26 + (distance / 4 + 2 ^ 26) % 2 ^ 26)
                word(2852127712 + seed % 7)
                word(4181722080)
                word(2432697312)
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

# chain_agrees KIND 'FLAG...' FILE...: flushes after each file.
chain_agrees() {
    kind=$1 flags=$2
    shift 2
    cat "$@" >a
    : >a.zpz
    # shellcheck disable=SC2086,SC2094
    flushed a.zpz "$@" | zpz --flush-timeout=20 $flags >>a.zpz
    equal "$(first_kind a.zpz)" $((kind))
    reads a.zpz a
}

prose=$abs_top_srcdir/docs/spec/bwt.md
mixed=$scratch/mixed
{
    cat "$text" && noise 30000 && head -c 100000 "$ZPZ" && zeros 5000
    cat "$prose" "$text"
} >"$mixed"

begin 'every level, on text, machine code, noise and repeats'
for level in 1 2 3 4 5 6 7 8 9; do
    agrees "$mixed" "-$level"
done

begin 'every method for bytes, in one block and in small ones'
for method in 1:stored 2:bwt 3:lzw 4:zp 5:huffman 6:shannon-fano 7:adaptive-huffman 8:arithmetic \
    9:rle 12:lz77 13:lz77-zp; do
    codes "${method%:*}" "$mixed" -3 -m "${method#*:}"
    agrees "$mixed" -3 -m "${method#*:}" --block-size=1K
done

begin 'a block of one repeated byte'
zeros 200 >a
for method in 2:bwt 3:lzw 4:zp 5:huffman 6:shannon-fano 7:adaptive-huffman 8:arithmetic 9:rle \
    12:lz77 13:lz77-zp; do
    codes "${method%:*}" a -m "${method#*:}"
done

begin 'a full table of lzw, and a block beyond the window of zp'
{ words 100000 && noise 150000 && cat "$text"; } >a
codes 3 a -m lzw
codes 4 a -m zp

begin 'lz77: many sections, with long runs of literals, and long and far matches'
noise 150000 >raw
{ words 150000 && cat raw "$prose" && zeros 100000 && cat "$mixed" && tail -c 70000 raw; } >a
codes 12 a -1
codes 12 a -2
codes 13 a -m lz77-zp

begin 'lz77: both filters'
for filter in 1:x86 2:arm64; do
    calls "${filter#*:}" >a
    codes 12 a -2
    equal "$(first_payload_byte a.zpz)" "${filter%:*}"
done

begin 'lz77: the sizes around which the coding changes'
for length in 100 511 512 513 4095 4096 4097; do
    head -c "$length" "$prose" >a
    # Long numbers, and a block that ends with literals.
    { noise $((length / 4)) && zeros $((length - length / 4 - 20)) && head -c 20 a; } >b
    for method in 12:lz77 13:lz77-zp; do
        codes "${method%:*}" a -m "${method#*:}"
        codes "${method%:*}" b -m "${method#*:}"
    done
done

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
# 0x80 opens a chain, and 0xA0 does so with a raw block. The small size ends the chain early.
for method in 4:zp 12:lz77 13:lz77-zp; do
    set -- short raw escaped long short long raw short
    chain_agrees $((0x80 + ${method%:*})) "-m ${method#*:} --block-size=1M" long "$@"
    chain_agrees $((0xA0 + ${method%:*})) "-m ${method#*:} --block-size=4K" raw "$@"
done

begin 'lz77: chains that reach 4,096 bytes of history, exactly and nearly'
words 10 >short
noise 300 >raw
tail -c 3000 "$prose" >long
for length in 4095 4096; do
    head -c $((length - 2000)) "$prose" >first
    head -c 2000 "$text" >second
    for method in 12:lz77 13:lz77-zp; do
        chain_agrees $((0x80 + ${method%:*})) "-m ${method#*:}" \
            first second long raw short short "$prose" first
    done
done

begin 'lz77: more flushed data than the window of a chain holds'
head -c 60000 "$text" >part
set -- part part part part part part part part part part part
for method in 12:lz77 13:lz77-zp; do
    chain_agrees $((0x80 + ${method%:*})) "-m ${method#*:} --block-size=1M" "$prose" "$@"
done

begin 'several streams, an empty one, and padding'
{ zpz <"$text" && zeros 3 && zpz </dev/null && zpz -1 <"$text" && zeros 1; } >a.zpz
cat "$text" "$text" >a
reads a.zpz a

begin 'short frames, of every method'
head -c 5000 "$text" >a
page 43 50 >image
for method in 1:stored 2:bwt 3:lzw 4:zp 5:huffman 6:shannon-fano 7:adaptive-huffman 8:arithmetic \
    9:rle 10:bilevel 11:bilevel-counts 12:lz77 13:lz77-zp; do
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

begin 'lz77: a dictionary long enough for the later contexts'
head -c 6000 "$prose" | tr '\n' ' ' >dictionary
head -c 10000 "$prose" | tail -c 5000 >a
for method in 12:lz77 13:lz77-zp; do
    short_frame "${method#*:}" "$(cat dictionary)" <a >a.zpz
    equal $(($(od -An -tu1 -j 1 -N1 a.zpz))) $((0x20 + ${method%:*}))
    ok "$reference" dictionary <a.zpz
    same "$out" a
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

begin 'lz77 in a stream of version 1'
for method in lz77 lz77-zp; do
    { zpz --format-version=1 <"$text" | head -c 9 && zpz -m $method <"$text" | tail -c +10; } >a.zpz
    expect 1 'a newer decoder is needed' "$reference" <a.zpz
done

begin 'damage'
zpz <"$text" >a.zpz
flip a.zpz 5000
expect 1 '?*' "$reference" <a.zpz
