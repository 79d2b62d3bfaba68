#!/bin/sh
# SPDX-License-Identifier: BSD-2-Clause
# Runs the rows of suites.txt in turn, verifies each round trip, and reports the medians. Fails if
# a run passes its row's memory budget. "make bench" starts it in the build folder.

set -eu

here=$(dirname "$0")
# shellcheck source=scripts/common.sh
. "$here/../../scripts/common.sh"
# shellcheck source=tests/bench/inputs.sh
. "$here/inputs.sh"

tab=$(printf '\t')

usage() {
    cat >&2 <<EOF
Usage: make bench CORPUS=FILE [RUNS=N] [SUITE='NAME...'] [ONLY=REGEX] [RESULTS=DIR]

  RUNS     how many times each row is run (default 3)
  SUITE    any of: $(suite_names) (default: all)
  ONLY     the rows whose names match, such as 'zpz -6|bzip3'
  RESULTS  where samples.tsv, medians.tsv and levels.svg go (default bench-results)
EOF
    exit 1
}

# read_table FILE COLUMNS: prints the rows with tabs between the columns and "-" for an empty one.
read_table() {
    awk -F ' +[|] ' -v columns="$2" '!/^#/ && NF {
        for (i = 1; i <= columns; i++)
            printf "%s%s", ($i == "" ? "-" : $i), (i < columns ? "\t" : "\n")
    }' "$here/$1"
}

suite_names() {
    read_table suites.txt 1 | awk '!seen[$0]++' | xargs
}

# command_of NAME encode|decode
command_of() {
    read_table programs.txt 3 | awk -F '\t' -v program="${1%% *}" -v direction="$2" '
        $1 == program { print (direction == "encode" ? $2 : $3); found = 1 }
        END { exit !found }' || fail "programs.txt does not say how to run '$1'"
}

# Prints the rows that SUITE and ONLY select and whose programs are installed.
select_rows() {
    for suite in ${SUITE:-$(suite_names)}; do
        read_table suites.txt 5 | grep "^$suite$tab" >"$scratch/suite" || usage
        while IFS=$tab read -r _ input name rest; do
            printf '%s\n' "$name" | grep -qE -e "${ONLY:-.}" || continue
            encoder=$(command_of "$name" encode)
            if command -v "${encoder%% *}" >/dev/null; then
                printf '%s\t%s\t%s\t%s\n' "$suite" "$input" "$name" "$rest"
            else
                echo "$name: not installed" >&2
            fi
        done <"$scratch/suite"
    done
}

# run_program NAME encode|decode FILE: leaves "out" and "report" in the direction's folder.
run_program() (
    command=$(command_of "$1" "$2")
    export options="${1#"${1%% *}"}"
    rm -rf "${scratch:?}/$2"
    mkdir "$scratch/$2"
    cd "$scratch/$2"
    ln "$3" in
    measure report sh -c "$command" </dev/null >log 2>&1 || {
        cat log >&2
        fail "$1: failed to $2"
    }
)

# What the manual promises is stated here alone: seven blocks for each thread, and little beside.
budget_in_kib() {
    case $1 in
    -) echo - ;;
    small) echo $((8 * 1024)) ;;
    [1-9]*' x '[1-9]*M)
        threads=${1%% *} block=${1##* }
        echo $(((7 * threads * ${block%M} + 16) * 1024))
        ;;
    *) fail "suites.txt has a budget of an unknown form: '$1'" ;;
    esac
}

# sample_row SUITE INPUT NAME REFERENCE BUDGET: prints a line of samples.tsv.
sample_row() {
    original=$scratch/input-$2
    [ -e "$original" ] || "input_$2" "$CORPUS" >"$original"
    run_program "$3" encode "$original"
    run_program "$3" decode "$scratch/encode/out"
    cmp -s "$original" "$scratch/decode/out" || fail "$3: the round trip changed the data"

    budget_kib=$(budget_in_kib "$5")
    printf '%s\t' "$1" "$2" "$3" "$4" "$budget_kib" \
        $(($(wc -c <"$original"))) $(($(wc -c <"$scratch/encode/out")))
    paste "$scratch/encode/report" "$scratch/decode/report"
}

# Each run goes through all rows, so that a drift in the machine's speed touches them alike.
sample_all() {
    echo suite input name reference budget_kib input_bytes bytes \
        encode_cpu encode_wall encode_kib decode_cpu decode_wall decode_kib | tr ' ' '\t'
    run=1
    while [ "$run" -le "$runs" ]; do
        while IFS=$tab read -r suite input name reference budget; do
            echo "run $run of $runs: $suite, $input, $name" >&2
            sample_row "$suite" "$input" "$name" "$reference" "$budget"
        done <"$scratch/rows"
        run=$((run + 1))
    done
}

runs=${RUNS:-3}
results=${RESULTS:-bench-results}
[ -n "${CORPUS-}" ] || usage
[ "$runs" -ge 1 ] 2>/dev/null || usage
if [ ! -f "$CORPUS" ] || [ ! -s "$CORPUS" ]; then
    fail "$(absolute_path "$CORPUS"): not a file, or empty"
fi

# The peers take options from these variables, and bsc its number of threads.
unset GZIP BZIP BZIP2 LBZIP2 XZ_DEFAULTS XZ_OPT
export OMP_NUM_THREADS=1 LC_ALL=C PATH="$PWD:$PWD/tests/bench:$PWD/tests/peers:$PWD/tests/archive:$PATH"

make_scratch
select_rows >"$scratch/rows"
[ -s "$scratch/rows" ] || fail "no row is selected"

mkdir -p "$results"
rm -f "$results/medians.tsv"
sample_all >"$results/samples.tsv"
awk -f "$here/medians.awk" "$results/samples.tsv" >"$results/medians.tsv"
awk -f "$here/plot.awk" "$results/medians.tsv" >"$results/levels.svg"

printf '\n%s, medians of %s; %s\n' "${CORPUS##*/}" "$runs" "$(uname -sm)"
awk -f "$here/report.awk" "$results/medians.tsv"
printf '\nSaved in %s\n' "$(absolute_path "$results")"
awk -f "$here/budgets.awk" "$results/samples.tsv" >&2 || fail "a memory budget was passed"
