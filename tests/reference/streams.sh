# shellcheck shell=sh
# SPDX-License-Identifier: BSD-2-Clause
# Streams that zpz does not write, built field by field from docs/spec/container.md.

marker() {
    bytes 143 250 240 218
}

# number SIZE VALUE: little-endian.
number() {
    for place in $(seq 0 $(($1 - 1))); do
        bytes $(($2 >> 8 * place & 255))
    done
}

varint() {
    rest=$1
    while [ "$rest" -ge 128 ]; do
        bytes $((rest & 127 | 128))
        rest=$((rest >> 7))
    done
    bytes "$rest"
}

# crc: of standard input, in decimal.
crc() {
    register=$((0xFFFFFFFF))
    for byte in $(od -An -v -tu1); do
        register=$((register ^ byte))
        for _ in 1 2 3 4 5 6 7 8; do
            register=$((register >> 1 ^ (register & 1) * 0x82F63B78))
        done
    done
    echo $((register ^ 0xFFFFFFFF))
}

# with_check BIT_15: standard input, and its check.
with_check() {
    tee checked
    number 2 $(($(crc <checked) & 0x7FFF | $1 << 15))
}

# extended_stream KIND OFFSET DATA_CRC EXTRA_WORKING_SIZE FEATURE_BYTE...: "hi" in version 3, as
# it is, in a block with an extended head. The checks and the other CRCs are right.
extended_stream() {
    { marker && bytes 0 3 24; } | with_check 0 >header
    {
        marker && bytes 128 "$1" "$2" 2 2
        number 4 "$3" && varint "$4" && (shift 4 && bytes $# "$@")
    } | with_check 0 >block
    printf hi >>block
    number 4 "$({ number 8 "$2" && cat block && printf hi; } | crc)" >block_crc
    cat header block block_crc | tee records
    {
        marker && bytes 31 2 && varint "$(size records)"
        number 4 "$(cat header block_crc | crc)"
    } | with_check 1
}
