#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Holes in an input.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

# put FILE OFFSET: writes standard input there.
put() {
    dd of="$1" bs=64K seek="$2" oflag=seek_bytes conv=notrunc 2>/dev/null
}

# as_from_pipe FILE FLAG...
as_from_pipe() {
    file=$1
    shift
    ok zpz -c "$@" "$file"
    tail -c +1 "$file" | zpz "$@" | same - "$out"
}

# meddle COMMAND: compresses "a" to "coded", and runs the command while zpz is blocked in the hole.
meddle() {
    rm -f a
    echo start >a
    truncate -s 8M a
    with_status zpz -c -T1 -m stored --block-size=64K a |
        { dd bs=1M count=1 iflag=fullblock 2>/dev/null && eval "$1" && cat; } >coded
    equal "$(cat code)" 0
}

begin 'the output is the same as from a pipe'
truncate -s 3000001 empty ends middle
put middle 1000003 <"$text"
echo late | put middle 2097150
put ends 0 <"$text"
echo last >>ends
for name in empty ends middle; do
    as_from_pipe $name -1
    as_from_pipe $name -T2 --block-size=300K
    as_from_pipe $name -F compress
done

echo 'standard input is taken from where it stands, and left at its end'
{ dd bs=777 count=1 of=/dev/null 2>/dev/null && zpz -1 >coded && cat >rest; } <middle
tail -c +778 middle | zpz -1 | same - coded
equal "$(size rest)" 0

echo 'a hole between streams is padding'
zpz <"$text" | tee one >joined
put joined 2000000 <one
ok zpz -dc joined
cat "$text" "$text" | same - "$out"

begin 'what is written into a hole, or after it, is not missed'
meddle 'echo filled | put a 6000000 && echo more >>a'
decodes_to coded a

echo 'and a hole that is cut short ends there'
meddle 'truncate -s 5000001 a'
equal "$(cat "$err")" 'zpz: a: shrank while being read'
decodes_to coded a

on_bad_disk=${abs_top_builddir:?}/tests/cli/zpz_on_bad_disk

begin 'a hole is not read'
truncate -s 8M a
echo end >>a
if [ -x "$on_bad_disk" ] && [ "$(uname)" = Linux ] && [ "$(stat -c %b a)" -lt 1000 ]; then
    ok env BAD_BYTES='1000000 5000000' "$on_bad_disk" -1k a
    decodes_to a.zpz a
fi
