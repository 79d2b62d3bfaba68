/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Makes lib/lz77/contexts.inc from sample files:  train_lz77 FILE... >contexts.inc
 *
 * It codes short messages from random places in the files, each file as often as any other. Some
 * stand alone, and others are the lines of a flushed stream. After each message, the table moves a
 * little toward the CDFs that the coder has adapted to it. That stochastic approximation ends at
 * the CDFs from which the average message moves the least.
 */

#include <stdio.h>
#include <stdlib.h>

#include <zpz/coders.h>

#include "container/block/levels.h"
#include "lz77/lz77.h"

#define ROUND_COUNT      4000
#define ROUND_MESSAGES   100
#define ROUND_LINES      100
#define LINE_SIZE_MAX    256
#define MESSAGE_SIZE_MIN 64
#define MESSAGE_SIZE_MAX 2048
#define FILE_SIZE_MAX    (4 * MIB)
#define TABLE_BITS       17

/* The table has 16 more bits than a CDF. */
#define FRACTION_BITS 16

/* Each symbol keeps this share out of 32,768, for data that is unlike the samples. */
#define LEAST_SHARE 128

struct sample {
    uint8_t *data;
    size_t size;
};

static int64_t table[CONTEXT_COUNT][16];

static struct sample read_sample(const char *path)
{
    struct sample sample = {calloc(1, FILE_SIZE_MAX + BLOCK_SLACK), 0};
    FILE *file = fopen(path, "rb");

    if (file != NULL && sample.data != NULL)
        sample.size = fread(sample.data, 1, FILE_SIZE_MAX, file);
    if (sample.size < MESSAGE_SIZE_MAX || fclose(file) != 0) {
        (void)fprintf(stderr, "train_lz77: %s: unreadable, or too short\n", path);
        exit(EXIT_FAILURE);
    }
    return sample;
}

static size_t random_below(size_t limit)
{
    static uint64_t state;

    state = state * 6364136223846793005U + 1442695040888963407U;
    return (size_t)(state >> 33) % limit;
}

static int16_t table_entry(size_t cdf, size_t symbol)
{
    return (int16_t)(table[cdf][symbol] >> FRACTION_BITS);
}

static struct zpz_parser start_parser(const uint8_t *data, size_t capacity)
{
    static uint32_t hash_table[1 << TABLE_BITS];
    struct zpz_parser parser = {
        .data = data,
        .repeats = FIRST_REPEATS,
        .search = zpz_level_of(ZPZ_LEVEL_DEFAULT, 2, false)->settings.short_search};

    parser_set_table(&parser, hash_table, min_unsigned(ceil_log2((uint32_t)capacity), TABLE_BITS),
                     capacity);
    return parser;
}

/* Codes the parser's data from `start` to `end`. */
static void learn(struct zpz_parser *parser, size_t start, size_t end, int64_t slowness)
{
    const struct zpz_lz77_kernel *kernel = lz77_kernel_for(zpz_cpu_features());
    struct zpz_token_model model = {.repeats = parser->repeats};
    uint8_t nowhere[1];

    for (size_t cdf = 0; cdf < CONTEXT_COUNT; cdf++)
        for (size_t symbol = 0; symbol < 16; symbol++)
            model.cdfs[cdf][symbol] = table_entry(cdf, symbol);
    parser->anchor = parser->position = start;
    parser->size = end;
    kernel->short_coders[true].encode(&model, parser, kernel->parse_lazily, nowhere, 0);
    for (size_t cdf = 0; cdf < CONTEXT_COUNT; cdf++)
        for (size_t symbol = 0; symbol < 16; symbol++)
            table[cdf][symbol] += (model.cdfs[cdf][symbol] - table_entry(cdf, symbol)) *
                                  (1 << FRACTION_BITS) / slowness;
}

static void learn_from_message(struct sample sample, int64_t slowness)
{
    size_t size = (size_t)MESSAGE_SIZE_MIN << random_below(6);
    struct zpz_parser parser =
        start_parser(sample.data + random_below(sample.size - size + 1), size);

    learn(&parser, 0, size, slowness);
}

/* The lines come after a history of any length that a chain can have. */
static void learn_from_lines(struct sample sample, int64_t slowness)
{
    size_t size = min_size(sample.size, 512 * KIB);
    const uint8_t *data = sample.data + random_below(sample.size - size + 1);
    struct zpz_parser parser = start_parser(data, size);
    size_t start = random_below(size);

    for (int i = 0; i < ROUND_LINES && start + LINE_SIZE_MAX < size; i++) {
        const uint8_t *newline = memchr(data + start, '\n', LINE_SIZE_MAX);
        size_t end = newline != NULL ? (size_t)(newline + 1 - data) : start + LINE_SIZE_MAX;

        learn(&parser, start, end, slowness);
        start = end;
    }
}

/* Prints a context's first CDF, and the Huffman code for it. */
static void print_context(size_t context)
{
    uint32_t starts[17] = {[16] = 32768};
    uint32_t counts[256] = {0};
    zpz_prefix_code code;

    for (int symbol = 0, last = 0; symbol < 16; symbol++) {
        last = clamp_int(table_entry(context, (size_t)symbol), last, INT16_MAX);
        starts[symbol] =
            (uint32_t)(last * (32768 - 16 * LEAST_SHARE) / 32768 + symbol * LEAST_SHARE);
    }
    for (size_t symbol = 0; symbol < 16; symbol++) {
        counts[symbol] = starts[symbol + 1] - starts[symbol];
        (void)printf("%s%u", symbol == 0 ? "CONTEXT((" : ", ", (unsigned)starts[symbol]);
    }
    zpz_huffman_code(&code, counts, FIXED_CODE_BITS);
    for (size_t symbol = 0; symbol < 16; symbol++)
        (void)printf("%s%u", symbol == 0 ? "),\n        (" : ", ",
                     1U << code.lengths[symbol] | code.words[symbol]);
    (void)puts("))");
}

int main(int argc, char **argv)
{
    static struct sample samples[256];
    size_t count = (size_t)argc - 1;

    if (count == 0 || count > COUNT_OF(samples)) {
        (void)fputs("usage: train_lz77 FILE... >contexts.inc\n", stderr);
        return EXIT_FAILURE;
    }
    for (size_t i = 0; i < count; i++)
        samples[i] = read_sample(argv[i + 1]);
    for (size_t cdf = 0; cdf < CONTEXT_COUNT; cdf++)
        for (size_t symbol = 0; symbol < 16; symbol++)
            table[cdf][symbol] = (int64_t)symbol * 2048 << FRACTION_BITS;
    for (size_t round = 0; round < ROUND_COUNT; round++) {
        int64_t slowness = (int64_t)round / 4 + 4;

        for (size_t i = 0; i < ROUND_MESSAGES; i++)
            learn_from_message(samples[(round + i) % count], slowness);
        learn_from_lines(samples[round % count], slowness);
    }
    for (size_t context = 0; context < CONTEXT_COUNT; context++)
        print_context(context);
    return fclose(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
