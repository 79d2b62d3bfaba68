/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Codes the header of a dynamic block, once its tokens are known. Each step is predicted as zlib
 * takes it: the codes from the symbols' counts, the runs from the code lengths, and the header's
 * own code from the runs.
 */

#include <string.h>

#include "deflate/corrections/corrections.h"
#include "deflate/prediction/huffman.h"

static void count_symbols(const struct block_part *part, uint32_t *counts)
{
    counts[END_OF_BLOCK] = 1;
    for (size_t i = 0; i < part->token_count; i++) {
        struct token token = part->tokens[i];

        if (is_literal(token)) {
            counts[token.distance]++;
        } else {
            counts[spell_length(token.length).symbol]++;
            counts[spell_distance(token.distance).symbol]++;
        }
    }
}

static void code_lengths(struct zpz_corrections *corrections, struct lengths_model *model,
                         const uint8_t *predicted, uint8_t *lengths, unsigned count)
{
    bool is_miss = false;

    if (!zpz_code_flag(corrections, &model->has_misses, memcmp(lengths, predicted, count) != 0)) {
        memcpy(lengths, predicted, count);
        return;
    }
    for (unsigned i = 0; i < count; i++) {
        is_miss = zpz_code_flag(corrections, &model->is_miss[is_miss][predicted[i]],
                                lengths[i] != predicted[i]);
        lengths[i] = is_miss ? (uint8_t)code_tree(&corrections->coder, model->length[predicted[i]],
                                                  4, lengths[i])
                             : predicted[i];
    }
}

/* A list leaves out the zeros at its end, down to a least size. */
static uint16_t code_list_size(struct zpz_corrections *corrections, const uint8_t *lengths,
                               unsigned least, unsigned most, unsigned size)
{
    unsigned needed = most;

    while (needed > least && lengths[needed - 1] == 0)
        needed--;
    return (uint16_t)zpz_code_field(corrections, FIELD_LIST_SIZE, size, needed, needed, most);
}

/* The code lengths in the order of the header. */
struct length_list {
    uint8_t lengths[SYMBOL_COUNT];
    unsigned literal_count;
    unsigned count;
};

static unsigned equal_lengths(const struct length_list *list, unsigned at, unsigned end)
{
    unsigned count = 1;

    while (at + count < end && list->lengths[at + count] == list->lengths[at])
        count++;
    return count;
}

static unsigned most_repeats(unsigned symbol)
{
    return least_repeat(symbol) + (1U << repeat_width(symbol)) - 1;
}

/* zlib takes the longest repeat that it can, and none that goes from one code into the other. */
static struct length_run predict_run(const struct length_list *list, unsigned at)
{
    uint8_t length = list->lengths[at];
    unsigned count =
        equal_lengths(list, at, at < list->literal_count ? list->literal_count : list->count);
    bool follows_equal = at != 0 && at != list->literal_count && list->lengths[at - 1] == length;
    unsigned symbol = length > 0                                ? REPEAT_PREVIOUS
                      : count >= least_repeat(REPEAT_ZERO_LONG) ? REPEAT_ZERO_LONG
                                                                : REPEAT_ZERO;

    if (count < least_repeat(symbol) || (length > 0 && !follows_equal))
        return (struct length_run){length, 1};
    return (struct length_run){(uint8_t)symbol, (uint8_t)min_unsigned(count, most_repeats(symbol))};
}

/* 0 for a single length, and 1 to 3 for the repeats. */
static unsigned kind_of(struct length_run run)
{
    return max_unsigned(run.symbol, CODEWORD_MAX) - CODEWORD_MAX;
}

static bool are_same_runs(struct length_run a, struct length_run b)
{
    return a.symbol == b.symbol && a.count == b.count;
}

static struct length_run code_run(struct zpz_corrections *corrections,
                                  const struct length_list *list, unsigned at,
                                  struct length_run run)
{
    struct header_model *model = &corrections->model.header;
    struct length_run predicted = predict_run(list, at);
    struct length_run single = {list->lengths[at], 1};

