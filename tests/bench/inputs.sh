# SPDX-License-Identifier: BSD-2-Clause
# shellcheck shell=sh
# The inputs that suites.txt names. Each function is given the corpus and prints the input.
# Of a folder, input_corpus is given each file in turn, and the others all files joined.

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

input_12m() {
    head -c 12000000 "$1"
}

input_4mib() {
    head -c 4194304 "$1"
}

# The data of input_4m, as the program in the name deflates it.
input_by_python3() {
    input_4m "$1" | python3 -c 'import sys, zlib
sys.stdout.buffer.write(zlib.compress(sys.stdin.buffer.read()))'
}

input_by_gzip() {
    input_4m "$1" | gzip
}

input_by_node() {
    input_4m "$1" | node -e 'process.stdin.pipe(require("zlib").createGzip()).pipe(process.stdout)'
}

input_by_libdeflate_gzip() {
    input_4m "$1" | libdeflate-gzip
}

input_by_7zz() {
    input_4m "$1" | 7zz a -tgzip -si -so unused.gz
}

input_by_zopfli() {
    input_4m "$1" >"${scratch:?}/plain"
    zopfli -c "$scratch/plain"
}

# repeat: 32 MB of what comes on standard input, over and over.
repeat() {
    cat >"${scratch:?}/unit"
    while [ "$(wc -c <"$scratch/unit")" -lt 32000000 ]; do
        cat "$scratch/unit" "$scratch/unit" >"$scratch/doubled"
        mv "$scratch/doubled" "$scratch/unit"
    done
    head -c 32000000 "$scratch/unit"
}

input_zeros() {
    head -c 32000000 /dev/zero
}

input_period_7() {
    printf abcdefg | repeat
}

input_period_50k() {
    head -c 50021 /dev/urandom | repeat
}

input_copies() {
    head -c 1500007 "$1" | repeat
}

# The long-match pre-pass removes nearly all of a Fibonacci word, so little of it is sorted.
input_fibonacci() {
    awk 'BEGIN {
        for (word = "a"; length(word) < 32000000; word = longer) {
            longer = word (shorter == "" ? "b" : shorter)
            shorter = word
        }
        printf "%s", substr(word, 1, 32000000)
    }'
}

# A letter in every 300 or so is changed, which leaves the matches too short for the pre-pass.
input_mutated() {
    input_fibonacci | fold -w 600 | awk '{
        seed = (seed * 75 + 74) % 65537
        at = seed % 300 + 1
        printf "%sc%sc", substr($0, 1, at - 1), substr($0, at + 1, length($0) - at - 1)
    }'
}

# Short tables of random digits, each of another shape. Each gets a trial, and gains little by it.
input_false_tables() {
    awk 'function next_random() { return seed = (seed * 69069 + 1) % 4294967296 }
    BEGIN {
        for (table = 0; table < 2500; table++) {
            separator = substr(",;|\t", table % 4 + 1, 1)
            columns = 2 + table % 27
            for (cell = 1; cell <= int(1500 / columns) * columns; cell++)
                printf "%d%s", next_random() / 4294968, (cell % columns ? separator : "\n")
        }
    }'
}

# The pre-pass leaves the Thue-Morse word whole, so this input does measure the suffix sorter.
input_thue_morse() {
    awk 'BEGIN {
        complement = "b"
        for (word = "a"; length(word) < 32000000; word = longer) {
            longer = word complement
            complement = complement word
        }
        printf "%s", substr(word, 1, 32000000)
    }'
}

# A corpus that is no image gives a blank page.
input_page() {
    if [ "$(head -c 2 "$1")" = P4 ]; then
        # With the header that JBIG-KIT's decoder writes, so that its round trip is exact.
        pbmtojbg "$1" 2>/dev/null | jbgtopbm 2>/dev/null || cat "$1"
    else
        printf 'P4\n%10d\n%10d\n' 1728 2376
        head -c $((216 * 2376)) /dev/zero
    fi
}
