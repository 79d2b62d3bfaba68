#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# zpz as the external program of bsdtar and GNU tar.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

require bsdtar tar

tree=$scratch/tree
mkdir -p "$tree/sub/empty"
echo first >"$tree/first"
words 100000 >"$tree/sub/words"
noise 100000 >"$tree/sub/noise"
ln -s words "$tree/sub/link"

# Checks and removes the extracted tree.
extracted() {
    diff -r tree "$tree" || fail 'the tree differs'
    rm -r tree
}

begin 'zpz starts with an empty environment'
ok env -i "$ZPZ" <"$text"
decodes_to "$out" "$text"

for programs in 'zpz|zpz -d' 'zpz --auto|zpz --auto' 'zpz -T2 --block-size=64K|unzpz'; do
    writer=${programs%|*} reader=${programs#*|}
    begin "bsdtar with '$writer' and '$reader'"
    ok bsdtar --use-compress-program "$writer" -cf a.zpz -C "$scratch" tree
    ok zpz -t a.zpz
    ok bsdtar --use-compress-program "$reader" -xf a.zpz
    extracted

    echo 'through standard output, which bsdtar pads'
    ok bsdtar --use-compress-program "$writer" -cf - -C "$scratch" tree
    mv "$out" padded.zpz
    equal $(($(size padded.zpz) % 10240)) 0
    ok zpz -l padded.zpz
    dd if=padded.zpz 2>/dev/null | ok bsdtar --use-compress-program "$reader" -xf -
    extracted
done

begin 'bsdtar stops early'
bsdtar --use-compress-program 'zpz --block-size=16K' -cf a.zpz -C "$tree" first sub
for _ in 1 2 3 4 5; do
    for reader in 'zpz -d -T1' 'zpz --auto -T2'; do
        ok bsdtar --use-compress-program "$reader" -qxOf a.zpz first
        equal "$(cat "$out")" first
    done
done

echo 'both archivers fail on a broken archive'
head -c $(($(size a.zpz) / 2)) a.zpz >short.zpz
flip a.zpz $(($(size a.zpz) / 2))
for archive in short.zpz a.zpz; do
    expect 1 '*zpz: (stdin): *' bsdtar --use-compress-program 'zpz -d' -xOf $archive
    expect 2 '*zpz: (stdin): *' tar -I zpz -xOf $archive
done

for program in zpz 'zpz -1 -T2' 'zpz --auto'; do
    begin "GNU tar with '$program'"
    ok tar -I "$program" -cf a.zpz -C "$scratch" tree
    ok zpz -t a.zpz
    ok tar -I "$program" -xf a.zpz
    extracted
done

begin 'each reads what the other wrote to a pipe'
bsdtar --use-compress-program zpz -cf - -C "$scratch" tree | ok tar -I zpz -xf -
extracted
tar -I zpz -cf - -C "$scratch" tree | ok bsdtar --use-compress-program 'zpz -d' -xf -
extracted

begin 'GNU tar pads a named pipe'
mkfifo pipe
cat pipe >a.zpz &
ok tar -I zpz -cf pipe -C "$scratch" tree
wait
ok tar -I zpz -xf a.zpz
extracted
