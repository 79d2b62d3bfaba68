#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Whatever fails, the command gives the right result, or an error and no loss.

# shellcheck source=tests/faults/faults.sh
. "${abs_top_srcdir:?}/tests/faults/faults.sh"

all='memory thread read write stutter'

begin 'to standard output'
cp "$text" a
for format in zpz bzz; do
    zpz -c -F $format --block-size=32K a | tee wanted >a.$format
    each_fault "$all" output_is_true faulty_zpz -c -T3 -F $format --block-size=32K a
    cp a wanted
    each_fault "$all" output_is_true faulty_zpz -dc -T3 a.$format
done
zpz -c -F compress a >a.Z
each_fault 'memory read write stutter' output_is_true faulty_zpz -dc a.Z

echo 'with each block verified'
cp a.zpz wanted
each_fault memory output_is_true faulty_zpz -c -T3 --verify --block-size=32K a

echo 'through the index'
tail -c +30001 a >wanted
each_fault "$all" output_is_true faulty_zpz -d -T3 --range=30000: a.zpz
zpz -d --split=2/2 a.zpz >wanted
each_fault 'memory read stutter' output_is_true faulty_zpz -d --split=2/2 a.zpz
zpz -lv a.zpz >wanted
each_fault 'memory read stutter' output_is_true faulty_zpz -lv a.zpz

echo 'a fault is not taken for damage'
cp a wanted
each_fault "$all" output_is_true faulty_zpz -dc -T3 --recover a.zpz

echo 'blocks that are mapped'
zeros 3000000 >wanted
zpz <wanted >zeros.zpz
each_fault memory output_is_true faulty_zpz -dc zeros.zpz

# Each file is there whole, in one form or in both, and nothing else is.
nothing_is_lost() {
    [ "$status" != 0 ] || equal "$(echo tree/*)" "$after"
    for name in tree/a tree/b; do
        if [ -e $name ]; then same $name "$text"; fi
        if [ -e $name.zpz ] || [ ! -e $name ]; then decodes_to $name.zpz "$text"; fi
        rm -f $name $name.zpz
    done
    rmdir tree
    cp -R before tree
}

begin 'in place of files'
mkdir before
cp "$text" before/a
cp "$text" before/b
cp -R before tree
after='tree/a.zpz tree/b.zpz'
each_fault 'memory read write stutter' nothing_is_lost faulty_zpz -r -T1 tree
zpz -r before tree
after='tree/a tree/b'
each_fault 'memory read write stutter' nothing_is_lost faulty_zpz -dr -T1 tree
