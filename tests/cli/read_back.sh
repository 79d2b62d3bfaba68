#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# A source goes only when the file that replaces it has been seen to decode to it.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

PATH=$PATH:${abs_top_builddir:?}/tests/cli
require zpz_with_bad_output

refusal='its compressed form failed verification; not removed'
{ echo lose && cat "$text"; } >"$scratch/lossy"

for format in zpz bzz compress tiff pdf gif; do
    begin "$format: damage on the way to the disk keeps the source, and leaves no output"
    cp "$text" a
    for position in 0 100 5000; do
        expect 1 "*zpz: a: $refusal" env BAD_OUTPUT=$position zpz_with_bad_output -F $format -S .x a
        only a
    done
    expect 1 "*zpz: a: $refusal" env BAD_OUTPUT=5000 LOSE_OUTPUT=1 zpz_with_bad_output -F $format -S .x a
    only a
    same a "$text"

    echo '  so does a sound stream of other data'
    cp "$scratch/lossy" b
    fails "b: $refusal" zpz_with_bad_output -F $format -S .x b
    only a b

    echo '  good output passes'
    : >empty
    ok zpz -F $format -S .x a b empty
    only a.x b.x empty.x
    zpz -dF $format <a.x | same - "$text"
done

begin 'a file that -f would have replaced stays'
cp "$text" a
echo old >a.zpz
expect 1 "*$refusal" env BAD_OUTPUT=100 zpz_with_bad_output -f a
equal "$(cat a.zpz)" old
rm a.zpz

echo '--auto and --rm verify, and of --verify and --no-verify the last counts'
for flags in --auto '--rm -o b' '--no-verify --verify'; do
    # shellcheck disable=SC2086
    expect 1 "*$refusal" env BAD_OUTPUT=100 zpz_with_bad_output $flags a
    only a
done
for flags in --no-verify '--verify --no-verify' '--verify --no-verify -F bzz -S .zpz' -k '-o a.zpz'; do
    cp "$text" a
    # shellcheck disable=SC2086
    ok env BAD_OUTPUT=100 zpz_with_bad_output -f $flags a
    case $flags in
    --*) only a.zpz ;;
    *) only a a.zpz ;;
    esac
done

begin 'files that are coded side by side: only the damaged one stays'
echo small >a
cp "$text" b
echo small >c
expect 1 "zpz: b.zpz: *damaged*
zpz: b: $refusal" env BAD_OUTPUT=5000 zpz_with_bad_output -T3 a b c
only a.zpz b c.zpz
same b "$text"

begin 'the same for a sound stream of other data'
cp "$text" a
cp "$scratch/lossy" b
cp "$text" c
fails "b: $refusal" zpz_with_bad_output -T3 a b c
only a.zpz b c.zpz
decodes_to c.zpz "$text"

begin 'options that bound the output, or describe an input, do not hinder it'
for flags in "-D $text" --max-output=50K --size=7 --single-stream '-M 8M' '--block-size=1K -T4' \
    '-F pdf --early-change=0' '-F gif --code-size=7' '-F compress -b10'; do
    cp "$text" a
    cp "$text" b
    # shellcheck disable=SC2086
    ok zpz -qf -S .x $flags a b
    only a.x b.x
done

begin '-v has one line for a file'
cp "$text" a
expect 0 'zpz: a: * -> *' zpz -v a
equal "$(grep -c '' "$err")" 1

begin 'holes'
cp "$text" a
truncate -s 5M a
echo end >>a
cp a b
ok zpz -1 a
decodes_to a.zpz b
only a.zpz b
