#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# On an x86-64 processor that lacks an extension, zpz writes and reads the same bytes. Most missing
# instructions trap, but LZCNT runs as BSR, and so gives wrong results.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"
require qemu-x86_64

begin 'LZ77, each model of block sorting, and context mixing'
{ head -c 8000 "$text" && zeros 1000 && head -c 3000 "$ZPZ"; } >data
head -c 2000 data >short
for flag in -1 -3 -6 -9; do
    zpz -T1 $flag <data | tee "native$flag" >>all.zpz
done
zpz -T1 --method=cm <short | tee native-cm >>all.zpz
cat data data data data short >all

# Whole generations, and then each bit that a virtual machine may hide by itself.
for cpu in qemu64 Nehalem max max,-popcnt max,-sse4.2 max,-xsave max,-avx max,-avx2 \
    max,-bmi1,-bmi2 max,-bmi2 max,-abm; do
    echo "  $cpu"
    for flag in -1 -3 -6 -9; do
        qemu-x86_64 -cpu $cpu "$ZPZ" -T1 $flag <data >emulated
        same emulated "native$flag"
    done
    qemu-x86_64 -cpu $cpu "$ZPZ" -T1 --method=cm <short >emulated
    same emulated native-cm
    qemu-x86_64 -cpu $cpu "$ZPZ" -T1 -d <all.zpz >emulated
    same emulated all
done
