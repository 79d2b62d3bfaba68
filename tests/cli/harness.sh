# shellcheck shell=sh
# SPDX-License-Identifier: BSD-2-Clause
# Shared by the command's tests. A test is a run of cases and stops at the first failure.

set -eu
umask 022
export LC_ALL=C
unset POSIXLY_CORRECT TAR_OPTIONS

# A sanitizer's default status, 1, would pass for an expected error.
export ASAN_OPTIONS="${ASAN_OPTIONS:-}:exitcode=99" UBSAN_OPTIONS="${UBSAN_OPTIONS:-}:exitcode=99"

# Emptying the endless files ends any run that a failed case left behind.
clean_up() {
    cd /
    chmod -R u+rwx "$scratch"
    find "$scratch" -type f -size +1G -exec truncate -s 0 {} +
    rm -rf "$scratch"
}

scratch=$(mktemp -d)
trap clean_up EXIT
trap 'exit 1' HUP INT TERM

mkdir "$scratch/bin"
for name in zpz unzpz zpzcat; do
    ln -s "${ZPZ:?}" "$scratch/bin/$name"
done
PATH=$scratch/bin:$PATH

# Outside every case's directory, so that a case can count its own files.
text=$scratch/text
out=$scratch/out
err=$scratch/err

fail() {
    printf 'FAIL: %s\n' "$*" >&2
    exit 1
}

require() {
    for program; do
        if ! command -v "$program" >/dev/null; then
            echo "this test needs $program"
            exit 77
        fi
    done
}

# begin DESCRIPTION: starts a case in an empty directory.
begin() {
    printf '%s\n' "$1"
    cd "$(mktemp -d "$scratch/case.XXXXXX")"
}

# Checks

# equal ACTUAL EXPECTED
equal() {
    [ "$1" = "$2" ] || fail "expected '$2', got '$1'"
}

# matches ACTUAL GLOB
matches() {
    # shellcheck disable=SC2254
    case $1 in
    $2) ;;
    *) fail "expected '$2', got '$1'" ;;
    esac
}

# expect STATUS GLOB COMMAND...: GLOB must match all of standard error. Leaves the output in $out.
expect() {
    expected_status=$1 expected_message=$2 status=0
    shift 2
    # In a subshell, or some shells add their own report of a signal to the file.
    (exec "$@" >"$out" 2>"$err") || status=$?
    [ "$status" = "$expected_status" ] ||
        fail "$*: status $status, not $expected_status: $(cat "$err")"
    matches "$(cat "$err")" "$expected_message"
}

ok() {
    expect 0 '' "$@"
}

# fails CAUSE COMMAND...: one message and status 1.
fails() {
    expected_cause=$1
    shift
    expect 1 "zpz: $expected_cause" "$@"
    equal "$(grep -c '' "$err")" 1
}

# skips CAUSE COMMAND...: one message and status 2.
skips() {
    expected_cause=$1
    shift
    expect 2 "zpz: $expected_cause; skipped" "$@"
    equal "$(grep -c '' "$err")" 1
}

same() {
    cmp "$1" "$2" >&2 || fail "$1 and $2 differ"
}

# decodes_to STREAM FILE
decodes_to() {
    zpz -d <"$1" >"$scratch/decoded" || fail "$1 does not decode"
    same "$scratch/decoded" "$2"
}

# is_start_of PART FILE
is_start_of() {
    head -c "$(size "$1")" "$2" | same - "$1"
}

# only NAME...: what the directory holds besides directories, in byte order. Temporary files show.
only() {
    equal "$(find . ! -type d | sed 's|^\./||' | sort)" "$(printf '%s\n' "$@")"
}

# Data

size() {
    echo $(($(wc -c <"$1")))
}

# words COUNT: compressible text, the same on every run.
words() {
    awk -v count="$1" 'BEGIN {
        n = split("block sort rank run stream coder the of a and index model byte end", word)
        for (seed = 1; count-- > 0;) {
            seed = seed * 16807 % 2147483647
            printf "%s%s", word[seed % n + 1], count % 12 ? " " : "\n"
        }
    }'
}

# noise SIZE: bytes that do not compress, the same on every run.
noise() {
    awk -v count="$1" 'BEGIN {
        for (seed = 1; count-- > 0;) {
            seed = seed * 16807 % 2147483647
            printf "%c", seed % 255 + 1
        }
    }'
}

zeros() {
    head -c "$1" /dev/zero
}

# bytes VALUE...
bytes() {
    for code; do
        printf %b "\\0$((code / 64))$((code / 8 % 8))$((code % 8))"
    done
}

# methods_of STREAM: the methods in its listing, sorted and joined by commas.
methods_of() {
    zpz -lv "$1" | awk 'NR > 3 { print $7 }' | sort -u | paste -s -d , -
}

# short_frame [METHOD|fast-decode [DICTIONARY]]: the command never writes one.
short_frame() {
    "${abs_top_builddir:?}/tests/cli/short_frame" "$@"
}

# The example in docs/spec/container.md, which decodes to "hi".
stream_with_skippable() {
    bytes 143 250 240 218 0 2 24 171 120
    bytes 143 250 240 218 29 0 7 1 214 50 120 112 210 22 156
    bytes 143 250 240 218 1 0 2 2 161 91 104 105 89 72 249 110
    bytes 143 250 240 218 31 2 40 23 31 10 83 180 206
}

# flip FILE OFFSET: inverts a byte's lowest bit, in place.
flip() {
    byte=$(od -An -tu1 -j "$2" -N1 "$1")
    bytes $((byte ^ 1)) | dd of="$1" bs=1 seek="$2" conv=notrunc 2>/dev/null
}

# without FILE START END: the file with zeros from START up to END.
without() {
    head -c "$2" "$1" && zeros $(($3 - $2)) && tail -c +$(($3 + 1)) "$1"
}

# make_endless FILE: appends a hole that takes minutes to code. After a stream, it is padding.
make_endless() {
    truncate -s 1T "$1"
}

# Processes

# await COMMAND...: polls until it succeeds. The limit only keeps a broken run from hanging.
await() {
    polls=0
    until "$@"; do
        [ $((polls += 1)) -lt 3000 ] || fail "gave up waiting for: $*"
        sleep 0.02
    done
}

# Succeeds once zpz has its temporary file.
is_writing() {
    set -- .zpz-*
    [ -f "$1" ]
}

# Waits for $pid. Leaves the exit status, or the name of the fatal signal, in $outcome.
finish() {
    outcome=0
    wait "${pid:?}" 2>/dev/null || outcome=$?
    [ "$outcome" -le 128 ] || outcome=$(kill -l "$outcome")
}

# with_status COMMAND...: records how one part of a pipeline ended.
with_status() {
    code=0
    "$@" 2>"$err" || code=$?
    echo $code >code
}

words 20000 >"$text"
