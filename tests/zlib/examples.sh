#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# zlib's own example programs work unmodified on the layer.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"
require gzip

examples=${ZLIB_EXAMPLES:-/usr/share/doc/zlib1g-dev/examples}
if [ ! -f "$examples/zpipe.c" ]; then
    echo "this test needs ZLIB_EXAMPLES to name zlib's examples"
    exit 77
fi

for name in zpipe minigzip example; do
    # shellcheck disable=SC2086
    "${abs_top_builddir:?}/libtool" --quiet --mode=link ${CC:?} ${CFLAGS-} ${LDFLAGS-} -static \
        -I"$abs_top_srcdir/include/zpz/zlib" -o "$scratch/bin/$name" "$examples/$name.c" \
        "$abs_top_builddir/lib/libzpz-zlib.la"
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
ok minigzip -9 a
only a.gz
decodes_to a.gz "$text"
cat a.gz a.gz | ok minigzip -d
cat "$text" "$text" | same - "$out"
head -c 1000 a.gz | expect 1 '*failed gzclose*' minigzip -d
ok minigzip -d a.gz
same a "$text"
gzip <a | expect 1 '*gzip data*' minigzip -d
expect 1 '*failed gzclose*' sh -c 'minigzip <a >/dev/full'

begin example
example >"$out"
grep -qx 'after inflateSync(): hello, hello!' "$out" || fail "no text was recovered: $(cat "$out")"
grep -qx 'inflate with dictionary: hello, hello!' "$out" || fail "$(cat "$out")"
