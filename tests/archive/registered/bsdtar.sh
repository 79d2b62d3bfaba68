#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# The registered filter, in what build-bsdtar has installed under BSDTAR_PREFIX.

# shellcheck source=tests/archive/files.sh
. "${abs_top_srcdir:?}/tests/archive/files.sh"

stock_bsdtar=$(command -v bsdtar)
ln -s "${BSDTAR_PREFIX:?}/bin/bsdtar" "$BSDTAR_PREFIX/bin/bsdcat" "$scratch/bin"
hash -r

# holds_both ARCHIVE [FLAG...]
holds_both() {
    ok bsdtar -xOf "$@"
    same "$out" "$both"
}

begin_with_files 'tar, cpio and zip cross with the command and the adapter'
for kind in tar cpio zip; do
    ok bsdtar -caf a.$kind.zpz one two
    holds_both a.$kind.zpz
    zpz -dc a.$kind.zpz | "$stock_bsdtar" -xOf - | same - "$both"
    archiver cat filename default a.$kind.zpz | same - "$both"
    "$stock_bsdtar" -caf a.$kind one two
    zpz <a.$kind >theirs
    holds_both theirs
    archiver create filename default theirs "$(echo $kind | sed s/tar/pax/)" one two
    holds_both theirs
done

begin_with_files 'stacking, joined streams and padding'
ok bsdtar -caf a.tar.zpz.uu one two
matches "$(head -n 1 a.tar.zpz.uu)" 'begin *'
holds_both a.tar.zpz.uu
bsdtar -czf - one two | zpz >a
holds_both a
{ zpz <one && zeros 100 && zpz <two; } | bsdcat | same - "$both"

begin 'a short frame is read, and never written'
echo small >one
bsdtar -cf - one | short_frame auto >a
ok bsdtar -xOf a
same "$out" one
ok bsdtar -caf a.tar.zpz one
zpz -dc a.tar.zpz | zpz | same - a.tar.zpz

begin_with_files 'options'
bsdtar -cf a.tar one two
for pair in compression-level=9:-9 block-size=4k:--block-size=4K method=lzw:-mlzw threads=2:-6 \
    format-version=1:--format-version=1 window=4k:--long=4K window=0:--long=0; do
    ok bsdtar -caf a.tar.zpz --options "zpz:${pair%:*}" one two
    zpz -dc a.tar.zpz | zpz "${pair#*:}" | same - a.tar.zpz
done
for option in compression-level=10 method=x block-size=1 threads=-1 format-version=4 window=17G; do
    expect 1 '*bad value*' bsdtar -caf a.tar.zpz --options zpz:$option one
done
for option in colour=red level=1 output-limit=1; do
    expect 1 '*Undefined option*' bsdtar -caf a.tar.zpz --options zpz:$option one
done

echo '  fast-decode'
ok bsdtar -caf a.tar.zpz --options zpz:fast-decode one
equal "$(methods_of a.tar.zpz)" lz77-opt
bsdtar -xOf a.tar.zpz --options zpz:fast-decode | same - one
ok bsdtar -caf a.tar.zpz --options 'zpz:!fast-decode' one
zpz -dc a.tar.zpz | zpz | same - a.tar.zpz
expect 1 '*needs format version 2*' \
    bsdtar -caf a.tar.zpz --options zpz:fast-decode,zpz:format-version=1 one

echo '  parity'
for option in parity parity=5; do
    ok bsdtar -caf a.tar.zpz --options zpz:$option one
    cp a.tar.zpz good.zpz
    flip a.tar.zpz 100
    expect 1 '*zpz --repair*' bsdtar -xOf a.tar.zpz
    ok zpz -q --repair a.tar.zpz
    same a.tar.zpz good.zpz
done
ok bsdtar -caf a.tar.zpz --options zpz:parity one
zpz -dc a.tar.zpz | zpz --parity=2 | same - a.tar.zpz

echo '  flush, where libarchive has it'
if bsdtar -caf a.tar.zpz --options zpz:flush one two 2>"$err"; then
    head -c $(($(size a.tar.zpz) - 40000)) a.tar.zpz >cut.zpz
    fails '*truncated' zpz -dc cut.zpz
    [ "$(size "$out")" -gt "$(size one)" ] || fail 'the first file was not flushed'
else
    matches "$(bsdtar --version) $(cat "$err")" '* 3.6.* needs libarchive 3.7*'
fi

begin_with_files '.Z and BZZ are never padded'
for format in compress bzz; do
    ok bsdtar -b 20 -caf a.tar.zpz --options zpz:format=$format one two
    zpz -dcF $format a.tar.zpz | zpz -F $format | same - a.tar.zpz
    holds_both a.tar.zpz --options zpz:format=$format
done

begin_with_files 'damage, truncation and a full disk'
for block_size in 16K 1M; do
    bsdtar -caf a.tar.zpz --options zpz:block-size=$block_size one two
    spoil a.tar.zpz
    expect 1 '*zpz: *truncated*' bsdtar -xOf cut.zpz
    expect 1 '*zpz: *truncated*' bsdtar -xOf endless.zpz
    expect 1 '*zpz: *damaged*' bsdtar -xOf damaged.zpz
done
ln -s /dev/full full.tar.zpz
expect 1 '*zpz: *' bsdtar -caf full.tar.zpz one two

begin_with_files 'damage beyond the wanted member does not fail -q'
noise 300000 >large
bsdtar -caf a.tar.zpz --options zpz:block-size=16K one large
flip a.tar.zpz 100000
ok bsdtar -qxOf a.tar.zpz one
same "$out" one

begin_with_files 'a splice of two versions is seen'
for version in a b; do
    printf %s $version | dd of=two conv=notrunc 2>/dev/null
    touch -r one two
    bsdtar -caf $version.tar.zpz --options zpz:block-size=16K,zpz:method=stored two one
done
joint=$(zpz -lv a.tar.zpz | awk '$1 == 3 { print $5 }')
{ head -c "$joint" a.tar.zpz && tail -c +$((joint + 1)) b.tar.zpz; } >mixed.zpz
expect 1 'bsdtar: *' bsdtar -cf - @mixed.zpz
expect 1 '*does not belong*' "$stock_bsdtar" --use-compress-program "$ZPZ -d" -b 2048 -tf mixed.zpz

begin 'by its code'
${CC:?} -o by_code "$abs_top_srcdir/tests/archive/registered/by_code.c" \
    -I"$BSDTAR_PREFIX/include" -L"$BSDTAR_PREFIX/lib" -Wl,-rpath,"$BSDTAR_PREFIX/lib" -larchive
ok ./by_code
