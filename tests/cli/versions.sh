#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# The format's versions, short frames and skippable records.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

# The magic and the version.
start_of() {
    od -An -tx1 -N6 "$1" | tr -d ' '
}

begin 'the command writes the full header, of the version asked for'
for data in '' hi; do
    printf %s "$data" | ok zpz
    equal "$(start_of "$out")" 8ffaf0da0003
    for version in 1 2 3; do
        printf %s "$data" | ok zpz --format-version=$version
        equal "$(start_of "$out")" 8ffaf0da000$version
    done
done
for version in 0 4 x; do
    expect 1 '*the format version must be 1, 2 or 3*' zpz --format-version=$version </dev/null
done
expect 1 '*only the .zpz format has versions*' zpz --format-version=1 -F bzz </dev/null

begin 'short frames, skippable records and all versions in one file'
head -c 3000 "$text" >small
{
    short_frame <small && zpz --format-version=1 --block-size=16K <"$text" && zeros 5
    short_frame </dev/null && stream_with_skippable && short_frame stored <small && zpz <small
    zpz --format-version=2 <small
} >a.zpz
{ cat small "$text" && printf hi && cat small small small; } >a
decodes_to a.zpz a
ok zpz --auto <a.zpz
same "$out" a
ok zpz -lq a.zpz
matches "$(xargs <"$out")" "7 * $(size a.zpz) $(size a) *"
ok zpz -lv a.zpz
matches "$(xargs <"$out")" '* 3008 3000 * stored *'
for offset in 0 2999 3000 $(($(size a) - 6001)) $(($(size a) - 3001)); do
    ok zpz -d --range="$offset:10" a.zpz
    tail -c +$((offset + 1)) a | head -c 10 | same - "$out"
done
for share in 1 2 3 4 5; do zpz -d --split=$share/5 a.zpz; done | same - a

begin 'a damaged payload loses its frame'
head -c 100 "$text" >small
short_frame stored <small >frame
{ cat frame frame frame && zpz <small; } >good.zpz
cp good.zpz a.zpz
flip a.zpz 150
expect 1 '*bytes 100 to 199 are lost*may have moved*' zpz -dc --recover a.zpz
{ cat small && zeros 100 && cat small small; } | same - "$out"

echo 'a damaged head loses all up to the next marker'
cp good.zpz a.zpz
flip a.zpz "$(size frame)"
expect 1 '*before byte 100, an unknown amount may be missing*' zpz -dc --recover a.zpz
cat small small | same - "$out"

echo 'a frame that is cut short'
head -c 150 good.zpz >a.zpz
fails 'a.zpz: *truncated*' zpz -dc a.zpz
same "$out" small
fails 'a.zpz: *truncated*' zpz -l a.zpz
