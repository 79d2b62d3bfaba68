#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Joined streams, padding, and what may not follow a stream.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

begin 'streams with an empty one between'
echo tail >b
zpz --block-size=16K <"$text" >a.zpz
zpz <b >b.zpz
zpz </dev/null >empty.zpz
cat "$text" b >both
cat a.zpz empty.zpz b.zpz >joined
for threads in 1 3; do
    ok zpz -dT$threads <joined
    same "$out" both
done

echo 'several operands with -c make joined streams'
ok zpz -c "$text" b
decodes_to "$out" both

echo 'zeros between and after streams'
for count in 1 2 3 4 5 511 10240 300000; do
    { cat a.zpz && zeros $count && cat b.zpz && zeros $count; } | ok zpz -d
    same "$out" both
done

echo 'zeros before the first stream are no padding'
{ zeros 4 && cat b.zpz; } | fails '(stdin): not in .zpz format' zpz -d

echo 'other bytes after the end are an error, once the data is out'
for count in 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16; do
    { cat b.zpz && zeros $((count % 3)) && head -c $count "$text"; } >trailing
    fails '(stdin): other data follows the end of the .zpz stream' zpz -d <trailing
    same "$out" b
done
fails 'trailing: other data follows the end of the .zpz stream' zpz -dc trailing

echo 'a second stream that is cut short'
for count in 1 4 5 20; do
    { cat b.zpz && head -c $count a.zpz; } | fails '(stdin): * truncated' zpz -d
    same "$out" b
done
