#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# --fast-decode, and the methods of the optimal parser.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

# codes_by METHOD FLAG...
codes_by() {
    method=$1
    shift
    ok zpz -c "$@" "$text"
    equal "$(methods_of "$out")" "$method"
    decodes_to "$out" "$text"
}

begin 'the listing shows the methods'
codes_by lz77-opt --fast-decode
codes_by lz77-opt --fast-decode -3
codes_by lz77-opt -9 --fast-decode --verify
codes_by lz77-opt --fast-decode --rsyncable
codes_by lz77 --fast-decode -1
codes_by lz77 --fast-decode --format-version=2
codes_by lz77-opt -m lz77-opt
codes_by lz77-opt-zp -m lz77-opt-zp

echo 'decompression takes the flag, as tar -I gives it'
zpz --fast-decode -c "$text" | zpz --fast-decode -d | same - "$text"

echo '--fast and its abbreviations are level 1'
zpz -1 <"$text" >level-1
for flag in --fa --fas --fast; do
    zpz $flag <"$text" | same - level-1
done
codes_by lz77-opt --fast-d

echo '-m chooses among the fast methods'
codes_by lz77 --fast-decode -m lz77
codes_by stored --fast-decode -m stored
codes_by lz77-opt --fast-decode -m lz77-opt
codes_by regions --fast-decode -m regions

echo '--compare leaves out the methods that the options refuse'
ok zpz --compare --fast-decode "$text"
equal "$(awk 'NR > 2 { print $1 }' "$out" | xargs)" 'stored lz77 regions lz77-opt'
ok zpz --compare --format-version=2 "$text"
matches "$(tail -n 1 "$out")" 'regions *'

begin 'a refusal leaves the input alone'
cp "$text" a
expect 1 'zpz: --fast-decode: *needs format version 2 or 3*' zpz --fast-decode --format-version=1 a
for format in bzz compress tiff pdf gif; do
    expect 1 'zpz: --fast-decode: only the .zpz format*' zpz --fast-decode -F $format a
done
for method in bwt lz77-opt-zp; do
    fails 'a: fast decoding allows only the methods *' zpz --fast-decode -m $method a
done
for method in lz77-opt lz77-opt-zp; do
    fails 'a: this method needs format version 3' zpz --format-version=2 -m $method a
done
only a
same a "$text"
