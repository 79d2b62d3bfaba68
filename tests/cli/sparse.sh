#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Holes in restored files.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

# Less than a quarter of the file takes up space.
is_sparse() {
    sync "$1"
    [ $(($(stat -c '%b * %B' "$1"))) -lt $(($(size "$1") / 4)) ]
}

begin 'holes at the start, in the middle and at the end'
{ zeros 300001 && echo middle && zeros 700000 && echo late && zeros 500003; } >original
zpz -1 <original >a.zpz
ok zpz -dk a.zpz
same a original
is_sparse a || fail 'no holes in a file'
zpz -dc a.zpz >b
same b original
is_sparse b || fail 'no holes in standard output'

echo '--no-sparse'
ok zpz -dkf --no-sparse a.zpz
same a original
# A file system that compresses makes holes by itself.
is_sparse original || ! is_sparse a || fail 'holes despite --no-sparse'

echo 'output that follows other output'
{ echo first && zpzcat a.zpz a.zpz && echo last; } >c
{ echo first && cat original original && echo last; } | same - c

echo 'appending'
echo first >d
zpzcat a.zpz >>d
{ echo first && cat original; } | same - d

echo 'writing over old data'
tr '\0' x <original >e
zpzcat a.zpz 1<>e
same e original

begin 'nothing but zeros'
for length in 1 4095 4096 4097 262144; do
    zeros $length | zpz >a.zpz
    ok zpz -df a.zpz
    zeros $length | same - a
done
