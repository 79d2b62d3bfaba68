/* SPDX-License-Identifier: BSD-2-Clause */
/* The adaptive codes of docs/spec/lz77.md, which lpc uses too. */
#include "reference.h"

static uint32_t slice_start(const struct zp *zp, const int *shares, unsigned i)
{
    uint32_t half = zp->range / 2;

    return i == 16 ? half : (((half - 16) * (uint32_t)shares[i] + 0x4000) >> 15) + i;
}

unsigned take_slice(struct zp *zp, const int shares[SHARES])
{
    unsigned s = 0;

    while (s < 15 && slice_start(zp, shares, s + 1) <= zp->code / 2)
        s++;
    zp_take_slice(zp, slice_start(zp, shares, s), slice_start(zp, shares, s + 1));
    return s;
}

void adapt_shares(int shares[SHARES], unsigned symbol, int rate)
{
    for (unsigned i = 0; i < 16; i++)
        shares[i] += floor_shift(((i > symbol ? 32767 : 0) - shares[i]) * rate + 0x4000, 15);
}

unsigned take_adaptive_symbol(struct zp *zp, int shares[SHARES], int rate)
{
    unsigned s = take_slice(zp, shares);

    adapt_shares(shares, s, rate);
    return s;
}

static uint32_t take_piece(struct zp *zp, unsigned b)
{
    uint32_t unit = zp->range / 2 >> b, v = zp->code / 2 / unit;

    require(v >> b == 0, "no value of a raw number has this slice");
    zp_take_slice(zp, v * unit, (v + 1) * unit);
    return v;
}

uint32_t take_adaptive_raw_number(struct zp *zp, unsigned width)
{
    uint32_t number = 0;

    while (width > 0) {
        unsigned b = width < 10 ? width : 10;

        number = number << b | take_piece(zp, b);
        width -= b;
    }
    return number;
}
