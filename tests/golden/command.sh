#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# The command decodes the golden streams, and so does the decoder written from the documents.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"
require sha256sum

decodes() {
    ok "$@" <"$name"
    equal "$(sha256sum <"$out")" "$data_digest  -"
}

cd "$abs_top_srcdir/tests/golden/streams"
cat manifest*.txt >"$scratch/manifest"
while read -r name _ offset data_digest; do
    echo "$name"
    format=${name##*.}
    if [ "$offset" != 0 ]; then
        decodes zpz -d --range="$offset:"
        continue
    fi
    case $name in
    *dictionary*)
        fails '*needs a dictionary' zpz -d <"$name"
        decodes zpz -d -D dictionary
        ;;
    *) decodes zpz -d -F "$format" ;;
    esac
    if [ "$format" = zpz ]; then decodes "${abs_top_builddir:?}/tests/reference/decode" dictionary; fi
done <"$scratch/manifest"
