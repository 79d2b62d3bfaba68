#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# The benchmark's arithmetic is right, its sizes are real, and it refuses a bad round trip and
# a program that passes its memory budget.

set -eu

bench=${abs_top_srcdir:?}/tests/bench
# shellcheck source=scripts/common.sh
. "$abs_top_srcdir/scripts/common.sh"

expect_line() {
    tr -s ' \t' '  ' <"$1" | grep -qxF -e "$2" || fail "no line '$2' in: $(cat "$1")"
}

make_scratch
export CORPUS="$abs_top_srcdir/include/zpz.h" RESULTS="$scratch/results"
export RUNS=2 SUITE=levels ONLY='^zpz -6$'

(cd "${abs_top_builddir:?}" && sh "$bench/bench.sh")
cd "$scratch"
[ "$(grep -c '^levels' results/samples.tsv)" -eq 2 ] || fail "two runs must give two samples"
grep -q '>zpz -6</text>' results/levels.svg || fail "the plot lacks the row"
cut -f 3,7,8 results/medians.tsv >sizes
expect_line sizes "zpz -6 $(($(wc -c <"$CORPUS"))) $(($("${ZPZ:?}" -6 <"$CORPUS" | wc -c)))"

# Seven blocks of 16 MiB, 16 MiB beside them, and a window of 128 MiB.
cut -f 3,5 results/medians.tsv >budgets
expect_line budgets "zpz -6 $((256 * 1024))"

# In each panel, a curve of two points has one line and one of three has two. None joins the curves.
for name in -3 -6 '-3 --fast-decode' '-6 --fast-decode' '-9 --fast-decode'; do
    printf 'levels\tcorpus\tzpz %s\t-\t-\t\t9000000\t1000\t1\t1\t1\t1\n' "$name"
done | awk -f "$bench/plot.awk" >plot
[ "$(grep -c "stroke='#c2410c'" plot) $(grep -c "stroke='#15803d'" plot)" = '2 4' ] ||
    fail "wrong curves: $(cat plot)"
grep -q '>-3 --fast-decode</text>' plot || fail "the second curve has no name"

# Two spaces in a row enclose the empty name of a file.
head -n 1 results/samples.tsv >samples
tr ' ' '\t' >>samples <<EOF
s i odd even 8192  9000000 1000 10 1 1024 1 4 4096
s i even - -  9000000 4000 4 3 2048 3 2 1024
s i odd even 8192  9000000 1000 2 1 1024 1 4 4096
s i even - -  9000000 4000 5 5 2048 3 2 1024
s i odd even 8192  9000000 1000 9 1 1024 1 4 4096
EOF
awk -f "$bench/medians.awk" samples >medians
expect_line medians 's i odd even 8192 9000000 1000 9 1 1024 1 4 4096'
expect_line medians 's i even - - 9000000 4000 4.5 4 2048 3 2 1024'
awk -f "$bench/report.awk" medians >report
expect_line report 'odd 1000 0.0111 9.000 1.00 1.0 1.0 1.000 4.00 9.0 4.0 0.50 of 8 MiB'
expect_line report 'odd 0.2500 0.50x 0.25 0.50 3.00x 2.00 4.00 to even'

awk -f "$bench/budgets.awk" samples || fail "rows within their budgets were refused"

# One run counts, though the median is within the budget. To reach the budget is not to pass it.
echo 's i odd even 8192  9000000 1000 9 1 8192 1 4 8193' | tr ' ' '\t' >>samples
if awk -f "$bench/budgets.awk" samples >excess; then
    fail "one run over the budget was accepted"
fi
[ "$(cat excess)" = 's, i, odd: 8193 KiB to decode, but the budget is 8192 KiB' ] ||
    fail "wrong complaint: $(cat excess)"

# Of a folder's files, sizes and times are summed to the microsecond, and the peak is the largest.
head -n 1 results/samples.tsv >files
tr ' ' '\t' >>files <<EOF
s i ours peer 8192 a 3000000 1000 1 1 1024 0.010001 2 9216
s i peer - - a 3000000 4000 2 1 1024 0.01 1 1024
s i ours peer 8192 b 6000000 5000 2 3 2048 0.020002 2 1024
s i peer - - b 6000000 4000 10 1 4096 0.05 1 1024
EOF
awk -f "$bench/totals.awk" files >totals
expect_line totals 's i ours peer 8192 9000000 6000 3 4 2048 0.030003 4 9216'
awk -f "$bench/report.awk" totals >report
expect_line report '== s: i, 9000000 bytes'
expect_line report ' total 8000 0.0889 12.000 2.00 0.8 4.0 0.060 2.00 150.0 1.0'
expect_line report 'ours to peer'
expect_line report ' a 0.2500 2.00x 1.00 1.00 1.00x 2.00 9.00'
expect_line report ' b 1.2500 5.00x 3.00 0.50 2.50x 2.00 1.00'
expect_line report ' total 0.7500 4.00x 2.00 0.50 2.00x 2.00 9.00'
awk -f "$bench/budgets.awk" files >excess || :
expect_line excess 's, a, ours: 9216 KiB to decode, but the budget is 8192 KiB'

# Subfolders and empty files are left out, and a generated input is run once.
mkdir -p folder/below
head -c 5000 "$CORPUS" >'folder/a b'
tail -c 3000 "$CORPUS" >folder/total
cp "$CORPUS" folder/below/c
: >folder/empty
(cd "$abs_top_builddir" &&
    CORPUS=$scratch/folder/ RUNS=1 SUITE='levels random' sh "$bench/bench.sh")
first=$(($("$ZPZ" -6 <'folder/a b' | wc -c)))
second=$(($("$ZPZ" -6 <folder/total | wc -c)))
[ "$(sed 1d results/samples.tsv | wc -l)" -eq 3 ] || fail "wrong rows: $(cat results/samples.tsv)"
cut -f 1,6,7,8 results/medians.tsv >sizes
expect_line sizes "levels a b 5000 $first"
expect_line sizes "levels total 3000 $second"
expect_line sizes "levels 8000 $((first + second))"
cut -f 1,6,7 results/medians.tsv >sizes
expect_line sizes 'random 8000'
[ "$(grep -c '<circle' results/levels.svg)" -eq 2 ] || fail "the plot must show the total alone"

rm folder/below/c
if CORPUS=folder/below sh "$bench/bench.sh" 2>errors; then
    fail "a folder without files was accepted"
fi
grep -q 'below: not a file or a folder of files, or empty$' errors || fail "$(cat errors)"

# The benchmark takes zpz from the current folder; this one loses a line.
printf '#!/bin/sh\nsed 1d\n' >zpz
chmod +x zpz
if PATH=$abs_top_builddir/tests/bench:$PATH sh "$bench/bench.sh" 2>errors; then
    fail "a bad round trip was accepted"
fi
expect_line errors 'bench.sh: zpz -6: the round trip changed the data'

# This one keeps the data, but fills 32 MiB on the side.
printf '#!/bin/sh\ncat\ndd if=/dev/zero of=/dev/null bs=32768k count=1\n' >zpz
if PATH=$abs_top_builddir/tests/bench:$PATH ONLY='^zpz -1' sh "$bench/bench.sh" 2>errors; then
    fail "a program over its budget was accepted"
fi
grep -q '^levels, corpus, zpz -1: [0-9]* KiB to encode, but the budget is 23552 KiB$' errors ||
    fail "the row is not named in: $(cat errors)"
expect_line errors 'bench.sh: a memory budget was passed'
[ -s results/medians.tsv ] || fail "the results were not kept"
