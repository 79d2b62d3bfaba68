#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Terminals: the progress line, and refusing compressed data.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

require script
screen=$scratch/screen

# on_terminal STATUS COMMAND: what the terminal got is left in $screen.
on_terminal() {
    status=0
    SHELL=/bin/sh script -qefc "$2" /dev/null </dev/null >"$screen" || status=$?
    equal "$status" "$1"
}

shows() {
    grep -q -E -e "$1" "$screen"
}

# watch PATTERN COMMAND: lets the command read the endless file "a" until PATTERN shows.
watch() {
    : >"$screen"
    make_endless a
    (
        trap ': >a' EXIT
        await shows "$1"
    ) &
    on_terminal 0 "$2"
    wait $!
}

amount='[0-9.]+ ([KMGT]i)?B'

begin 'compressed data keeps off a terminal'
echo greeting >a
zpz -k a
for command in 'zpz <a' 'zpz -c a' 'zpz --auto <a' 'zpz --auto'; do
    on_terminal 1 "$command"
    shows '^zpz: \(stdout\): compressed data is not written to a terminal' || fail "$command"
done
for command in 'zpz -d' 'zpz -t' 'zpz -l'; do
    on_terminal 1 "$command"
    shows '^zpz: \(stdin\): compressed data is not read from a terminal' || fail "$command"
done
on_terminal 0 'stty -opost; zpz -cf a'
same "$screen" a.zpz
on_terminal 0 'stty -opost; zpz --auto <a.zpz'
same "$screen" a

begin 'long work shows done, ratio, speed and time left, then erases the line'
watch "zpz: $amount done \\([0-9]+%\\), ratio 0\\.[0-9]{3}, $amount/s, [0-9:]+ left" \
    'zpz -k --block-size=64K a'
equal "$(tr -c -d '\n' <"$screen" | wc -c)" 1
matches "$(tr '\r' R <"$screen")" '*    Rzpz: a: shrank while being readR'

begin 'a pipe has no time left, and the summary starts on a clean line'
watch "zpz: $amount done, ratio [-0-9.]+, $amount/s" 'cat a | zpz -v --block-size=64K >/dev/null'
! shows left || fail 'time left on a pipe'
matches "$(tr '\r' R <"$screen")" '*    Rzpz: (stdin): * -> *'

begin 'the line fits a narrow terminal'
watch 'zpz: ' 'stty cols 20; cat a | zpz --block-size=64K >/dev/null'
equal "$(tr '\r' '\n' <"$screen" | awk 'length > most { most = length } END { print most }')" 19

begin 'no line with -q, without a terminal, or across the data'
echo greeting | zpz >a.zpz
on_terminal 0 'sleep 1.5 | zpz -q >/dev/null &
    sleep 1.5 | zpz >/dev/null 2>log &
    { cat a.zpz; sleep 1.5; } | zpz -d
    wait'
equal "$(tr -d '\r' <"$screen")" greeting
equal "$(size log)" 0
