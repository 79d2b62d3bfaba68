# shellcheck shell=sh
# SPDX-License-Identifier: BSD-2-Clause
# Shared by the tests against other people's programs and data.

# shellcheck source=tests/cli/harness.sh
. "${abs_top_srcdir:?}/tests/cli/harness.sh"

PATH=${abs_top_builddir:?}/tests/peers:$abs_top_builddir/docs/examples:$PATH

require_data() {
    if [ ! -d "${ZPZ_TEST_DATA-}" ]; then
        echo 'this test needs ZPZ_TEST_DATA; see docs/testing.md'
        exit 77
    fi
}

# unpack NAME: extracts one of the data's archives here.
unpack() {
    tar -xf "$ZPZ_TEST_DATA/$1.tar.xz"
}

at_most() {
    [ "$1" -le "$2" ] || fail "$1 is above $2"
}

# unique_pairs SIZE [ALPHABET]: no two bytes in a row occur twice, so each byte is one LZW code.
unique_pairs() {
    awk -v alphabet="${2:-256}" 'BEGIN {
        for (i = 0; i < alphabet; i++) {
            printf "%c", i
            for (j = i + 1; j < alphabet; j++)
                printf "%c%c", i, j
        }
    }' >"$scratch/pairs"
    head -c "$1" "$scratch/pairs"
}

# around NUMBER...: each, and its neighbours.
around() {
    for middle; do
        seq $((middle - 3)) $((middle + 3))
    done
}

# The code counts at which a table of up to 12 bits widens or is cleared, and then widens again.
image_lengths() {
    seq 1 4
    around 254 766 1790 3836 4090
}

# Some of everything, long enough to fill any table several times.
mixture() {
    words 100000
    noise 150000
    zeros 300000
    cat "$abs_top_srcdir"/docs/*.md "$abs_top_srcdir"/docs/spec/*.md
}
