#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# The formats besides .zpz: their flags, suffixes and errors.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

begin 'suffixes come and go'
for pair in bzz:bzz compress:Z; do
    cp "$text" a
    ok zpz -F "${pair%:*}" a
    only "a.${pair#*:}"
    ok zpz -t "a.${pair#*:}"
    ok zpz -lq "a.${pair#*:}"
    matches "$(cat "$out")" "* - * - * $(size "a.${pair#*:}") * $(size "$text") *"
    ok zpz -d "a.${pair#*:}"
    only a
    same a "$text"
done
zpz -cF compress a >b.taz
ok zpz -d b.taz
only a b.tar
same b.tar a

begin "only a format's own suffix stops compression"
cp "$text" a.Z
skips 'a.Z: already has the suffix of a compressed file' zpz -F compress a.Z
ok zpz a.Z
only a.Z.zpz

begin 'a format without a suffix needs -c or -S'
cp "$text" a
fails 'a: this format has no suffix; use -c, -o or -S' zpz -F tiff a
ok zpz -F tiff -S .lzw a
ok zpz -dF tiff -S .lzw a.lzw
same a "$text"

begin '.Z is found by its magic, and BZZ by its suffix alone'
zpz -F compress <"$text" >a
decodes_to a "$text"
ok zpz -dcf a
same "$out" "$text"
zpz -F bzz <"$text" | tee a.bzz >b
ok zpz -dcf a.bzz
same "$out" "$text"
ok zpz -dcfF bzz b
same "$out" "$text"
fails 'b: not in .zpz format' zpz -dc b
ok zpz --auto -F compress <a
same "$out" "$text"
zpz --auto <a >a.zpz
decodes_to a.zpz a

begin 'foreign data is named'
require gzip
gzip <"$text" >a.Z
cp a.Z a.bzz
fails 'a.Z: *gzip*' zpz -d a.Z
fails 'a.bzz: *gzip*' zpz -d a.bzz
cp "$text" b.Z
fails 'b.Z: not in compress (.Z) format' zpz -d b.Z
only a.Z a.bzz b.Z

begin 'limits and sizes hold in every format'
for format in zpz bzz compress tiff pdf gif; do
    zpz -F $format <"$text" >a
    fails '*output limit*' zpz -dF $format --max-output=1000 <a
    is_start_of "$out" "$text"
    [ "$(size "$out")" -le 1000 ] || fail "$format passed the limit"
    ok zpz -dF $format --size="$(size "$text")" <a
    fails '*less data than the stated size' zpz -dF $format --size=1M <a
    same "$out" "$text"
    fails '*needs * of memory*' zpz -dF $format -M 8K <a
done

begin 'a cut or extended BZZ stream keeps its source'
zpz -F bzz --block-size=10K <"$text" >whole
head -c 10000 whole >cut.bzz
fails 'cut.bzz: *truncated' zpz -d cut.bzz
fails 'cut.bzz: *truncated' zpz -dc cut.bzz
[ -s "$out" ] || fail 'the whole blocks were not written'
is_start_of "$out" "$text"
{ cat whole && bytes 255 255 255 255 255 255 255 255; } >long.bzz
ok zpz -t long.bzz
bytes 0 >>long.bzz
fails 'long.bzz: other data follows*' zpz -d long.bzz
only cut.bzz long.bzz whole

begin 'bad values'
for flags in '-b 9' '-b 17' --early-change=2 --code-size=1 --code-size=9 --size=x \
    '-F bzz --block-size=9K' '--block-size=5M -F bzz' '-F bzz --block-size=4097'; do
    # shellcheck disable=SC2086
    fails "*; try 'zpz --help'" zpz $flags <"$text"
done
fails '*does not fit the GIF code size' zpz -F gif --code-size=4 <"$text"
