#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# less on files that may be compressed. Each goes through a pipe of its own: LESSOPEN would hand the
# name to a shell, and older releases of less do not quote every name.

set -u

# shellcheck source=cli/scripts/decompress.sh
. "${0%/*}/decompress.sh"

usage='Usage: zpzless [--dictionary=FILE] [--patch-from=FILE] [LESS_OPTION]... [--] [FILE]...'

fail() {
    printf 'zpzless: %s\n' "$1" >&2
    exit 1
}

# less's options go to the end of the list.
file_count=$#
while [ $file_count -gt 0 ]; do
    case $1 in
    --help) echo "$usage" && exit ;;
    --version) exec "$zpz" --version ;;
    --) shift && file_count=$((file_count - 1)) && break ;;
    --dictionary | --patch-from)
        [ $((file_count -= 1)) -gt 0 ] || fail 'the last option needs a value'
        take_zpz_option "$1=$2"
        shift
        ;;
    [-+]?*) take_zpz_option "$1" || set -- "$@" "$1" ;;
    *) break ;;
    esac
    shift
    file_count=$((file_count - 1))
done
if [ $file_count -eq 0 ]; then
    [ ! -t 0 ] || fail 'no file is named'
    set -- - "$@"
    file_count=1
fi

# show FILE FILE_COUNT [LATER_FILE...] OPTION...: the decompressor's status comes back on descriptor 4.
show() {
    file=$1
    shift $(($2 + 2))
    decoded=$({ { decompress "$file" 3>&- 4>&-; echo $? >&4; } |
        less "$@" >&3 3>&- 4>&-; } 4>&1) || return

    # It dies of a signal when the reader leaves early.
    [ "$decoded" -eq 0 ] || died_of "$decoded" PIPE || died_of "$decoded" INT
} 3>&1

# Within less, an interrupt only stops a search.
trap : INT
status=0
while [ $((file_count -= 1)) -ge 0 ]; do
    next=$1
    shift
    show "$next" $file_count "$@" || status=1
done
exit $status
