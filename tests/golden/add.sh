#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# add.sh GENERATOR: writes the golden streams that are missing, and enters them in the manifest.

set -eu

streams=$(dirname "$0")/streams

digest() {
    sha256sum | cut -d ' ' -f 1
}

mkdir -p "$streams"
[ -e "$streams/dictionary" ] || "$1" dictionary >"$streams/dictionary"
[ -e "$streams/reference" ] || "$1" reference >"$streams/reference"
"$1" list | while read -r name offset; do
    [ ! -e "$streams/$name" ] || continue
    "$1" stream "$name" >"$streams/$name"
    echo "$name $(digest <"$streams/$name") $offset $("$1" data "$name" | digest)" |
        tee -a "$streams/manifest-4.txt"
done
