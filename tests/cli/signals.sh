#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Signals while a pipe is being compressed, and SIGUSR1.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

# start OUTPUT FLAG...: runs zpz on a pipe that descriptor 3 keeps open.
start() {
    output=$1
    shift
    rm -f input
    mkfifo input
    : >"$err"
    env --default-signal zpz "$@" <input >"$output" 2>"$err" &
    pid=$!
    exec 3>input
}

# An answer to SIGUSR1 is the sign that zpz has taken its input. It must have begun to read.
answers() {
    kill -s USR1 "$pid"
    grep -q "^zpz: $1" "$err"
}

feed_text() {
    cat "$text" >&3
    await answers "(stdin): $(awk -v size="$(size "$text")" 'BEGIN { printf "%.1f", size / 1024 }') KiB"
}

# holds FILE FLAG...: "coded" is cut short, and decodes to the file.
holds() {
    wanted=$1
    shift
    ! zpz -d "$@" <coded >decoded 2>complaint && grep -q truncated complaint && cmp -s decoded "$wanted"
}

begin 'what has been read is written, with no end record'
for run in 'INT -T1' 'TERM -T3' 'HUP --auto'; do
    start coded "${run#* }" --block-size=16K
    feed_text
    kill -s "${run% *}" "$pid"
    finish
    equal "$outcome" "${run% *}"
    holds "$text" || fail "$run: input was lost"
done

echo 'another format gets its whole blocks out'
start coded -F bzz -T3 --block-size=10K
feed_text
kill "$pid"
finish
equal "$outcome" TERM
fails '*truncated' zpz -dF bzz <coded
is_start_of "$out" "$text"
[ "$(size "$out")" -gt $(($(size "$text") - 20480)) ] || fail 'whole blocks were lost'

echo 'timeout sends its signal twice, and the input is too short to tell its format'
require timeout
printf ab >short
{ cat short && await test -e over; } | { timeout 1 zpz >coded || : >over; }
holds short || fail 'input was lost'

begin 'a reader that takes nothing does not hold up the end'
noise 200000 >a
mkfifo stalled
exec 4<>stalled
start stalled
cat a >&3
await answers '(stdin): 195.3 KiB'
kill "$pid"
finish
equal "$outcome" TERM

echo 'and a second signal ends the run at once'
start stalled
cat a >&3
await answers '(stdin): 195.3 KiB'
kill "$pid"
sleep 0.5
kill -s HUP "$pid"
finish
equal "$outcome" HUP

begin 'finished blocks are written while the input is idle'
head -c 65536 "$text" >blocks
for flags in -T1 -T4 '-T4 --flush-timeout=1000000'; do
    # shellcheck disable=SC2086
    start coded $flags --block-size=16K
    head -c 70000 "$text" >&3
    await holds blocks
    tail -c +70001 "$text" >&3
    exec 3>&-
    finish
    equal "$outcome" 0
    zpz --block-size=16K <"$text" | same - coded
done

begin 'SIGUSR1 shows progress, even with -q, and the work goes on'
make_endless a
: >"$err"
zpz -1kq a 2>"$err" &
pid=$!
await is_writing
await answers 'a: .* done ([0-9]*%), ratio .*/s, .* left$'
: >a
finish
equal "$outcome" 0
only a a.zpz
