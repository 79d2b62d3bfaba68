#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# A run that fails or is killed keeps the source and any old output, and leaves nothing new.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

# start COMMAND...: returns while it is writing. The shell alone would have it ignore SIGINT.
start() {
    env --default-signal "$@" 2>"$err" &
    pid=$!
    await is_writing
}

# interrupt SIGNAL COMMAND...
interrupt() {
    signal=$1
    shift
    start "$@"
    kill -s "$signal" "$pid"
    finish
    equal "$outcome" "$signal"
    equal "$(cat "$err")" ''
}

# shellcheck disable=SC3045
ulimit -c 0

# A limit on file size stands in for a full disk, which only root could set up.
# shellcheck disable=SC2016
cramped='ulimit -f 8 && exec "$0" "$@"'

begin 'damaged and truncated input'
zpz --block-size=4K <"$text" >damaged.zpz
head -c $(($(size damaged.zpz) - 1)) damaged.zpz >short.zpz
flip damaged.zpz $(($(size damaged.zpz) / 2))
for name in damaged short; do
    cp "$name.zpz" "$scratch/before"
    fails "$name.zpz: *" zpz -d "$name.zpz"
    only damaged.zpz short.zpz
    echo old >"$name"
    fails "$name.zpz: *" zpz -df "$name.zpz"
    equal "$(cat "$name")" old
    same "$name.zpz" "$scratch/before"
    rm "$name"
done

begin 'no room for the output'
cp "$text" a
zpz <"$text" >b.zpz
fails 'a.zpz: cannot write: File too large' sh -c "trap '' XFSZ; $cramped" zpz a
fails 'b: cannot write: File too large' sh -c "trap '' XFSZ; $cramped" zpz -d b.zpz
only a b.zpz
echo old | tee a.zpz >b
fails 'a.zpz: cannot write: *' sh -c "trap '' XFSZ; $cramped" zpz -f a
fails 'b: cannot write: *' sh -c "trap '' XFSZ; $cramped" zpz -df b.zpz
env --default-signal sh -c "$cramped" zpz -f a &
pid=$!
finish
equal "$outcome" XFSZ
only a a.zpz b b.zpz
equal "$(cat a.zpz b)" "$(printf 'old\nold')"
same a "$text"
decodes_to b.zpz "$text"

begin 'a full device as standard output'
zpz <"$text" >a.zpz
for flags in '-c a.zpz' '-dc a.zpz' '-l a.zpz' --help; do
    fails '(stdout): cannot write: No space left on device' sh -c "zpz $flags >/dev/full"
done
only a.zpz

for signal in INT TERM HUP PIPE XCPU; do
    begin "SIG$signal"
    cp "$text" a
    zpz <"$text" >b.zpz
    make_endless a
    make_endless b.zpz
    before=$(stat -c '%i %s %y' a b.zpz)
    interrupt "$signal" zpz -1 a
    interrupt "$signal" zpz -d b.zpz
    only a b.zpz
    echo old | tee a.zpz >b
    interrupt "$signal" zpz -1 -T1 -f a
    interrupt "$signal" zpz -df b.zpz
    only a a.zpz b b.zpz
    equal "$(cat a.zpz b)" "$(printf 'old\nold')"
    equal "$(stat -c '%i %s %y' a b.zpz)" "$before"
done

begin 'every other signal that kills'
make_endless a
for signal in QUIT ILL TRAP ABRT BUS FPE SEGV USR2 ALRM VTALRM PROF IO SYS RTMIN RTMAX; do
    interrupt $signal ASAN_OPTIONS=handle_segv=0:handle_sigbus=0:handle_sigfpe=0 zpz -1 a
    only a
done

begin 'files that were finished before a signal stay finished'
cp "$text" a
make_endless b
zpz -1 a b &
pid=$!
await test ! -e a
await is_writing
kill "$pid"
finish
only a.zpz b
decodes_to a.zpz "$text"

# In the cases that follow, cutting the source short lets the run end.

begin 'a signal that was ignored stays ignored, and the unfinished file is private'
make_endless a
start sh -c "trap '' HUP; exec zpz -1k a"
equal "$(stat -c %a .zpz-*)" 600
kill -s HUP "$pid"
: >a
finish
equal "$outcome" 0
only a a.zpz

begin 'a source that changes is kept'
make_endless a
start zpz -1 a
: >a
finish
matches "$outcome: $(cat "$err")" '1: zpz: a: shrank*zpz: a: changed while being read; not removed'
only a a.zpz

begin 'a file that takes the name of the source is kept'
make_endless a
start zpz -1 a
mv a moved
echo new >a
: >moved
finish
matches "$outcome: $(cat "$err")" '1: *zpz: a: was moved while being read; not removed'
equal "$(cat a)" new

begin 'a file that takes the name of the output is kept'
make_endless a
start zpz -1 a
echo new >a.zpz
: >a
finish
matches "$outcome: $(cat "$err")" '1: *zpz: a.zpz: already exists; use -f to replace it'
equal "$(cat a.zpz)" new
only a a.zpz
