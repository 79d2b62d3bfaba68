#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# --members-from, --wildcards and --ignore-zeros.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

require tar bsdtar

# selects NAMES OPTION...: in a.zpz, as a listing and as a tar, by the index and from a pipe.
selects() {
    names=$1
    shift
    for input in a.zpz -; do
        dd if=a.zpz 2>/dev/null | ok zpz --members "$@" $input
        equal "$(tr '\0' '\n' <"$out")" "$names"
        dd if=a.zpz 2>/dev/null | ok zpz -dc "$@" $input
        equal "$(tar --quoting-style=literal -tf "$out")" "$names"
    done
}

lines() {
    printf '%s\n' "$@"
}

mkdir -p "$scratch/tree/src/sub" "$scratch/tree/src-2" "$scratch/tree/doc"
cd "$scratch/tree"
for name in a.c 'a*' ab src/a.c src/b.h src/sub/c.c src/.hidden src-2/a.c 'doc/read me'; do
    echo "$name" >"$name"
done

begin 'a list of names'
tar --sort=name -C "$scratch/tree" -cf - a.c 'a*' ab doc src src-2 | zpz >a.zpz
lines src/sub/ '' ./a.c 'doc/read me' a.c src/sub/c.c >list
printf 'a*' >>list
chosen=$(lines a.c 'a*' 'doc/read me' src/sub/ src/sub/c.c)
selects "$chosen" --members-from list
selects "$(lines "$chosen" src-2/a.c)" --member src-2/a.c --members-from list
ok zpz --members --members-from - a.zpz <list
equal "$(cat "$out")" "$chosen"
printf 'ab\0doc/read me\0' >list0
selects "$(lines ab 'doc/read me')" --members-from list0 --null
selects '' --members-from /dev/null

echo 'names that select nothing are reported in their order'
lines src/z ab sr ./sr >missing
expect 1 "$(printf 'zpz: %s: no such member\n' src/z sr ./sr)" zpz -dc --members-from missing a.zpz
equal "$(tar -tf "$out")" ab

echo 'lists and options that cannot be used'
fails 'none: No such file*' zpz -dc --members-from none a.zpz
fails '.: cannot read the list*' zpz -dc --members-from . a.zpz
fails 'list0: a name holds a zero byte*' zpz -dc --members-from list0 a.zpz
printf 'ab\0src' | fails '(stdin): the last name is cut short' zpz -dc --null --members-from - a.zpz
for input in '' - --files; do
    fails '--members-from: standard input cannot *' zpz --members --members-from - $input <list
done
fails '--members-from: only one list*' zpz -dc --members-from list --members-from list a.zpz
fails '--member: this option takes one input*' zpz -dc --members-from list a.zpz a.zpz
fails '--member: this option needs -d or -t*' zpz --members-from list a.zpz
fails '--wildcards: this option needs --member*' zpz --members --wildcards a.zpz
fails '--ignore-zeros: this option needs --members*' zpz -dc --ignore-zeros a.zpz

echo 'patterns select what they do for GNU tar'
zpz -dc a.zpz >a.tar
for pattern in '*.c' 'src/*' 'src/*.c' 'sr?' 'src*' '*/sub' 's*b/' 'a[.b]*' 'a[!.]' 'a[*]' '*' \
    '*hid*' 'src' '[[:alpha:]]b' 'a\*'; do
    selects "$(tar --wildcards --no-unquote -tf a.tar "$pattern")" --member "$pattern" --wildcards
done
lines 'src/*.h' 'src/*.c' src/a.c '*.h' 'a?' >patterns
selects "$(lines 'a*' ab src/a.c src/b.h src/sub/c.c)" --wildcards --members-from patterns
fails 'sub/\*: no such member' zpz --members --wildcards --member 'sub/*' a.zpz
fails 'src/\*: no such member' zpz --members --member 'src/*' a.zpz

echo 'and so they do where names start with ./'
tar --sort=name -C "$scratch/tree" -cf - . | tee a.tar | zpz >a.zpz
for pattern in '*/a.c' './*/a.c' './src/*.h' '*.c'; do
    selects "$(tar --wildcards -tf a.tar "$pattern")" --member "$pattern" --wildcards
done
selects ./src/b.h --wildcards --member 'src/*.h'

begin 'a pattern may select the target of a hard link'
echo 1 >one
ln one two
tar -cf - one two | zpz >a.zpz
selects "$(lines one two)" --wildcards --member '*o*'
expect 2 'zpz: two: is a hard link *' zpz -dc --wildcards --member 't*' a.zpz

begin 'many names, of which some start others'
mkdir many
seq 3000 | sed 's|^|many/|' >all
xargs touch <all
tar -cf - -T all | zpz >a.zpz
awk 'NR % 7 == 1' all >some
sort -r some some >list
selects "$(cat some)" --members-from list

begin 'joined tars'
long=$(printf 'long-name-%0120d' 1)
cp "$text" one
echo 2 >"$long"
echo 3 >three
tar -cf 1.tar one
tar --format pax -b 1 -cf 2.tar "$long"
bsdtar -cf 3.tar three
zeros 700 >padding
for way in streams one-stream; do
    case $way in
    streams) zpz -c 1.tar 2.tar 3.tar padding ;;
    *) cat 1.tar 2.tar 3.tar padding | zpz ;;
    esac >a.zpz
    for input in a.zpz -; do
        notice='zpz: *: another tar follows the end of the first; --ignore-zeros reads it too'
        dd if=a.zpz 2>/dev/null | expect 0 "$notice" zpz --members $input
        equal "$(cat "$out") $(grep -c '' "$err")" 'one 1'
        dd if=a.zpz 2>/dev/null |
            expect 1 "$notice?zpz: three: no such member" zpz -dc --member three $input
    done
    selects "$(lines one "$long" three)" --ignore-zeros --member .
    equal "$(bsdtar -xOf "$out" three "$long" | xargs)" '2 3'
    selects three --ignore-zeros --member three
    ok zpz -v --members --ignore-zeros a.zpz
    equal "$(cat "$out")" "$(zpz -dc a.zpz | tar -itvf -)"
done

echo 'what follows is not a tar, or is cut short'
cat 1.tar "$text" | zpz >a.zpz
selects one --member one
fails 'a.zpz: what follows the end of a tar is not a tar' zpz --members --ignore-zeros a.zpz
for count in 100 600; do
    head -c $count 3.tar | cat 1.tar - | zpz >a.zpz
    fails 'a.zpz: the tar is cut short' zpz --members --ignore-zeros a.zpz
    zpz -dc a.zpz | zpz | fails '(stdin): the tar is cut short' zpz --members --ignore-zeros
done

echo 'damage after the end counts only with --ignore-zeros'
zpz -c 1.tar "$text" >a.zpz
flip a.zpz $(($(size a.zpz) - 1000))
ok zpz --members a.zpz
fails '*damaged*' zpz --members --ignore-zeros a.zpz
