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

/* The bits of `bytes`, of which `taken` have been read. */
struct bits {
    struct input bytes;
    uint64_t taken;
};

struct zp {
    struct bits message;
    uint32_t range, code;
    uint64_t past_end; /* bits */
};

struct zp_state {
    uint16_t step, threshold;
    uint8_t after_mps, after_lps;
};

struct arithmetic {
    struct input message;
    uint64_t range, code;
    unsigned past_end; /* bytes */
};

/* input.c: each of these ends the program if it cannot do its work. */
_Noreturn void fail(const char *message);
void *zeroed(size_t count, size_t size);
const uint8_t *take(struct input *in, uint64_t size);
uint64_t take_number(struct input *in, unsigned size);
uint64_t take_varint(struct input *in);
unsigned take_bits(struct bits *in, unsigned count); /* high first */
void skip_bits(struct input *in, uint64_t count);    /* and the padding after them */

static inline void require(bool rule, const char *message)
{
    if (!rule)
        fail(message);
}

static inline size_t size_of(struct input in)
{
    return (size_t)(in.end - in.at);
}

/* numbers.c */
int floor_shift(int x, int bits);
int clamp(int x, int least, int most);
int ceil_log2(size_t n);
uint32_t hash(uint32_t key, int bits);
uint32_t add_crc(uint32_t crc, const uint8_t *bytes, size_t size);
uint32_t adler_32(struct input in);

/* container.c: `dictionary` may be NULL. */
void decode_file(struct input in, const struct input *dictionary);

/* zp.c */
void zp_start(struct zp *zp, struct input message);
int zp_decide(struct zp *zp, uint32_t probability);
int zp_adaptive(struct zp *zp, uint8_t *context);
void zp_learn(struct zp *zp, uint8_t *context, int bit);

/* zp_states.c */
extern const struct zp_state zp_states[251];

/* arithmetic.c */
void arithmetic_start(struct arithmetic *coder, struct input message);
unsigned arithmetic_symbol(struct arithmetic *coder, const uint32_t *counts, unsigned symbols);
void count_symbol(uint32_t *counts, unsigned symbols, unsigned symbol, uint32_t gain,
                  uint32_t limit);

/* runs.c: `in` starts at the size of the first MTF list. */
void decode_runs(struct input in, unsigned model, uint8_t *transform, size_t k);

/* zp_method.c: a model for a chain, which free() releases. */
struct zp_model *open_chain(void);
void decode_in_chain(struct zp_model *model, struct input in, uint8_t *block, size_t n);
void learn_in_chain(struct zp_model *model, struct input data);

/* The methods: each turns a payload into the `n` bytes of a block that is all 0 before. */
void decode_bwt(struct input in, uint8_t *block, size_t n);
void decode_lzw(struct input in, uint8_t *block, size_t n);
void decode_zp(struct input in, uint8_t *block, size_t n);
void decode_huffman(struct input in, uint8_t *block, size_t n);
void decode_adaptive_huffman(struct input in, uint8_t *block, size_t n);
void decode_arithmetic(struct input in, uint8_t *block, size_t n);
void decode_rle(struct input in, uint8_t *block, size_t n);
void decode_bilevel(struct input in, uint8_t *block, size_t n);
void decode_bilevel_counts(struct input in, uint8_t *block, size_t n);

#endif
