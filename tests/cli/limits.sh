#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# -M and --max-output.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

# The limit that the last message asked for, in the form that -M takes.
wanted() {
    sed 's/.*needs \([0-9]*\) \([KM]iB\) .*/\1\2/' "$err"
}

begin 'a decoder names the memory it needs, and that is enough'
words 150000 >a
zpz -k a
for threads in 1 4; do
    fails 'a.zpz: needs * MiB of memory, but the limit is 1.0 MiB' zpz -dc -T$threads -M1M a.zpz
    equal "$(size "$out")" 0
    ok zpz -dc -T$threads -M "$(wanted)" a.zpz
    same "$out" a
done

echo 'an encoder shrinks its blocks, and the result decodes under the same limit'
expect 0 'zpz: a: block size reduced from 16.0 MiB to * to fit the memory limit' zpz -c -M3M a
mv "$out" small.zpz
ok zpz -dc -M3M small.zpz
same "$out" a

echo 'unless the block size was chosen'
fails 'a: needs * of memory, but the limit is 3.0 MiB' zpz -f -M3M --block-size=1M a
fails 'a: needs * of memory, but the limit is 1 B' zpz -f -M1 a
only a a.zpz small.zpz

echo 'threads give way before the output changes'
zpz -c -T1 --block-size=128K --long=256K a >one.zpz
ok zpz -c -T8 -M6M --block-size=128K --long=256K a
same "$out" one.zpz

begin 'a small file needs little at any level'
head -c 1000 "$text" >a
ok zpz -9 -M2M a
ok zpz -d -M2M a.zpz

# No sanitizer starts under such a limit.
if env time -f %M gzip -V >/dev/null 2>&1 && sh -c 'ulimit -v 64000 && exec zpz -V' >/dev/null 2>&1; then
    begin 'small files that unpack to much data share the limit'
    seq 60000 | sed 's/$/ is the number of this line/' | gzip >a
    for name in b c d e f g h; do cp a $name; done
    set -- -7 -M60M --block-size=4M --long=0
    zpz -c "$@" a >"$scratch/alone"
    matches "$(zpz -lvv "$scratch/alone")" '*deflate*'
    ok env time -f %M -o "$scratch/peak" zpz -T8 --no-sync "$@" ./*
    [ "$(cat "$scratch/peak")" -le $((60 * 1024)) ] || fail "it took $(cat "$scratch/peak") KiB"
    for name in ./*.zpz; do same "$name" "$scratch/alone"; done
fi

begin '--max-output is exact'
length=$(size "$text")
zpz --block-size=16K <"$text" >a.zpz
for threads in 1 3; do
    ok zpz -dc -T$threads --max-output="$length" a.zpz
    same "$out" "$text"
    for limit in 0 16384 $((length - 1)); do
        fails 'a.zpz: *output limit*' zpz -dc -T$threads --max-output=$limit a.zpz
        [ "$(size "$out")" -le $limit ] || fail "more than $limit bytes came out"
        is_start_of "$out" "$text"
    done
done

echo 'it counts across joined streams, and anew for each file'
cat a.zpz a.zpz | fails '(stdin): *output limit*' zpz -d --max-output="$length"
ok zpz -dc --max-output="$length" a.zpz a.zpz

echo 'it holds for tests, compression and copies, and leaves no file'
cp "$text" b
fails 'a.zpz: *output limit*' zpz -t --max-output=1K a.zpz
fails 'a.zpz: *output limit*' zpz -d --max-output=1K a.zpz
fails 'b: *output limit*' zpz --max-output=1K b
fails 'b: *output limit*' zpz -dcf --max-output=1K b
equal "$(size "$out")" 1024
ok zpz -dcf --max-output="$length" b
only a.zpz b
