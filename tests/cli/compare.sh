#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# The table of --compare.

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
