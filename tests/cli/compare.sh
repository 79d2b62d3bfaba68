#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# The tables of --compare and --benchmark.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

# row METHOD
row() {
    awk -v method="$1" '$1 == method { $1 = ""; print substr($0, 2) }' "$out"
}

# shows_size METHOD FILE
shows_size() {
    zpz -cm "$1" "$2" >coded
    matches "$(row "$1")" "$(size coded) *"
}

begin 'the bilevel methods do not apply to text, or to no data'
for file in "$text" /dev/null; do
    ok zpz --compare <"$file"
    matches "$(row bilevel)" 'does not apply*'
    matches "$(row bilevel-counts)" 'does not apply*'
    equal "$(grep -c 'does not apply' "$out")" 2
done

begin 'every method applies to a PBM image'
{
    printf 'P4\n800 100\n'
    head -c 10000 /dev/zero
} >page.pbm
ok zpz --compare page.pbm
for method in regions bwt cm bilevel bilevel-counts; do
    shows_size $method page.pbm
done

begin '--benchmark has the size that each level gives, with the other options'
cp "$text" a
head -n 30 a >small
for flags in '--fast-decode --parity a' '-D a small' '--patch-from=small a'; do
    # shellcheck disable=SC2086
    ok zpz --benchmark $flags
    matches "$(head -n 1 "$out")" '*: [0-9]* bytes, on 1 thread'
    for level in 1 2 3 4 5 6 7 8 9; do
        # shellcheck disable=SC2086
        zpz -c -$level $flags >coded
        matches "$(row $level)" "$(size coded) 0.[0-9][0-9][0-9] *.[0-9] *.[0-9]"
    done
done
only a coded small

echo 'one level, more threads, no data, and a limit that is too low'
ok zpz --benchmark -3 -T2 </dev/null
equal "$(awk '{ print $1 }' "$out" | xargs)" '(stdin): level 3'
matches "$(head -n 1 "$out")" '* 0 bytes, on 2 threads'
fails 'a: level 1 failed: *' zpz --benchmark -M1K a
fails '--benchmark: only the .zpz format*' zpz --benchmark -F bzz a
