#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# A bug in any stage gives an error, and costs no data. harm.c has the bugs.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

PATH=$PATH:${abs_top_builddir:?}/tests/stages
require harmed_zpz gzip

# The data of a golden stream, each of which was made to call for some stage.
data_of() {
    for name; do
        set -- "$abs_top_srcdir/tests/golden/streams/$name.zpz"
        [ -f "$1" ] || fail "there is no golden stream $name.zpz"
        zpz -dc "$1" >&3
    done 3>a
}

# refuses COMMAND...: with the bug in $stage.
refuses() {
    expect 1 'zpz: *' env HARM="$stage" harmed_zpz "$@"
}

# verifying_fails OPTION...
verifying_fails() {
    refuses -c --verify "$@" a
    grep -q -e 'verification failed' -e 'encoding failed' "$err" || fail "$(cat "$err")"
    refuses "$@" a
    same a original
    only a good.zpz original
}

start_case() {
    stage=$1
    shift
    echo "$stage $*"
    cp a original
    ok harmed_zpz -c --verify "$@" a
    mv "$out" good.zpz
}

# encoder_stage STAGE OPTION...: the encoder may notice by itself. If not, every decoder must.
encoder_stage() {
    start_case "$@"
    shift
    verifying_fails "$@"
    if HARM=$stage harmed_zpz -c "$@" a >"$scratch/bad.zpz" 2>"$err"; then
        fails '*damaged*' zpz -t "$scratch/bad.zpz"
        fails '*damaged*' zpz -dc "$scratch/bad.zpz"
        is_start_of "$out" a
        fails '*damaged*' zpz -d --range=0: "$scratch/bad.zpz"
        is_start_of "$out" a
    else
        matches "$(cat "$err")" '*encoding failed*'
    fi
}

# decoder_stage STAGE OPTION...
decoder_stage() {
    start_case "$@"
    shift
    verifying_fails "$@"
    refuses -dc good.zpz
    is_start_of "$out" a
    refuses -d --range=0: good.zpz
    is_start_of "$out" a
    refuses -d good.zpz
    only a good.zpz original
}

# The older formats cannot show every bug, but verifying does.
older_version() {
    start_case "$@"
    shift
    verifying_fails "$@"
}

begin 'tar headers'
data_of v2-tar-window
# shellcheck disable=SC2086
for options in -1 '-6 --block-size=128K'; do
    for stage in tar-name tar-table tar-lost; do
        encoder_stage $stage $options
        older_version $stage $options --format-version=2
    done
    decoder_stage restoring $options
done

begin 'deduplication and assembly'
{ noise 70000 && cat "$text" && noise 70000 && words 3000 && noise 70000; } >a
# shellcheck disable=SC2086
for options in -2 '-6 --block-size=100K -T2'; do
    for stage in sources literals; do
        encoder_stage $stage $options
        older_version $stage $options --format-version=2
    done
    for stage in spreading filling; do
        decoder_stage $stage $options
        older_version $stage $options --format-version=2
    done
done

begin 'a job that is split into several blocks'
data_of v2-tar-split-window v2-tar-split-window
zpz -c -m bwt a >"$scratch/split.zpz"
ok zpz -lq "$scratch/split.zpz"
matches "$(xargs <"$out")" '1 [2-9] *'
for stage in tar-name tar-lost sources literals encode:2; do
    encoder_stage $stage -m bwt
done

begin 'each transform'
rows=$(HARM=transforms harmed_zpz)
matches "$rows" '0:plain*6:keys*'
for row in $rows; do
    case ${row#*:} in
    plain | x86 | arm64) golden=v2-regions-code ;;
    records) golden=v2-regions-arrays ;;
    lines | columns | keys) golden=v2-regions-${row#*:} ;;
    *) golden=v3-regions-${row#*:} ;;
    esac
    data_of "$golden" level-6
    encoder_stage "split:${row%:*}" -m regions
    decoder_stage "join:${row%:*}" -m regions
done
data_of v2-regions-columns
encoder_stage numbers
data_of bwt-x86
encoder_stage filter:1 -m bwt
data_of bwt-arm64
encoder_stage filter:2 -m bwt
cp "$text" a
encoder_stage filter:4 -m bwt

begin 'deflate streams'
gzip <"$text" >a
encoder_stage unpacking -7
matches "$(zpz -lvv good.zpz)" '*regions  deflate'
decoder_stage rebuilding -7

# The encoder sees that the block does not rebuild, and keeps the bytes.
for stage in inflating proving; do
    ok env HARM=$stage harmed_zpz -7c a
    decodes_to "$out" a
    equal "$(zpz -lvv "$out" | grep -c deflate)" 0
done

begin 'each method'
cp "$text" a
encoder_stage framing -m stored
older_version encode:2 --format-version=1
rows=$(HARM=methods harmed_zpz)
matches "$rows" '1:stored*16:regions*'
for row in $rows; do
    method=${row#*:}
    case $method in
    stored) continue ;;
    bilevel*) data_of bilevel ;;
    lpc) data_of v2-lpc-sound ;;
    *) data_of rle ;;
    esac
    encoder_stage "encode:${row%:*}" -m "$method"
    decoder_stage "decode:${row%:*}" -m "$method"
done
