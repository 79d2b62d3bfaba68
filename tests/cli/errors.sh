#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Foreign, truncated and damaged input: a specific message, status 1, and no wrong byte.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

require gzip bzip2 xz zstd bsdtar

marker='143 250 240 218'
truncated='unexpected end of input: the stream is truncated'

# rejects CAUSE FILE: what comes out first must be a start of the text.
rejects() {
    fails "$2: $1" zpz -dc -T"${threads:-2}" "$2"
    is_start_of "$out" "$text"
}

# sealed BYTE...: a record's head with its check, 15 bits of CRC-32C.
sealed() {
    crc=0xFFFFFFFF
    for byte in $marker "$@"; do
        bytes "$byte"
        crc=$((crc ^ byte))
        for _ in 1 2 3 4 5 6 7 8; do
            crc=$((crc >> 1 ^ (crc & 1) * 0x82F63B78))
        done
    done
    bytes $((~crc & 255)) $((~crc >> 8 & 127))
}

# split_records FILE NAME...: cuts at each marker.
split_records() {
    file=$1 from=0
    shift
    # shellcheck disable=SC2086
    starts=$(grep -a -b -o -F "$(bytes $marker)" "$file" | sed '1d; s/:.*//')
    for to in $starts "$(size "$file")"; do
        head -c "$to" "$file" | tail -c $((to - from)) >"$1"
        from=$to
        shift
    done
}

begin 'other formats are named'
echo data >plain
for format in gzip bzip2 xz zstd; do
    "$format" -c plain >packed
    mv packed $format
done
bsdtar --format zip -cf zip plain
for format in gzip bzip2 xz zstd zip; do
    for mode in -dc -t -l; do
        fails "$format: wrong format: this is $format data" zpz $mode $format
        equal "$(size "$out")" 0
    done
done
printf x >short
bsdtar -cf tar plain
for file in plain short tar; do
    rejects 'not in .zpz format' $file
done

begin 'each part of a stream has its own complaint'
head -c 3000 "$text" | zpz --block-size=1K --long=0 >a.zpz
split_records a.zpz header one two three index end
cat header one two three index end >whole
same whole a.zpz
while read -r part offset good cause; do
    flip "$part" "$offset"
    cat header one two three index end >damaged
    flip "$part" "$offset"
    for threads in 1 3; do
        rejects "$cause" damaged
        equal "$(size "$out")" "$good"
    done
    fails "damaged: $cause" zpz -t damaged
done <<END
header 0 0 not in .zpz format
header 5 0 the stream header is damaged
two 1 1024 a block marker is damaged
two 6 1024 a block header is damaged
two 100 1024 a block is damaged: *
two $(($(size two) - 1)) 1024 a block is damaged: its checksum does not match
index $(($(size index) - 1)) 3000 the index does not match the blocks
end $(($(size end) - 1)) 3000 the end record is damaged
END

echo 'lost, repeated and swapped records'
while IFS='|' read -r records cause; do
    # shellcheck disable=SC2086
    cat $records >rearranged
    rejects "$cause" rearranged
done <<'END'
header one three index end|a block is missing, repeated or out of order
header one one two three index end|a block is missing, repeated or out of order
header two one three index end|a block is missing, repeated or out of order
header one two index end|a block is missing or repeated
header one two three end|a block or an index record is missing or repeated
header end|* the total length does not match
header one a.zpz|a stream is cut short by the start of another
END

echo 'a stream from the future asks for a newer zpz'
sealed 0 3 10 | same - header
sealed 0 200 10 >future
rejects 'unknown format version: a newer zpz is needed' future
sealed 0 1 138 >future
rejects 'unknown stream feature: a newer zpz is needed' future
{ cat header && sealed 28 0 100 50 && noise 54; } >future
rejects 'unknown block method: a newer zpz is needed' future

echo 'sizes are held to their ranges'
sealed 0 1 29 >huge
rejects "the stream's block size is out of range" huge

begin 'every prefix and every flipped byte of a stream of three blocks'
yes abc | head -c 2100 | zpz --block-size=1K >a.zpz
length=$(size a.zpz)
values=$(od -An -v -tu1 a.zpz)
mkdir short damaged
set --
for value in $values; do
    rest=${values#*"$value"}
    bytes "$@" >short/$#
    # shellcheck disable=SC2086
    bytes "$@" $((value ^ 1)) $rest >damaged/$#
    values=$rest
    set -- "$@" "$value"
done
for kind in "short:$truncated" 'damaged:'; do
    expect 1 '*' zpz -dc "${kind%%:*}"/*
    equal "$(grep -c "^zpz: [a-z]*/[0-9]*: ${kind#*:}" "$err")" "$length"
    equal "$(sort -u "$out")" abc
done
