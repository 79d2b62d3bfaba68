/* SPDX-License-Identifier: BSD-2-Clause */

/* Writes deflate streams with the second decoder's prediction, which chooses as zlib does. */

#include "packer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../lib/support/rng.h"
#include "../reference/deflate.h"

enum {
    RUN_SYMBOLS = 19
};

struct packer {
    struct fragment f;
    struct rng rng;
    bool strays;
};

static const size_t matchers[][SETTINGS] = {
    [MATCH_AS_LEVEL_6] = {3, 15, 258, 32505, 4096, 3, 8, 16, 128, 128},
    [MATCH_AS_LEVEL_1] = {3, 15, 4, 32505, 32768, 3, 4, 0, 8, 4},
    [MATCH_AS_LEVEL_9] = {3, 15, 258, 32505, 4096, 3, 32, 258, 258, 4096},
    [MATCH_FOUR_BYTES] = {4, 15, 258, 32505, 4096, 4, 8, 16, 128, 128},
    [MATCH_NOTHING] = {3, 15, 258, 0, 0, 3, 0, 0, 0, 0},
};

/* The second decoder's files call these four. Its own input.c clashes with the tests' support. */
_Noreturn void fail(const char *message)
{
    fprintf(stderr, "generate: %s\n", message);
    exit(EXIT_FAILURE);
}

void *zeroed(size_t count, size_t size)
{
    void *memory = calloc(count, size);
    require(memory != NULL, "out of memory");
    return memory;
}

void trace(const char *feature)
{
    (void)feature;
}

void trace_number(const char *feature, uint64_t number)
{
    (void)feature;
    (void)number;
}

/* The oldest match that is as long. */
static size_t farthest_distance(const struct fragment *f, size_t size)
{
    size_t distance = smaller(f->position, FARTHEST);
    while (memcmp(f->data + f->position - distance, f->data + f->position, size) != 0)
        distance--;
    return distance;
}

static struct token next_token(struct packer *p)
{
    struct token longest, token = predict(&p->f, &longest);
    if (!p->strays || !is_match(longest))
        return token;
    if (token.length == LONGEST_MATCH && rng_below(&p->rng, 2))
        token.length++;
    switch (rng_below(&p->rng, 200)) {
    case 0:
        return literal_at(&p->f, p->f.position);
    case 1:
        longest.length = 3 + rng_below(&p->rng, longest.length - 2);
        return longest;
    case 2:
        longest.distance = farthest_distance(&p->f, longest.length);
        return longest;
    default:
        return token;
    }
}

static void make_code(struct packer *p, size_t *counts, unsigned symbols, unsigned limit,
                      struct codewords *code)
{
    uint8_t lengths[FIRST_SYMBOLS];
    for (size_t i = 0; p->strays && i < symbols; i++)
        counts[i] += counts[i] > 0 ? 30 : 0; /* A flatter code has more runs. */
    predict_lengths(counts, symbols, limit, lengths);
    assign_codewords(code, lengths, symbols);
}

static void put_spelling(struct packer *p, const struct codewords *code, struct spelling spelling)
{
    put_symbol(&p->f.bits, code, spelling.symbol);
    put_bits(&p->f.bits, spelling.extra, spelling.extra_bits);
}

/* Returns the number of runs. */
static size_t find_runs(struct packer *p, const uint8_t *lengths, size_t count,
                        struct spelling *runs)
{
    size_t run_count = 0;
    for (unsigned i = 0, size; i < count; i += size) {
        size_t most = lengths[i] == 0 ? 138 : 6;
        if (p->strays)
            most = 1 + rng_below(&p->rng, smaller(most, 24));
        for (size = 1; size < most && i + size < count && lengths[i + size] == lengths[i];)
            size++;
        if (size >= 3 && lengths[i] == 0) {
            runs[run_count++] = size >= 11 ? (struct spelling){18, size - 11, 7}
                                           : (struct spelling){17, size - 3, 3};
        } else if (size >= 3 && i > 0 && lengths[i - 1] == lengths[i]) {
            runs[run_count++] = (struct spelling){16, size - 3, 2};
        } else {
            runs[run_count++] = (struct spelling){lengths[i], 0, 0};
            size = 1;
        }
    }
    return run_count;
}

static size_t listed(const struct packer *p, const uint8_t *lengths, size_t least, size_t most)
{
    while (!p->strays && most > least && lengths[most - 1] == 0)
        most--;
    return most;
}

