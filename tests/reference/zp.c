/* SPDX-License-Identifier: BSD-2-Clause */
/* The part of docs/zp.md that the bwt method needs: decisions from a probability. */
#include "reference.h"

static void take_bit(struct zp *zp)
{
    if (zp->bits_left == 0) {
        zp->byte = zp->message.at < zp->message.end ? *zp->message.at++ : 0xFF;
        zp->bits_left = 8;
    }
    zp->bits_left--;
    zp->code = 2 * zp->code + (zp->byte >> zp->bits_left & 1);
}

void zp_start(struct zp *zp, struct input message)
{
    *zp = (struct zp){.message = message, .range = 0x10000};
    for (int i = 0; i < 16; i++)
        take_bit(zp);
}

int zp_decide(struct zp *zp, uint32_t probability)
{
    uint32_t part = zp->range * probability >> 16;
    bool inside = zp->code < part;

    if (inside) {
        zp->range = part;
    } else {
        zp->range -= part;
        zp->code -= part;
    }
    while (zp->range <= 0x8000) {
        zp->range *= 2;
        take_bit(zp);
    }
    return inside;
}
