#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# --train and --maxdict.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

samples=$scratch/samples
mkdir "$samples"
head -c 20000 "$text" | tee "$scratch/joined" | (cd "$samples" && split -b 500)

begin 'a dictionary helps, and the samples stay'
ok zpz --train -o dictionary "$samples"/*
only dictionary
cat "$samples"/* | same - "$scratch/joined"
matches "$(ls -l dictionary)" '-rw-r--r--*'
tail -c 300 "$text" >message
zpz -c -D dictionary message >primed
[ "$(size primed)" -lt "$(zpz -c message | wc -c)" ] || fail 'the dictionary does not help'
zpz -d -D dictionary <primed | same - message

echo 'every way to give the samples makes the same one'
ok zpz --train -r -c "$samples"
same "$out" dictionary
printf '%s\n' "$samples"/* | ok zpz --train --files -o -
same "$out" dictionary
printf '%s\0' "$samples"/* | ok zpz --train --files0 -c
same "$out" dictionary
ok zpz --train --block-size=500 -c <"$scratch/joined"
same "$out" dictionary
cp -R "$samples" copy
ok zpz --train -r -o copy/dictionary copy
same copy/dictionary dictionary

echo 'a private sample makes it private'
chmod 600 copy/xab
ok zpz --train -r -o private copy
matches "$(ls -l private)" '-rw-------*'

begin 'its size'
expect 0 'zpz: a: 1024 bytes, from 40 samples of 20000 bytes in all' \
    zpz --train -v --maxdict=1K -r -o a "$samples"
equal "$(size a)" 1024
ok zpz --train --maxdict=1T -r -o b "$samples"

begin 'nothing is replaced unasked, and a sample not at all'
echo old >old
fails 'old: already exists; use -f*' zpz --train -r -o old "$samples"
fails 'old: is also the output' zpz --train -f -r -o old "$samples" old
ln -s old link
fails 'link: is not a regular file*' zpz --train -f -r -o link "$samples"
equal "$(cat old)" old
ok zpz --train -f -r -o old "$samples"
[ "$(size old)" -gt 1000 ] || fail 'the file was not replaced'
only link old

begin 'a failure leaves no file'
fails 'a: too few samples*at least 5*' zpz --train -o a "$samples/xaa"
fails 'a: too few samples*' zpz --train -o a </dev/null
fails 'missing: No such file*' zpz --train -r -o a "$samples" missing
fails 'missing: No such file*' zpz --train -r -o a "$samples" --files=missing
fails '*do not fit in memory*' zpz --train -M 1M -o a /dev/zero
only

begin 'flags that make no sense'
fails '--maxdict: *needs --train*' zpz --maxdict=1K "$text"
fails '--train: name the dictionary with -o*' zpz --train "$text"
for flag in -d -z -t -l --repair --rm --range=0:1 -Fbzz "-D$text" "--patch-from=$text"; do
    fails '--train: *no other operation*' zpz --train "$flag" -o a "$text"
done
for value in 0 many; do
    fails "$value: --maxdict must be*" zpz --train --maxdict=$value -o a "$text"
    fails "$value: --block-size must be*" zpz --train --block-size=$value -o a "$text"
done
only
