#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# The table of -l.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

table() {
    tr -s ' ' <"$out" | sed 's/^ //'
}

ratio() {
    awk -v coded="$1" -v decoded="$2" 'BEGIN { printf "%.3f", coded / decoded }'
}

heading='streams blocks compressed uncompressed ratio name'

begin 'one file'
head -c 10000 "$text" | zpz --block-size=4K >a.zpz
a=$(size a.zpz)
a_sizes="$a 10000 $(ratio "$a" 10000)"
ok zpz -l a.zpz
equal "$(table)" "$heading
1 3 $a_sizes a.zpz"

echo 'several files get a total, and an empty one no ratio'
zpz </dev/null >empty.zpz
empty=$(size empty.zpz)
ok zpz --list a.zpz empty.zpz
equal "$(table)" "$heading
1 3 $a_sizes a.zpz
1 0 $empty 0 - empty.zpz
2 3 $((a + empty)) 10000 $(ratio $((a + empty)) 10000) (total)"

echo '-q leaves the rows alone'
ok zpz -lq a.zpz a.zpz
equal "$(table)" "1 3 $a_sizes a.zpz
1 3 $a_sizes a.zpz"

echo 'joined streams and padding'
{ cat a.zpz empty.zpz && zeros 7 && cat a.zpz && zeros 10240; } >joined
joined=$(size joined)
ok zpz -lq joined
equal "$(table)" "3 6 $joined 20000 $(ratio "$joined" 20000) joined"

echo 'standard input: a file has an index, a pipe is decoded'
ok zpz -lq <a.zpz
equal "$(table)" "1 3 $a_sizes (stdin)"
head -c "$a" a.zpz | ok zpz -lq
equal "$(table)" "- - $a_sizes (stdin)"

echo 'a bad file gets no row'
head -c $((a - 1)) a.zpz >short.zpz
cp "$text" foreign
: >nothing
fails 'short.zpz: no end record: *' zpz -lq short.zpz a.zpz
equal "$(table)" "1 3 $a_sizes a.zpz"
fails 'foreign: not in .zpz format' zpz -l foreign
equal "$(table)" ''
fails 'nothing: * truncated' zpz -l nothing

begin 'many blocks'
zeros $((5000 * 1024)) | zpz -m stored --block-size=1K >a.zpz
ok zpz -lq a.zpz
matches "$(table)" "1 5000 $(size a.zpz) 5120000 * a.zpz"

begin 'names are masked'
zpz </dev/null >"$(printf 'a\033b')"
ok zpz -lq a?b
matches "$(table)" '* a[?]b'
