/* SPDX-License-Identifier: BSD-2-Clause */
/* The huffman and shannon-fano methods of docs/spec/methods.md. */
#include "reference.h"

enum {
    CHUNK = 131072
};

void add_codeword(struct code *code, uint8_t byte, unsigned length)
{
    require(length >= 1 && length <= LONGEST_CODEWORD, "bad code length");
    code->bytes[length][code->counts[length]++] = byte;
    code->filled += 1u << (LONGEST_CODEWORD - length);
    require(code->filled <= 1u << LONGEST_CODEWORD, "the lengths overfill the code");
}

static void read_code(struct input *in, struct code *code)
{
    struct bits bits = {*in, 0};
    bool occurs[256];

    for (int byte = 0; byte < 256; byte++)
        occurs[byte] = take_bits(&bits, 1);
    for (int byte = 0; byte < 256; byte++) {
        if (occurs[byte])
            add_codeword(code, (uint8_t)byte, take_bits(&bits, 4));
    }
    skip_bits(in, bits.taken);
}

static uint8_t take_byte(struct bits *bits, const struct code *code)
{
    unsigned word = 0, first = 0; /* the first word of this length */

    for (int length = 1; length <= LONGEST_CODEWORD; length++) {
        word = 2 * word + take_bits(bits, 1);
        if (word - first < code->counts[length])
            return code->bytes[length][word - first];
        first = 2 * (first + code->counts[length]);
    }
    fail("a word is not in the code");
}

void decode_quarters(struct input in, const struct code *code, const uint64_t ends[4],
                     uint8_t *bytes, size_t size)
{
    struct bits bits = {in, 0};

    for (size_t quarter = 0, i = 0; quarter < 4; quarter++) {
        for (; i < (quarter < 3 ? size / 4 * (quarter + 1) : size); i++)
            bytes[i] = take_byte(&bits, code);
        require(bits.taken == ends[quarter], "bad end of a quarter");
    }
}

static void decode_chunk(struct input *in, uint8_t *chunk, size_t size)
{
    struct code code = {0};
    uint64_t ends[4];

    read_code(in, &code);
    for (size_t quarter = 0; quarter < 4; quarter++)
        ends[quarter] = take_number(in, 3);
    decode_quarters(*in, &code, ends, chunk, size);
    skip_bits(in, ends[3]);
}

void decode_huffman(struct input in, uint8_t *block, size_t n)
{
    for (size_t done = 0; done < n; done += CHUNK)
        decode_chunk(&in, block + done, n - done < CHUNK ? n - done : CHUNK);
    require(in.at == in.end, "the payload goes on after the last chunk");
}
