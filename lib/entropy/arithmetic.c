/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A range coder (Martin, 1979), which is arithmetic coding that renormalises a byte at a time, with
 * an adaptive table of symbol counts.
 *
 * Each symbol narrows an interval in proportion to its count, and the message is a number within
 * the final interval. The state has 48 bits and the range stays above 2^40, so little is lost by
 * rounding range / total down. The whole output is in memory, so a carry is propagated straight
 * into the bytes already written. Counts are halved when their total passes a limit.
 */

#include "entropy/arithmetic.h"

#include <string.h>

#define STATE_BYTES 6
#define RANGE_MAX   (UINT64_C(1) << 48)
#define RANGE_MIN   (UINT64_C(1) << 40)

/* Sums by group shorten the search for a symbol. */
#define GROUP_SIZE 16U

/* Counts */

static void sum_counts(zpz_counts *counts)
{
    memset(counts->of_group, 0, sizeof counts->of_group);
    counts->total = 0;
    for (size_t symbol = 0; symbol < ZPZ_COUNTS_SYMBOLS_MAX; symbol++) {
        counts->of_group[symbol / GROUP_SIZE] += counts->of_symbol[symbol];
        counts->total += counts->of_symbol[symbol];
    }
}

zpz_status zpz_counts_init(zpz_counts *counts, unsigned symbol_count, const uint32_t *first_counts,
                           uint32_t increment, uint32_t limit)
{
    uint64_t total = 0;

    *counts = (zpz_counts){.increment = increment, .limit = limit};
    if (symbol_count > ZPZ_COUNTS_SYMBOLS_MAX || limit > ZPZ_COUNTS_TOTAL_MAX ||
        increment > limit / 2)
        return ZPZ_E_USAGE;
    for (unsigned symbol = 0; symbol < symbol_count; symbol++)
        total += counts->of_symbol[symbol] = first_counts == NULL ? 1 : first_counts[symbol];
    if (total == 0 || total > limit)
        return ZPZ_E_USAGE;
    sum_counts(counts);
    return ZPZ_OK;
}

static void count_symbol(zpz_counts *counts, unsigned symbol)
{
    counts->of_symbol[symbol] += counts->increment;
    counts->of_group[symbol / GROUP_SIZE] += counts->increment;
    counts->total += counts->increment;
    if (counts->total <= counts->limit)
        return;
    for (size_t other = 0; other < ZPZ_COUNTS_SYMBOLS_MAX; other++)
        counts->of_symbol[other] -= counts->of_symbol[other] / 2;
    sum_counts(counts);
}

/* Encoding */

struct zpz_arithmetic_coder zpz_arithmetic_start_encoding(uint8_t *output, size_t capacity)
{
    struct zpz_arithmetic_coder coder = {.range = RANGE_MAX, .size = capacity};

    coder.output = output;
    return coder;
}

static void propagate_carry(struct zpz_arithmetic_coder *coder)
{
    if (coder->value < RANGE_MAX)
        return;
    coder->value -= RANGE_MAX;
    for (size_t at = coder->position; at > 0 && at <= coder->size && ++coder->output[at - 1] == 0;)
        at--;
}

static void put_byte(struct zpz_arithmetic_coder *coder)
{
    if (coder->position < coder->size)
        coder->output[coder->position] = (uint8_t)(coder->value / RANGE_MIN);
    coder->position++;
    coder->value = coder->value % RANGE_MIN << 8;
}

void zpz_arithmetic_put(struct zpz_arithmetic_coder *coder, zpz_counts *counts, unsigned symbol)
{
    uint64_t unit = coder->range / counts->total;
    uint32_t start = 0;

    for (unsigned group = 0; group < symbol / GROUP_SIZE; group++)
        start += counts->of_group[group];
    for (unsigned other = symbol - symbol % GROUP_SIZE; other < symbol; other++)
        start += counts->of_symbol[other];
    coder->value += unit * start;
    coder->range = unit * counts->of_symbol[symbol];
    propagate_carry(coder);
    for (; coder->range <= RANGE_MIN; coder->range <<= 8)
        put_byte(coder);
    count_symbol(counts, symbol);
}