    if (!zpz_code_flag(corrections, &model->is_other_run[kind_of(predicted)],
                       !are_same_runs(run, predicted)))
        return predicted;

    unsigned symbol =
        CODEWORD_MAX +
        code_tree(&corrections->coder, model->run_kind[kind_of(predicted)], 2, kind_of(run));

    if (symbol == CODEWORD_MAX)
        return single;

    unsigned most = min_unsigned(equal_lengths(list, at, list->count), most_repeats(symbol));
    size_t count =
        zpz_code_field(corrections, FIELD_REPEAT, run.count, most, least_repeat(symbol), most);

    if (symbol == REPEAT_PREVIOUS ? at == 0 || list->lengths[at - 1] != single.symbol
                                  : single.symbol != 0)
        corrections->is_malformed = true;
    return (struct length_run){(uint8_t)symbol, (uint8_t)count};
}

static bool has_other_runs(const struct length_list *list, const struct block_header *header)
{
    for (unsigned i = 0, at = 0; i < header->run_count; at += header->runs[i++].count)
        if (!are_same_runs(header->runs[i], predict_run(list, at)))
            return true;
    return false;
}

static void code_runs(struct zpz_corrections *corrections, struct block_header *header)
{
    struct length_list list = {.literal_count = header->literal_count,
                               .count = (unsigned)header->literal_count + header->distance_count};

    for (unsigned at = 0; at < list.count; at++)
        list.lengths[at] = header->lengths[listed_symbol(header, at)];

    bool has_misses = zpz_code_flag(corrections, &corrections->model.header.has_other_runs,
                                    !corrections->coder.decodes && has_other_runs(&list, header));

    header->run_count = 0;
    for (unsigned at = 0; at < list.count; at += header->runs[header->run_count++].count) {
        struct length_run *run = &header->runs[header->run_count];

        *run = has_misses ? code_run(corrections, &list, at, *run) : predict_run(&list, at);
    }
}

static void code_run_lengths(struct zpz_corrections *corrections, struct block_header *header)
{
    uint32_t counts[RUN_SYMBOL_COUNT] = {0};
    uint8_t predicted[RUN_SYMBOL_COUNT];
    uint8_t listed[RUN_SYMBOL_COUNT];

    for (unsigned i = 0; i < header->run_count; i++)
        counts[header->runs[i].symbol]++;
    zpz_predict_lengths(counts, RUN_SYMBOL_COUNT, RUN_CODEWORD_MAX, predicted);
    code_lengths(corrections, &corrections->model.header.lengths[1], predicted, header->run_lengths,
                 RUN_SYMBOL_COUNT);
    for (unsigned i = 0; i < RUN_SYMBOL_COUNT; i++) {
        listed[i] = header->run_lengths[zpz_deflate_run_order[i]];
        if (listed[i] > RUN_CODEWORD_MAX)
            corrections->is_malformed = true;
    }
    header->run_length_count =
        code_list_size(corrections, listed, 4, RUN_SYMBOL_COUNT, header->run_length_count);
}

void zpz_code_dynamic_header(struct zpz_corrections *corrections, const struct block_part *part)
{
    struct block_header *header = part->header;
    uint32_t counts[SYMBOL_COUNT] = {0};
    uint8_t predicted[SYMBOL_COUNT];

    count_symbols(part, counts);
    zpz_predict_lengths(counts, FIRST_DISTANCE, CODEWORD_MAX, predicted);
    zpz_predict_lengths(counts + FIRST_DISTANCE, DISTANCE_COUNT, CODEWORD_MAX,
                        predicted + FIRST_DISTANCE);
    code_lengths(corrections, &corrections->model.header.lengths[0], predicted, header->lengths,
                 SYMBOL_COUNT);
    if (!part->has_header)
        return;
    header->literal_count = code_list_size(corrections, header->lengths, FIRST_LENGTH,
                                           FIRST_DISTANCE, header->literal_count);
    header->distance_count = code_list_size(corrections, header->lengths + FIRST_DISTANCE, 1,
                                            DISTANCE_COUNT, header->distance_count);
    code_runs(corrections, header);
    code_run_lengths(corrections, header);
}
