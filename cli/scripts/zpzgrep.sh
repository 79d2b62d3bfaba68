#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# grep in files that may be compressed. No name or pattern is ever evaluated: all stay arguments.

set -u

usage='Usage: zpzgrep [--dictionary=FILE] [--patch-from=FILE] [GREP_OPTION]... PATTERN [FILE]...'

# shellcheck source=cli/scripts/decompress.sh
. "${0%/*}/decompress.sh"

fail() {
    printf 'zpzgrep: %s\n' "$1" >&2
    exit 2
}

refuse_folders() {
    fail 'it does not search folders; use find'
}

# A file of patterns may be a pipe, and each run of grep needs it.
copies=
copy_count=0
trap '[ -z "$copies" ] || rm -rf "$copies"' EXIT
trap 'exit 2' HUP INT PIPE TERM

# Sets $word to a copy of the file.
copy_patterns() {
    [ -n "$copies" ] || copies=$(mktemp -d) || exit 2
    word=$copies/$((copy_count += 1))
    cat -- "$1" >"$word" || exit 2
}

# refuse_abbreviation WORD NAME...
refuse_abbreviation() {
    given=$1
    shift
    case $given in --binary | --exclude | --file) return ;; esac
    for name; do
        case --$name in "$given"?*) fail "$given: spell this option in full" ;; esac
    done
}

# Each argument goes back into the list with a tag: "o" for a word of grep's options, "f" for a file
# or the pattern, and "i", "x" or "d" for a glob of --include, --exclude or --exclude-dir.
has_pattern=no awaited='' options_ended=no
is_quiet=no on_devices=read on_folders=read
for word; do
    shift

    # An option that is obeyed here is joined with its value.
    case $awaited in --*) word=$awaited=$word awaited='' ;; esac
    tag=o
    case $options_ended:$awaited:$word in
    no:value:*) awaited='' ;;
    no:patterns:*) copy_patterns "$word" && awaited='' ;;
    no::--) options_ended=yes && continue ;;
    no::--help) echo "$usage" && exit ;;
    no::--version | no::-V) exec "$zpz" --version ;;
    no::--recursive | no::--dereference-recursive) refuse_folders ;;
    no::--devices | no::--dictionary | no::--directories | no::--exclude | no::--exclude-dir | \
        no::--exclude-from | no::--include | no::--patch-from)
        awaited=$word && continue
        ;;
    no::--dictionary=* | no::--patch-from=*) take_zpz_option "$word" && continue ;;
    no::--devices=*) on_devices=${word#*=} && continue ;;
    no::--directories=*) on_folders=${word#*=} && continue ;;
    no::--include=*) tag=i word=${word#*=} ;;
    no::--exclude=*) tag=x word=${word#*=} ;;
    no::--exclude-dir=*) tag=d word=${word#*=} ;;
    no::--exclude-from=*)
        copy_patterns "${word#*=}"
        while IFS= read -r glob || [ -n "$glob" ]; do set -- "$@" "x$glob"; done <"$word"
        continue
        ;;
    no::--quiet | no::--silent) is_quiet=yes ;;
    no::--regexp) has_pattern=yes awaited=value ;;
    no::--regexp=*) has_pattern=yes ;;
    no::--file) has_pattern=yes awaited=patterns ;;
    no::--file=*) has_pattern=yes && copy_patterns "${word#*=}" && word=--file=$word ;;
    no::--after-context | no::--before-context | no::--context | no::--max-count | no::--label | \
        no::--binary-files | no::--group-separator)
        awaited=value
        ;;
    no::--*)
        # grep sees only a pipe, so the options that concern files must be recognised here.
        refuse_abbreviation "${word%%=*}" dereference-recursive devices dictionary directories \
            exclude-dir exclude-from include patch-from quiet recursive regexp silent

        # So must those whose value is the next word, or that would pass for the pattern.
        refuse_abbreviation "$word" after-context before-context binary-files context \
            group-separator label max-count
        ;;
    no::-?*)
        # The first letter that takes a value ends a cluster, and the rest of the word is that value.
        letters=${word%%[ABCDdefm]*}
        rest=${word#"$letters"}
        case $letters in *[rR]*) refuse_folders ;; esac
        case $letters in *q*) is_quiet=yes ;; esac
        case $rest in [ef]*) has_pattern=yes ;; [Dd]*) word=$letters ;; esac
        case $rest in
        f) awaited=patterns ;;
        f*) copy_patterns "${rest#f}" && word=${letters}f$word ;;
        D) awaited=--devices ;;
        D*) on_devices=${rest#D} ;;
        d) awaited=--directories ;;
        d*) on_folders=${rest#d} ;;
        ?) awaited=value ;;
        esac
        [ "$word" != - ] || continue
        ;;
    *) tag=f ;;
    esac
    set -- "$@" "$tag$word"
