#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Walking directories with -r.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

begin 'a tree goes there and back'
mkdir -p tree/sub/deep tree/empty
cp "$text" tree/a
echo hidden >tree/.b
echo spaced >'tree/sub/c d'
: >tree/sub/deep/e
cp -R tree "$scratch/original"
ok zpz -r tree
only tree/.b.zpz tree/a.zpz 'tree/sub/c d.zpz' tree/sub/deep/e.zpz
ok zpz -rt tree
ok zpz -rlq tree/
equal "$(sed 's/.*  //' "$out")" 'tree/.b.zpz
tree/a.zpz
tree/sub/c d.zpz
tree/sub/deep/e.zpz'
ok zpz -d --recursive tree
diff -r tree "$scratch/original"

begin 'files with the wrong suffix are passed in silence'
echo plain >a
echo packed | zpz >b.zpz
ok zpz -rdc .
equal "$(cat "$out")" packed
ok zpz -r .
only a.zpz b.zpz

begin 'links never lead out of the tree, and pipes are not opened'
mkdir tree outside
echo data | tee outside/a >tree/z
ln -s ../outside tree/folder
ln -s ../outside/a tree/link
mkfifo tree/pipe
expect 2 'zpz: tree/folder: is a symbolic link; skipped
zpz: tree/link: is a symbolic link; skipped
zpz: tree/pipe: is not a regular file; skipped' zpz -rf tree
only outside/a tree/folder tree/link tree/pipe tree/z.zpz

begin 'a bad file does not stop the walk'
mkdir tree
echo foreign >tree/a.zpz
echo data | zpz >tree/b.zpz
fails 'tree/a.zpz: *' zpz -rd tree
only tree/a.zpz tree/b

begin 'more files than descriptors'
seq 60 | while read -r number; do echo "$number" >"$number"; done
ok sh -c 'ulimit -n 32 && exec zpz -r --no-sync .'
equal "$(find . -name '*.zpz' | grep -c '')" 60

begin 'a path longer than the system takes'
long=$(printf %0200d 0)
mkdir tree
echo data >tree/a
for _ in $(seq 25); do
    mkdir outer
    mv tree "outer/$long"
    mv outer tree
done
ok zpz -r tree
ok zpz -rdc tree
equal "$(cat "$out")" data
