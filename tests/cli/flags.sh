#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Options, operands and the names of the command.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

begin 'a file is replaced, and comes back'
cp "$text" a
ok zpz a
only a.zpz
[ "$(size a.zpz)" -lt $(($(size "$text") / 4)) ] || fail 'text did not shrink'
ok zpz -t a.zpz
equal "$(size "$out")" 0
ok zpz -d a.zpz
only a
same a "$text"

begin 'an empty file'
: >a
ok zpz a
ok zpz -d a.zpz
only a
equal "$(size a)" 0

begin 'every way to ask for standard output keeps the input'
cp "$text" a
zpz -k a
for flags in '' - '-c a' '--stdout a' '--to-stdout a' '-dz' '-d --compress' '-n' --no-name \
    -Fzpz --format=auto -6 -T1 -T2 --threads=0 -T9999 -M0 --memory=max --memlimit=100%; do
    # shellcheck disable=SC2086
    ok zpz $flags <a
    same "$out" a.zpz
done
for command in 'zpz -d' 'zpz -d -' 'zpz --decompress' 'zpz --uncompress' 'zpz -dc a.zpz' unzpz \
    zpzcat 'zpzcat a.zpz' 'zpz -d -F zpz'; do
    # shellcheck disable=SC2086
    ok $command <a.zpz
    same "$out" a
done
only a a.zpz

begin 'unzpz, also under a packaged name'
zpz <"$text" | tee a.zpz >b.zpz
ln -s "$ZPZ" "$scratch/bin/x-unzpz-1"
ok unzpz --keep a.zpz
ok x-unzpz-1 b.zpz
only a a.zpz b
same b "$text"

begin '-d does not turn a test into a run that changes files'
zpz <"$text" >a.zpz
ok zpz --test -d a.zpz
ok zpz --list -d a.zpz
only a.zpz

begin 'levels and methods'
for flag in -1 -2 -3 -4 -5 -6 -7 -8 -9 --fast --best -mbwt --method=stored; do
    zpz "$flag" <"$text" >"./$flag"
    decodes_to "./$flag" "$text"
done
same ./--fast ./-1
same ./--best ./-9
! cmp -s ./-1 ./-9 || fail 'the level has no effect'
[ "$(size ./--method=stored)" -gt "$(size "$text")" ] || fail 'stored data shrank'

begin 'sizes are binary, however they are spelled'
zpz --block-size=16384 <"$text" >a
for spelling in 16K 16k 16KB 16Ki 16KiB; do
    ok zpz --block-size="$spelling" <"$text"
    same "$out" a
done

begin 'lengths around the block size, with any number of threads'
for length in 1 1023 1024 1025 2047 2048 2049 50000; do
    head -c "$length" "$text" >a
    zpz -T1 --block-size=1K <a >a.zpz
    ok zpz -T3 --block-size=1K <a
    same "$out" a.zpz
    ok zpz -dT3 <a.zpz
    same "$out" a
done

begin 'operands: after --, before options, and among standard input'
echo one >-k
echo two >b
ok zpz -- -k
ok zpz b -k
only -k.zpz b b.zpz
echo between | zpz | ok zpzcat ./-k.zpz - b.zpz
equal "$(cat "$out")" "$(printf 'one\nbetween\ntwo')"

begin 'suffixes'
cp "$text" a
ok zpz -S .x a
skips 'a.x: unknown suffix' zpz -d a.x
skips 'a.x: already has the suffix of a compressed file' zpz -S .x a.x
ok zpz -d --suffix=.x a.x
ok zpz a
skips 'a.zpz: already has the suffix of a compressed file' zpz a.zpz
cp a.zpz .zpz
skips '.zpz: unknown suffix' zpz -d .zpz
ok zpz -d -S .x a.zpz
only .zpz a
same a "$text"

begin '-v sums up each file, on standard error'
head -c 2048 "$text" >a
: >b
expect 0 'zpz: a: 2.0 KiB -> * B, ratio 0.[0-9][0-9][0-9], *B/s, *.?? s
zpz: b: 0 B -> * B, ratio -, 0 B/s, *.?? s' zpz -v a b
equal "$(size "$out")" 0
expect 0 "zpz: a.zpz: $(size a.zpz) B -> 2.0 KiB, ratio 0.*" zpz -t --verbose a.zpz

begin '-q hides warnings, -qq errors, and neither changes the status'
mkdir folder
expect 2 '' zpz -q folder
fails 'absent: No such file or directory' zpz --quiet absent
expect 1 '' zpz -qq absent

begin 'a bad file does not stop the rest, and an error outranks a skip'
mkdir folder
echo data >a
expect 1 'zpz: absent: *zpz: folder: *' zpz absent folder a
expect 1 'zpz: folder: *zpz: absent: *' zpz folder absent
only a.zpz

begin 'names are printed without their control characters'
fails 'a[?]b[?]c[?][?]d[?]é: No such *' zpz "$(printf 'a\033b\nc\302\233d\377é')"

begin 'mistakes touch no file'
echo data >a
while IFS='|' read -r flag complaint; do
    fails "$complaint; try 'zpz --help'" zpz a "$flag" </dev/null
done <<'END'
-x|-x: unknown option
-kx|-x: unknown option
--nonsense|--nonsense: unknown or ambiguous option
--no-s|--no-s: unknown or ambiguous option
--keep=1|--keep=1: this option takes no value
--auto=1|--auto=1: this option takes no value
-T|-T: this option needs a value
-T-1|-1: not a number of threads
-T2x|2x: not a number of threads
-M1X|1X: not a size*
-M101%|101%: a share of memory must be from 1% to 100%
--max-output=|: not a size*
--max-output=18446744073709551616|*: not a size*
--max-output=16777216T|*: not a size*
--block-size=1023|1023: the block size must be from 1K to 256M
--block-size=257M|257M: the block size must be from 1K to 256M
-Fnonsense|nonsense: unknown format
-mnonsense|nonsense: unknown method
--suffix=|--suffix: must not be empty or hold a slash
-Sa/b|--suffix: must not be empty or hold a slash
END
only a

begin 'the version is that of the header'
version=$(sed -n 's/^#define ZPZ_VERSION  *"\(.*\)"$/\1/p' "$abs_top_srcdir/include/zpz.h")
for flag in -V --version; do
    ok zpz "$flag"
    equal "$(cat "$out")" "zpz $version"
done

begin 'the manual has every long option that the help has'
zpz -h >help
ok zpz --help
same "$out" help
[ "$(grep -c '' help)" -le 48 ] || fail 'the help passes two screens'
zpz -H >help
ok zpz --long-help
same "$out" help
equal "$(grep -c '.\{81\}' help)" 0
options=$(grep -o -e '--[a-z][a-z0-9-]*' help | cut -c2-)
matches "$options" '*-block-size*'
for option in $options; do
    grep -q -E -e "(Fl|,) $option( |\$)" "$abs_top_srcdir/man/zpz.1" ||
        fail "zpz.1 lacks -$option"
done
