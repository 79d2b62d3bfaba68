# shellcheck shell=sh
# SPDX-License-Identifier: BSD-2-Clause
# Shared by the tests of faults. A leak shows under AddressSanitizer, as status 99.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

PATH=$PATH:${abs_top_builddir:?}/tests/faults
require faulty_zpz timeout

export FAULT_MARK="$scratch/struck"

# attempt KIND N COMMAND...: leaves $status, $out and $err. Succeeds if the fault struck.
attempt() {
    status=0 attempted_kind=$1 attempted_at=$2
    shift 2
    FAULT=$attempted_kind FAULT_AT=$attempted_at timeout 60 "$@" >"$out" 2>"$err" || status=$?
    case $status in
    0) equal "$(cat "$err")" '' ;;
    1) [ -s "$err" ] || fail "$attempted_kind $attempted_at: $* failed in silence" ;;
    *) fail "$attempted_kind $attempted_at: $*: status $status: $(cat "$err")" ;;
    esac
    rmdir "$FAULT_MARK" 2>/dev/null
}

# each_fault KINDS CHECK COMMAND...: fails each call of each kind in turn, and runs CHECK after it.
each_fault() {
    kinds=$1 check=$2
    shift 2
    for kind in $kinds; do
        echo "  $kind: $*"
        at=1
        while attempt "$kind" $at "$@"; do
            case $kind in
            stutter | thread) equal "$status $(cat "$err")" '0 ' ;;
            esac
            $check
            at=$((at + 1))
            [ "$kind" != stutter ] || continue 2
        done
        [ $at -gt 1 ] || fail "no $kind fault struck"
        equal $status 0
        $check
    done
}

# A check: the output is the file "wanted", or after an error the start of it.
output_is_true() {
    if [ "$status" = 0 ]; then same "$out" wanted; else is_start_of "$out" wanted; fi
}
