#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# The flags and ways that users of gzip, xz and zstd bring along.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"
require rsync

# acts_as FLAGS FLAGS
acts_as() {
    # shellcheck disable=SC2086
    zpz -c "$text" $1 >one && zpz -c $2 "$text" >other
    same one other
}

begin 'levels'
acts_as -0 -1
acts_as -12 -9
acts_as -k10 -9
acts_as -03 -3
acts_as '-1 -2' -2
acts_as -1k2 -2
acts_as -9e -9
acts_as -e -8
acts_as '--ultra -22' -9
acts_as --fast=5 -1
acts_as '--fast=5 -3' -3
acts_as '--single-thread --check --no-name' -6
fails 'x: --fast takes a number*' zpz --fast=x
expect 0 'zpz: --no-check: is ignored*' zpz --no-check -c "$text"
same "$out" other

echo 'a small number after --long is a power of two'
acts_as '--block-size=1K --long=10' '--block-size=1K --long=1K'
acts_as '--block-size=1K --long=27' '--block-size=1K --long=128M'
acts_as '--block-size=1K --long=34 -M0' '--block-size=1K --long=16G -M0'
ok zpz -dc --long=31 one
same "$out" "$text"
for power in 9 35; do
    fails "$power: the window must be*" zpz --long=$power
done

echo 'an abbreviation of an earlier release keeps its meaning'
acts_as '--p --no-p' -6
acts_as '--be --single --lo --ex --fas' '-e --long'
acts_as '--mem=1G --forma=bzz' -Fbzz
zpz -c "$text" | zpz --d | same - "$text"

echo '-b is for .Z, -m is for .zpz, and foreign flags are named'
expect 0 'zpz: -m: *ignored*' zpz -m rle -F bzz -c "$text"
expect 0 'zpz: -b: *-F compress*--benchmark*' zpz -b 16 -c "$text"
fails '-b: *--benchmark*' zpz -b3 "$text"
fails '-b: *--benchmark*' zpz -b "$text"
ok zpz -b 16 -F compress -c "$text"
flags=$(sed -n '/^\.Sh FLAGS OF/,/^\.Sh [^F]/p' "$abs_top_srcdir/man/zpz.1" |
    sed -n 's/^\.It Fl //p' | tr -s ', ' '\n')
matches "$flags" '*-robot*'
for flag in $flags; do
    fails "-$flag: zpz does not take this flag of *" zpz "-$flag"
done
fails '--check=sha256: zpz does not take *' zpz --check=sha256

begin '--exclude-compressed goes by the name'
mkdir -p tree/a.zip
touch tree/a.zip/b tree/a.zip/c.JPG tree/d.tar.gz tree/gz e.xz f
ok zpz --exclude-compressed -r tree/a.zip tree/d.tar.gz e.xz f
ok zpz --exclude-compressed -r tree
only e.xz f.zpz tree/a.zip/b.zpz tree/a.zip/c.JPG tree/d.tar.gz tree/gz.zpz
fails 'absent.gz: No such file*' zpz --exclude-compressed absent.gz
ok zpz -d --exclude-compressed f.zpz
echo f >list
ok zpz --filelist list
ok zpz -t f.zpz

begin '-o and --rm'
cp "$text" a
chmod 640 a
ok zpz a -o b
equal "$(stat -c %a b)" 640
fails 'b: already exists*' zpz a -o b
fails 'a: is also the output' zpz -f a -o ./a
fails '-o: this option takes one input*' zpz a b -o c
ok zpz -d --rm b --output=c
same c a
dd if=a 2>/dev/null | ok zpz -o piped
equal "$(stat -c %a piped)" 644
ok zpz -d --range=1:2 piped -o part
equal "$(size part)" 2
ln -s part link
fails 'link: already exists*' zpz a -o link
ok zpz -f a -o link
decodes_to part a
head -c 100 part >cut.zpz
fails '*truncated' zpz -df cut.zpz -o link
[ -L link ] || fail 'the link was replaced'
decodes_to part a
echo first >log
zpz -d part -o /dev/stdout >>log
{ echo first && cat a; } | same - log
mkfifo -m 600 fifo
cat a >fifo &
ok zpz fifo -o private
equal "$(stat -c %a private)" 600
rm cut.zpz log fifo private
expect 2 'zpz: a: *not removed' zpz --rm a -o /dev/null
expect 0 'zpz: --rm: *kept' zpz --rm -c a
ok zpz -k --rm c
only a c.zpz link part piped

