#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# A second decoder, written from the documents alone, reads what every method and level writes.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"
# shellcheck source=tests/reference/data.sh
. "$abs_top_srcdir/tests/reference/data.sh"
# shellcheck source=tests/reference/streams.sh
. "$abs_top_srcdir/tests/reference/streams.sh"

reference=${abs_top_builddir:?}/tests/reference/decode
features=$scratch/features

# reads STREAM FILE
reads() {
    expect 0 '*' "$reference" -t <"$1"
    same "$out" "$2"
    cp "$err" "$features"
}

# met FEATURE...: zpz is free to do without any of them, which would leave it untested.
met() {
    for feature; do
        grep -qxF "$feature" "$features" || fail "'$feature' is not among: $(cat "$features")"
    done
}

# not_met GLOB
not_met() {
    while read -r feature; do
        # shellcheck disable=SC2254
        case $feature in
        $1) fail "'$feature' was met" ;;
        esac
    done <"$features"
}

# agrees FILE FLAG...: leaves the stream in FILE.zpz.
agrees() {
    file=$1
    shift
    zpz "$@" <"$file" >"$file.zpz"
    reads "$file.zpz" "$file"
}

# header_size STREAM: of one without a dictionary.
header_size() {
    echo $(($(od -An -tu1 -j 6 -N1 "$1") & 0x40 ? 14 : 9))
}

# first_kind STREAM: the kind byte of the first block, less the bit for escapes.
first_kind() {
    # shellcheck disable=SC2046
    set -- $(od -An -tu1 -j $(($(header_size "$1") + 4)) -N2 "$1")
    # A prefix has no method.
    [ $(($1 & 31)) -ne 0 ] || shift
    echo $(($1 & ~0x40))
}

