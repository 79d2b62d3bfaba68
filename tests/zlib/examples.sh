#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# zlib's own example programs work unmodified on the layer.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"
require gzip

# shellcheck source=tests/zlib/build_example.sh
. "$abs_top_srcdir/tests/zlib/build_example.sh"

for name in zpipe minigzip example; do
    build_example $name
done

begin zpipe
zpipe <"$text" >a.zpz
decodes_to a.zpz "$text"
zpipe -d <a.zpz | same - "$text"
head -c 1000 a.zpz | expect 253 '*incomplete*' zpipe -d
flip a.zpz 1000
expect 253 '*invalid*' zpipe -d <a.zpz

begin minigzip
cp "$text" a
minigzip <a >a.zpz
decodes_to a.zpz "$text"
head -c 1000 a.zpz | expect 1 '*failed gzclose*' minigzip -d
ok minigzip -9 a
gzip -dc a.gz | same - "$text"
cat a.gz a.zpz | ok minigzip -d
cat "$text" "$text" | same - "$out"
head -c 1000 a.gz | expect 1 '*failed gzclose*' minigzip -d
ok minigzip -d a.gz
same a "$text"
expect 1 '*No space left*' sh -c 'minigzip <a >/dev/full'

begin example
example >"$out"
grep -qx 'after inflateSync(): hello, hello!' "$out" || fail "no text was recovered: $(cat "$out")"
grep -qx 'inflate with dictionary: hello, hello!' "$out" || fail "$(cat "$out")"
