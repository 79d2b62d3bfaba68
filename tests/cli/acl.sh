#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Access control lists: nobody gains a right.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

require getfacl setfacl

list() {
    getfacl -cnE "$1" | grep . | paste -s -d ,
}

begin 'a list survives both directions'
echo secret >a
chmod 600 a
if ! setfacl -m u:12345:rw,g:54321:r a; then
    echo 'this test needs a file system with access control lists'
    exit 77
fi
wanted=user::rw-,user:12345:rw-,group::---,group:54321:r--,mask::rw-,other::---
ok zpz a
equal "$(list a.zpz)" $wanted
ok zpz -d a.zpz
equal "$(list a)" $wanted

echo 'the default of the directory adds nothing, to a file with a list or without'
echo secret >b
chmod 640 b
setfacl -d -m u:777:rwx .
ok zpz a b
equal "$(list a.zpz)" $wanted
equal "$(list b.zpz)" user::rw-,group::r--,other::---

for default in u::rwx,g::-,o::- u::rwx,g::rwx,o::rwx u::rw,u:777:rwx,g::-,o::- u::r,g::rw,m::r,o::-; do
    begin "the output of a pipe gets what a redirection would from the default $default"
    setfacl -d -m $default .
    echo secret | zpz >redirected
    echo secret | ok zpz -o named
    equal "$(list named)" "$(list redirected)"
done

begin 'a named pipe passes on no right that its mode, its list or the default denies'
mkfifo -m 644 open listed
setfacl -m u:12345:- listed
setfacl -d -m u::rwx,g::rwx,o::- .
for name in open listed; do
    echo secret >$name &
    ok zpz $name -o $name.zpz
    wait
done
equal "$(list open.zpz)" user::rw-,group::r--,other::---
equal "$(list listed.zpz)" user::rw-,group::---,other::---

if [ "$(id -u)" = 0 ]; then
    begin 'a list that would speak of another group leaves only the owner (only root can set this up)'
    require setpriv
    echo secret >a
    chgrp 34 a
    setfacl -m u:12345:- a
    setfacl -d -m u:777:rwx .
    expect 0 '*cannot set the group*only the owner has access' setpriv --bounding-set=-all --inh-caps=-all zpz a
    equal "$(list a.zpz)" user::rw-,group::---,other::---
fi
