#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# --patch-from: patches work wherever streams do, and their reference is never given up.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

old=$scratch/old new=$scratch/new patch=$scratch/patch.zpz
noise 100000 >"$old"
{ head -c 30000 "$old" && echo an edit && tail -c +30100 "$old"; } >"$new"
from=--patch-from=$old

begin 'a patch is small, and replaces its source'
cp "$new" a
ok zpz "$from" --block-size=16K a
only a.zpz
[ "$(size a.zpz)" -lt 1000 ] || fail 'the patch is large'
cp a.zpz "$patch"
ok zpz -t "$from" a.zpz
ok zpz -d "$from" a.zpz
only a
same a "$new"

begin 'the reference may come through a pipe'
tail -c +1 "$old" | zpz -c --block-size=16K --patch-from /dev/stdin "$new" | same - "$patch"
tail -c +1 "$old" | zpz -dc --patch-from /dev/stdin "$patch" | same - "$new"

echo '  but not through the one that brings the input'
echo data | skips '*: is the reference' zpz -c --patch-from /dev/stdin
equal "$(size "$out")" 0

echo '  and then neither the input nor an old output is given up, since it may be the reference'
cp "$new" a
zpz <"$old" >a.zpz
zpzcat a.zpz | fails 'a.zpz: already exists*' zpz -f --patch-from /dev/stdin a
decodes_to a.zpz "$old"
rm a.zpz
tail -c +1 a | expect 0 'zpz: a: is kept*' zpz --patch-from /dev/stdin a
only a a.zpz

begin 'several files, and joined patches'
cp "$new" a
cp "$old" b
ok zpz -T2 "$from" a b
cat a.zpz b.zpz >both.zpz
ok zpz -dT2 "$from" a.zpz b.zpz both.zpz
cat "$new" "$old" | same - both
same a "$new"

begin 'a missing or wrong reference is named, and costs no file'
cp "$patch" a.zpz
cp "$old" changed
flip changed 70000
for mode in -d -t '-d --range=70000:10'; do
    # shellcheck disable=SC2086
    {
        fails 'a.zpz: *needs its reference*' zpz $mode a.zpz
        fails 'a.zpz: *another reference: the size is wrong' zpz $mode --patch-from "$new" a.zpz
        fails 'a.zpz: *another reference: the content is wrong' zpz $mode --patch-from changed a.zpz
    }
    only a.zpz changed
done
fails 'absent: cannot read the reference: *' zpz -d --patch-from absent a.zpz
fails '.: cannot read the reference: *' zpz -d --patch-from . a.zpz

begin 'options that rule a reference out'
cp "$new" a
expect 1 '*only the .zpz format has references*' zpz -F bzz "$from" a
for flag in --rsyncable --format-version=2 --method=stored; do
    fails 'a: a reference needs *' zpz $flag "$from" a
done
only a

begin 'ranges and members'
ok zpz -d --range=29000:21000 "$from" "$patch"
head -c 50000 "$new" | tail -c +29001 | same - "$out"
cp "$new" a
cp "$text" b
tar cf - b a | zpz "$from" --block-size=32K >t.tar.zpz
ok zpz --members "$from" t.tar.zpz
equal "$(xargs <"$out")" 'b a'
zpz -d --member=a "$from" t.tar.zpz | tar xOf - | same - "$new"

begin '-lv says what is needed'
ok zpz -lv "$patch"
equal "$(grep needs "$out" | xargs)" 'needs a reference (--patch-from)'
head -c 500 "$text" | zpz -D "$text" >primed.zpz
ok zpz -lv primed.zpz
equal "$(grep needs "$out" | xargs)" 'needs a dictionary (-D)'
expect 0 '*too large to gain from -D*' zpz -c -D "$text" "$new"
zpz <"$text" >plain.zpz
ok zpz -lv plain.zpz
equal "$(grep -c needs "$out")" 0

begin '--recover loses only the block that is damaged, or that copies from a changed place'
cp "$patch" a.zpz
flip a.zpz $(($(zpz -lv a.zpz | awk '$6 == 32768 { print $5 }') + 6))
expect 1 '*' zpz -dc --recover "$from" a.zpz
without "$new" 32768 49152 | same - "$out"
cp "$old" changed
flip changed 40000
expect 1 '*another reference*' zpz -dc --recover --patch-from changed "$patch"
without "$new" 32768 49152 | same - "$out"

begin '--repair mends a patch from its parity, and ends one that is cut'
zpz --parity=20 "$from" <"$new" >sound.zpz
cp sound.zpz a.zpz
flip a.zpz 70
expect 0 '*' zpz --repair "$from" a.zpz
same a.zpz sound.zpz
head -c $(($(zpz -lv "$patch" | awk '$6 == 32768 { print $5 }') + 20)) "$patch" >cut.zpz
expect 0 '*' zpz --repair "$from" cut.zpz
ok zpz -dc "$from" cut.zpz
head -c 32768 "$new" | same - "$out"

begin 'the reference is never removed'
mkdir d
cp "$old" d/old
cp "$new" d/new
skips 'd/old: is the reference' zpz -rf --patch-from d/old d
ln d/old hard
ln -s d/old soft
for name in d/old hard soft; do
    skips "$name: is the reference" zpz -f --patch-from soft $name
    skips "$name: is the reference" zpz -f --rm -o x --patch-from d/old $name
done
only d/new.zpz d/old hard soft

echo '  nor overwritten'
for name in d/old hard soft; do
    fails '*: is the reference' zpz -f -o $name --patch-from d/old "$new"
    fails '*: is the reference' zpz -df -o $name --patch-from soft d/new.zpz
done
cp d/new.zpz hard.zpz
fails 'hard: is the reference' zpz -df --patch-from d/old hard.zpz
for flags in -c '-o /dev/stdout'; do
    fails '*: is the reference' sh -c "zpz -d $flags --patch-from d/old hard.zpz 1<>hard"
    fails '*: is the dictionary' sh -c "zpz $flags -D d/old '$new' >>hard"
done
same d/old "$old"

PATH=$PATH:${abs_top_builddir:?}/tests/cli
require zpz_with_bad_output

begin 'a source stays if its patch does not read back'
cp "$new" a
expect 1 '*a: its compressed form failed verification; not removed' \
    env BAD_OUTPUT=60 zpz_with_bad_output "$from" a
only a
