/* SPDX-License-Identifier: BSD-2-Clause */
/* The bits, codewords and symbols of RFC 1951. */
#include "deflate.h"

enum {
    LONGEST_WORD = 15
};

void put_bits(struct packed *out, size_t value, unsigned count)
{
    for (unsigned i = 0; i < count; i++, out->count++) {
        require(out->count / 8 < out->room, "the output of deflate is too long");
        out->bytes[out->count / 8] |= (uint8_t)((value >> i & 1) << out->count % 8);
    }
}

void pad(struct packed *out, size_t value)
{
    unsigned count = (unsigned)((8 - out->count % 8) % 8);

    require(value >> count == 0, "the padding does not fit");
    if (value != 0)
        trace("deflate, padding that is not 0");
    put_bits(out, value, count);
}

void assign_codewords(struct codewords *code, const uint8_t *lengths, size_t count)
{
    unsigned word = 0, sum = 0;

    *code = (struct codewords){0};
    for (unsigned length = 1; length <= LONGEST_WORD; length++) {
        word *= 2;
        for (size_t symbol = 0; symbol < count; symbol++) {
            if (lengths[symbol] == length) {
                code->lengths[symbol] = lengths[symbol];
                code->words[symbol] = word++;
                sum += length;
            }
        }
    }
    require(word == 1U << LONGEST_WORD || sum <= 1, "a code of deflate is not complete");
}

void put_symbol(struct packed *out, const struct codewords *code, unsigned symbol)
{
    require(code->lengths[symbol] > 0, "a symbol has no codeword");
    for (unsigned i = code->lengths[symbol]; i-- > 0;)
        put_bits(out, code->words[symbol] >> i, 1);
}

/* The first 2 * `group` symbols have no extra bits, and each further group has one more. */
static struct spelling spell(size_t value, unsigned first_symbol, unsigned group)
{
    struct spelling s = {first_symbol, (unsigned)value, 0};

    while (s.extra >= 1U << s.extra_bits) {
        s.extra -= 1U << s.extra_bits;
        s.symbol++;
        if (s.symbol - first_symbol >= 2 * group)
            s.extra_bits = (s.symbol - first_symbol) / group - 1;
    }
    return s;
}

struct spelling spell_first(struct token token)
{
    if (!is_match(token))
        return (struct spelling){token.literal, 0, 0};
    if (token.length == LONGEST_MATCH)
        return (struct spelling){285, 0, 0};
    return spell(token_size(token) - 3, END_OF_BLOCK + 1, 4);
}

struct spelling spell_second(struct token match)
{
    return spell(match.distance - 1, 0, 2);
}

void use_lengths(struct fragment *f, const uint8_t lengths[BOTH_SYMBOLS])
{
    assign_codewords(&f->first_code, lengths, FIRST_SYMBOLS);
    assign_codewords(&f->second_code, lengths + FIRST_SYMBOLS, SECOND_SYMBOLS);
}

void use_fixed_codes(struct fragment *f)
{
    uint8_t lengths[BOTH_SYMBOLS];

    for (size_t i = 0; i < BOTH_SYMBOLS; i++)
        lengths[i] = i < 144 ? 8 : i < 256 ? 9 : i < 280 ? 7 : i < FIRST_SYMBOLS ? 8 : 5;
    use_lengths(f, lengths);
}
