# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=sh
# What the project's scripts share. Sourced, not run.

fail() {
    printf '%s: %s\n' "${0##*/}" "$*" >&2
    exit 1
}

processor_count() {
    nproc 2>/dev/null || getconf _NPROCESSORS_ONLN 2>/dev/null || echo 1
}

absolute_path() {
    case $1 in
    /*) printf '%s\n' "$1" ;;
    *) printf '%s\n' "$PWD/$1" ;;
    esac
}

# Sets $scratch to a new folder that goes away however the script ends.
make_scratch() {
    scratch=$(mktemp -d "$(absolute_path "${TMPDIR:-/tmp}")/zpz.XXXXXXXX")
    trap 'chmod -R u+rwx "$scratch"; rm -rf "$scratch"' EXIT
    trap 'exit 1' HUP INT PIPE TERM
}
