# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=sh
# The inputs that suites.txt names. Each function is given the corpus and prints the input.

input_corpus() {
    cat "$1"
}

input_twice() {
    cat "$1" "$1"
}

input_random() {
    head -c $(($(wc -c <"$1"))) /dev/urandom
}

input_1k() {
    head -c 1024 "$1"
}

input_4m() {
    head -c 4000000 "$1"
}
