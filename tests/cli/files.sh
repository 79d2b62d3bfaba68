#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Which files are accepted, and what their replacements inherit.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

# Root without its capabilities meets permissions as anyone does.
confine='env'
if [ "$(id -u)" = 0 ]; then
    require setpriv
    confine='setpriv --bounding-set=-all --inh-caps=-all'
fi

attributes() {
    stat -c '%a %u %g %y' "$1"
}

begin 'mode, owner, group and time survive both directions'
cp "$text" a
chmod 751 a
touch -d '2001-02-03 04:05:06.123456789' a
[ "$(id -u)" != 0 ] || chown 12:34 a
before=$(attributes a)
(umask 077 && ok zpz a)
equal "$(attributes a.zpz)" "$before"
ok zpz -d a.zpz
equal "$(attributes a)" "$before"

if [ "$(id -u)" = 0 ]; then
    begin 'under another group, group and others get only what both had (only root can set this up)'
    echo data >a
    chgrp 34 a
    chmod 665 a
    # shellcheck disable=SC2086
    expect 0 'zpz: a.zpz: cannot set the group: *' $confine zpz a
    equal "$(stat -c %a a.zpz)" 644
fi

begin 'an existing output stays without -f'
cp "$text" a
echo old >a.zpz
fails 'a.zpz: already exists; use -f to replace it' zpz a
equal "$(cat a.zpz)" old
same a "$text"

begin '-f replaces the name, never the contents behind it'
echo old >precious
cp "$text" a
cp "$text" b
ln precious a.zpz
ln -s precious b.zpz
ok zpz --force a b
equal "$(cat precious)" old
decodes_to a.zpz "$text"
decodes_to b.zpz "$text"

begin 'a dangling link and a directory hold their names'
echo data | tee a >b
ln -s nowhere a.zpz
mkdir b.zpz
fails 'a.zpz: already exists*' zpz a
fails 'b.zpz: Is a directory' zpz -f b
only a a.zpz b

begin 'symbolic links'
cp "$text" a
ln -s a link
skips 'link: is a symbolic link' zpz link
ok zpz -c link
decodes_to "$out" a
ok zpz -k link
only a link link.zpz
ok zpz -f link
only a link.zpz
decodes_to link.zpz a

begin 'hard links'
cp "$text" a
ln a b
skips 'a: has more than one hard link' zpz a
ok zpz -k a
ok zpz -f b
only a a.zpz b.zpz
same a "$text"

begin 'special mode bits are neither lost unasked nor passed on'
for mode in 4755 2755 1755; do
    echo data >a
    chgrp "$(id -g)" a
    chmod "$mode" a
    skips 'a: has the s* bit' zpz a
    ok zpz -f a
    equal "$(stat -c %a a.zpz)" 755
done

begin 'directories and pipes'
mkdir folder
mkfifo pipe
skips 'folder: is a directory' zpz folder
skips 'folder: is a directory' zpz -cf folder
skips 'pipe: is not a regular file' zpz -f pipe
(sleep 0.1 && cat "$text" >pipe) &
ok zpz -c pipe
wait
decodes_to "$out" "$text"
only pipe

begin 'the longest name that has room for the suffix, and one more'
longest=$(printf "%0$(($(getconf NAME_MAX .) - 4))d" 0)
echo data | tee "$longest" >"${longest}1"
ok zpz "$longest"
fails "${longest}1.zpz: File name too long" zpz "${longest}1"
only "$longest.zpz" "${longest}1"

begin 'permissions'
mkdir closed drop
echo data | tee secret closed/a >drop/a
chmod 0 secret
chmod 555 closed
chmod 300 drop
# shellcheck disable=SC2086
{
    fails 'secret: Permission denied' $confine zpz secret
    fails 'closed/a.zpz: cannot create: Permission denied' $confine zpz closed/a
    fails 'drop: Permission denied' $confine zpz -r drop
    ok $confine zpz drop/a
}
chmod 700 drop
only closed/a drop/a.zpz secret

begin 'a file is not appended to itself'
cp "$text" a
fails 'a: is also the output' sh -c 'zpz -c a >>a'
same a "$text"

begin 'no file takes the place of a closed descriptor'
cp "$text" a
ok sh -c 'zpz -vk --no-sync a <&- >&- 2>&-'
decodes_to a.zpz "$text"
fails '(stdout): cannot write: *' sh -c 'zpz -c a >&-'
fails '(stdin): cannot read: *' sh -c 'zpz <&-'
