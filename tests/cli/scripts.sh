#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# zpzgrep beside grep, zpzless, and the magic for file(1).

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"
require less file gzip bzip2 xz zstd

PATH=${abs_top_builddir:?}/cli/scripts:$PATH

# shellcheck disable=SC2016
odd=$(printf '%s\n%s' '$(touch ran)`touch ran`;touch ran|&\1'\''"' 'touch ran')

begin 'zpzgrep gives what grep does on the plain files'
mkdir plain packed
printf '%s\n' one 'two  spaces' -v "$odd" ONE >"plain/$odd"
cp "$text" plain/text
echo one >plain/-x
echo 'one' >patterns
cp plain/-x packed
zpz <"$text" >packed/text
zpz -F compress <"plain/$odd" >"packed/$odd"

agrees() {
    wanted=0
    (cd plain && echo two | grep "$@") >wanted 2>complaint || wanted=$?
    complaint=$(head -n 1 complaint)
    (cd packed && echo two | expect $wanted "${complaint:+$complaint*}" zpzgrep "$@")
    same "$out" wanted
}

agrees one "$odd"
agrees -in one -- text "$odd" -x
agrees -F -e "$odd" "$odd" text
agrees -ce -v text "$odd"
agrees text -hm1 --regexp sort -A 1
agrees -l -f ../patterns text ./-x "$odd"
agrees -Lf../patterns text ./-x
agrees --file=../patterns -q ./-x
agrees -- -v "$odd"
agrees 'two  spaces' - "$odd"
agrees -H two
agrees '' ./-x
agrees absent text
[ -z "$(find . -name ran)" ] || fail 'a name or a pattern was run'

echo 'options that concern files'
mkdir plain/folder packed/folder
mkfifo plain/fifo packed/fifo
printf 'absent\nte?t' >globs
for options in --exclude=text '--exclude t*' '--exclude=.*x' --include=-x '--include *t' \
    '--include=* --exclude=-?' '--exclude=* --include=text' '--include=none --exclude=text' \
    '--exclude=none --include=none' --exclude-from=../globs '--exclude-from ../globs' \
    --exclude=fold* --label=in; do
    set -f
    # shellcheck disable=SC2086
    agrees -c $options o text ./-x -
    set +f
done
agrees --exclude=text -c o text
agrees --exclude-dir='f*' -c o folder text
agrees -cd skip o folder text
agrees -cDskip --directories=skip o fifo folder text
agrees -s one absent folder ./-x
agrees -q one ./-x absent
for options in -c -L -sc -sL; do agrees $options one absent folder ./-x; done
agrees --max=1 o text
expect 2 'zpzgrep: --lab: *in full' zpzgrep --lab one one packed/text
agrees --exclude=text --no-such-option one text
expect 2 'zpzgrep: --incl: *in full' zpzgrep --incl=a one packed/text
expect 2 'zpzgrep: *--dictionary' zpzgrep -D patterns one packed/text

echo 'the formats of other programs, whatever their names, and from pipes'
for program in gzip bzip2 xz zstd; do
    cat "$text" "$text" >twice
    { $program <"$text" && $program <"$text"; } >"log $program"
    ok zpzgrep -h '' "log $program"
    same "$out" twice
    ok zpzless <"log $program"
    same "$out" twice
    cat "log $program" >packed/fifo &
    ok zpzless packed/fifo
    same "$out" twice
    ok zpzgrep -m1 sort "log $program"
    $program </dev/null | expect 1 '' zpzgrep ''
    head -c 5000 "log $program" >short
    expect 2 '?*' zpzgrep absent short
done
{ bytes 80 42 77 24 1 0 0 0 0 && zstd <"$text"; } | ok zpzless
same "$out" "$text"
for start in '' a BZh9 '%s\\\0000\n'; do
    printf %b "$start" | tee start | ok zpzless
    same "$out" start
done

echo 'a dictionary and a reference'
head -n 5 "$text" >small
zpz -D "$text" <small >small.zpz
zpz --patch-from="$text" <twice >twice.zpz
expect 2 'zpz: *needs a dictionary' zpzgrep a small.zpz
ok zpzgrep -h '' --dictionary "$text" small.zpz 'log gzip' small "packed/$odd"
cat small twice small "plain/$odd" | same - "$out"
ok zpzless --dictionary "$text" -S --patch-from="$text" small.zpz twice.zpz
cat small twice | same - "$out"
expect 1 'zpzless: *needs a value' zpzless --dictionary

echo 'patterns may come from a pipe, and errors outrank matches'
echo one | ok zpzgrep -c -f - packed/-x plain/-x
equal "$(xargs <"$out")" 'packed/-x:1 plain/-x:1'
head -c -1 packed/text >cut.zpz
expect 2 'zpz: cut.zpz: *truncated*' zpzgrep -c sort cut.zpz packed/text
expect 2 'cat: *' zpzgrep one <.
expect 2 'grep: absent: *' zpzgrep one absent
echo one | zpz >named.zpz
ok zpzgrep -s one named
{ cat named.zpz && head -c 5 named.zpz; } >late.zpz
expect 0 '*' zpzgrep -q one late.zpz
expect 2 'zpzgrep: *folders*' zpzgrep -ir one .
expect 2 'zpzgrep: *folders*' zpzgrep -d recurse one .
agrees --exclude none -d skip one ./-x
echo one >own
expect 2 'zpzgrep: *also the output' sh -c 'zpzgrep one own >>own'
expect 2 'zpzgrep: *also the output' sh -c 'zpzgrep absent <own >>own'
expect 2 'zpzgrep: Usage*' zpzgrep -i

echo 'zpzless'
(cd packed && ok zpzless -S +1 -- -x "$odd")
cat plain/-x "plain/$odd" | same - "$out"
ok zpzless <packed/text
same "$out" "$text"
expect 1 'zpz: cut.zpz: *truncated*' zpzless cut.zpz
[ -z "$(find . -name ran)" ] || fail 'a name was run'
mkdir killed
printf '#!/bin/sh\necho part\nkill -TERM $$\n' >killed/zpz
chmod +x killed/zpz
expect 1 '*' env PATH="$PWD/killed:$PATH" zpzless packed/text

echo 'file(1)'
magic=$abs_top_srcdir/packaging/zpz.magic
ok file -b -m "$magic" packed/text
equal "$(cat "$out")" 'zpz compressed data, format version 3'
equal "$(zpz --format-version=1 -D patterns -c patterns | file -b -m "$magic" -)" \
    'zpz compressed data, format version 1, needs a dictionary'
for flags in --long=0 '--long=0 -D patterns' --long=1K '--long=1K -D patterns'; do
    # shellcheck disable=SC2086
    zpz $flags --block-size=1K -c "$text" >plain.zpz && zpz $flags --block-size=1K --parity -c "$text" >parity.zpz
    equal "$(file -b -m "$magic" parity.zpz)" "$(file -b -m "$magic" plain.zpz), with parity"
done
equal "$(file -b --mime-type -m "$magic" packed/text)" application/x-zpz
