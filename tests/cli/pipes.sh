#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Pipes that stall or close.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

died_quietly() {
    equal "$(kill -l "$(cat code)")" PIPE
    equal "$(cat "$err")" ''
}

begin 'a reader that leaves kills the run quietly, even if SIGPIPE was ignored'
words 100000 | zpz --block-size=64K >a.zpz
for disposition in --default-signal=PIPE --ignore-signal=PIPE --block-signal=PIPE; do
    with_status env $disposition zpz -dc a.zpz | head -c 1 >/dev/null
    died_quietly
done

begin 'input that is cut short because the reader left is not called truncated'
zpz <"$text" >a.zpz
{ head -c 100 a.zpz && await test -e gone; } | with_status zpz -d | { exec <&- && : >gone; }
died_quietly

echo 'with the reader still there, it is'
head -c 100 a.zpz | with_status zpz -d | cat
equal "$(cat code)" 1
matches "$(cat "$err")" 'zpz: (stdin): * truncated'

begin 'blocks come out while the input is still open'
zpz --block-size=16K <"$text" >a.zpz
for threads in 1 4; do
    : >a
    # shellcheck disable=SC2094
    { cat a.zpz && await cmp -s a "$text" && : >"seen$threads"; } | zpz -dT$threads >a
done
only a a.zpz seen1 seen4

begin 'input in single bytes'
head -c 3000 "$text" >a
zpz --block-size=1K <a >a.zpz
dd if=a bs=1 2>/dev/null | ok zpz --block-size=1K
same "$out" a.zpz
dd if=a.zpz bs=1 2>/dev/null | ok zpz -d
same "$out" a

begin '--flush-timeout lets each line through while the input stays open'
mkfifo lines
zpz --flush-timeout=20 <lines | zpz -d >seen &
exec 3>lines
for line in a 'a second line'; do
    echo "$line" >&3
    await grep -qx "$line" seen
done
echo '  and with a trickle that never pauses that long'
exec 3>&-
wait
zpz --flush-timeout=500 <lines | zpz -d >seen &
exec 3>lines
drip() {
    echo drip >&3
    grep -q drip seen
}
await drip
exec 3>&-
wait
fails '--flush-timeout: only the .zpz format*' zpz -F bzz --flush-timeout=1 <"$text"