/*
 * Ends with the value in the interval that has the most trailing zeros, which a decoder supplies.
 */
size_t zpz_arithmetic_finish(struct zpz_arithmetic_coder *coder)
{
    uint64_t grain = RANGE_MAX;

    while ((-coder->value & (grain - 1)) >= coder->range)
        grain /= 2;
    coder->value += -coder->value & (grain - 1);
    propagate_carry(coder);
    if (coder->value != 0)
        put_byte(coder);
    return coder->position;
}

/* Decoding */

static void take_byte(struct zpz_arithmetic_coder *coder)
{
    coder->value =
        coder->value << 8 | (coder->position < coder->size ? coder->input[coder->position] : 0);
    coder->position++;
}

struct zpz_arithmetic_coder zpz_arithmetic_start_decoding(const uint8_t *input, size_t size)
{
    struct zpz_arithmetic_coder coder = {.range = RANGE_MAX, .input = input, .size = size};

    for (int i = 0; i < STATE_BYTES; i++)
        take_byte(&coder);
    return coder;
}

int zpz_arithmetic_get(struct zpz_arithmetic_coder *coder, zpz_counts *counts)
{
    uint64_t unit = coder->range / counts->total;
    uint64_t target = coder->value / unit;
    uint64_t start = 0;
    unsigned symbol = 0;

    if (target >= counts->total)
        return ZPZ_E_DATA;
    for (; start + counts->of_group[symbol / GROUP_SIZE] <= target; symbol += GROUP_SIZE)
        start += counts->of_group[symbol / GROUP_SIZE];
    for (; start + counts->of_symbol[symbol] <= target; symbol++)
        start += counts->of_symbol[symbol];
    coder->value -= unit * start;
    for (coder->range = unit * counts->of_symbol[symbol]; coder->range <= RANGE_MIN;
         coder->range <<= 8)
        take_byte(coder);
    count_symbol(counts, symbol);
    return coder->position - STATE_BYTES > coder->size ? ZPZ_E_TRUNCATED : (int)symbol;
}

/* Whole messages */

static bool can_end_by(const zpz_counts *counts, int terminator)
{
    return counts->total > 0 &&
           (terminator == ZPZ_NO_TERMINATOR ||
            ((unsigned)terminator < ZPZ_COUNTS_SYMBOLS_MAX && counts->of_symbol[terminator] > 0));
}

zpz_status zpz_arithmetic_encode(zpz_counts *counts, int terminator, const uint8_t *symbols,
                                 size_t count, uint8_t *output, size_t *size)
{
    struct zpz_arithmetic_coder coder = zpz_arithmetic_start_encoding(output, *size);

    if (!can_end_by(counts, terminator))
        return ZPZ_E_USAGE;
    for (size_t i = 0; i < count; i++) {
        if (counts->of_symbol[symbols[i]] == 0 || symbols[i] == terminator)
            return ZPZ_E_USAGE;
        zpz_arithmetic_put(&coder, counts, symbols[i]);
    }
    if (terminator != ZPZ_NO_TERMINATOR)
        zpz_arithmetic_put(&coder, counts, (unsigned)terminator);
    *size = zpz_arithmetic_finish(&coder);
    return *size > coder.size ? ZPZ_E_LIMIT : ZPZ_OK;
}

zpz_status zpz_arithmetic_decode(zpz_counts *counts, int terminator, const uint8_t *input,
                                 size_t size, uint8_t *symbols, size_t *count)
{
    struct zpz_arithmetic_coder coder = zpz_arithmetic_start_decoding(input, size);
    const size_t capacity = *count;

    if (!can_end_by(counts, terminator))
        return ZPZ_E_USAGE;
    for (*count = 0; *count < capacity || terminator != ZPZ_NO_TERMINATOR;) {
        int symbol = zpz_arithmetic_get(&coder, counts);

        if (symbol < 0)
            return (zpz_status)symbol;
        if (symbol == terminator)
            break;
        if (symbol > UINT8_MAX || *count == capacity)
            return symbol > UINT8_MAX ? ZPZ_E_DATA : ZPZ_E_LIMIT;
        symbols[(*count)++] = (uint8_t)symbol;
    }
    return ZPZ_OK;
}
