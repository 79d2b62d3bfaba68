#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# The golden streams are unchanged, and the stream API and the reader decode them.
# EMULATOR runs a program that was built for another processor.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"
require sha256sum

decodes() {
    ${EMULATOR-} "${abs_top_builddir:?}/tests/golden/decode${EXEEXT-}" "$name" "$@" >"$out"
    equal "$(sha256sum <"$out")" "$data_digest  -"
}

cd "$abs_top_srcdir/tests/golden/streams"
cat manifest*.txt >"$scratch/manifest"
equal "$(printf '%s\n' *.* | grep -vx 'manifest.*[.]txt')" \
    "$(cut -d ' ' -f 1 "$scratch/manifest" | sort)"
while read -r name stream_digest offset data_digest; do
    echo "$name"
    equal "$(sha256sum <"$name")" "$stream_digest  -"
    if [ "$offset" = 0 ]; then decodes; fi
    if [ "${name##*.}" = zpz ]; then decodes "$offset"; fi
done <"$scratch/manifest"
