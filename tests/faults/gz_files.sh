#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Whatever fails, the gz functions give the right result or an error. zlib's minigzip drives them.

# shellcheck source=tests/faults/faults.sh
. "${abs_top_srcdir:?}/tests/faults/faults.sh"
# shellcheck source=tests/zlib/build_example.sh
. "$abs_top_srcdir/tests/zlib/build_example.sh"

# shellcheck disable=SC2086
build_example minigzip ${FAULT_LINKING:?} "$abs_top_srcdir/tests/faults/faults.c" -D_GNU_SOURCE

begin 'writing and reading'
cp "$text" a
minigzip -c a | tee wanted >a.gz
each_fault 'memory write stutter' output_is_true minigzip -c a
cp a wanted
# Given a name that it cannot open, minigzip still exits 0.
each_fault 'memory read stutter' output_is_true sh -c 'exec minigzip -d <a.gz'
