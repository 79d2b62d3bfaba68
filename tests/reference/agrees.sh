#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# A second decoder, written from the documents alone, reads what every level writes.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

reference=${abs_top_builddir:?}/tests/reference/decode

begin 'text, machine code, noise and repeats'
{
    cat "$text" && noise 30000 && head -c 100000 "$ZPZ" && zeros 5000
    cat "$abs_top_srcdir/docs/bwt.md" "$text"
} >a
for flags in -1 -4 -5 -6 -7 -8 '-m stored' '-3 -m bwt --block-size=1K'; do
    # shellcheck disable=SC2086
    zpz $flags <a >a.zpz
    ok "$reference" <a.zpz
    same "$out" a
done
flip a.zpz 5000
expect 1 '?*' "$reference" <a.zpz
