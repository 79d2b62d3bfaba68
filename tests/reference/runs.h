/* SPDX-License-Identifier: BSD-2-Clause */
/* What the models of docs/spec/bwt.md have in common. */
#ifndef RUNS_H
#define RUNS_H

#include "reference.h"

enum {
    RANK,
    LENGTH,
    KINDS
};

struct runs {
    uint8_t mtf_list[256];
    uint8_t *transform;
    size_t done, k;
};

/* runs.c */
void put_run(struct runs *r, int rank, int length);
void adjust_weight(int16_t *v, int error, int rate, int decay);

/* runs_slices.c: `in` starts after the first MTF list. */
void decode_slices(struct input in, unsigned model, struct runs *r);

#endif
