#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Small files that are coded side by side.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

# The files, their attributes and their contents.
describe_files() {
    find . ! -type d -exec stat -c '%n %a %h %s %Y' {} + | sort
    find . -type f -exec cksum {} + | sort
}

# as_on_one_thread COMMAND: runs it on copies of the case's directory, with $T set to -T1 and -T3.
as_on_one_thread() {
    for threads in 1 3; do
        rm -rf "$scratch/copy"
        cp -a . "$scratch/copy"
        (
            cd "$scratch/copy"
            T=-T$threads sh -c "$1" 2>&1 || echo "status $?"
            describe_files
        ) | sed 's|, [^,]*/s, .* s$||' >"$scratch/result$threads"
    done
    diff "$scratch/result1" "$scratch/result3" >&2 || fail "$1: the results differ"
}

# hold FLAG...: starts zpz, which stops at its first message until release is called.
hold() {
    rm -f "$scratch/messages"
    mkfifo "$scratch/messages"
    exec 3<>"$scratch/messages"
    dd if=/dev/zero of="$scratch/messages" bs=512 oflag=nonblock 2>/dev/null || :
    env --default-signal zpz "$@" 2>"$scratch/messages" 3>&- &
    pid=$!
}

release() {
    exec 4<"$scratch/messages" 3>&-
    tr -d '\0' <&4 >"$err"
    finish
}

thread_count() {
    set -- "/proc/$pid/task"/*
    echo $#
}

make_files() {
    head -c 60000 "$text" | split -b 2000 - "$1"
}

begin 'a tree gives the same files and messages as on one thread'
mkdir -p tree/one/deep tree/two
make_files tree/
cp "$text" tree/ak
for name in one/a one/deep/b two/c; do echo $name >tree/$name; done
: >tree/empty
ln -s aa tree/am.link
ln tree/ap tree/two/hard
echo taken >tree/as.zpz
# shellcheck disable=SC2016
{
    as_on_one_thread 'zpz $T -rv tree'
    as_on_one_thread 'zpz $T -v --no-sync --block-size=16K --verify tree/* missing - tree/one/a </dev/null | cksum'
    as_on_one_thread 'zpz $T -rvk -M8M tree'
    as_on_one_thread 'zpz $T -rvk -M3M tree'
    as_on_one_thread 'zpz $T -rvk --max-output=1K tree'
    as_on_one_thread 'ulimit -n 24 && zpz $T -rvk tree'

    echo 'also when it is restored or tested, and some of it is damaged'
    zpz -rq --no-sync --block-size=16K tree || :
    flip tree/ae.zpz 100
    cat tree/aa.zpz >>tree/ag.zpz
    echo other >>tree/au.zpz
    zpz -F compress <"$text" >tree/aw.zpz
    as_on_one_thread 'zpz $T -drv --no-sync tree'
    as_on_one_thread 'zpz $T -trv tree'
    as_on_one_thread 'zpz $T -tv --max-output=1K tree/*.zpz'

    begin 'files that depend on each other'
    mkdir folder
    for name in a b c folder/d; do echo "$name" >$name; done
    echo old >a.zpz
    ln b hard
    ln -s c soft
    zpz <"$text" | zpz >twice.zpz.zpz
    echo stale | zpz >twice.zpz
    for flags in -v -vk -vf; do
        as_on_one_thread "zpz \$T $flags a a ./a b hard c soft a.zpz"
        as_on_one_thread "zpz \$T $flags -r c folder/d folder folder"
        as_on_one_thread "zpz \$T $flags -d twice.zpz.zpz twice.zpz"
    done
}

begin 'the output gets the time of access from before any reading'
make_files ''
touch -a -d 2001-01-01 ./*
before=$(stat -c %X ac)
ok zpz -T2 --no-sync ./*
equal "$(stat -c %X ac.zpz)" "$before"

begin 'a file that changes after it was read ahead is coded as it then is'
make_files ''
hold -T2 -kv aa ab ac ad
await is_writing
cp -p ab "$scratch/before"
flip ab 100
touch -r "$scratch/before" ab
echo more >>ac
release
equal "$outcome" 0
for name in aa ab ac ad; do decodes_to $name.zpz $name; done

begin 'a signal leaves no temporary file, and every source whose turn had not ended'
for name in a b c; do cp "$text" $name; done
hold -T3 -v a b c
await is_writing
kill "$pid"
finish
equal "$outcome" TERM
only a b c

[ -d /proc/self/task ] || exit 0

# count_threads FLAG...: leaves in $count how many run when the first file has its turn.
count_threads() {
    hold -v "$@" ./*
    await is_writing
    count=$(thread_count)
    release
    equal "$outcome" 0
}

begin 'as many threads code as were asked for, if they fit in memory'
make_files ''
count_threads -T1
alone=$count
count_threads -T3 -d
equal "$count" $((alone + 3))
count_threads -T3 -M3M
equal "$count" "$alone"
zpz -d ./*
count_threads -T4
equal "$count" $((alone + 4))
