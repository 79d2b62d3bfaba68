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

enum {
    LONGEST_CODEWORD = 12
};

/* A canonical code: the bytes whose words have each length, in order. */
struct code {
    unsigned counts[LONGEST_CODEWORD + 1];
    uint8_t bytes[LONGEST_CODEWORD + 1][256];
    unsigned filled; /* in words of the greatest length */
};

/* What the LZ77 methods have decoded. The block that is being decoded ends at `end`. */
struct window {
    uint8_t *bytes;
    size_t position, end;
    uint64_t repeats[3];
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
int floor_log2(size_t n); /* -1 for 0 */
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
void zp_take_slice(struct zp *zp, uint32_t start, uint32_t end);

/* zp_states.c */
extern const struct zp_state zp_states[251];

/* arithmetic.c */
void arithmetic_start(struct arithmetic *coder, struct input message);
unsigned arithmetic_symbol(struct arithmetic *coder, const uint32_t *counts, unsigned symbols);
void count_symbol(uint32_t *counts, unsigned symbols, unsigned symbol, uint32_t gain,
                  uint32_t limit);

/* bcj.c: each works on the stretch of the block from `from` up to `to`. */
void unfilter_arm64(uint8_t *block, size_t from, size_t to);
void unfilter_x86(uint8_t *block, size_t from, size_t to);

/* huffman.c: words are added in the order of their bytes. `ends` counts bits of `in`. */
void add_codeword(struct code *code, uint8_t byte, unsigned length);
void decode_quarters(struct input in, const struct code *code, const uint64_t ends[4],
                     uint8_t *bytes, size_t size);

/* runs.c: `in` starts at the size of the first MTF list. */
void decode_runs(struct input in, unsigned model, uint8_t *transform, size_t k);

/* zp_method.c: a model for a chain, which free() releases. */
struct zp_model *open_zp_chain(void);
void decode_in_zp_chain(struct zp_model *model, struct input in, uint8_t *block, size_t n);
void learn_in_zp_chain(struct zp_model *model, struct input data);

/* lz77_window.c: a match copies from the distance at the front of the repeats. */
struct window empty_window(uint8_t *bytes, size_t end);
size_t left_in_block(const struct window *window);
void add_literals(struct window *window, const uint8_t *literals, uint64_t count);
void name_repeat(struct window *window, unsigned place);
void name_new_distance(struct window *window, uint64_t distance);
void add_match(struct window *window, uint64_t length);

/* lz77_sections.c */
void decode_lz77_sections(struct input in, uint8_t *block, size_t n);

/* lz77.c: a model for a chain, which free() releases. */
struct lz77_model *open_lz77_chain(bool adaptive);
void decode_in_lz77_chain(struct lz77_model *model, struct input in, uint8_t *block, size_t n);
void learn_in_lz77_chain(struct lz77_model *model, struct input data);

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
void decode_lz77(struct input in, uint8_t *block, size_t n);
void decode_lz77_zp(struct input in, uint8_t *block, size_t n);

#endif
