#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# --recover.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

# position FILE BLOCK
position() {
    zpz -lv "$1" | awk -v block="$2" 'NR > 3 && $1 == block { print $5 }'
}

# spoiled FILE POSITION...: writes bad.zpz.
spoiled() {
    cp "$1" bad.zpz
    shift
    for place; do flip bad.zpz "$place"; done
}

begin 'a sound file is no error, and is kept'
head -c 10000 "$text" >a
zpz -c --block-size=1K --long=0 a >good.zpz
ok zpz -d --recover good.zpz
same good a
only a good good.zpz

echo 'lost blocks become zeros, and losses that touch are one'
for threads in 1 3; do
    spoiled good.zpz $(($(position good.zpz 3) + 40)) $(($(position good.zpz 4) + 6))
    fails 'bad.zpz: bytes 2048 to 4095 are lost*' zpz -dc -T$threads --recover bad.zpz
    without a 2048 4096 | same - "$out"

    spoiled good.zpz "$(position good.zpz 1)" $(($(position good.zpz 10) + 40))
    expect 1 '*bytes 0 to 1023 are lost*bytes 9216 to 9999 are lost*' zpz -dc -T$threads --recover bad.zpz
    without a 0 1024 >wanted
    without wanted 9216 10000 | same - "$out"
done

echo 'to a file, whose source stays'
expect 1 'zpz: bad.zpz: *lost*' zpz -d --recover bad.zpz
without wanted 9216 10000 | same - bad
[ -e bad.zpz ] || fail 'the source is gone'

echo 'damage without loss is an error all the same'
for place in 0 6 $(($(size good.zpz) - 25)) $(($(size good.zpz) - 1)); do
    spoiled good.zpz $place
    expect 1 'zpz: bad.zpz: *' zpz -dc --recover bad.zpz
    same "$out" a
done

echo 'a damaged end record loses nothing, with padding after it or without'
length=$(size good.zpz)
for place in $(seq $((length - 17)) $((length - 1))); do
    spoiled good.zpz "$place"
    zeros $((place % 2 * 1000)) >>bad.zpz
    fails 'bad.zpz: the end record is damaged; the data ends after 10000 bytes' zpz -dc --recover bad.zpz
    same "$out" a
done

head -c $((length - 3)) good.zpz | fails '*the end record is damaged; the data ends after 10000 bytes' zpz -d --recover
same "$out" a

echo 'zeros in place of the last blocks do'
without good.zpz "$(position good.zpz 9)" "$length" | fails '*from byte 8192 on is lost*' zpz -d --recover

echo 'without the start, the end or the middle'
tail -c +$(($(position good.zpz 2) + 30)) good.zpz | fails '(stdin): bytes 0 to 2047 are lost*' zpz -d --recover
without a 0 2048 | same - "$out"
head -c $(($(position good.zpz 6) + 30)) good.zpz | fails '(stdin): *from byte 5120 on is lost*' zpz -d --recover
head -c 5120 a | same - "$out"
{ head -c $(($(position good.zpz 3) + 30)) good.zpz && tail -c +$(($(position good.zpz 8) - 30)) good.zpz; } |
    fails '(stdin): bytes 2048 to 7167 are lost*' zpz -d --recover
without a 2048 7168 | same - "$out"

echo 'joined streams stay in place'
cat good.zpz good.zpz >two.zpz
cat a a >two
spoiled two.zpz $(($(size good.zpz) - 3)) $(($(size good.zpz) + 2)) $(($(position two.zpz 11) + 40))
expect 1 '*bytes 10000 to 11023 are lost*' zpz -dc --recover bad.zpz
without two 10000 11024 | same - "$out"

echo 'where the length of a gap cannot be known, that is said'
{ head -c $(($(position two.zpz 9) + 30)) two.zpz && tail -c +$(($(position two.zpz 13) - 30)) two.zpz; } >bad.zpz
expect 1 '*before byte 8192, an unknown amount may be missing*' zpz -dc --recover bad.zpz
{ head -c 8192 a && tail -c +2049 a; } | same - "$out"

echo 'the header of a block that stores another stream'
zpz -c -m stored --block-size=1K two.zpz >outer.zpz
for place in 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14; do
    spoiled outer.zpz $(($(position outer.zpz 3) + place))
    fails 'bad.zpz: bytes 2048 to 3071 are lost*' zpz -dc --recover bad.zpz
    without two.zpz 2048 3072 | same - "$out"
done

echo 'limits hold, and foreign data gives nothing'
spoiled good.zpz "$(position good.zpz 3)"
expect 1 '*output limit*' zpz -dc --recover --max-output=2500 bad.zpz
equal "$(size "$out")" 2500
expect 1 '*output limit*zpz: bad: is incomplete, but holds what was recovered' \
    zpz -df --recover --max-output=2500 bad.zpz
without a 2048 2500 | head -c 2500 | same - bad
fails 'a: nothing can be recovered*' zpz -dcf --recover a
equal "$(size "$out")" 0

begin 'a block from another stream costs only itself'
noise 160000 >a
tr a-y b-z <a >b
zpz -k -m lz77 --long=1M --block-size=32K a b
{
    head -c "$(position a.zpz 3)" a.zpz
    head -c "$(position b.zpz 4)" b.zpz | tail -c +$(($(position b.zpz 3) + 1))
    tail -c +$(($(position a.zpz 4) + 1)) a.zpz
} >bad.zpz
fails 'bad.zpz: bytes 65536 to 98303 are lost*another stream' zpz -dc --recover bad.zpz
without a 65536 98304 | same - "$out"
