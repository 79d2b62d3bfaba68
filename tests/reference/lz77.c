/* SPDX-License-Identifier: BSD-2-Clause */
/* The symbols and chains of docs/spec/lz77.md. */
#include "reference.h"

#include <stdlib.h>
#include <string.h>

/* Contexts */
enum {
    LOW_NIBBLES = 8,
    FIRST_COUNT = 136,
    COUNT_AFTER_REPEAT = 137,
    COUNT_AFTER_NEW_DISTANCE = 138,
    COUNT_GROUPS = 139,
    DISTANCE_AFTER_LITERALS = 143,
    DISTANCE_AFTER_MATCH = 144,
    FIRST_DISTANCE = 145,
    LENGTHS = 146,
    LENGTH_GROUPS = 150,
    LATE_SHIFT = 18,
    CONTEXTS = 172
};
enum {
    LATE_POSITION = 4096,
    LARGEST_WITHOUT_SECTIONS = 4096,
    CHAIN_WINDOW = 589824
};

#define LIST(...)                                                                                  \
    {                                                                                              \
        __VA_ARGS__                                                                                \
    }
#define CONTEXT(shares, codewords) {LIST shares, LIST codewords},

static const struct {
    int shares[SHARES];
    unsigned codewords[16];
} table[] = {
#include "../../lib/lz77/contexts.inc"
};

_Static_assert(sizeof table / sizeof *table == CONTEXTS, "one entry for each context");

struct lz77_model {
    struct window window;
    bool adaptive;
    bool late;        /* the block started at LATE_POSITION or after */
    struct bits bits; /* for fixed codes */
    struct zp zp;     /* for adaptive codes, like the next two */
    int shares[CONTEXTS][SHARES];
    uint64_t sequences;
    uint8_t chain_bytes[];
};

/* Fixed codes */

static unsigned take_fixed_symbol(struct bits *bits, unsigned context)
{
    /* The table's codes are complete, so some word matches. */
    for (unsigned word = 1;;) {
        word = 2 * word + take_bits(bits, 1);
        for (unsigned s = 0; s < 16; s++) {
            if (table[context].codewords[s] == word)
                return s;
        }
    }
}

/* Symbols */

static unsigned take_symbol(struct lz77_model *model, unsigned context)
{
    int rate = model->sequences <= 32 ? 1364 : model->sequences <= 512 ? 682 : 341;

    if (model->late && context >= FIRST_COUNT)
        context += LATE_SHIFT;
    return model->adaptive ? take_adaptive_symbol(&model->zp, model->shares[context], rate)
                           : take_fixed_symbol(&model->bits, context);
}

static uint32_t take_raw_number(struct lz77_model *model, unsigned width)
{
    return model->adaptive ? take_adaptive_raw_number(&model->zp, width)
                           : take_bits(&model->bits, width);
}

static size_t take_coded_number(struct lz77_model *model, unsigned context, unsigned groups,
                                size_t to_end_of_block)
{
    unsigned s = take_symbol(model, context);

    if (s < 10)
        return s;
    if (s < 14)
        return 10 + 16 * (s - 10) + take_symbol(model, groups + s - 10);
    if (s == 15)
        return to_end_of_block;

    unsigned w = take_raw_number(model, 5);

    require(w <= 28, "a number is too wide");
    return 73 + ((size_t)1 << w) + take_raw_number(model, w);
}

static unsigned class_of(uint8_t byte)
{
    if (byte == '\t' || byte == ' ')
        return 1;
    if (byte < 0x20 || byte == 0x7F)
        return 0;
    if (byte >= '0' && byte <= '9')
        return 3;
    if (byte >= 'A' && byte <= 'Z')
        return 4;
    if (byte >= 'a' && byte <= 'z')
        return strchr("aeiou", byte) ? 5 : 6;
    return byte < 0x80 ? 2 : 7;
}

static void decode_literal(struct lz77_model *model)
{
    struct window *window = &model->window;
    unsigned c = window->position > 0 ? class_of(window->bytes[window->position - 1]) : 0;
    unsigned h = take_symbol(model, c);
    uint8_t byte = (uint8_t)(16 * h + take_symbol(model, LOW_NIBBLES + 16 * c + h));

    add_literals(window, &byte, 1);
}

