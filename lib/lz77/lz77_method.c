/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * LZ77 as block methods: a match finder, a parser and a coder of sequences, in any combination.
 * docs/spec/lz77.md has the payloads.
 *
 * `lz77` uses prefix codes, which decode fastest: a long block brings its own, and short blocks and
 * chains use fixed ones. `lz77-zp` adapts to the data, on the ZP coder.
 */

#include "lz77/lz77_method.h"

#include "dedup/stretches.h"
#include "lz77/chain_model.h"
#include "lz77/lz77.h"
#include "lz77/prefix_tokens.h"
#include "support/caps.h"
#include "transforms/bcj.h"
#include "transforms/filters.h"

/* Up to this size, a block of `lz77` has the fixed codes. */
#define FIXED_CODES_SIZE_MAX ((size_t)4096)

#define PARSER_SAMPLE_SIZE CAP(256 * KIB, 8 * KIB)

/* A table that is larger leaves the cache, which the fastest parser cannot afford. */
#define DOUBLE_HASH_BITS_MAX CAP(18U, 10U)

/* The hash table comes first. For a long block of `lz77`, a section follows it. */
static uint32_t *lay_out_table(struct zpz_scratch *scratch, unsigned bits)
{
    return scratch_add(scratch, sizeof(uint32_t) << bits);
}

static size_t table_scratch(size_t size)
{
    struct zpz_scratch scratch = {0};

    lay_out_table(&scratch, table_bits_for(size));
    return scratch.size;
}

static size_t prefix_decode_scratch(size_t size)
{
    return size <= FIXED_CODES_SIZE_MAX ? 0 : section_scratch(size, false);
}

static size_t prefix_encode_scratch(size_t size)
{
    return table_scratch(size) + prefix_decode_scratch(size);
}

static struct zpz_parser start_parser(const struct zpz_block_task *task, struct zpz_search search,
                                      struct zpz_scratch *scratch)
{
    struct zpz_parser parser = {
        .data = task->in, .size = task->in_size, .repeats = FIRST_REPEATS, .search = search};
    unsigned bits = table_bits_for(task->in_size);

    if (search.candidates == 0)
        bits = min_unsigned(bits, DOUBLE_HASH_BITS_MAX);
    parser_set_table(&parser, lay_out_table(scratch, bits), bits, task->in_size);
    return parser;
}

/* Short blocks, and chains */

static size_t encode_short(const struct zpz_block_task *task, bool adaptive)
{
    if (task->model != NULL)
        return zpz_lz77_encode_in_chain(task, adaptive);
    unpoison(task->scratch, table_scratch(task->in_size));

    /* Fixed codes are chosen for their speed, so they get the fastest parser. */
    struct zpz_search search = adaptive ? task->settings.short_search : (struct zpz_search){0};
    struct zpz_scratch scratch = scratch_at(task->scratch);
    struct zpz_parser parser = start_parser(task, search, &scratch);
    struct zpz_token_model model;

    zpz_token_model_start(&model, adaptive);

    size_t size = encode_short_tokens(task, adaptive, &model, &parser);

    scratch_clear(&scratch);
    return size;
}

static ALWAYS_INLINE const uint8_t *decode_in_chain(struct chain *chain, const uint8_t *in,
                                                    size_t in_size, size_t size,
                                                    const struct zpz_short_coder *coder)
{
    size_t start = chain->size;

    chain->size += size;
    if (!coder->decode(&chain->model, in, in_size, chain->window, start, chain->size)) {
        chain->can_rewind = false; /* The model may have learned without counting. */
        return NULL;
    }
    return chain->window + start;
}

static const uint8_t *decode_fixed_in_chain(void *chain, const uint8_t *in, size_t in_size,
                                            size_t size, unsigned cpu_features)
{
    return decode_in_chain(chain, in, in_size, size,
                           &lz77_kernel_for(cpu_features)->short_coders[false]);
}

static const uint8_t *decode_zp_in_chain(void *chain, const uint8_t *in, size_t in_size,
                                         size_t size, unsigned cpu_features)
{
    return decode_in_chain(chain, in, in_size, size,
                           &lz77_kernel_for(cpu_features)->short_coders[true]);
}

static bool decode_short(const struct zpz_block_task *task, bool adaptive)
{
    const struct zpz_short_coder *coder =
        &lz77_kernel_for(task->cpu_features)->short_coders[adaptive];

    if (task->model == NULL) {
        struct zpz_token_model model;

        zpz_token_model_start(&model, adaptive);
        return coder->decode(&model, task->in, task->in_size, task->out, 0, task->out_size);
    }

    const uint8_t *data =
        decode_in_chain(task->model, task->in, task->in_size, task->out_size, coder);

    if (data != NULL)
        copy_with_slack(task->out, data, task->out_size);
    return data != NULL;
}

static size_t encode_zp(const struct zpz_block_task *task)
{
    return encode_short(task, true);
}

static bool decode_zp(const struct zpz_block_task *task)
{
    return decode_short(task, true);
}

/* Long blocks */

