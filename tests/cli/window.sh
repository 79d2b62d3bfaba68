#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# The window: --long, and what it means for memory, ranges and recovery. Also --transforms.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

# smaller FILE SIZE
smaller() {
    [ "$(size "$1")" -lt "$2" ] || fail "$1 has $(size "$1") bytes, not less than $2"
}

# larger FILE SIZE
larger() {
    [ "$(size "$1")" -gt "$2" ] || fail "$1 has $(size "$1") bytes, not more than $2"
}

# block_column FILE BLOCK COLUMN
block_column() {
    zpz -lvv "$1" | awk -v block="$2" -v column="$3" 'NR > 3 && $1 == block { print $column }'
}

# part FILE OFFSET LENGTH
part() {
    tail -c +$(($2 + 1)) "$1" | head -c "$3"
}

noise 2097152 >"$scratch/noise"

begin 'a repeat beyond one block is found by default'
{ cat "$scratch/noise" && zeros 17000000 && cat "$scratch/noise"; } >a
zpz -c a >a.zpz
smaller a.zpz 2150000
decodes_to a.zpz a

begin 'a copy of noise with a changed byte in every 150 costs little more than the original'
noise 300000 >a
od -An -v -tu1 -w150 a | awk '{
    $1 = $1 % 255 + 1
    for (i = 1; i <= NF; i++) printf "%c", $i
}' >b
cat a b >both
zpz -c both >a.zpz
smaller a.zpz 315000
decodes_to a.zpz both

begin '--long sets the window, which level 1 and version 1 lack'
cat "$scratch/noise" "$scratch/noise" >a
for flags in -2 '-1 --long' '-2 --long=3M' '-2 --long=16G'; do
    # shellcheck disable=SC2086
    zpz -c --block-size=128K $flags a >a.zpz
    smaller a.zpz 2150000
    decodes_to a.zpz a
done
for flags in -1 '-2 --long=0' '-2 --long=1M' '-1 --format-version=1 --long=0'; do
    # shellcheck disable=SC2086
    zpz -c --block-size=128K $flags a >a.zpz
    larger a.zpz 4194304
    decodes_to a.zpz a
done
for value in 35 17G; do
    expect 1 "zpz: $value: the window must be a size from 1K to 16G*" zpz -c --long=$value a
done
expect 1 'zpz: --long: a window needs format version 2*' zpz -c --long --format-version=1 a
expect 1 'zpz: --long: only the .zpz format has a window*' zpz -c --long -F bzz a

echo 'a small input pays nothing for it'
noise 100000 >b
for file in b /dev/null; do
    zpz --long=0 <$file >plain.zpz
    zpz <$file | same - plain.zpz
done

echo '-lvv shows the bytes that each block copies'
zpz -2c --block-size=128K a >a.zpz
matches "$(block_column a.zpz 1 7) $(block_column a.zpz 20 7)" '0 13????'

echo 'a limit shrinks the window before the blocks'
expect 0 'zpz: a: window reduced from 128.0 MiB to *B to fit the memory limit' \
    zpz -2c --block-size=128K -M6M a
decodes_to "$out" a

echo 'a window that does not fit goes to a temporary file, which leaves no trace'
mkdir tmp
for threads in 1 3; do
    # shellcheck disable=SC2002
    cat a.zpz | ok env TMPDIR=tmp zpz -d -M1M -T$threads
    same "$out" a
    for share in 1 2 3; do TMPDIR=tmp zpz -dc -M1M -T$threads --split=$share/3 a.zpz; done | same - a
done
rmdir tmp
for flags in -dc '-dc --range=3M:'; do
    # shellcheck disable=SC2086
    fails 'a.zpz: cannot keep the window *: No such file*' env TMPDIR=tmp zpz $flags -M1M a.zpz
done
ok env TMPDIR=tmp zpz -t a.zpz

echo 'a range needs only the blocks that it is copied from'
flip a.zpz $(($(block_column a.zpz 2 5) + 100))
ok zpz -dc --range=2304K:100K a.zpz
part a 2359296 102400 | same - "$out"
fails 'a.zpz: *damaged*' zpz -dc --range=2170K:10K a.zpz
larger "$out" 6143
part a 2222080 "$(size "$out")" | same - "$out"

echo 'recovery names the damaged block and the bytes copied from it'
expect 1 '*bytes 131072 to 262143 are lost*bytes 2228??? to 2359??? are lost*copied*' \
    zpz -dc --recover a.zpz
sed 's/.*bytes \([0-9]*\) to \([0-9]*\) .*/\1 \2/' "$err" | while read -r first last; do
    without a "$first" $((last + 1)) >wanted
    mv wanted a
done
same a "$out"

begin '--transforms'
zpz --transforms=none <"$text" >a.zpz
decodes_to a.zpz "$text"
equal "$(block_column a.zpz 1 9)" ''
zpz <"$text" >b.zpz
zpz --transforms=auto <"$text" | same - b.zpz
expect 1 'zpz: some: --transforms must be auto or none*' zpz --transforms=some
