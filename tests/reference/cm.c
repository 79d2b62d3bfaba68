/* SPDX-License-Identifier: BSD-2-Clause */
/* The cm method of docs/spec/models.md. */
#include "reference.h"

#include <stdlib.h>

#define K UINT64_C(0x9E3779B185EBCA87)

enum {
    INPUTS = 5,
    FIRST_HASHED_INPUT = 3,
    PREFIXES = 17,
    VIEWS = 48,
    STATES = 32
};

struct context {
    int16_t weights[16]; /* by node */
    uint16_t check, count;
};

struct key_entry {
    uint32_t position, tag;
};

struct model {
    struct zp zp;
    const uint8_t *block;
    size_t p;

    size_t distance, length;
    unsigned misses, guess;
    int key_bits;
    struct key_entry *long_keys, *short_keys;

    int hits_by_length[16 * 8], hits_by_order_1[1 << 12], hits_by_order_4[1 << 15];

    struct context by_byte_4_back[4][VIEWS], by_byte_before[256][PREFIXES], by_guess[STATES][VIEWS];
    int context_bits;
    struct context *hashed;
};

static unsigned byte_back(const struct model *model, size_t distance)
{
    return distance <= model->p ? model->block[model->p - distance] : 0;
}

/* The eight bytes that end `gap` bytes before the position, so h0 has a gap of 0. */
static uint64_t history(const struct model *model, size_t gap)
{
    uint64_t h = 0;

    for (size_t i = 8; i >= 1; i--)
        h = h << 8 | byte_back(model, gap + i);
    return h;
}

static size_t hash_64(uint64_t x, int bits)
{
    return (size_t)(x * K >> (64 - bits));
}

static int decide(struct model *model, int q)
{
    return zp_decide(&model->zp, (uint32_t)(2 * q));
}

static int learned(int weight, int bit, int q, int rate)
{
    return clamp_16(weight + scale(32767 * bit - q, rate));
}

/* The match */

static int miss_count(const struct model *model)
{
    int m = 0;

    for (int i = 0; i < 16; i++)
        m += (int)(model->misses >> i & 1);
    return m;
}

static void try_position(struct model *model, size_t c)
{
    size_t a = 0;

    if (c < 24)
        return;
    while (a < 24 && model->block[c - 1 - a] == model->block[model->p - 1 - a])
        a++;
    if (a > model->length && a >= (miss_count(model) <= 2 ? 12U : 4U)) {
        model->distance = model->p - c;
        model->length = a;
        model->misses = (unsigned)(UINT64_C(0xFFFF) << a & 0xFFFF);
    }
}

static void look_up(struct model *model, struct key_entry *table, uint64_t key)
{
    struct key_entry *entry = &table[hash_64(key, model->key_bits)];
    unsigned tag = key * K >> 36 & 15;

    if (entry->tag == tag)
        try_position(model, entry->position);
    *entry = (struct key_entry){(uint32_t)model->p, tag};
}

static void look_up_keys(struct model *model)
{
    uint64_t h0 = history(model, 1), h1 = history(model, 9), h2 = history(model, 17);

    look_up(model, model->long_keys, (h0 * K + h1) * K + h2);
    look_up(model, model->short_keys, h0 << 32);
}

/* The hit decision */

static bool decide_hit(struct model *model)
{
    static const int rates[3] = {300, 800, 3000};
    int l = model->length < 1023 ? (int)model->length : 1023, w = floor_log2((size_t)l);
    uint64_t x = history(model, 0) << 8 | model->guess;
    int *weights[3] = {
        &model->hits_by_length[(2 * (w - 2) + (l >> (w - 1) & 1)) * 8 +
                               clamp(miss_count(model), 0, 7)],
        &model->hits_by_order_1[hash_64(x << 48, 12)],
        &model->hits_by_order_4[hash_64(x << 24, 15)],
    };
    int q = squash(clamp_16(8192 + *weights[0] + *weights[1] + *weights[2]));
    int bit = decide(model, q);

    for (int i = 0; i < 3; i++)
        *weights[i] = learned(*weights[i], bit, q, rates[i]);
    return bit;
}

/* Nibbles */

static unsigned view(unsigned g, unsigned prefix)
{
    return prefix == 0 ? g / 16 : prefix == g / 16 + 1 ? 16 + g % 16 : 31 + prefix;
}

