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

/* The contexts of the adaptive codes have this many shares, one for each symbol. */
enum {
    SHARES = 16
};

/* At most one of these is set, and none if no chain is open. */
struct chain {
    struct zp_model *zp;
    struct lz77_model *lz77;
};

struct copy {
    uint64_t literals, length, source;
};

/* The literals from `from` up to `to`, with no copy among them. `position` counts copies too. */
struct stretch {
    size_t from, to, position;
};

/* A block has one more stretch than it has copies. Some may be empty. */
struct stretches {
    struct stretch *list;
    size_t count;
};

/* The last `size` literals of a stream, of `position` in all. `size` is 0 if it has no window. */
struct ring {
    uint8_t *bytes;
    uint64_t size, position;
};

/* The fields that a block in the window adds to its head. */
struct window_head {
    uint64_t size_code, tag, position, copy_count, copied_size, list_size, list_crc, copy_sum;
    bool has_copy_sum;
    uint64_t reference_size, reference_crc; /* 0 without that feature */
};

/* A region that is being built: its bytes start at `from` in the method's data. */
struct region {
    uint8_t *bytes;
    size_t from, size, filled;
    struct input *streams;
    size_t stream_count;
    struct input parameters;
    struct stretches stretches; /* of the whole block */
};

/* main.c: with -t, names a feature on stderr, the first time that it is met. */
void trace(const char *feature);
void trace_number(const char *feature, uint64_t number);

/* input.c: each of these ends the program if it cannot do its work. */
_Noreturn void fail(const char *message);
void *zeroed(size_t count, size_t size);
const uint8_t *take(struct input *in, uint64_t size);
struct input take_input(struct input *in, uint64_t size);
uint64_t take_number(struct input *in, unsigned size);
uint64_t take_varint(struct input *in);
unsigned take_bits(struct bits *in, unsigned count); /* high first */
unsigned take_low_bits_first(struct bits *in, unsigned count);
void skip_bits(struct input *in, uint64_t count); /* and the padding after them */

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
int64_t floor_shift_64(int64_t x, int bits);
int64_t as_signed(uint64_t x, int bits); /* its low bits, at most 32 */
int clamp(int x, int least, int most);
int clamp_16(int x);
int ceil_log2(size_t n);
int floor_log2(size_t n); /* -1 for 0 */
uint32_t hash(uint32_t key, int bits);
uint32_t add_crc(uint32_t crc, const uint8_t *bytes, size_t size);
uint32_t add_number_to_crc(uint32_t crc, uint64_t number, unsigned size);
uint32_t adler_32(struct input in);
uint32_t get_word(const uint8_t *bytes); /* little-endian */
void put_word(uint8_t *bytes, uint32_t word);

/* container.c: `dictionary` and `reference` may be NULL. */
void decode_file(struct input in, const struct input *dictionary, const struct input *reference);

/* chain.c */
bool can_be_chained(unsigned method);
bool is_open(struct chain chain);
struct chain open_chain(unsigned method);
void learn_in_chain(struct chain chain, struct input data);
void decode_in_chain(struct chain chain, struct input in, uint8_t *block, size_t n);
void close_chain(struct chain *chain);

/* tar.c: `section` has at least 6 bytes. `block` is the `size` bytes of data from `offset` on. */
void apply_tar_section(struct input section, size_t table_size, uint8_t *block, uint64_t offset,
                       size_t size);

/* window.c: `copies` has one entry for each copy that the head counts. */
void open_window(struct ring *ring, unsigned size_code);
void check_copies(const struct ring *ring, const struct window_head *head, uint64_t offset,
                  const struct copy *copies, size_t literal_count);
struct stretches find_stretches(const struct copy *copies, size_t count, size_t literal_count);
void fill_block(struct ring *ring, const struct window_head *head, const struct copy *copies,
                const struct input *reference, struct input literals, uint8_t *block);

/* copies.c: the list must have `count` copies. */
void decode_copies(struct input in, uint64_t decoded_size, uint64_t position, struct copy *copies,
                   size_t count);

/* methods.c: decode_method() takes a block outside a chain, by any method but `stored`. */
bool is_known_method(unsigned version, uint64_t method);
void decode_method(unsigned version, unsigned method, struct input in, uint8_t *block, size_t n,
                   struct stretches stretches, uint64_t extra_working_size);

/* zp.c */
void zp_start(struct zp *zp, struct input message);
int zp_decide(struct zp *zp, uint32_t probability);
int zp_pass_through(struct zp *zp);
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

