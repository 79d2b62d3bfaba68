#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Files that change while they are compressed.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

# meddle COMMAND FLAG...: compresses "a" from standard input to "coded", and runs the command while
# zpz is blocked on its output. By then it has read all of the file.
meddle() {
    action=$1
    shift
    cp "$scratch/noise" a
    touch -d 2001-01-01 a
    with_status zpz "$@" <a | { dd bs=100 count=1 2>/dev/null && dd bs=100 count=1 2>/dev/null &&
        eval "$action" && cat; } >coded
}

outcome() {
    echo "$(cat code): $(cat "$err")"
}

# write_lines COUNT: one each 50 ms, or until the file "stop" exists.
write_lines() {
    for line in $(seq "$1"); do
        [ ! -e stop ] || break
        echo "line $line"
        sleep 0.05
    done
}

noise 200000 >"$scratch/noise"

begin 'lines that come while the last block is written are not lost'
meddle 'echo late >>a' -v -T2
matches "$(outcome)" '0: zpz: (stdin): 195.3 KiB -> *'
equal "$(size a)" 200005
decodes_to coded a

echo 'a format that cannot go on says so'
meddle 'echo late >>a' -F bzz
equal "$(outcome)" '2: zpz: (stdin): is still growing; the output lacks what comes later'

echo 'as does any, of a file that shrinks or is written over'
meddle ': >a'
equal "$(outcome)" '2: zpz: (stdin): shrank while being read'
decodes_to coded "$scratch/noise"
meddle 'flip a 0'
equal "$(outcome)" '2: zpz: (stdin): changed while being read'

echo 'for a file that is named and stays, that is only a notice'
meddle ': >a' -c a
equal "$(outcome)" '0: zpz: a: shrank while being read'

begin 'a small log is followed for as long as its writer is busy'
for format in zpz compress; do
    write_lines 10 >log &
    await test -s log
    ok zpz -F $format <log
    wait
    equal "$(grep -c '' log)" 10
    decodes_to "$out" log
    rm log
done

echo 'but not for ever'
write_lines 2000 >log &
await test -s log
expect 2 'zpz: (stdin): is still growing; the output lacks what comes later' zpz <log
: >stop
wait
zpz -d <"$out" >start
is_start_of start log
[ "$(grep -c '' start)" -gt 10 ] || fail 'the log was not followed'

begin 'a file that misstates its size has not changed'
for file in /proc/version /sys/devices/system/cpu/online; do
    [ -r $file ] || continue
    ok zpz <$file
    cat $file >wanted
    decodes_to "$out" wanted
done