done
[ -z "$awaited" ] || fail 'the last option needs a value'
case $on_folders in read | skip) ;; rec*) refuse_folders ;; *) fail '-d takes read or skip' ;; esac
case $on_devices in
read | skip) ;;
*) fail "-D is grep's, and takes read or skip; name a dictionary with --dictionary" ;;
esac

# is_selected FILE TAGGED_WORD...: by GNU grep's rule. A glob is tried on the name and on what follows
# each slash. The last that matches decides, or else the opposite of the first.
is_selected() {
    name=$1 tags='[ix]' verdict='' left=$tagged_count
    if [ -d "$name" ]; then
        [ "$on_folders" = read ] || return 1
        tags=d
    elif [ "$on_devices" = skip ] && [ -e "$name" ] && [ ! -f "$name" ]; then
        return 1
    fi
    while shift && [ $((left -= 1)) -ge 0 ]; do
        glob=${1#?}
        # shellcheck disable=SC2254
        case $1 in $tags*) ;; *) continue ;; esac
        case $verdict:$1 in :i*) verdict=x ;; :*) verdict=i ;; esac
        # shellcheck disable=SC2254
        case $name in $glob | */$glob) verdict=${1%"$glob"} ;; esac
    done
    [ "${verdict:-i}" = i ]
}

# Now the files come first, and then the options.
tagged_count=$# named_count=0 file_count=0 pattern_option=''
for word; do
    case $has_pattern:$word in
    no:f*) has_pattern=yes pattern_option=yes pattern=${word#f} ;;
    yes:f*)
        named_count=$((named_count + 1))
        [ "$word" = f- ] || [ ! -e "${word#f}" ] || is_selected "${word#f}" "$@" || continue
        set -- "$@" "${word#f}" && file_count=$((file_count + 1))
        ;;
    esac
done
[ $has_pattern = yes ] || fail "$usage"
[ $named_count -gt 0 ] || { set -- "$@" - && file_count=1; }
[ $named_count -le 1 ] || set -- "$@" -H
while [ $((tagged_count -= 1)) -ge 0 ]; do
    case $1 in o*) set -- "$@" "${1#o}" ;; esac
    shift
done
[ -z "$pattern_option" ] || set -- "$@" -e "$pattern"

# For zpz, a name that is missing stands for that name with .zpz.
is_readable() {
    [ -e "$1" ] || set -- "$1.zpz"
    [ -r "$1" ] && [ ! -d "$1" ]
}

# search FILE FILE_COUNT [LATER_FILE...] OPTION...: as grep's status. The decompressor's comes back on
# descriptor 4.
search() {
    file=$1
    shift $(($2 + 2))
    if [ "$file" = - ]; then
        input=/dev/stdin
    elif is_readable "$file"; then
        input=$file
        set -- "$@" --label="$file"
    else
        # grep knows what to say of it under -c, -L and -s.
        "${GREP:-grep}" "$@" -- "$file"
        return
    fi

    # The search would read its own output until the disk is full.
    # shellcheck disable=SC3013
    if [ -f "$input" ] && [ "$input" -ef /dev/fd/3 ]; then
        printf 'zpzgrep: an input file is also the output\n' >&2
        return 2
    fi
    found=0
    decoded=$({ { decompress "$file" 3>&- 4>&-; echo $? >&4; } |
        "${GREP:-grep}" "$@" >&3 3>&- 4>&-; } 4>&1) || found=$?
    [ $found:$is_quiet != 0:yes ] || return 0

    # The decompressor dies of SIGPIPE when grep has seen enough.
    [ "$decoded" -eq 0 ] || died_of "$decoded" PIPE || found=2
    return $found
} 3>&1

# With no file left, grep must still see a bad option or pattern.
if [ $file_count -eq 0 ]; then
    "${GREP:-grep}" "$@" </dev/null >/dev/null
    exit
fi

status=1
while [ $((file_count -= 1)) -ge 0 ]; do
    next=$1
    shift
    search "$next" $file_count "$@"
    case $?:$is_quiet in
    0:yes) exit 0 ;;
    0:*) [ $status -eq 2 ] || status=0 ;;
    1:*) ;;
    2:*) status=2 ;;
    *) exit 2 ;;
    esac
done
exit $status