static void put_header(struct packer *p)
{
    static const uint8_t order[RUN_SYMBOLS] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                               11, 4,  12, 3, 13, 2, 14, 1, 15};
    size_t first_size = listed(p, p->f.first_code.lengths, 257, 286);
    size_t second_size = listed(p, p->f.second_code.lengths, 1, 30);
    struct spelling runs[BOTH_SYMBOLS];
    size_t run_count = find_runs(p, p->f.first_code.lengths, first_size, runs);
    run_count += find_runs(p, p->f.second_code.lengths, second_size, runs + run_count);

    size_t counts[RUN_SYMBOLS] = {0};
    struct codewords code;
    uint8_t ordered[RUN_SYMBOLS];
    for (size_t i = 0; i < run_count; i++)
        counts[runs[i].symbol]++;
    make_code(p, counts, RUN_SYMBOLS, 7, &code);
    for (size_t i = 0; i < RUN_SYMBOLS; i++)
        ordered[i] = code.lengths[order[i]];

    size_t ordered_size = listed(p, ordered, 4, RUN_SYMBOLS);
    put_bits(&p->f.bits, first_size - 257, 5);
    put_bits(&p->f.bits, second_size - 1, 5);
    put_bits(&p->f.bits, ordered_size - 4, 4);
    for (size_t i = 0; i < ordered_size; i++)
        put_bits(&p->f.bits, ordered[i], 3);
    for (size_t i = 0; i < run_count; i++)
        put_spelling(p, &code, runs[i]);
}

static void make_dynamic_codes(struct packer *p, const struct token *tokens, size_t count)
{
    size_t first[FIRST_SYMBOLS] = {[END_OF_BLOCK] = 1}, second[SECOND_SYMBOLS] = {0};
    for (size_t i = 0; i < count; i++) {
        first[spell_first(tokens[i]).symbol]++;
        if (is_match(tokens[i]))
            second[spell_second(tokens[i]).symbol]++;
    }
    make_code(p, first, FIRST_SYMBOLS, 15, &p->f.first_code);
    make_code(p, second, SECOND_SYMBOLS, 15, &p->f.second_code);
}

static void align(struct packer *p)
{
    while (p->f.bits.count % 8 != 0)
        put_bits(&p->f.bits, p->strays, 1);
}

static void put_stored_block(struct packer *p, size_t most)
{
    size_t size = smaller(most, p->f.size - p->f.position);
    put_bits(&p->f.bits, p->f.position + size == p->f.size, 3);
    align(p);
    put_bits(&p->f.bits, size, 16);
    put_bits(&p->f.bits, ~size, 16);
    for (size_t i = 0; i < size; i++) {
        put_bits(&p->f.bits, p->f.data[p->f.position], 8);
        pass_token(&p->f, literal_at(&p->f, p->f.position));
    }
}

static void put_coded_block(struct packer *p, size_t most, bool is_dynamic)
{
    struct token *tokens = zeroed(most, sizeof *tokens);
    size_t count = 0;
    for (; count < most && p->f.position < p->f.size; count++) {
        tokens[count] = next_token(p);
        pass_token(&p->f, tokens[count]);
    }
    put_bits(&p->f.bits, p->f.position == p->f.size, 1);
    put_bits(&p->f.bits, is_dynamic ? 2 : 1, 2);
    if (is_dynamic) {
        make_dynamic_codes(p, tokens, count);
        put_header(p);
    } else {
        use_fixed_codes(&p->f);
    }
    for (size_t i = 0; i < count; i++) {
        put_spelling(p, &p->f.first_code, spell_first(tokens[i]));
        if (is_match(tokens[i]))
            put_spelling(p, &p->f.second_code, spell_second(tokens[i]));
    }
    put_symbol(&p->f.bits, &p->f.first_code, END_OF_BLOCK);
    free(tokens);
}

struct bytes pack_as_zlib(struct bytes plain, struct packing how)
{
    struct bytes packed = bytes_new(2 * plain.size + 1000);
    struct packer p = {
        .f = {.data = plain.data,
              .size = plain.size,
              .settings = matchers[how.matcher],
              .bits = {packed.data, packed.size, 0}},
        .strays = how.strays,
    };
    put_bits(&p.f.bits, 0x9C78, 16);
    open_chains(&p.f);
    for (size_t i = 0; p.f.position < plain.size; i++) {
        char type = how.types[i % strlen(how.types)];
        if (type == 's' || type == 'e')
            put_stored_block(&p, type == 's' ? how.block_tokens : 0);
        else
            put_coded_block(&p, how.block_tokens, type == 'd');
    }
    close_chains(&p.f);
    align(&p);

    uint32_t sum = adler_32((struct input){plain.data, plain.data + plain.size});
    for (int shift = 24; shift >= 0; shift -= 8)
        put_bits(&p.f.bits, sum >> shift, 8);
    packed.size = (size_t)(p.f.bits.count / 8);
    return packed;
}
