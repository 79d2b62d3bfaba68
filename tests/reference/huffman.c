/* SPDX-License-Identifier: BSD-2-Clause */
/* The huffman and shannon-fano methods of docs/spec/methods.md. */
#include "reference.h"

enum {
    SECTION = 131072,
    LONGEST = 12
};

/* The bytes whose words have each length, in order. */
struct code {
    unsigned counts[LONGEST + 1];
    uint8_t bytes[LONGEST + 1][256];
};

static void read_code(struct input *in, struct code *code)
{
    struct bits bits = {*in, 0};
    bool occurs[256];
    unsigned filled = 0;

    for (int byte = 0; byte < 256; byte++)
        occurs[byte] = take_bits(&bits, 1);
    for (int byte = 0; byte < 256; byte++) {
        if (!occurs[byte])
            continue;

        unsigned length = take_bits(&bits, 4);

        require(length >= 1 && length <= LONGEST, "bad code length");
        code->bytes[length][code->counts[length]++] = (uint8_t)byte;
        filled += 1u << (LONGEST - length);
    }
    require(filled <= 1u << LONGEST, "the lengths overfill the code");
    skip_bits(in, bits.taken);
}

static uint8_t take_byte(struct bits *bits, const struct code *code)
{
    unsigned word = 0, first = 0; /* the first word of this length */

    for (int length = 1; length <= LONGEST; length++) {
        word = 2 * word + take_bits(bits, 1);
        if (word - first < code->counts[length])
            return code->bytes[length][word - first];
        first = 2 * (first + code->counts[length]);
    }
    fail("a word is not in the code");
}

static void decode_section(struct input *in, uint8_t *section, size_t size)
{
    struct code code = {0};
    uint64_t ends[4];

    read_code(in, &code);
    for (size_t quarter = 0; quarter < 4; quarter++)
        ends[quarter] = take_number(in, 3);

    struct bits bits = {*in, 0};

    for (size_t quarter = 0, i = 0; quarter < 4; quarter++) {
        for (; i < (quarter < 3 ? size / 4 * (quarter + 1) : size); i++)
            section[i] = take_byte(&bits, &code);
        require(bits.taken == ends[quarter], "bad end of a quarter");
    }
    skip_bits(in, bits.taken);
}

void decode_huffman(struct input in, uint8_t *block, size_t n)
{
    for (size_t done = 0; done < n; done += SECTION)
        decode_section(&in, block + done, n - done < SECTION ? n - done : SECTION);
    require(in.at == in.end, "the payload goes on after the last section");
}
