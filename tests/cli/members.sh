#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# --members and --member, on tars that GNU tar and bsdtar wrote.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

require tar bsdtar script

long=$(printf 'long-name-%0120d' 1)
mkdir -p "$scratch/tree/folder/$long" "$scratch/tree/folder-2"
cd "$scratch/tree"
cp "$text" "folder/$long/$long"
noise 300000 >large
echo one >folder/small
echo two >folder-2/small
ln folder/small link
ln -s "$long" symlink
for step in $(seq 30); do
    echo "$step" | dd of=sparse bs=64k seek="$step" conv=notrunc 2>/dev/null
done

# pack ARCHIVER FORMAT: "large" comes twice.
pack() {
    flag=
    [ "$1" = bsdtar ] || flag='--sparse --hard-dereference'
    # shellcheck disable=SC2086
    "$1" $flag --format "$2" -C "$scratch/tree" -cf - folder large sparse folder-2 symlink large
}

for way in tar:gnu tar:pax bsdtar:pax bsdtar:gnutar; do
    begin "from ${way%:*}, as ${way#*:}: by the index, from a pipe, and in version 1"
    pack "${way%:*}" "${way#*:}" | tee a.tar | zpz --block-size=128K >a.zpz
    zpz -1 --format-version=1 <a.tar >old.zpz
    decodes_to a.zpz a.tar
    tar -tf a.tar >names
    for input in a.zpz old.zpz -; do
        dd if=a.zpz 2>/dev/null | ok zpz --members $input
        same "$out" names
        dd if=a.zpz 2>/dev/null | ok zpz -dc --member ./folder/ --member=sparse $input
        equal "$(tar -tf "$out")" "$(grep -e '^folder/' -e '^sparse' names)"
        rm -rf got && mkdir got && bsdtar -C got -xf "$out"
        diff -r got/folder "$scratch/tree/folder"
        same got/sparse "$scratch/tree/sparse"
    done
    ok zpz -dc --member large a.zpz
    equal "$(tar -tf "$out" | xargs)" 'large large'
    ok zpz --members --member folder-2 a.zpz
    equal "$(xargs <"$out")" 'folder-2/ folder-2/small'
done

echo 'damage to other members is never read'
flip a.zpz $(($(size a.zpz) / 2))
fails '*damaged*' zpz -t a.zpz
ok zpz --members a.zpz
same "$out" names
ok zpz -dc --member folder/small a.zpz
equal "$(tar -xOf "$out")" one

begin 'a missing member, and a link whose target stays behind'
tar -C "$scratch/tree" -cf - folder/small link | zpz >a.tzpz
fails 'fold: no such member' zpz -dc --member folder --member fold a.tzpz
equal "$(tar -tf "$out")" folder/small
expect 2 'zpz: link: is a hard link to a member that is not selected' zpz -dc --member link a.tzpz
ok zpz -dc --member link --member folder a.tzpz
fails '--member: this option needs -d or -t*' zpz --member link a.tzpz
fails '--null: this option needs --members*' zpz -d --null a.tzpz
ok zpz -d a.tzpz
only a.tar

begin 'other data, a cut tar, and a damaged header'
zpz <"$text" >text.zpz
fails 'text.zpz: the data is not a tar' zpz --members text.zpz
pack tar gnu >a.tar
head -c 200000 a.tar | zpz >cut.zpz
fails 'cut.zpz: the tar is cut short' zpz --members cut.zpz
flip a.tar 600
zpz <a.tar | fails '(stdin): a tar header is damaged' zpz --members

begin 'names are masked on a terminal, and raw with --null'
odd=$(printf 'a\033b\nc')
: >"$odd"
tar -cf - "$odd" | zpz >a.zpz
equal "$(script -qec 'zpz --members a.zpz' /dev/null </dev/null | tr -d '\r')" 'a?b?c'
equal "$(zpz --members a.zpz)" "$(printf 'a\033b?c')"
equal "$(zpz --members --null a.zpz | tr '\0' /)" "$odd/"