static int state(const struct model *model)
{
    if (model->length >= 4)
        return 28 + clamp(floor_log2(model->length) - 2, 0, 3);
    return (int)model->length * 7 + clamp(miss_count(model) / 2, 0, 6);
}

/* Finds each input's entry, and takes its copy. */
static void choose_contexts(struct model *model, unsigned prefix, struct context *entries[INPUTS],
                            struct context copies[INPUTS])
{
    entries[0] = &model->by_byte_4_back[model->p % 4][view(byte_back(model, 4), prefix)];
    entries[1] = &model->by_byte_before[byte_back(model, 1)][prefix];
    entries[2] = &model->by_guess[state(model)][view(model->guess, prefix)];
    for (int i = 0; i < FIRST_HASHED_INPUT; i++)
        copies[i] = *entries[i];
    for (unsigned i = FIRST_HASHED_INPUT, o = 2; i < INPUTS; i++, o++) {
        uint64_t y = history(model, 0) % ((uint64_t)1 << 8 * o);
        uint64_t z = (y << 8 | o << 5 | prefix) * K;
        uint16_t check = z >> 36 & 0x7FF;

        entries[i] = &model->hashed[z >> (64 - model->context_bits)];
        copies[i] = entries[i]->check == check ? *entries[i] : (struct context){.check = check};
    }
}

static unsigned decode_nibble(struct model *model, unsigned prefix)
{
    static const int fixed_rates[FIRST_HASHED_INPUT] = {400, 800, 500};
    static const int rates_by_count[16] = {6300, 4740, 3800, 3180, 2730, 2400, 2140, 1930,
                                           1760, 1620, 1500, 1400, 1310, 1230, 1160, 1100};
    struct context *entries[INPUTS], copies[INPUTS];
    unsigned node = 1;

    choose_contexts(model, prefix, entries, copies);
    while (node < 16) {
        int sum = 0;

        for (int i = 0; i < INPUTS; i++)
            sum = clamp_16(sum + copies[i].weights[node]);

        int q = squash(sum), bit = decide(model, q);

        for (int i = 0; i < INPUTS; i++) {
            int rate = i < FIRST_HASHED_INPUT ? fixed_rates[i] : rates_by_count[copies[i].count];

            copies[i].weights[node] = (int16_t)learned(copies[i].weights[node], bit, q, rate);
        }
        node = 2 * node + (unsigned)bit;
    }
    for (int i = 0; i < INPUTS; i++) {
        if (copies[i].count < 15)
            copies[i].count++;
        *entries[i] = copies[i];
    }
    return node - 16;
}

/* Bytes */

static uint8_t decode_byte(struct model *model)
{
    if (model->p > 0)
        look_up_keys(model);
    model->guess = model->distance > 0 ? byte_back(model, model->distance) : 0;

    unsigned byte = model->guess;

    if (model->length < 4 || !decide_hit(model)) {
        unsigned high = decode_nibble(model, 0);

        byte = 16 * high + decode_nibble(model, high + 1);
    }
    model->length = byte == model->guess ? model->length + 1 : 0;
    model->misses = (model->misses << 1 | (byte != model->guess)) & 0xFFFF;
    return (uint8_t)byte;
}

void decode_cm(struct input in, uint8_t *block, size_t n)
{
    require(*take(&in, 1) == 0, "a newer decoder is needed");

    struct model *model = zeroed(1, sizeof *model);
    int s = ceil_log2(n - n / 4);

    model->block = block;
    model->misses = 0xFFFF;
    model->context_bits = s <= 18 ? clamp(s - 1, 4, 13) : clamp(s - 5, 14, 17);
    model->key_bits = clamp(s - 3, 8, 21);
    model->hashed = zeroed((size_t)1 << model->context_bits, sizeof *model->hashed);
    model->long_keys = zeroed((size_t)1 << model->key_bits, sizeof *model->long_keys);
    model->short_keys = zeroed((size_t)1 << model->key_bits, sizeof *model->short_keys);
    trace_number("cm, bits of hashed contexts", (uint64_t)model->context_bits);
    zp_start(&model->zp, in);
    for (; model->p < n; model->p++)
        block[model->p] = decode_byte(model);
    free(model->short_keys);
    free(model->long_keys);
    free(model->hashed);
    free(model);
}