/* bcj.c */
void unfilter_arm64(uint8_t *block, struct stretch stretch);
void unfilter_x86(uint8_t *block, struct stretch stretch);

/* huffman.c: words are added in the order of their bytes. `ends` counts bits of `in`. */
void add_codeword(struct code *code, uint8_t byte, unsigned length);
void decode_quarters(struct input in, const struct code *code, const uint64_t ends[4],
                     uint8_t *bytes, size_t size);

/* runs.c: `in` starts at the size of the first MTF list. */
void decode_runs(struct input in, unsigned model, uint8_t *transform, size_t k);
int scale(int x, int r);
int squash(int logit);

/* zp_method.c: a model for a chain, which free() releases. */
struct zp_model *open_zp_chain(void);
void decode_in_zp_chain(struct zp_model *model, struct input in, uint8_t *block, size_t n);
void learn_in_zp_chain(struct zp_model *model, struct input data);

/* lz77_window.c: a match copies from the distance at the front of the repeats. */
struct window empty_window(uint8_t *bytes, size_t end);
size_t left_in_block(const struct window *window);
uint8_t expected_byte(const struct window *window);
void add_literals(struct window *window, const uint8_t *literals, uint64_t count);
void name_repeat(struct window *window, unsigned place);
void name_new_distance(struct window *window, uint64_t distance);
void add_match(struct window *window, uint64_t length);

/* lz77_sections.c */
void decode_lz77_sections(struct input in, uint8_t *block, size_t n, struct stretches stretches);

/* lz77_adaptive.c: take_slice() reads a symbol and leaves its shares as they are. */
unsigned take_slice(struct zp *zp, const int shares[SHARES]);
void adapt_shares(int shares[SHARES], unsigned symbol, int rate);
unsigned take_adaptive_symbol(struct zp *zp, int shares[SHARES], int rate);
uint32_t take_adaptive_raw_number(struct zp *zp, unsigned width);

/* lz77.c: a model for a chain, which free() releases. */
struct lz77_model *open_lz77_chain(bool adaptive);
void decode_in_lz77_chain(struct lz77_model *model, struct input in, uint8_t *block, size_t n);
void learn_in_lz77_chain(struct lz77_model *model, struct input data);

/* regions.c */
void add_to_region(struct region *region, const uint8_t *bytes, uint64_t count);

/* regions_code.c, regions_records.c, regions_lines.c and regions_cells.c: each fills a region. */
void build_x86(struct region *region);
void build_arm64(struct region *region);
void build_arm(struct region *region);
void build_thumb(struct region *region);
void build_riscv(struct region *region);
void build_templates(struct region *region);
void build_records(struct region *region);
void build_lines(struct region *region);
void build_columns(struct region *region);
void build_keys(struct region *region);

/* regions_numbers.c */
void print_numbers(struct input in, uint8_t *stream, size_t size);

/* The methods: each turns a payload into the `n` bytes of a block that is all 0 before. */
void decode_bwt(struct input in, uint8_t *block, size_t n, unsigned version);
void decode_lzw(struct input in, uint8_t *block, size_t n);
void decode_zp(struct input in, uint8_t *block, size_t n);
void decode_huffman(struct input in, uint8_t *block, size_t n);
void decode_adaptive_huffman(struct input in, uint8_t *block, size_t n);
void decode_arithmetic(struct input in, uint8_t *block, size_t n);
void decode_rle(struct input in, uint8_t *block, size_t n);
void decode_bilevel(struct input in, uint8_t *block, size_t n);
void decode_bilevel_counts(struct input in, uint8_t *block, size_t n);
void decode_lz77(struct input in, uint8_t *block, size_t n, struct stretches stretches);
void decode_lz77_zp(struct input in, uint8_t *block, size_t n);
void decode_lz77_opt(struct input in, uint8_t *block, size_t n);
void decode_lz77_opt_zp(struct input in, uint8_t *block, size_t n);
void decode_cm(struct input in, uint8_t *block, size_t n);
void decode_lpc(struct input in, uint8_t *block, size_t n, unsigned version);
void decode_predicted(struct input in, uint8_t *block, size_t n); /* model 0 of lpc */
void decode_regions(struct input in, uint8_t *block, size_t n, struct stretches stretches,
                    unsigned version);
void decode_deflate(struct input in, uint8_t *block, size_t n, uint64_t extra_working_size,
                    unsigned version);

#endif