# codes ID FILE FLAG...: zpz falls back on other methods, which would leave this one untested.
codes() {
    id=$1
    shift
    agrees "$@"
    equal $(($(first_kind "$1.zpz") & 31)) "$id"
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

# with_repeats FILE: of two of its parts. What follows the first keeps its alignment.
with_repeats() {
    head -c 40000 "$1"
    tail -c +1002 "$1" | head -c 35004
    tail -c +40001 "$1"
    head -c 3000 "$1"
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
        await is_above "$stream" $((before > 14 ? before : 14))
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

# as_version_1 STREAM: with the header of that version in the place of its own.
as_version_1() {
    zpz --format-version=1 <"$text" | head -c 9
    tail -c +$(($(header_size "$1") + 1)) "$1"
}

# in_both_versions 'FORM' FILE FLAG...: only version 3 has a data CRC, in a block of that form.
in_both_versions() {
    form=$1
    shift
    agrees "$@" --format-version=2
    met 'version 2'
    not_met 'a data CRC*'
    case $form in
    *copies*) met 'a copy sum' ;;
    esac
    cp "$1.zpz" "$1.2.zpz"
    agrees "$@"
    met 'version 3' "a data CRC, $form"
    not_met 'a copy sum'
}

# with_header_of STREAM OTHER: the records of the other stream, after the header of the first.
with_header_of() {
    head -c "$(header_size "$1")" "$1"
    tail -c +$(($(header_size "$2") + 1)) "$2"
}

# both_refuse MESSAGE CAUSE: a.zpz, with no output. The cause is a glob for what zpz says.
both_refuse() {
    expect 1 "$1" "$reference" <a.zpz
    equal "$(size "$out")" 0
    fails "$2" zpz -d <a.zpz
    equal "$(size "$out")" 0
}

# refuses_runs MESSAGE MODEL BYTE...: in a short frame of 100 bytes, which fails before its CRC.
refuses_runs() {
    message=$1 model=$2
    shift 2
    bytes 143 2 100 $(($# + 6)) "$model" 0 0 1 97 98 "$@" >a.zpz
    expect 1 "$message" "$reference" <a.zpz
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
    9:rle 12:lz77 13:lz77-zp 14:cm 17:lz77-opt 18:lz77-opt-zp; do
    codes "${method%:*}" "$mixed" -3 -m "${method#*:}"
    agrees "$mixed" -3 -m "${method#*:}" --block-size=1K
done

begin 'a block of one repeated byte'
zeros 200 >a
for method in 2:bwt 3:lzw 4:zp 5:huffman 6:shannon-fano 7:adaptive-huffman 8:arithmetic 9:rle \
    12:lz77 13:lz77-zp 14:cm 15:lpc 17:lz77-opt 18:lz77-opt-zp; do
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
codes 17 a -m lz77-opt --long=0
met 'several sections' 'sections, a long rest'
codes 18 a -m lz77-opt-zp --long=0
met 'packets, an expected nibble' 'packets, an unexpected nibble'
for kind in 1 2 3 4 10; do met "packets, kind $kind"; done
{ head -c 9000 raw && for length in 20 200 2000; do head -c $length raw && echo; done; } >a
codes 18 a -m lz77-opt-zp --long=0
for symbol in 10 14 15; do met "packets, a new distance with length $symbol"; done

begin 'lz77-opt: literals as differences, and in pieces'
generate 'for (i = 0; i < 9000; i++) {
    printf "a row of counters "
    for (j = 0; j < 3; j++)
        put(counter[j] = (counter[j] + 1 + random(3)) % 256, 1)
}' >a
codes 17 a -m lz77-opt
met 'sections, flags 3' 'sections, a difference from a literal of the same run'
{ x86 && cat "$prose"; } >a
agrees a --fast-decode
met 'a piece of method 17'

begin 'lz77: both filters'
for filter in 1:x86 2:arm64; do
    "${filter#*:}" >a
    codes 12 a -2
    met "lz77, filter ${filter%:*}"
    with_repeats a >b
    codes 12 b -2
    met "lz77 among copies, filter ${filter%:*}"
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

begin 'regions: machine code'
x86 >a
agrees a
met 'x86 without copies' 'x86, a call' 'x86, an address'
with_repeats a >b
agrees b
met 'x86 among copies' 'x86, a call' 'x86, an address'
arm64 >a
agrees a
met 'ARM64 without copies' 'ARM64, BL' 'ARM64, ADRP'
{ printf odd && with_repeats a; } >b
agrees b
met 'ARM64 among copies' 'ARM64, BL' 'ARM64, ADRP'

begin 'regions: machine code of version 3'
# filters ORIGIN FEATURE...: of the code in a, also after three other bytes and with copies.
filters() {
    shifted=$1
    shift
    agrees a
    met 'code without copies' "$@"
    { printf odd && with_repeats a; } >b
    agrees b
    met 'code among copies' "$shifted" "$@"
}
arm >a
filters 'ARM, origin 1' 'ARM, BL' 'ARM, BLX'
thumb >a
filters 'Thumb, origin 1' 'Thumb, BL' 'Thumb, BLX' 'Thumb, B.W'
riscv >a
filters 'RISC-V, origin 1' 'RISC-V, JAL' 'RISC-V, a pair' 'RISC-V, a pair with a store' \
    'RISC-V, AUIPC alone'

begin 'regions: records in both byte orders'
records 0 >a
agrees a
met 'records, stride 12' 'records, form 0' 'records, form 1' 'records, form 2'
records 1 >a
agrees a
met 'records, stride 12' 'records, big-endian form 1' 'records, big-endian form 2'

begin 'regions: wrapped lines'
sequences 60 '\n' >a
agrees a
met 'lines, width 60'
sequences 75 '\r\n' >a
agrees a
met 'lines with CR LF, width 75'

begin 'regions: columns, and numbers of every shape'
for format in '44 , .' '59 ; ,' '9 \t .'; do
    # shellcheck disable=SC2086
    set -- $format
    table "$2" "$3" >a
    agrees a
    met "columns, separator $1" 'columns, a separator in quotes' 'columns, one that stays' \
        'numbers, shape 0' 'numbers, shape 1' 'numbers, shape 2' 'numbers, shape 9' \
        'numbers, a minus sign' 'numbers, a point' 'numbers, several joiners' \
        'numbers, fewer digits than the scale' 'a stream of several pieces'
done

begin 'regions: a column for context mixing'
table , . >a
agrees a -9
met 'a piece of method 14'

begin 'regions: records of several lines'
readings >a
agrees a
met 'columns, lines 4'

begin 'regions: keys'
json >a
agrees a
met keys 'keys, a backslash' 'keys, a full list'

begin 'regions: templates'
log >a
agrees a
met templates 'templates, one that is replaced' 'templates, a line without a line feed'

begin 'regions: several kinds in one block'
{ picture 200 2 1 0 && x86 && noise 70000 && records 0 && cat "$text" && sequences 60 '\n'; } >a
agrees a
met 'several regions' 'a plain region' 'x86, a call' 'records, stride 12' 'lines, width 60' \
    'a piece of method 1' 'a piece of method 2' 'a piece of method 15'

begin 'cm: both rules for the size of its tables, and matches with misses'
revised "$prose" 30 | cat "$prose" - "$mixed" "$text" >a
head -c 349525 a >b
codes 14 b -m cm
met 'cm, bits of hashed contexts 13'
head -c 349526 a >b
codes 14 b -m cm
met 'cm, bits of hashed contexts 14'

begin 'lpc: sound of every width'
for format in '1 1' '2 2' '2 6' '3 2' '4 1'; do
    # shellcheck disable=SC2086
    set -- $format
    sound "$1" "$2" 0 >a
    agrees a
    met "lpc, width $1" "lpc, channels $2" 'lpc, row 0' 'lpc, a large error'
done
met 'lpc, a shift'
{ printf ab && sound 3 1 1 && printf c; } >a
codes 15 a -m lpc
met 'lpc, big-endian width 3' 'lpc, lead 2'

begin 'lpc: wasted bits, and floats'
for format in '2 0 4' '3 1 8' '4 0 16' '4 1 -15 23 127' '4 0 0 23 127' '8 0 9 52 1023'; do
    # shellcheck disable=SC2086
    set -- $format
    { printf a && scaled_sound "$@" && printf bc; } >a
    codes 15 a -m lpc
    met "lpc, scaled ${4:+floats of }width $1" "lpc, exponent plus 64 $(($3 + 64))" 'lpc, a patch'
done
codes 15 a -m lpc --format-version=2
not_met 'lpc, scaled*'

begin 'lpc: pictures'
picture 200 1 1 0 >a
agrees a
met 'lpc, width 1' 'lpc, row 200'
picture 150 1 3 0 >a
agrees a
met 'lpc, channels 3' 'lpc, row 450'
for width in 2 4; do
    picture 120 $width 1 1 >a
    agrees a
    met "lpc, big-endian width $width" 'lpc, row 120'
done

begin 'copies of every kind, from revisions of a file'
noise 60000 >first
revised first 700 >second
revised second 3000 >third
cat first second third second "$text" first third >a
for level in 2 6 9; do
    agrees a -$level
    met 'a copy of kind 1' 'a copy of kind 2' 'a copy from its own block'
    [ $level -eq 2 ] || met 'a copy of kind 0' 'a copy of kind 4'
done
agrees a --block-size=16K
met 'a copy from an earlier block'

begin 'windows that wrap'
noise 200000 >raw
for part in $(seq 20); do
    head -c $((part * 10000)) raw | tail -c 16000
done >a
for window in 20K 32K 72K; do
    agrees a --long=$window --block-size=8K
    met 'a copy from a window that has wrapped' 'a copy of kind 3'
done
agrees a --long=1K

begin 'deflate: what real programs write'
# unpacks FILE FLAG...
unpacks() {
    agrees "$@" -7
    met 'method 27'
    zpz -lvv "$1.zpz" | grep -q ' deflate$' || fail 'zpz -lvv does not list deflate'
}
cat "$prose" "$text" | head -c 90000 >plain
gzip -9 <plain >a
unpacks a
met 'deflate, complete chains' 'deflate, a header of type 2'
gzip -1 <plain >a
unpacks a
met 'deflate, incomplete chains'
for packer in 'zopfli --i1 -c' 'libdeflate-gzip -12 -c'; do
    if command -v "${packer%% *}" >/dev/null; then
        $packer plain >a
        unpacks a
        met 'deflate, a literal for a match' 'deflate, a shorter match' 'deflate, rank 0'
    else
        echo "skipped: this part needs ${packer%% *}"
    fi
done

begin 'deflate: zlib streams, zip files and PNG'
if command -v python3 >/dev/null; then
    flushed_zlib DEFAULT_STRATEGY <"$prose" >a
    unpacks a
    met 'deflate, a header of type 0' 'deflate, an empty stored block' 'deflate, a header of type 2'
    flushed_zlib FIXED <"$prose" >a
    unpacks a
    met 'deflate, a header of type 1'
    python3 -m zipfile -c a "$prose" "$text"
    unpacks a
    png >a
    unpacks a
    met 'deflate, several chunks'
    for filter in 0 1 2 3 4; do met "deflate, filter $filter"; done
else
    echo 'skipped: this case needs python3'
fi

begin 'deflate: a stream that spans blocks'
# The zeros bring the end of a block into the stream. Which bit it ends on depends on their number.
jargon | head -c 150000 | gzip >packed
for lead in 3000 4000 5000; do
    { zeros $((1048576 - lead)) && cat packed; } >a
    unpacks a --block-size=1M --long=0
    cat "$features" >>all_features
done
cp all_features "$features"
met 'deflate, history and a first bit' 'deflate, no header for type 2'

begin 'tars: the tar section and the prior CRC'
if command -v tar >/dev/null && command -v bsdtar >/dev/null; then
    mkdir tree
    head -c 60000 "$text" | split -b 2500 - tree/part-
    noise 140000 | split -b 7000 - tree/noise-
    noise 30000 >tree/first
    cp tree/first "tree/a-name-too-long-for-a-header-$(printf %0100d 0)"
    tar -cf a tree
    bsdtar --format pax -cf b tree
    for file in a b; do
        for level in 1 3 6; do
            agrees "$file" -$level --long=1M
            met 'tar, in the window' 'tar, class 0' 'tar, class 1' 'tar, class 2' \
                'tar, the likely gap'
            agrees "$file" -$level --long=0
            met 'tar, outside the window'
        done
        for block_size in 128K 70001; do
            agrees "$file" -2 --long=1M --block-size=$block_size
            met 'tar, in the window' 'tar, a gap' 'a prior CRC'
            agrees "$file" -2 --long=0 --block-size=$block_size
            met 'tar, outside the window' 'tar, a gap' 'a prior CRC'
        done
    done
else
    echo 'skipped: this case needs tar and bsdtar'
fi

begin 'version 3: blocks with copies'
with_repeats "$text" >a
for level in 1 3 6; do
    in_both_versions 'with copies' a -$level --long=1M
done
in_both_versions 'with copies' a --long=1M --block-size=8K
met 'a copy from an earlier block' 'a prior CRC'

begin 'version 3: blocks with a tar section, and with copies too'
noise 80000 >raw
archive raw 4000 >plain
cat raw raw >twice
archive twice 20000 >repeated
for flags in -1 -6 '-2 --block-size=70001'; do
    # shellcheck disable=SC2086
    {
        in_both_versions 'with a tar section' plain $flags --long=0
        met 'tar, outside the window'
        in_both_versions 'with copies and a tar section' repeated $flags --long=1M
    }
done
in_both_versions 'with a tar section' plain -2 --long=1M --block-size=70001
met 'tar, in the window' 'a prior CRC'

begin 'version 3: input for one block, which bwt splits where the content changes'
{ words 60000 && noise 200000 && noise 300000 | base64; } >parts
with_repeats parts >a
archive parts 20000 >b
archive a 50000 >c
for choice in a:copies 'b:a tar section' 'c:copies and a tar section'; do
    in_both_versions "with ${choice#*:}" "${choice%:*}" -3 -m bwt --long=2M --block-size=2M
    met 'a data CRC, in a later block'
done

begin 'version 3: an extended head in version 2, and none where version 3 needs one'
with_repeats "$text" >copies
archive "$text" 4000 >sectors
in_both_versions 'with copies' copies --long=1M
in_both_versions 'with a tar section' sectors --long=0
for file in copies sectors; do
    with_header_of $file.2.zpz $file.zpz >a.zpz
    both_refuse 'an extended head before version 3' '*impossible kind'
    with_header_of $file.zpz $file.2.zpz >a.zpz
    both_refuse 'an extended head is missing' '*lacks the checksum*'
done

begin 'version 3: extended heads that zpz does not write'
printf hi >hi
data_crc=$(crc <hi)
for extra in 0 5000; do
    extended_stream 1 0 "$data_crc" $extra >a.zpz
    reads a.zpz hi
    met 'a data CRC, of literals alone'
    decodes_to a.zpz hi
done
extended_stream 1 0 "$data_crc" $(((1 << 28) - 2)) >a.zpz
reads a.zpz hi
extended_stream 1 0 "$data_crc" $(((1 << 28) - 1)) >a.zpz
both_refuse 'bad working size' '*out of range'
extended_stream 1 0 $((data_crc ^ 1)) 0 >a.zpz
both_refuse 'bad data CRC' '*does not match its checksum'
extended_stream $((0xA4)) 0 "$data_crc" 0 >a.zpz
both_refuse 'a block with an extended head opens a chain' '*impossible kind'

begin 'version 3: features, and a later version'
for list in 2 3 '128 1' "$(seq 2 49)"; do
    # shellcheck disable=SC2086
    extended_stream 1 0 "$data_crc" 0 $list >a.zpz
    both_refuse 'a newer decoder is needed' '*a newer zpz is needed'
done
# shellcheck disable=SC2046
extended_stream 1 0 "$data_crc" 0 $(seq 2 50) >a.zpz
both_refuse 'bad size of the list of features' '*header is damaged'
# A chain, a wrong offset and too large a working size do not count beside a feature.
extended_stream $((0xA4)) 7 0 $((1 << 28)) 2 >a.zpz
both_refuse 'a newer decoder is needed' '*a newer zpz is needed'
for fields in '3 152' '4 24'; do
    # shellcheck disable=SC2086
    { marker && bytes 0 $fields; } | with_check 0 >a.zpz
    both_refuse 'a newer decoder is needed' '*a newer zpz is needed'
done

begin 'version 3: lists of features that break a rule'
# refuses_features MESSAGE BYTE...
refuses_features() {
    message=$1
    shift
    extended_stream 1 0 "$data_crc" 0 "$@" >a.zpz
    both_refuse "$message" '*block*'
    case $(cat "$err") in
    *newer* | *reference*) fail "this is damage, and not: $(cat "$err")" ;;
    esac
}
refuses_features 'a list of features names none' 0
refuses_features 'a varint ends with 0' 130 0
refuses_features '*ends too soon' 130
refuses_features '*ends too soon' 1 9 0 0 0
refuses_features 'a list of features is too long' 1 9 0 0 0 0 0
refuses_features 'bad size of the reference' 1 0 0 0 0 0
refuses_features 'bad size of the reference' 1 129 128 128 128 128 128 32 0 0 0 0
refuses_features 'a block with a reference has no copies' 1 9 0 0 0 0

begin 'version 3: features in version 2'
zpz --format-version=2 --long=0 <"$text" >earlier.zpz
extended_stream 1 0 "$data_crc" 0 2 >later.zpz
with_header_of earlier.zpz later.zpz >a.zpz
both_refuse 'a newer decoder is needed' '*a newer zpz is needed'

begin 'patches: copies from the reference and from the window'
# patch_agrees OLD NEW FLAG...: leaves the patch in a.zpz.
patch_agrees() {
    old=$1 new=$2
    shift 2
    zpz --patch-from="$old" "$@" <"$new" >a.zpz
    expect 0 '*' "$reference" -t -r "$old" <a.zpz
    same "$out" "$new"
    cp "$err" "$features"
    met 'a copy from the reference'
}
noise 160000 >raw
head -c 100000 raw >old
tail -c 60000 raw | split -b 3000 - added-
revised old 700 | split -b 5100 - kept-
for part in kept-*; do
    cat "$part" "added-${part#kept-}" "$part" "added-${part#kept-}"
done >new
cat added-aa old >>new
for level in 1 2 3 6 9; do
    patch_agrees old new -$level --long=1M
    met 'a copy from the window, in a block with a reference'
done
patch_agrees old new --block-size=16K
met 'a reference, in a later block' 'a copy from an earlier block' 'a prior CRC'
patch_agrees old new --block-size=8K --long=20K
met 'a copy from a window that has wrapped'
cp old unchanged
patch_agrees old unchanged

begin 'patches: a missing or wrong reference, and version 2'
noise 50000 >old
revised old 3000 >new
patch_agrees old new
both_refuse 'a reference is needed' '*needs its reference'
{ cat old && echo; } >longer
cp old changed
flip changed 25100
for wrong in 'longer:wrong size of the reference' 'changed:wrong reference'; do
    expect 1 "${wrong#*:}" "$reference" -r "${wrong%:*}" <a.zpz
    equal "$(size "$out")" 0
    fails '*reference*' zpz -d --patch-from="${wrong%:*}" <a.zpz
    equal "$(size "$out")" 0
done
mv a.zpz patch.zpz
{ marker && bytes 0 2 && tail -c +7 patch.zpz | head -c 1; } | with_check 0 >start
{ cat start && tail -c +10 patch.zpz | head -c 3; } | with_check 0 >earlier.zpz
with_header_of earlier.zpz patch.zpz >a.zpz
expect 1 'an extended head before version 3' "$reference" -r old <a.zpz
fails '*impossible kind' zpz -d --patch-from=old <a.zpz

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

begin 'bwt in segments'
noise 2400000 | base64 >a
codes 2 a -3 -m bwt --long=0
met 'segments 2'
as_version_1 a.zpz >b.zpz
expect 1 'segments in version 1' "$reference" <b.zpz

begin 'bwt: models 6 to 8, which zpz takes from 800 KiB of literals up'
jargon >a
for choice in 4:6 5:7 6:8; do
    codes 2 a "-${choice%:*}" -m bwt --long=0
    met "bwt, model ${choice#*:}" 'slices, a rank above 32' 'slices, class 15 with z = 0' \
        'slices, class 15 with z = 4'
    as_version_1 a.zpz >b.zpz
    expect 1 'bad model for version 1' "$reference" <b.zpz
done

begin 'bwt: errors in models 6 to 8'
refuses_runs 'a newer decoder is needed' 9
# After the table come the first rank, the size of the bit string, that string and the message.
# A message of zeros gives class 15, and one of ones gives class 0.
refuses_runs 'a class of ranks has too many low bits' 6 0 0 0 0 0 0 0 128 1 0
refuses_runs 'the first rank is 0' 6 0 0 0 0 0 0 0 0 0 0
refuses_runs 'a rank is too large' 6 119 0 0 0 0 0 0 0 1 0 0 0 0 0
refuses_runs 'a payload ends too soon' 7 0 0 0 0 0 0 0 0 1 1 1 0 0 0 0 0 0
refuses_runs 'a length has too many zeros' 7 0 0 0 0 0 0 0 0 1 3 0 0 32 0 0 0 0 0 0
refuses_runs 'a run is too long' 7 0 0 0 0 0 0 0 0 1 7 0 0 16 0 0 0 0 0 0 0 0 0 0
# shellcheck disable=SC2046
refuses_runs 'the bit string is not used up' 8 0 0 0 0 0 0 0 0 1 1 0 $(seq 30 | sed 's/.*/255/')

begin 'short frames, of every method'
head -c 5000 "$text" >a
page 43 50 >image
for method in 1:stored 2:bwt 3:lzw 4:zp 5:huffman 6:shannon-fano 7:adaptive-huffman 8:arithmetic \
    9:rle 10:bilevel 11:bilevel-counts 12:lz77 13:lz77-zp 14:cm 15:lpc 17:lz77-opt \
    18:lz77-opt-zp; do
    case $method in
    *bilevel*) file=image ;;
    *lpc) file=samples && sound 2 2 0 >samples ;;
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

