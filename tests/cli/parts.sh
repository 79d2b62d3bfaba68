#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# --range, --split, -lv, and work shared out by GNU parallel.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"
require parallel

# part FILE OFFSET LENGTH
part() {
    tail -c +$(($2 + 1)) "$1" | head -c "$3"
}

# block_column FILE BLOCK COLUMN: from the table of -lv.
block_column() {
    zpz -lv "$1" | awk -v block="$2" -v column="$3" 'NR > 3 && $1 == block { print $column }'
}

begin 'ranges of a file, of a pipe and of another format'
head -c 50000 "$text" >a
{ head -c 20000 a | zpz --block-size=4K && zeros 100 && zpz </dev/null; } >a.zpz
{ tail -c 30000 a | zpz --block-size=1K && zeros 9; } >>a.zpz
zpz -c -F compress a >a.Z
for range in 0:1 0:0 4095:2 4096:4096 19999:2 20000:1 100:49000 49999:5 50000:1 90000:1; do
    part a "${range%:*}" "${range#*:}" >wanted
    for file in a.zpz a.Z; do
        ok zpz -dc -T3 --range=$range $file
        same "$out" wanted
    done
    dd if=a.zpz 2>/dev/null | ok zpz -d --range=$range
    same "$out" wanted
done
ok zpz -d --range=1K: a.zpz
part a 1024 50000 | same - "$out"
ok zpz -t --range=0:100 --size="$(size a)" a.zpz
fails 'a.zpz: *more data than the stated size' zpz -d --range=0:100 --size=100 a.zpz
fails 'a.zpz: *output limit*' zpz -d --range=0:100 --max-output=99 a.zpz
only a a.Z a.zpz wanted

begin '-lv lists the blocks, and only those that a range needs are decoded'
words 30000 | head -c 102400 >a
zpz -k --block-size=1K --long=0 a
equal "$(block_column a.zpz 1 5) $(block_column a.zpz 100 6) $(block_column a.zpz 7 7)" '9 101376 lz77-zp'
for block in 50 52; do
    flip a.zpz $(($(block_column a.zpz $block 5) + 30))
done
ok zpz -l a.zpz
ok zpz -dc -T4 --range=50K:1K a.zpz
part a 51200 1024 | same - "$out"
fails 'a.zpz: *damaged*' zpz -dc -T4 --range=50K:1025 a.zpz
part a 51200 1024 | same - "$out"
fails 'a.zpz: *damaged*' zpz -t --range=51199:1 a.zpz

begin 'the shares joined are the whole, also of stored streams'
zpz --block-size=2K <"$text" >inner
cat inner "$text" inner >a
zpz -c -m stored --block-size=5K a >stored.zpz
zpz -c a >single.zpz
for file in stored.zpz single.zpz; do
    for count in 1 2 7 50; do
        for share in $(seq $count); do zpz -dc --split="$share/$count" $file; done | same - a
    done
done

echo 'a share holds the blocks that start in it'
ok zpz -d --split=2/3 stored.zpz
equal "$(size "$out")" "$(zpz -lv stored.zpz | awk -v size="$(size stored.zpz)" '
    NR > 3 && $5 >= int(size / 3) && $5 < int(2 * size / 3) { sum += $3 } END { print sum }')"

begin 'GNU parallel'
export PARALLEL_HOME="$PWD/home"
words 100000 >big
parallel --will-cite --pipepart -a big --block 100k --recend '' -k zpz -T1 >big.zpz
[ "$(zpz -lq big.zpz | awk '{ print $1 }')" -gt 3 ] || fail 'there should be several streams'
seq 4 | parallel --will-cite -k zpz -dc -T1 '--split={}/4' big.zpz | same - big

begin 'what is refused'
zpz <"$text" >a.zpz
for flag in --range=1 --range=:1 --range=-1:1 --range=1:x --split=0/2 --split=3/2 --split=1; do
    fails '*: not a *' zpz -d $flag a.zpz
done
fails '--range: *needs -d*' zpz --range=0:1 a.zpz
fails '--recover: *exclude*' zpz -d --split=1/2 --recover a.zpz
zpz <"$text" | fails '(stdin): --split needs *' zpz -d --split=1/1
head -c 1000 a.zpz >cut.zpz
fails 'cut.zpz: no end record*' zpz -d --split=1/2 cut.zpz
only a.zpz cut.zpz
