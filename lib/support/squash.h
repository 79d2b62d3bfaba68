/* SPDX-License-Identifier: BSD-2-Clause */

/* Turns a logit into a probability, along a quartic curve that is close to the logistic one. */

#ifndef ZPZ_SUPPORT_SQUASH_H
#define ZPZ_SUPPORT_SQUASH_H

#include "support/system/compiler.h"

#define SQUASH_LEAST 8

/* From a 16-bit sum, in which 4096 is about one nat, to a probability in units of 1 / 32768. */
static ALWAYS_INLINE int squash(int sum)
{
    uint32_t rest = 0xFFFF - 2 * (uint32_t)(sum < 0 ? ~sum : sum);
    uint32_t square = rest * rest >> 16;
    int tail = (int)(square * square >> 18);

    tail = tail < SQUASH_LEAST ? SQUASH_LEAST : tail;
    return sum < 0 ? tail : 0x7FFF - tail;
}

#endif