begin 'all three versions in one file, each after each'
with_repeats "$text" >part
for version in 1 2 3; do
    zpz --format-version=$version <part >$version
done
cat 1 1 2 1 3 2 2 3 3 1 >a.zpz
cat part part part part part part part part part part >a
reads a.zpz a
met 'version 1' 'version 2' 'version 3' 'a copy sum' 'a data CRC, with copies'

begin 'versions 1 and 2, and a skippable record'
{ zpz --format-version=1 <"$text" && stream_with_skippable; } >a.zpz
{ cat "$text" && printf hi; } >a
reads a.zpz a

begin 'later methods in a stream of version 1'
for method in lz77 lz77-zp cm; do
    zpz --long=0 -m $method <"$text" >b.zpz
    as_version_1 b.zpz >a.zpz
    expect 1 'a newer decoder is needed' "$reference" <a.zpz
done

begin 'a window in a stream of version 1'
with_repeats "$text" | zpz --format-version=2 >b.zpz
equal "$(header_size b.zpz)" 14
as_version_1 b.zpz >a.zpz
expect 1 'a block is in a window that the stream does not have' "$reference" <a.zpz

begin 'damage'
zpz <"$text" >a.zpz
flip a.zpz 5000
expect 1 '?*' "$reference" <a.zpz
