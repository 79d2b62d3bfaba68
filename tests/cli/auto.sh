#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# --auto, and the other cases in which the first bytes decide.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

begin '--auto on pipes'
zpz <"$text" >a.zpz
ok zpz --auto <"$text"
same "$out" a.zpz
ok zpz --auto <a.zpz
same "$out" "$text"

echo 'the magic may arrive in parts'
{ head -c 2 a.zpz && sleep 0.1 && tail -c +3 a.zpz; } | ok zpz --auto
same "$out" "$text"

echo 'less than the whole magic is data'
for count in 0 1 3; do
    head -c $count a.zpz >short
    ok zpz --auto <short
    decodes_to "$out" short
done

echo 'a broken stream is an error, not data'
head -c 100 a.zpz | fails '(stdin): * truncated' zpz --auto

begin '--auto decides for each file'
cp "$text" a
zpz <"$text" >b.zpz
ok zpz --auto a b.zpz
only a.zpz b
same b "$text"
decodes_to a.zpz "$text"

begin 'a stream on standard input is compressed again, with a hint'
zpz <"$text" >a.zpz
zpz <"$text" | expect 0 'zpz: (stdin): is already a .zpz stream*use -d*' zpz
decodes_to "$out" a.zpz
ok zpz -q <a.zpz

begin '-dcf copies foreign data and decodes the rest'
zpz <"$text" >a.zpz
words 100000 >long
printf x >short
: >empty
cat long short "$text" >all
ok zpz -dcf long short empty a.zpz
same "$out" all
ok zpzcat -f <long
same "$out" long

echo 'but -f neither passes a test nor makes a file of it'
cp long long.zpz
fails 'long.zpz: not in .zpz format' zpz -tf long.zpz
fails 'long.zpz: not in .zpz format' zpz -df long.zpz
only a.zpz all empty long long.zpz short
