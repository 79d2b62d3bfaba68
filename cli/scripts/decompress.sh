# shellcheck shell=sh
# SPDX-License-Identifier: BSD-2-Clause
# What zpzgrep and zpzless share. make puts this text in place of the line that reads it.

zpz=${0%/*}/zpz
[ -x "$zpz" ] || zpz=zpz

dictionary='' reference=''

# take_zpz_option OPTION=FILE: fails if it is not one for zpz.
take_zpz_option() {
    case $1 in
    --dictionary=*) dictionary=$1 ;;
    --patch-from=*) reference=$1 ;;
    *) return 1 ;;
    esac
}

# The first bytes of standard input, in the form that printf's %b takes. No more are read.
read_magic() {
    dd bs=1 count=6 2>/dev/null | od -An -to1 | sed 's/  */\\0/g; s/\\0$//' | tr -d '\n'
}

# decompress_by MAGIC [FILE]: zpz takes what no other program claims, and passes plain data through.
decompress_by() {
    magic=$1
    shift
    case $magic in
    '\0037\0213\0010'*) gzip -dcf -- "$@" ;;
    '\0102\0132\0150\00'??'\0061\0101' | '\0102\0132\0150\00'??'\0027\0162') bzip2 -dcf -- "$@" ;;
    '\0375\0067\0172\0130\0132\0000') xz -dcf -- "$@" ;;
    '\0050\0265\0057\0375'* | '\01'[23]?'\0052\0115\0030'*) zstd -dcfq -- "$@" ;;
    *) "$zpz" -dcf --no-progress ${dictionary:+"$dictionary"} ${reference:+"$reference"} -- "$@" ;;
    esac
}

# cat's status comes back on descriptor 6.
decompress_pipe() {
    magic=$(read_magic)
    copied=$({ { printf %b "$magic" && cat; echo $? >&6; } |
        decompress_by "$magic" >&5; } 6>&1) || return
    return "${copied:-0}"
} 5>&1

# decompress FILE: writes its data. BZZ has no magic, and zpz says what is wrong with other names.
decompress() {
    if [ "$1" = - ]; then
        decompress_pipe
    elif [ "$1" != "${1%.bzz}" ] || [ ! -r "$1" ]; then
        decompress_by '' "$1"
    elif [ -p "$1" ]; then
        decompress_pipe <"$1"
    elif [ -f "$1" ]; then
        magic=$(read_magic <"$1")
        decompress_by "$magic" "$1"
    else
        decompress_by '' "$1"
    fi
}

# died_of STATUS SIGNAL
died_of() {
    [ "$1" -gt 128 ] && [ "$(kill -l "$1")" = "$2" ]
}
