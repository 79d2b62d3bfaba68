#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# libzpz-archive, on the stock libarchive.

# shellcheck source=tests/archive/files.sh
. "${abs_top_srcdir:?}/tests/archive/files.sh"

begin_with_files 'each opener, with tar, cpio and zip, crosses with the command'
for kind in pax cpio zip; do
    bsdtar --format $kind -cf - one two | zpz --block-size=16K >theirs
    for opener in filename fd memory callbacks; do
        ok archiver create $opener default ours $kind one two
        zpz -d <ours | bsdtar -xOf - | same - "$both"
        for archive in ours theirs; do
            ok archiver cat $opener default $archive
            same "$out" "$both"
        done
    done
done

begin_with_files '.Z is found, BZZ is read on request, and neither is padded'
ok archiver create fd compress a.Z pax one two
ok archiver cat filename default a.Z
same "$out" "$both"
archiver create filename bzz /dev/stdout pax one two | cat >a.bzz
ok zpz -t a.bzz
ok archiver cat filename bzz a.bzz
same "$out" "$both"

begin_with_files 'fast_decode reaches the encoder'
for opener in filename fd memory callbacks; do
    ok archiver create $opener fast-decode ours pax one
    equal "$(methods_of ours)" lz77-opt
    ok archiver cat $opener fast-decode ours
    same "$out" one
done

begin_with_files 'parity reaches the encoder'
for opener in filename fd memory callbacks; do
    ok archiver create $opener parity ours pax one
    cp ours good
    flip ours 100
    expect 1 '*zpz --repair*' archiver cat $opener default ours
    ok zpz -q --repair ours
    same ours good
done

echo 'a repair is not suggested for what is no damage'
bsdtar -cf - one | zpz --parity --patch-from one >theirs
expect 1 'archiver: zpz: *reference*' archiver cat callbacks default theirs

begin 'a short frame is read, and never written'
echo small >one
bsdtar -cf - one | short_frame auto >theirs
for opener in filename fd memory callbacks; do
    ok archiver cat $opener default theirs
    same "$out" one
    ok archiver create $opener zpz ours pax one
    equal "$(od -An -tx1 -N6 ours | tr -d ' ')" 8ffaf0da0003
done

begin_with_files 'other data goes to libarchive'
bsdtar -czf a.tgz one two
bsdtar --format 7zip -cf a.7z one two
for way in filename:a.7z fd:a.7z memory:a.7z callbacks:a.tgz; do
    ok archiver cat "${way%:*}" default "${way#*:}"
    same "$out" "$both"
done
dd if=a.tgz 2>/dev/null | ok archiver list filename default ''
equal "$(xargs <"$out")" 'one two'

begin_with_files '7z needs seeking, and so does the directory of a zip'
for kind in 7zip zip; do
    bsdtar --format $kind -cf a one two
    zpz -f --block-size=4K a
    for opener in filename fd memory; do
        ok archiver cat $opener default a.zpz
        same "$out" "$both"
    done
    expect 0 '* bytes read' archiver cat source default a.zpz
    same "$out" "$both"
done

begin_with_files 'a listing skips the blocks of large files'
noise 1000000 >large
bsdtar -cf - one large two | zpz --block-size=16K >a.zpz
expect 0 '* bytes read' archiver list source default a.zpz
equal "$(xargs <"$out")" 'one large two'
[ "$(cut -d ' ' -f 1 "$err")" -lt 150000 ] || fail "$(cat "$err")"
flip a.zpz 500000
ok archiver list filename default a.zpz
equal "$(xargs <"$out")" 'one large two'
expect 1 'archiver: zpz: *damaged*' archiver cat filename default a.zpz

echo 'and needs no block of small ones'
for name in $(seq 40); do cp one "$name"; done
bsdtar -cf - large $(seq 40) | zpz --block-size=1M >a.zpz
expect 0 '* bytes read' archiver list source default a.zpz
equal "$(xargs <"$out")" "large $(seq 40 | xargs)"
[ "$(cut -d ' ' -f 1 "$err")" -lt 5000 ] || fail "$(cat "$err")"

echo 'a reader that stops early neither meets later damage nor waits for a pipe'
bsdtar -cf - one large | zpz --block-size=16K >a.zpz
flip a.zpz 100000
for opener in filename callbacks; do
    ok archiver first $opener default a.zpz
    same "$out" one
done
mkfifo pipe
exec 3<>pipe
head -c 50000 a.zpz >&3
ok timeout 60 archiver first fd default pipe
exec 3>&-
same "$out" one

echo 'a source without an index is read as a stream'
bsdtar -cf - one two | zpz -F compress >a.Z
expect 0 '* bytes read' archiver cat source default a.Z
same "$out" "$both"

begin_with_files 'damage and truncation carry the message of zpz'
for block_size in 16K 1M; do
    bsdtar -cf - one two | zpz --block-size=$block_size >a.zpz
    spoil a.zpz
    for opener in filename memory callbacks; do
        expect 1 'archiver: zpz: *truncated' archiver cat $opener default cut.zpz
        expect 1 'archiver: zpz: *truncated*' archiver cat $opener default endless.zpz
        expect 1 'archiver: zpz: *damaged*' archiver cat $opener default damaged.zpz
        is_start_of "$out" "$both"
    done
done
expect 1 "archiver: zpz: cannot open 'absent'" archiver cat filename default absent

begin_with_files 'a failed last write, and an archive that would swallow itself'
for opener in filename fd callbacks; do
    for way in create create-plain create-padded; do
        expect 1 'archiver: zpz: *' archiver $way $opener default /dev/full pax one
    done
done
expect 0 '*: the archive is incomplete: *No space*' archiver create-unbuffered fd default /dev/full pax one
ok archiver create-padded fd default a cpio one
equal $(($(zpz -d <a | wc -c) % 1536)) 0
ok archiver create-padded-late fd default a cpio two
equal $(($(zpz -d <a | wc -c) % 10240)) 0
expect 1 'archiver: zpz: *No space*' archiver create-padded-late fd default /dev/full cpio two
expect 1 'archiver: zpz: *No space*' archiver create filename default /dev/full pax one
expect 1 "archiver: zpz: cannot open 'no/a'" archiver create filename default no/a pax one
expect 1 'archiver: zpz: unknown format' archiver create filename wrong two pax one
equal "$(size two)" 50000
expect 1 'archiver: *itself' archiver create filename default a pax one a

# No sanitizer starts under such a limit. Half of it goes to libarchive and the libraries it loads.
# shellcheck disable=SC2016
confined='ulimit -v 96000 && exec archiver "$@"'
begin 'a window that does not fit in memory goes to a temporary file'
seq 8000000 >long
bsdtar -cf - long long | zpz -1 --long=128M >a.zpz
if sh -c 'ulimit -v 96000 && exec zpz --version' >/dev/null 2>&1; then
    ok sh -c "$confined" sh cat filename default a.zpz
    cat long long | same - "$out"
    # shellcheck disable=SC2002
    cat a.zpz | ok sh -c "$confined" sh cat fd default /dev/stdin
    cat long long | same - "$out"

    echo 'that file lies in TMPDIR'
    expect 1 '*window*' env TMPDIR=missing sh -c "$confined" sh cat filename default a.zpz
    # shellcheck disable=SC2002
    cat a.zpz | expect 1 '*window*' env TMPDIR=missing sh -c "$confined" sh cat fd default /dev/stdin
fi