static unsigned choose_filter(const struct zpz_block_task *task)
{
    if (!task->settings.filters_lz77 || !task->settings.transforms)
        return 0;
    if (zpz_bcj_x86_suits(task->in, task->in_size))
        return FILTER_BCJ_X86;
    return zpz_bcj_arm64_suits(task->in, task->in_size) ? FILTER_BCJ_ARM64 : 0;
}

static void run_filter(unsigned kind, uint8_t *data, size_t size, struct zpz_copies copies,
                       bool undoing)
{
    struct zpz_stretches stretches = {.rest = copies};

    for (size_t at = 0, count = 0; kind != 0 && at < size; at += count) {
        count = stretch_at(&stretches, at, size - at);
        (undoing ? zpz_undo_filters : zpz_apply_filters)(kind, data + at, count,
                                                         at + stretches.copied);
    }
}

static size_t write_sections(const struct zpz_block_task *task)
{
    const struct zpz_lz77_kernel *kernel = lz77_kernel_for(task->cpu_features);
    struct zpz_scratch scratch = scratch_at(task->scratch);
    struct zpz_parser parser = start_parser(task, task->settings.search, &scratch);

    return kernel->encode_prefix(&parser, parse_for(kernel, &parser), scratch.next, task->out + 1,
                                 task->out_size - 1);
}

/* Returns SIZE_MAX if the sections do not fit. */
static size_t encode_sections(const struct zpz_block_task *task, struct zpz_search search)
{
    struct zpz_block_task with_search = *task;

    with_search.settings.search = search;

    size_t size =
        encode_in_scratch(write_sections, &with_search, prefix_encode_scratch(task->in_size));

    return size == 0 ? SIZE_MAX : size;
}

/*
 * On tables and on short alphabets, a wider search finds matches that cost more than they save. So
 * both parsers are tried on a sample, which may be the whole block.
 */
static size_t encode_by_better_parser(const struct zpz_block_task *task)
{
    const struct zpz_search greedy = {0};
    struct zpz_block_task sample = *task;

    if (task->settings.search.lazy_steps == 0)
        return encode_sections(task, task->settings.search);
    if (task->in_size > 2 * PARSER_SAMPLE_SIZE) {
        sample.in += task->in_size / 2;
        sample.in_size = PARSER_SAMPLE_SIZE;
    }

    size_t greedy_size = encode_sections(&sample, greedy);
    size_t lazy_size = encode_sections(&sample, task->settings.search);

    if (greedy_size < lazy_size)
        return encode_sections(task, greedy);
    return sample.in_size == task->in_size ? lazy_size
                                           : encode_sections(task, task->settings.search);
}

/* The input is filtered where it lies, and then restored, since a copy would cost a whole block. */
static size_t encode_prefix(const struct zpz_block_task *task)
{
    if (task->model != NULL || task->in_size <= FIXED_CODES_SIZE_MAX)
        return encode_short(task, false);

    unsigned kind = choose_filter(task);

    task->out[0] = (uint8_t)kind;
    run_filter(kind, task->in, task->in_size, task->copies, false);

    size_t size = encode_by_better_parser(task);

    run_filter(kind, task->in, task->in_size, task->copies, true);
    return size == SIZE_MAX ? 0 : 1 + size;
}

static bool has_unknown_filter(const struct zpz_block_task *task)
{
    return task->model == NULL && task->out_size > FIXED_CODES_SIZE_MAX &&
           task->in[0] > FILTER_BCJ_ARM64;
}

static bool read_sections(const struct zpz_block_task *task)
{
    return lz77_kernel_for(task->cpu_features)
        ->decode_prefix(task->in + 1, task->in_size - 1, task->scratch, task->out, task->out_size);
}

static bool decode_prefix(const struct zpz_block_task *task)
{
    if (task->model != NULL || task->out_size <= FIXED_CODES_SIZE_MAX)
        return decode_short(task, false);
    if (has_unknown_filter(task) ||
        !decode_in_scratch(read_sections, task, prefix_decode_scratch(task->out_size)))
        return false;
    run_filter(task->in[0], task->out, task->out_size, task->copies, true);
    return true;
}

static unsigned transforms_of(const uint8_t *payload, size_t decoded_size)
{
    return decoded_size > FIXED_CODES_SIZE_MAX && payload[0] <= FILTER_BCJ_ARM64 ? payload[0] : 0;
}

static size_t no_scratch(size_t size)
{
    (void)size;
    return 0;
}

const struct zpz_block_method zpz_lz77_method = {
    .name = "lz77",
    .encode_scratch = prefix_encode_scratch,
    .decode_scratch = prefix_decode_scratch,
    .encode = encode_prefix,
    .decode = decode_prefix,
    .decode_in_model = decode_fixed_in_chain,
    .is_too_new = has_unknown_filter,
    .transforms_of = transforms_of,
    .carried = &zpz_lz77_carried_model,
};

const struct zpz_block_method zpz_lz77_zp_method = {
    .name = "lz77-zp",
    .encode_scratch = table_scratch,
    .decode_scratch = no_scratch,
    .encode = encode_zp,
    .decode = decode_zp,
    .decode_in_model = decode_zp_in_chain,
    .carried = &zpz_lz77_carried_model,
};
