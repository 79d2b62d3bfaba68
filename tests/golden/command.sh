#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# The command decodes the golden streams, and so does the decoder written from the documents.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"
require sha256sum

second_decoder=${abs_top_builddir:?}/tests/reference/decode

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
    *patch*)
        fails '*needs its reference' zpz -d <"$name"
        decodes zpz -d --patch-from=reference
        ;;
    *) decodes zpz -d -F "$format" ;;
    esac
    if [ "$format" = zpz ]; then decodes "$second_decoder" -r reference dictionary; fi
done <"$scratch/manifest"

echo 'one patch has several blocks, and copies from the window too'
expect 0 '*' "$second_decoder" -t -r reference <v3-patch-window.zpz
for feature in 'a reference, in a later block' 'a copy from the window, in a block with a reference'; do
    grep -qxF "$feature" "$err" || fail "'$feature' was not met"
done
