#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Streams that ask for too much, in a small address space. Sanitizers cannot run in one.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

# shellcheck disable=SC2016
confined='ulimit -v 65536 && exec zpz "$@"'

if ! sh -c "$confined" sh --version >/dev/null 2>&1; then
    echo 'this test needs a zpz that can start under ulimit -v'
    exit 77
fi

begin 'a sound stream decodes there'
zpz -9 <"$text" >a.zpz
ok sh -c "$confined" sh -dc a.zpz
same "$out" "$text"

echo 'a block beyond -M is refused by its head alone'
zeros 268435456 | zpz -T1 --block-size=256M --long=0 -m bwt >large.zpz
head -c 26 large.zpz >head.zpz
for file in large.zpz head.zpz; do
    fails "$file: needs 16?? MiB of memory, but the limit is 32.0 MiB" sh -c "$confined" sh -dc -M32M $file
done
fails 'large.zpz: needs * of memory*' sh -c "$confined" sh -dc -M32M --range=0:1 large.zpz

echo "the system's limit counts like -M, unless that lifts it"
for flags in -dc '-dc -M2G'; do
    # shellcheck disable=SC2086
    fails 'large.zpz: needs 16?? MiB of memory, but the limit is ??.? MiB' sh -c "$confined" sh $flags large.zpz
done
for limit in max 0; do
    fails 'large.zpz: out of memory' sh -c "$confined" sh -dc -M $limit large.zpz
done

echo 'threads give way to it, and then the block size'
seq 2000000 >long
for kind in v d; do
    limited="ulimit -$kind 65536 && exec zpz \"\$@\""
    expect 0 'zpz: long: block size reduced from 16.0 MiB to * to fit the memory limit' sh -c "$limited" sh -3c -T8 long
    mv "$out" long.zpz
    ok sh -c "$limited" sh -dc -T8 long.zpz
    same "$out" long
done
zpz -2c -T1 --long=8M long >long.zpz
ok sh -c "$confined" sh -2c -T8 --long=8M long
same "$out" long.zpz

echo 'a block beyond the header, or the format, is refused too'
{ zpz --block-size=1K </dev/null | head -c 9 && tail -c +10 large.zpz; } >beyond.zpz
fails 'beyond.zpz: *larger than*' sh -c "$confined" sh -dc beyond.zpz
{ head -c 9 large.zpz && bytes 143 250 240 218 2 0 129 128 128 128 1 10 29 24; } >beyond.zpz
fails 'beyond.zpz: *out of range*' sh -c "$confined" sh -dc beyond.zpz

echo '--max-output stops a bomb of a terabyte'
zeros 4194304 | zpz -3 --block-size=1M >bomb.zpz
for _ in $(seq 18); do
    cat bomb.zpz bomb.zpz >doubled
    mv doubled bomb.zpz
done
fails 'bomb.zpz: *output limit*' sh -c "$confined" sh -dc --max-output=3M bomb.zpz
equal "$(size "$out")" 3145728
fails 'large.zpz: *output limit*' sh -c "$confined" sh -t --max-output=3M large.zpz