echo 'a missing file stands for its compressed one'
ok zpz -t c
ok zpz -d c
same c a
fails 'd: No such file*' zpz -d d

begin '--files and --files0'
odd=$(printf 'a\nb')
touch ./- 'c d' "$odd"
printf -- '-\n\nc d' | ok zpz --files
printf 'list\0' >list
fails 'list: *--files0*' zpz --files=list
printf list >list
fails 'list: the last name is cut short' zpz --files0=list
printf '%s\0' "$odd" >list
ok zpz --files0=list
only -.zpz "$odd.zpz" 'c d.zpz' list
fails '-: standard input holds the list*' zpz --files -
fails 'absent: No such file*' zpz --files=absent

begin '--single-stream, and -dcf after a stream'
zpz <"$text" >a.zpz
{ cat a.zpz && zeros 3 && cat a.zpz && zeros 2 && echo signature; } >b.zpz
fails '*other data follows*' zpz -t b.zpz
ok zpz -d --single-stream b.zpz
same b "$text"
ok zpz -dcf b.zpz
{ cat "$text" "$text" && zeros 2 && echo signature; } | same - "$out"
{ cat a.zpz && zeros 9; } | zpz -dcf | same - "$text"
{ cat a.zpz && head -c 3 a.zpz; } | fails '*truncated' zpz -dcf
{ cat a.zpz && printf X && tail -c +2 a.zpz; } | fails '*' zpz -dcf
fails '*other data follows*' zpz -df b.zpz

begin '-D'
noise 5000 | tr -d "\n" >typical
head -c 900 typical >small
ok zpz -D typical -k small
[ "$(size small.zpz)" -lt 100 ] || fail 'the dictionary was not used'
fails '*needs a dictionary' zpz -t small.zpz
fails '*needs another dictionary' zpz -D small -t small.zpz
cat small.zpz small.zpz >twice.zpz
ok zpz -dc -D typical twice.zpz
cat small small | same - "$out"
ok zpz -dc --dictionary typical --range=900: twice.zpz
same "$out" small
short_frame auto "$(cat typical)" <small >small.frame
zpz -dD typical <small.frame | same - small
fails 'absent: cannot read the dictionary*' zpz -D absent small
cp typical kept
expect 2 'zpz: typical: is the dictionary*' zpz -D ./typical typical
fails 'typical: is the dictionary' zpz -D typical -f small -o typical
same typical kept
tr a b <typical >alike
head -c "$(size typical)" typical | expect 0 'zpz: typical: is kept*' zpz -D /dev/stdin typical alike
same typical kept
[ ! -e alike ] || fail 'a file of the size of the dictionary was kept'

begin '--progress'
{ cat "$text" && sleep 1.5; } | expect 0 'zpz: (stdin): * read*zpz: (stdin): * -> *' zpz -q --progress

begin '--rsyncable'
words 1500000 >a
{ head -c 1000 a && printf x && tail -c +1001 a; } >b
flags='-3 --rsyncable --block-size=128K'
# shellcheck disable=SC2086
zpz $flags -k a b && dd if=b bs=999 2>/dev/null | zpz $flags -T1 | same - b.zpz
sent=$(rsync -I --no-whole-file --stats b.zpz a.zpz | sed -n 's/^Literal data: //p' | tr -dc 0-9)
[ "$sent" -lt $(($(size b.zpz) / 6)) ] || fail "rsync sent $sent of $(size b.zpz) bytes"
decodes_to a.zpz b
fails '--long: --rsyncable allows no window*' zpz --rsyncable --long b
