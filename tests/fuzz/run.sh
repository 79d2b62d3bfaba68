#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Runs each target of the fuzzer. "make fuzz" starts it in the build folder, where fuzz-work/ keeps
# the corpora, the logs, and any input that fails.
#
#   TARGETS   names from "tests/fuzz/fuzzer --list" (default: all)
#   DURATION  seconds for each target (default 600)
#   RUNS      instead, this many inputs for each, from a fixed seed
#   JOBS      how many targets run at once (default: one for each processor)

set -eu

# shellcheck source=scripts/common.sh
. "$(dirname "$0")/../../scripts/common.sh"

fuzzer=tests/fuzz/fuzzer

run_target() {
    work=fuzz-work/$1
    mkdir -p "$work/corpus"
    $fuzzer --target="$1" --seeds="$work/corpus"
    if [ -n "${RUNS-}" ]; then
        set -- "$1" -runs="$RUNS" -seed=1
    else
        set -- "$1" -max_total_time="${DURATION:-600}" -entropic_scale_per_exec_time=1
    fi
    # shellcheck disable=SC2145
    if $fuzzer --target="$@" -max_len=8192 -timeout=30 -artifact_prefix="$work/" "$work/corpus" \
        >"$work/log" 2>&1; then
        echo "PASS: fuzz $1: $(tail -n 1 "$work/log"), $(grep DONE "$work/log" | grep -o 'cov: [0-9]*')"
    else
        tail -n 60 "$work/log"
        echo "FAIL: fuzz $1"
        exit 1
    fi
}

if [ $# -gt 0 ]; then
    run_target "$1"
else
    # Clang 14's sanitizers cannot always start under the address randomisation of newer kernels.
    if setarch -R true 2>/dev/null; then set -- setarch -R; fi
    targets=${TARGETS:-$("$@" $fuzzer --list)}
    echo "$targets" | xargs -n 1 -P "${JOBS:-$(processor_count)}" "$@" sh "$0"
fi
