#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Whatever fails, libzpz-archive gives the right result or an error.

# shellcheck source=tests/faults/faults.sh
. "${abs_top_srcdir:?}/tests/faults/faults.sh"
require faulty_archiver bsdtar

archive_is_whole() {
    if [ "$status" = 0 ]; then zpz -d <made | bsdtar -xOf - | same - wanted; fi
    rm -f made
}

begin writing
cp "$text" wanted
each_fault 'memory write stutter' archive_is_whole faulty_archiver create filename default made pax wanted

echo 'reading, by the index and as a stream'
bsdtar -cf - wanted | zpz --block-size=32K >a.zpz
bsdtar -cf - wanted | zpz -F compress >a.Z
for archive in a.zpz a.Z; do
    each_fault 'memory read stutter' output_is_true faulty_archiver cat filename default $archive
done
