#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# The sizes of real files at levels 3, 6 and 9 stay where they are, so that tuning cannot slip.
# A size may be up to 0.5% above its figure in sizes.txt. One that is 2% below wants a new figure.
# The log has the lines as they are now.

# shellcheck source=tests/peers/peers.sh
. "${abs_top_srcdir:?}/tests/peers/peers.sh"
require_data

begin 'measuring'
unpack canterbury
unpack silesia9

while read -r file three six nine; do
    case $file in '#'* | '') continue ;; esac
    head -c 5000000 "$file" >start
    for level in 3 6 9; do
        zpz -$level <start >$level.zpz
        decodes_to $level.zpz start
    done
    printf '%-24s %8d %8d %8d\n' "$file" "$(size 3.zpz)" "$(size 6.zpz)" "$(size 9.zpz)"
    echo "$file 3 $(size 3.zpz) $three $(size 3.zpz)
$file 6 $(size 6.zpz) $six $(size 3.zpz)
$file 9 $(size 9.zpz) $nine $(size 6.zpz)" >>results
done <"$abs_top_srcdir/tests/peers/sizes.txt"

while read -r file level measured figure lower_level; do
    begin "$file at level $level"
    at_most "$measured" $((figure * 1005 / 1000))
    at_most $((figure * 98 / 100)) "$measured"
    at_most "$measured" $((lower_level * 1005 / 1000))
done <results
