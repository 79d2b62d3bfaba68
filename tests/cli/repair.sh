#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# --parity and --repair.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

PATH=$PATH:${abs_top_builddir:?}/tests/cli
require zpz_on_bad_disk bsdtar

seed=1

# draw LIMIT: leaves a number below the limit in $drawn.
draw() {
    seed=$((seed * 16807 % 2147483647))
    drawn=$((seed % $1))
}

# blot FILE START SIZE: writes other bytes there, in place.
blot() {
    head -c "$3" "$scratch/noise" | dd of="$1" bs=64K seek="$2" oflag=seek_bytes conv=notrunc 2>/dev/null
}

# scatter FILE COUNT SIZE
scatter() {
    for _ in $(seq "$2"); do
        draw $(($(size "$1") - $3))
        blot "$1" "$drawn" "$3"
    done
}

# position FILE BLOCK
position() {
    zpz -lv "$1" | awk -v block="$2" 'NR > 3 && $1 == block { print $5 }'
}

# is_mended: from bad.zpz to good.zpz.
is_mended() {
    expect 0 'zpz: bad.zpz: mended in * from its parity' zpz --repair --no-sync bad.zpz
    same bad.zpz good.zpz
}

is_refused() {
    cp bad.zpz "$scratch/before"
    expect 1 'zpz: bad.zpz: *not repaired*' zpz --repair bad.zpz
    same bad.zpz "$scratch/before"
    expect 1 '*not repaired*' zpz --repair -c bad.zpz
    equal "$(size "$out")" 0
    if is_writing; then fail 'a temporary file is left'; fi
}

noise 4000000 >"$scratch/noise"

begin 'damage within the guarantee is mended, byte for byte'
{ tail -c 3950000 "$scratch/noise" && cat "$text"; } >a
zpz -c --parity --block-size=512K a >good.zpz
decodes_to good.zpz a
zpz -c --parity=2% --block-size=512K -T1 <a | same - good.zpz
length=$(size good.zpz)
cp good.zpz bad.zpz
for _ in 1 2 3; do
    for damage in '20 1' '5 4096' "1 $((length / 100))"; do
        # shellcheck disable=SC2086
        scatter bad.zpz $damage
        is_mended
    done
done
for start in 0 $((length - 4096)); do
    blot bad.zpz $start 4096
    expect 1 "zpz: bad.zpz: *has parity, so 'zpz --repair' may help" zpz -t bad.zpz
    expect 1 "zpz: bad.zpz: *has parity, so 'zpz --repair' may help" zpz -l bad.zpz
    is_mended
done

echo 'the file keeps its attributes, and a sound one is not replaced'
chmod 640 bad.zpz
flip bad.zpz 100
touch -t 200102030405 bad.zpz
is_mended
equal "$(stat -c '%a %y' bad.zpz | cut -c 1-20)" '640 2001-02-03 04:05'
inode=$(stat -c %i bad.zpz)
expect 0 'zpz: bad.zpz: needs no repair' zpz --repair bad.zpz
equal "$(stat -c %i bad.zpz)" "$inode"

echo 'as a filter'
flip bad.zpz 1000000
cp bad.zpz before
# shellcheck disable=SC2002
cat bad.zpz | expect 1 "*may help" zpz -t
# shellcheck disable=SC2002
cat bad.zpz | ok zpz -q --repair
same "$out" good.zpz
ok zpz -q --repair -c bad.zpz
same "$out" good.zpz
ok zpz -q --repair -o new.zpz bad.zpz
same new.zpz good.zpz
same bad.zpz before
fails '*cannot create*' env TMPDIR=missing zpz --repair -c bad.zpz

echo 'sectors that cannot be read'
cp good.zpz bad.zpz
expect 0 '*cannot read bytes 0 to 4095*cannot read*mended*' \
    env BAD_BYTES="0 4096 2000000 2004096 $((length - 600)) $length" zpz_on_bad_disk --repair bad.zpz
same bad.zpz good.zpz
expect 1 '*not repaired*' env BAD_BYTES='1000000 1200000' zpz_on_bad_disk --repair bad.zpz

echo '  they do not pass for padding where they held a whole stream'
echo more | zpz | cat good.zpz - >bad.zpz
cp bad.zpz before
expect 1 '*not repaired*' env BAD_BYTES="$((length - 1)) $(size bad.zpz)" zpz_on_bad_disk --repair bad.zpz
same bad.zpz before

echo 'beyond the guarantee, there is an error and the file is untouched'
for damage in '40 1' '20 4096' "1 $((length / 30))"; do
    cp good.zpz bad.zpz
    # shellcheck disable=SC2086
    scatter bad.zpz $damage
    is_refused
done
without good.zpz $((length - length / 30)) "$length" >bad.zpz
is_refused
{ head -c 5000 good.zpz && tail -c +5002 good.zpz; } >bad.zpz
is_refused
{ head -c 5000 good.zpz && tail -c +5000 good.zpz; } >bad.zpz
is_refused

echo 'nor is a file without parity, or other data'
zpz -c "$text" >bad.zpz
expect 0 '*needs no repair' zpz --repair bad.zpz
flip bad.zpz 100
fails 'bad.zpz: *damaged*' zpz -t bad.zpz
is_refused
cp "$text" bad.zpz
is_refused

