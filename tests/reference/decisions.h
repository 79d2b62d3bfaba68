/* SPDX-License-Identifier: BSD-2-Clause */
/* The coder that the copy list and the method deflate share. A fresh model is all 0. */
#ifndef DECISIONS_H
#define DECISIONS_H

#include "reference.h"

struct context {
    int change; /* of `p`, since it was 4096 */
    int uses;
};

struct number_model {
    struct context groups[5], widths[6][8], leading[48][8];
};

bool bit(struct zp *zp, struct context *context);
unsigned unary(struct zp *zp, struct context *steps, unsigned most);
unsigned tree(struct zp *zp, struct context *nodes, unsigned depth);
uint64_t number(struct zp *zp, struct number_model *model);

#endif
