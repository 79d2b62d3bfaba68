#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Other programs' deflate streams are unpacked, and the command's features work on the result.

# shellcheck source=tests/peers/peers.sh
. "${abs_top_srcdir:?}/tests/peers/peers.sh"
require gzip pigz zip python3 libdeflate-gzip zopfli 7zz pnmtopng qpdf tar

# column_of STREAM N: that column of the listing, for each unpacked block.
column_of() {
    zpz -lvv "$1" | awk -v column="$2" 'NR > 3 && $NF == "deflate" { print $column }'
}

# unpacks FILE PERCENT: it takes at most this share of what the plain data takes.
unpacks() {
    zpz -7c "$1" >packed.zpz
    echo "$1: $(size "$1") to $(size packed.zpz), against $plain_size"
    decodes_to packed.zpz "$1"
    equal "$(column_of packed.zpz 3)" "$(size "$1")"
    at_most "$(size packed.zpz)" $((plain_size * $2 / 100))
}

use_plain() {
    cp "$1" a
    plain_size=$(($(zpz -7c a | wc -c)))
}

prose=$scratch/prose
cat "$abs_top_srcdir"/docs/spec/*.md | head -c 150000 >"$prose"

begin 'programs that search as zlib does'
use_plain "$prose"
for level in 1 2 3 4 5 6 7 8 9; do
    gzip -$level <a >gzip-$level
    unpacks gzip-$level 101
done
pigz <a >pigz.gz
pigz -z <a >pigz.zz
pigz -i -b 32 <a >independent.gz
unpacks pigz.gz 101
unpacks pigz.zz 101
unpacks independent.gz 112

begin 'zip files'
use_plain "$prose"
split -b 10000 a part-
zip -q zip.zip part-*
zip -q -9 - part-* | cat >piped.zip
python3 -m zipfile -c python.zip part-*
for file in zip.zip piped.zip python.zip; do
    unpacks $file 103
done

begin 'programs with other searches'
use_plain "$prose"
for level in 1 6 12; do
    libdeflate-gzip -$level <a >libdeflate-$level
    unpacks libdeflate-$level 115
done
zopfli --i1 -c a >zopfli.gz
7zz a -tgzip 7zip.gz a >/dev/null
7zz a -tzip -mx9 7zip.zip a >/dev/null
for file in zopfli.gz 7zip.gz 7zip.zip; do
    unpacks $file 115
done

begin 'PNG, with each filter'
head -c 90000 "$prose" >pixels
use_plain pixels
{ printf 'P6\n200 150\n255\n' && cat a; } >a.ppm
for filter in nofilter sub up avg paeth; do
    pnmtopng -$filter a.ppm >$filter.png
    unpacks $filter.png 104
done
pnmtopng -nofilter -comp_buffer_size=100 a.ppm >chunks.png
unpacks chunks.png 112

begin 'PDF'
use_plain "$prose"
qpdf --empty --add-attachment a -- a.pdf
unpacks a.pdf 103

begin 'a tar of gzip files, in several blocks'
mkdir files
words 400000 | split -b 300000 - files/
gzip files/*
tar -cf a.tar files/*
zpz -7c -T1 --block-size=1M a.tar >a.zpz
at_most 3 "$(column_of a.zpz 1 | wc -l)"
at_most "$(size a.zpz)" $(($(size a.tar) * 3 / 4))
zpz -7c -T3 --block-size=1M a.tar | same - a.zpz
zpz -dc -T3 a.zpz | same - a.tar

start=$(column_of a.zpz 6 | sed -n 2p)
end=$((start + $(column_of a.zpz 3 | sed -n 2p)))
for offset in 0 $((start - 500)) $((start + 1)) $((end - 1)); do
    ok zpz -d --range=$offset:1000 a.zpz
    tail -c +$((offset + 1)) a.tar | head -c 1000 | same - "$out"
done

ok zpz --members a.zpz
tar -tf a.tar | same - "$out"
for name in files/*; do
    zpz -d --member="$name" a.zpz | tar -xOf - | same - "$name"
done

# The headers of the members are kept apart, so some bytes in the block's range may survive.
cp a.zpz bad.zpz
flip bad.zpz $(($(column_of a.zpz 5 | sed -n 2p) + 1000))
expect 1 '*lost*' zpz -dc --recover bad.zpz
mv "$out" recovered
equal "$(size recovered)" "$(size a.tar)"
without recovered "$start" "$end" >rest
without a.tar "$start" "$end" | same - rest

zpz -7c --block-size=1M --parity=5 a.tar >good.zpz
cp good.zpz bad.zpz
flip bad.zpz $(($(column_of good.zpz 5 | sed -n 2p) + 1000))
expect 1 '*damaged*--repair*' zpz -t bad.zpz
zpz -q --repair bad.zpz
same bad.zpz good.zpz