# The second group is short, and so has more than its percentage.
begin 'a stream of two groups outlasts a burst at their joint'
for _ in $(seq 27); do cat "$scratch/noise"; done | zpz -m stored --block-size=4M --parity >good.zpz
length=$(size good.zpz)
[ "$length" -le $((108000000 * 1025 / 1000)) ] || fail "it has grown to $length"
parity=$(($(position good.zpz 24) + 4194304))
joint=$(position good.zpz 25)
[ $((joint - parity)) -gt 2000000 ] || fail 'no parity lies between these blocks'
cp good.zpz bad.zpz
for start in $((parity - 100000)) $((joint - 100000)) $((length - 400000)) $((length - 262144)); do
    blot bad.zpz $start 262144
    is_mended
done
scatter bad.zpz 20 1
is_mended

echo 'one that is cut within the parity of its first group gets an end'
for cut in $((joint - 100000)) "$joint"; do
    head -c "$cut" good.zpz >bad.zpz
    expect 0 '*was cut short*' zpz --repair --no-sync bad.zpz
    ok zpz -t --size=96M bad.zpz
done

echo 'a block may be larger than a usual group'
zpz -dc good.zpz | zpz -m stored --block-size=128M --parity >bad.zpz
cp bad.zpz good.zpz
scatter bad.zpz 5 4096
is_mended

begin 'a stream whose writer died gets its end'
for parity in 0 2; do
    zpz -c --block-size=16K --parity=$parity "$text" >whole.zpz
    { head -c 32768 "$text" && echo more; } >wanted
    for extra in 0 50; do
        head -c $(($(position whole.zpz 3) + extra)) whole.zpz >bad.zpz
        set --
        if [ $parity -gt 0 ] && [ $extra -gt 0 ]; then
            is_refused
            set -- -f
        fi
        expect 0 'zpz: bad.zpz: was cut short*' zpz --repair "$@" bad.zpz
        echo more | zpz >>bad.zpz
        decodes_to bad.zpz wanted
    done
done
without whole.zpz "$(position whole.zpz 3)" "$(size whole.zpz)" >bad.zpz
is_refused

if [ "$(uname)" = Linux ]; then
    echo 'one whose writer is alive is left to it'
    mkfifo feed
    zpz --flush-timeout=1 <feed >live.zpz &
    pid=$!
    exec 3>feed
    echo one >&3
    await sh -c 'zpz -dc live.zpz 2>/dev/null | grep -q one'
    fails 'live.zpz: is open for writing; not replaced' zpz --repair live.zpz
    expect 2 '*live.zpz: is open for writing; not removed' zpz --repair --rm -o new.zpz live.zpz
    echo two >&3
    exec 3>&-
    finish
    equal "$(zpz -dc live.zpz | xargs)" 'one two'
fi

begin 'what follows a stream that is cut within its parity is not written over'
head -c 1000000 "$scratch/noise" | zpz --parity --block-size=256K >whole.zpz
echo more | zpz >small.zpz
echo more | short_frame auto >frame.zpz
head -c 50000 "$scratch/noise" | zpz --parity >large.zpz
for other in small.zpz frame.zpz large.zpz; do
    for missing in 8000 10; do
        head -c -$missing whole.zpz | cat - $other >bad.zpz
        is_refused
    done
done

begin 'a file with a dictionary is checked with it'
head -c 3000 "$text" >a
zpz -c --parity -D "$text" a >good.zpz
cp good.zpz bad.zpz
flip bad.zpz 60
expect 1 '*needs a dictionary*not repaired*' zpz --repair bad.zpz
ok zpz -q --repair -D "$text" bad.zpz
same bad.zpz good.zpz

begin 'what a release wrote is mended'
cp "$abs_top_srcdir/tests/golden/streams/v3-parity.zpz" good.zpz
cat good.zpz >bad.zpz
scatter bad.zpz 3 1
is_mended

begin 'through bsdtar, and over a folder'
cp "$text" a
mkdir store
bsdtar --use-compress-program 'zpz --parity' -cf store/a.tar.zpz a
cp store/a.tar.zpz good.zpz
cp a store/other
flip store/a.tar.zpz 500
expect 0 '*a.tar.zpz: mended*' zpz --repair -r store
same store/a.tar.zpz good.zpz
ok zpz --members good.zpz

begin 'flags that do not go with these'
for flags in --parity=101 --parity=x --parity=1.5 '--parity -F bzz' '--parity --format-version=1' \
    '--repair -d' '-t --repair' '--repair -k' '--repair --parity' '--repair --recover' '--repair -F bzz'; do
    # shellcheck disable=SC2086
    expect 1 'zpz: *' zpz $flags missing
    case $(cat "$err") in *missing*) fail "$flags was accepted" ;; esac
done

begin 'a link does not become a mended copy of the file that it leads to'
zpz --parity <"$text" >a.zpz
flip a.zpz 100
ln -s a.zpz link.zpz
fails 'link.zpz: is a symbolic link; name the file*' zpz -f --repair link.zpz
[ -L link.zpz ] || fail 'the link was replaced'
