#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# -v --members, against the listings of GNU tar and bsdtar.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

require tar bsdtar script

export TZ=EAST-3

# lists_as_tar TAR: by the index and from a pipe, column for column.
lists_as_tar() {
    zpz -f --block-size=128K -o a.zpz "$1"
    tar -tvf "$1" >expected
    ok zpz -v --members a.zpz
    diff expected "$out"
    dd if=a.zpz 2>/dev/null | zpz -v --members 2>/dev/null | same - expected
}

# lists_as_bsdtar TAR: apart from the date and the count of links. No name may hold a space.
lists_as_bsdtar() {
    bsdtar -tvf "$1" | awk '{ $2 = $6 = $7 = $8 = ""; $3 = $3 "/" $4; $4 = "" } 1' | xargs -L 1 >expected
    zpz <"$1" | zpz -v --members 2>/dev/null | awk '{ $4 = $5 = "" } 1' | xargs -L 1 | diff expected -
}

long=$(printf 'long-name-%0120d' 1)
mkdir -p "$scratch/tree/folder" "$scratch/tree/long"
cd "$scratch/tree"
cp "$text" folder/text
: >folder/empty
: >folder/special
: >folder/unset
chmod 1777 folder
chmod 6751 folder/special
chmod 7640 folder/unset
touch -d '2001-02-03 04:05:59.9' folder/text
ln folder/text folder/hard
ln -s text folder/symbolic
mkfifo folder/fifo
echo long >"long/$long"
ln "long/$long" "long/$long.hard"
ln -s "$long" long/symbolic
for step in $(seq 30); do
    echo "$step" | dd of=sparse bs=64k seek="$step" conv=notrunc 2>/dev/null
done

# pack ARCHIVER ARGUMENT...
pack() {
    archiver=$1
    shift
    "$archiver" -cf a.tar -C "$scratch/tree" "$@"
}

for way in tar:ustar tar:gnu tar:oldgnu tar:pax bsdtar:ustar bsdtar:pax bsdtar:gnutar; do
    begin "from ${way%:*}, as ${way#*:}"
    case $way in
    *:ustar) set -- ;;
    tar:*) set -- --sparse long sparse ;;
    *) set -- long sparse ;;
    esac
    pack "${way%:*}" --format "${way#*:}" folder "$@" -C / dev/null
    lists_as_tar a.tar
    lists_as_bsdtar a.tar
done

begin 'headers from before ustar have no names of owners'
for archiver in tar bsdtar; do
    pack $archiver --format v7 --exclude fifo folder
    lists_as_tar a.tar
done

begin 'the older forms of a sparse file in pax'
for version in 0.0 0.1; do
    pack tar --format pax --sparse --sparse-version $version sparse
    lists_as_tar a.tar
done

for format in gnu pax; do
    begin "numbers that do not fit into octal fields, as $format"
    for time in -86400 0 9000000000; do
        pack tar --format $format --numeric-owner --owner 3000000000 --group 70000000 \
            --mtime @$time folder 2>/dev/null
        lists_as_tar a.tar
    done

    # The line is written before the contents are missed.
    truncate -s 9G large
    tar --format $format -cf - large 2>/dev/null | head -c 10240 | zpz >large.zpz
    fails 'large.zpz: the tar is cut short' zpz -v --members large.zpz
    matches "$(cat "$out")" '-rw-r--r-- */* 9663676416 * large'
done

begin 'long owners, and records for all members and for one'
pack tar --format pax --owner "user-$long:1" --group "group-$long:2" folder
lists_as_tar a.tar
pack tar --format pax --pax-option uname=all,gname=all,mtime=86400,gname:=own folder/empty long
lists_as_tar a.tar
matches "$(cat "$out")" '* all/own *'

begin 'selected members'
pack tar folder long
zpz a.tar
ok zpz -v --members --member folder/symbolic a.tar.zpz
matches "$(cat "$out")" 'lrwxrwxrwx * folder/symbolic -> text'
equal "$(grep -c '' "$out")" 1

begin 'owners and targets are masked as names are'
odd=$(printf 'a\033b\nc')
ln -s "$odd" "$odd"
tar --owner "$odd:1" --group g:1 --mtime @0 -cf - "$odd" | zpz >a.zpz
line() {
    printf 'lrwxrwxrwx %s/g           0 1970-01-01 03:00 %s -> %s' "$1" "$1" "$1"
}
equal "$(script -qec 'zpz -v --members a.zpz' /dev/null </dev/null | tr -d '\r')" "$(line 'a?b?c')"
equal "$(zpz -v --members a.zpz)" "$(line "$(printf 'a\033b?c')")"
equal "$(zpz -v --members --null a.zpz | tr '\0' '|')" "$(line "$odd")|"
