#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# A source goes only when its output accounts for all of it.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

length=$(size "$text")

for format in tiff pdf gif; do
    begin "$format: data after the end keeps the source"
    zpz -F $format <"$text" >whole
    cat whole whole >a.lzw
    expect 2 'zpz: a.lzw: other data follows the end of the stream; not removed' zpz -dF $format -S .lzw a.lzw
    same a "$text"
    expect 2 '*other data follows*; not removed' zpz -dfF $format -S .lzw --size="$length" a.lzw
    cat whole whole | same - a.lzw

    echo '  where nothing would be removed, it is ignored'
    ok zpz -dkfF $format -S .lzw a.lzw
    ok zpz -dcF $format a.lzw

    echo '  a size that cuts the data short keeps it too'
    cp whole a.lzw
    for stated in 0 10 $((length - 1)); do
        expect 2 '*zpz: a.lzw: holds more than the stated size; not removed' zpz -dfF $format -S .lzw --size=$stated a.lzw
        head -c $stated "$text" | same - a
    done

    echo '  the exact size does not'
    ok zpz -dfF $format -S .lzw --size="$length" a.lzw
    same a "$text"
    only a whole
done

begin 'the codes for Clear and "ab", with no end code'
bytes 128 24 76 64 >a.lzw
cp a.lzw b.lzw
ok zpz -dF tiff -S .lzw --size=2 b.lzw
equal "$(cat b)" ab

echo 'with no size to go by, they may have been cut'
expect 0 'zpz: a.lzw: *end code*' zpz -dcF pdf a.lzw
expect 2 'zpz: a.lzw: *end code*
zpz: a.lzw: the result is in doubt; not removed' zpz -dF pdf -S .lzw a.lzw
equal "$(cat a)" ab
only a a.lzw b

begin 'a GIF sub-block after the end code, which a stated size would hide'
printf ab | zpz -F gif >whole
{ head -c $(($(size whole) - 1)) whole && bytes 1 7 0; } >a.lzw
for flags in -f '-f --size=2'; do
    # shellcheck disable=SC2086
    expect 2 '*after the end code was skipped*; not removed' zpz -dF gif -S .lzw $flags a.lzw
    only a a.lzw whole
done

begin 'a .Z file that ends inside a code'
bytes 31 157 144 97 >a.Z
expect 0 'zpz: a.Z: *' zpz -t a.Z
expect 2 '' zpz -qd a.Z
only a a.Z

begin '--verify changes no byte'
zpz --block-size=16K <"$text" >wanted
cp "$text" a
ok zpz --verify -T2 --block-size=16K a
same a.zpz wanted
ok zpz --verify -d a.zpz
same a "$text"
fails '--verify: only the .zpz format*' zpz --verify -F bzz a
only a wanted
