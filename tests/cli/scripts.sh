#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# zpzgrep beside grep, zpzless, and the magic for file(1).

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"
require less file

PATH=$abs_top_srcdir/cli/scripts:$PATH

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
    (cd plain && echo two | grep "$@") >wanted || wanted=$?
    (cd packed && echo two | expect $wanted '' zpzgrep "$@")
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

echo 'patterns may come from a pipe, and errors outrank matches'
echo one | ok zpzgrep -c -f - packed/-x plain/-x
equal "$(xargs <"$out")" 'packed/-x:1 plain/-x:1'
head -c -1 packed/text >cut.zpz
expect 2 'zpz: cut.zpz: *truncated*' zpzgrep -c sort cut.zpz packed/text
expect 2 'zpz: absent: *' zpzgrep one absent
expect 2 'zpzgrep: *folders*' zpzgrep -ir one .
expect 2 'zpzgrep: *folders*' zpzgrep -d recurse one .
agrees --exclude none -d skip one ./-x
echo one >own
expect 2 'zpzgrep: *also the output' sh -c 'zpzgrep one own >>own'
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
equal "$(file -b --mime-type -m "$magic" packed/text)" application/x-zpz