/* Returns the distance's symbol. */
static unsigned read_distance(struct lz77_model *model, unsigned context)
{
    struct window *window = &model->window;
    unsigned s = take_symbol(model, context);

    if (s < 3) {
        name_repeat(window, s);
        return s;
    }

    int w = floor_log2(window->position) - ((int)s - 3);

    require(w >= 0, "a distance has a negative width");
    if (s < 15)
        name_new_distance(window, ((uint64_t)1 << w) + take_raw_number(model, (unsigned)w));
    else
        name_new_distance(window, take_raw_number(model, (unsigned)w + 1));
    return s;
}

/* Returns the context of the next number of literals. */
static unsigned decode_match(struct lz77_model *model, unsigned distance_context)
{
    size_t left = left_in_block(&model->window);

    require(left >= 2, "no room for a match");

    unsigned s = read_distance(model, distance_context);
    unsigned context = LENGTHS + (s <= 2 ? 0 : s <= 5 ? 1 : s <= 9 ? 2 : 3);

    add_match(&model->window, 2 + take_coded_number(model, context, LENGTH_GROUPS, left - 2));
    return s < 3 ? COUNT_AFTER_REPEAT : COUNT_AFTER_NEW_DISTANCE;
}

static void decode_sequences(struct lz77_model *model)
{
    const struct window *window = &model->window;

    for (unsigned context = FIRST_COUNT; left_in_block(window) > 0;) {
        model->sequences++;

        size_t count = take_coded_number(model, context, COUNT_GROUPS, left_in_block(window));

        for (size_t i = 0; i < count; i++)
            decode_literal(model);
        if (left_in_block(window) == 0)
            return;
        context = decode_match(model, count > 0                ? DISTANCE_AFTER_LITERALS
                                      : context == FIRST_COUNT ? FIRST_DISTANCE
                                                               : DISTANCE_AFTER_MATCH);
    }
}

static void decode_symbols(struct lz77_model *model, struct input in)
{
    model->late = model->window.position >= LATE_POSITION;
    if (model->adaptive) {
        zp_start(&model->zp, in);
        decode_sequences(model);
    } else {
        model->bits = (struct bits){in, 0};
        decode_sequences(model);
        skip_bits(&in, model->bits.taken);
        require(in.at == in.end, "the payload goes on after the last symbol");
    }
}

static struct lz77_model *new_model(bool adaptive, size_t chain_bytes)
{
    struct lz77_model *model = zeroed(1, sizeof *model + chain_bytes);

    model->adaptive = adaptive;
    for (unsigned context = 0; context < CONTEXTS; context++)
        memcpy(model->shares[context], table[context].shares, sizeof table[context].shares);
    return model;
}

/* Chains */

struct lz77_model *open_lz77_chain(bool adaptive)
{
    struct lz77_model *model = new_model(adaptive, CHAIN_WINDOW);

    model->window = empty_window(model->chain_bytes, 0);
    return model;
}

static void start_block(struct window *window, size_t n)
{
    require(n <= CHAIN_WINDOW - window->position, "a chain exceeds its window");
    window->end = window->position + n;
}

void decode_in_lz77_chain(struct lz77_model *model, struct input in, uint8_t *block, size_t n)
{
    start_block(&model->window, n);
    decode_symbols(model, in);
    memcpy(block, model->window.bytes + model->window.end - n, n);
}

void learn_in_lz77_chain(struct lz77_model *model, struct input data)
{
    start_block(&model->window, size_of(data));
    add_literals(&model->window, data.at, size_of(data));
}

/* Blocks outside a chain */

static void decode_alone(bool adaptive, struct input in, uint8_t *block, size_t n)
{
    struct lz77_model *model = new_model(adaptive, 0);

    model->window = empty_window(block, n);
    decode_symbols(model, in);
    free(model);
}

void decode_lz77(struct input in, uint8_t *block, size_t n, struct stretches stretches)
{
    if (n > LARGEST_WITHOUT_SECTIONS)
        decode_lz77_sections(in, block, n, stretches);
    else
        decode_alone(false, in, block, n);
}

void decode_lz77_zp(struct input in, uint8_t *block, size_t n)
{
    decode_alone(true, in, block, n);
}
