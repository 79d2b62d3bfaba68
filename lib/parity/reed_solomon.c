/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Encoding by the additive FFT of Lin, Chung and Han (2014).
 *
 * Each chunk of data is the values of a polynomial of low degree at the chunk's points. An inverse
 * FFT gives its coefficients. The parity is the values of the sum of these polynomials at the first
 * points, which one FFT gives. So a byte costs chunk_bits / 2 multiplications, however much parity
 * is kept, and only one chunk is in memory at a time.
 *
 * The points below 2^l are closed under addition. So W_l, the polynomial that vanishes on just
 * those, is linear. The FFT halves a range of points by W_l, scaled to be 1 at the point 2^l.
 */

#include "parity/reed_solomon.h"

void zpz_rs_init_tables(struct zpz_rs_tables *tables)
{
    const struct zpz_field *field = &tables->field;
    uint16_t values[FIELD_BITS]; /* Of W_l. */

    zpz_field_init(&tables->field);
    for (unsigned bit = 0; bit < FIELD_BITS; bit++)
        values[bit] = (uint16_t)(1U << bit);
    for (unsigned level = 0; level < CHUNK_BITS_MAX; level++) {
        uint16_t scale = values[level];

        for (unsigned bit = 0; bit < FIELD_BITS; bit++) {
            tables->twiddles[level][bit] = field_divide(field, values[bit], scale);
            values[bit] = field_multiply(field, values[bit], values[bit] ^ scale);
        }
    }
}

static unsigned twiddle_at(const struct zpz_rs_code *code, unsigned level, size_t point)
{
    unsigned sum = 0;

    for (; point != 0; point &= point - 1)
        sum ^= code->tables->twiddles[level][trailing_zeros(point)];
    return sum;
}

/* Both directions work depth first, which keeps the lower levels in the cache. */

/* NOLINTNEXTLINE(misc-no-recursion): once for each level. */
static void evaluate(const struct zpz_rs_code *code, uint8_t *shards, unsigned levels, size_t point)
{
    if (levels-- == 0)
        return;

    size_t half = code->shard_size << levels;

    code->kernel->butterfly(shards, shards + half, half, twiddle_at(code, levels, point));
    evaluate(code, shards, levels, point);
    evaluate(code, shards + half, levels, point + ((size_t)1 << levels));
}

/* NOLINTNEXTLINE(misc-no-recursion): once for each level. */
static void interpolate(const struct zpz_rs_code *code, uint8_t *shards, unsigned levels,
                        size_t point)
{
    if (levels-- == 0)
        return;

    size_t half = code->shard_size << levels;

    interpolate(code, shards, levels, point);
    interpolate(code, shards + half, levels, point + ((size_t)1 << levels));
    code->kernel->inverse_butterfly(shards, shards + half, half, twiddle_at(code, levels, point));
}

void zpz_rs_add_chunk(const struct zpz_rs_code *code, uint8_t *chunk, size_t number, uint8_t *sum)
{
    size_t size = code->shard_size << code->chunk_bits;

    interpolate(code, chunk, code->chunk_bits, (number + 1) << code->chunk_bits);
    if (number == 0)
        memcpy(sum, chunk, size);
    else
        code->kernel->add(sum, chunk, size);
}

void zpz_rs_finish(const struct zpz_rs_code *code, uint8_t *sum)
{
    evaluate(code, sum, code->chunk_bits, 0);
}
