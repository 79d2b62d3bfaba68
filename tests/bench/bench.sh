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
Usage: make bench CORPUS=FILE|FOLDER [RUNS=N] [SUITE='NAME...'] [ONLY=REGEX] [RESULTS=DIR]

  CORPUS   a file, or a folder whose files are measured one by one and in total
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
            maker=$(echo "$input" | sed -n 's/^by_//p' | tr _ -)
            if ! command -v "${maker:-sh}" >/dev/null; then
                echo "$maker: not installed" >&2
            elif command -v "${encoder%% *}" >/dev/null; then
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

# What the manual promises is stated here alone: seven blocks for each thread, the window, and
# little beside.
budget_in_kib() {
    case $1 in
    -) echo - ;;
    small) echo $((8 * 1024)) ;;
    [1-9]*' x '[1-9]*'M + '[1-9]*M)
        window=${1##* }
        echo $(($(budget_in_kib "${1% + *}") + ${window%M} * 1024))
        ;;
    [1-9]*' x '[1-9]*M)
        threads=${1%% *} block=${1##* }
        echo $(((7 * threads * ${block%M} + 16) * 1024))
        ;;
    *) fail "suites.txt has a budget of an unknown form: '$1'" ;;
    esac
}

# Prints the paths of the corpus's files, in name order.
list_files() {
    if [ ! -d "$corpus" ]; then
        [ ! -f "$corpus" ] || [ ! -s "$corpus" ] || printf '%s\n' "$corpus"
        return 0
    fi
    for path in "$corpus"/.* "$corpus"/*; do
        [ -f "$path" ] || continue
        case ${path##*/} in
        *[[:cntrl:]]*) fail "$path: the name has a control character" ;;
        esac
        if [ -s "$path" ]; then
            printf '%s\n' "$path"
        else
            echo "${path##*/}: empty, left out" >&2
        fi
    done
}

# make_input INPUT PATH: "corpus" is made from the file at PATH, any other from all files joined.
make_input() {
    source=$2
    if [ "$1" != corpus ] && [ -d "$corpus" ]; then
        source=$scratch/joined
        [ -e "$source" ] || tr '\n' '\0' <"$scratch/files" | xargs -0 cat >"$source"
    fi
    "input_$1" "$source"
}

# sample_row SUITE INPUT NAME REFERENCE BUDGET FILE PATH: prints a line of samples.tsv.
sample_row() {
    original=$scratch/input-$2
    [ -e "$original" ] || make_input "$2" "$7" >"$original"
    run_program "$3" encode "$original"
    run_program "$3" decode "$scratch/encode/out"
    cmp -s "$original" "$scratch/decode/out" || fail "$3: the round trip changed the data"

    budget_kib=$(budget_in_kib "$5")
    printf '%s\t' "$1" "$2" "$3" "$4" "$budget_kib" "$6" \
        $(($(wc -c <"$original"))) $(($(wc -c <"$scratch/encode/out")))
    paste "$scratch/encode/report" "$scratch/decode/report"
}

# sample_file PATH: the rows on generated inputs run once, along with the first file.
sample_file() {
    rm -f "$scratch/input-corpus"
    while IFS=$tab read -r suite input name reference budget; do
        [ "$input" = corpus ] || [ "$1" = "$first_path" ] || continue
        file=
        [ "$input" != corpus ] || [ ! -d "$corpus" ] || file=${1##*/}
        printf '%s\n' "run $run of $runs: $suite, ${file:-$input}, $name" >&2
        sample_row "$suite" "$input" "$name" "$reference" "$budget" "$file" "$1"
    done <"$scratch/rows"
}

# Each run takes a file through all rows, so that a drift in the machine's speed touches them alike.
sample_all() {
    echo suite input name reference budget_kib file input_bytes bytes \
        encode_cpu encode_wall encode_kib decode_cpu decode_wall decode_kib | tr ' ' '\t'
    first_path=$(head -n 1 "$scratch/files")
    run=1
    while [ "$run" -le "$runs" ]; do
        while IFS= read -r path; do
            sample_file "$path"
        done <"$scratch/files"
        run=$((run + 1))
    done
}

runs=${RUNS:-3}
results=${RESULTS:-bench-results}
[ -n "${CORPUS-}" ] || usage
[ "$runs" -ge 1 ] 2>/dev/null || usage
corpus=$(absolute_path "${CORPUS%/}")

# The peers take options from these variables, and bsc its number of threads.
unset GZIP BZIP BZIP2 LBZIP2 XZ_DEFAULTS XZ_OPT
export OMP_NUM_THREADS=1 LC_ALL=C PATH="$PWD:$PWD/tests/bench:$PWD/tests/peers:$PWD/tests/archive:$PATH"

make_scratch
list_files >"$scratch/files"
[ -s "$scratch/files" ] || fail "$corpus: not a file or a folder of files, or empty"
select_rows >"$scratch/rows"
[ -s "$scratch/rows" ] || fail "no row is selected"

mkdir -p "$results"
rm -f "$results/medians.tsv"
sample_all >"$results/samples.tsv"
awk -f "$here/medians.awk" "$results/samples.tsv" >"$scratch/medians"
awk -f "$here/totals.awk" "$scratch/medians" >"$results/medians.tsv"
awk -f "$here/plot.awk" "$results/medians.tsv" >"$results/levels.svg"

printf '\n%s, medians of %s; %s\n' "${corpus##*/}" "$runs" "$(uname -sm)"
awk -f "$here/report.awk" "$results/medians.tsv"
printf '\nSaved in %s\n' "$(absolute_path "$results")"
awk -f "$here/budgets.awk" "$results/samples.tsv" >&2 || fail "a memory budget was passed"
