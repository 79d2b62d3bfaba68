/* SPDX-License-Identifier: BSD-2-Clause */
/* The arithmetic method of docs/spec/methods.md, and its coder. */
#include "reference.h"

static void shift_in(struct arithmetic *coder)
{
    coder->code <<= 8;
    if (coder->message.at < coder->message.end)
        coder->code |= *take(&coder->message, 1);
    else
        require(++coder->past_end <= 6, "a payload ends too soon");
}

void arithmetic_start(struct arithmetic *coder, struct input message)
{
    *coder = (struct arithmetic){.message = message, .range = (uint64_t)1 << 48};
    for (int i = 0; i < 6; i++)
        shift_in(coder);
}

static uint32_t sum(const uint32_t *counts, unsigned symbols)
{
    uint32_t total = 0;

    for (unsigned i = 0; i < symbols; i++)
        total += counts[i];
    return total;
}

unsigned arithmetic_symbol(struct arithmetic *coder, const uint32_t *counts, unsigned symbols)
{
    uint32_t total = sum(counts, symbols);

    require(total > 0, "no counts");

    uint64_t unit = coder->range / total, target = coder->code / unit, before = 0;
    unsigned symbol = 0;

    require(target < total, "the code is beyond the counts");
    while (before + counts[symbol] <= target)
        before += counts[symbol++];
    coder->code -= unit * before;
    coder->range = unit * counts[symbol];
    while (coder->range <= (uint64_t)1 << 40) {
        coder->range <<= 8;
        shift_in(coder);
    }
    return symbol;
}

void count_symbol(uint32_t *counts, unsigned symbols, unsigned symbol, uint32_t gain,
                  uint32_t limit)
{
    counts[symbol] += gain;
    if (sum(counts, symbols) <= limit)
        return;
    for (unsigned i = 0; i < symbols; i++)
        counts[i] = (counts[i] + 1) / 2;
}

void decode_arithmetic(struct input in, uint8_t *block, size_t n)
{
    struct arithmetic coder;
    uint32_t counts[256];

    for (int byte = 0; byte < 256; byte++)
        counts[byte] = 1;
    arithmetic_start(&coder, in);
    for (size_t i = 0; i < n; i++) {
        block[i] = (uint8_t)arithmetic_symbol(&coder, counts, 256);
        count_symbol(counts, 256, block[i], 32, 1 << 19);
    }
}
