/* SPDX-License-Identifier: BSD-2-Clause */
/* A plain decoder written from the docs alone, sharing no code with the library, to prove them. */
#ifndef REFERENCE_H
#define REFERENCE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The bytes not yet read. */
struct input {
    const uint8_t *at, *end;
};

struct zp {
    struct input message;
    uint32_t range, code;
    unsigned byte, bits_left;
};

/* main.c: each of these ends the program if it cannot do its work. */
_Noreturn void fail(const char *message);
void *zeroed(size_t count, size_t size);
const uint8_t *take(struct input *in, uint64_t size);
uint64_t take_number(struct input *in, unsigned size);
uint64_t take_varint(struct input *in);

static inline void require(bool rule, const char *message)
{
    if (!rule)
        fail(message);
}

/* bwt.c */
void decode_bwt(struct input in, uint8_t *block, size_t n);

/* runs.c: `in` starts at the size of the first queue. */
void decode_runs(struct input in, unsigned model, uint8_t *transform, size_t k);

/* zp.c */
void zp_start(struct zp *zp, struct input message);
int zp_decide(struct zp *zp, uint32_t probability);

#endif
