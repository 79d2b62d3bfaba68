/* SPDX-License-Identifier: BSD-2-Clause */

/* Estimates what bytes would cost to block sorting, from how often their strings are in the job. */

#ifndef ZPZ_DEDUP_SEARCH_STRING_COUNTS_H
#define ZPZ_DEDUP_SEARCH_STRING_COUNTS_H

#include "dedup/search/anchors.h"
#include "support/memory.h"

/* Costs and savings are in fractions of a bit. */
#define BIT 256

/* One position in 2^this starts a string that is counted. */
#define STRING_SPARSENESS 3U

#define GROUP_SIZE ((size_t)64)

/* A bit for each position that starts a counted string, and how many of those came before. */
struct string_group {
    uint64_t starts;
    uint32_t rank;
};

/* What a byte costs, by the count of its string. */
enum string_cost {
    COST_IF_NEW,
    COST_IF_LOCAL, /* The same bytes are among the job's literals already. */
    COST_OF_RUNS,  /* On top of either, within a long string that recurs as a whole. */
    STRING_COSTS
};

struct zpz_string_counts {
    struct string_group *groups;
    uint8_t *counts; /* In the order of the job: how often each string occurs, up to 255. */
    uint16_t (*costs)[UINT8_MAX + 1];

    /* While counting. */
    uint8_t *table;
    unsigned bits;   /* The logarithm of its size. */
    uint32_t *slots; /* Each string's place in it. */
    size_t string_count;
};

struct zpz_string_counts zpz_lay_out_string_counts(struct zpz_scratch *scratch, size_t job_size);

void zpz_start_counting(struct zpz_string_counts *counts);

/* For each batch of the job in turn, with the offsets of its strings. */
void zpz_count_strings(struct zpz_string_counts *counts, const uint8_t *job, size_t start,
                       const uint16_t *offsets, size_t count);

void zpz_finish_counting(const struct zpz_string_counts *counts);

/* The builtin is a call where the processor may lack the instruction. */
static ALWAYS_INLINE uint32_t count_ones(uint64_t word)
{
    word -= word >> 1 & repeat_byte(0x55);
    word = (word & repeat_byte(0x33)) + (word >> 2 & repeat_byte(0x33));
    return (uint32_t)(((word + (word >> 4)) & repeat_byte(0x0F)) * repeat_byte(1) >> 56);
}

/* How many counted strings start before this position. */
static ALWAYS_INLINE size_t string_rank(const struct zpz_string_counts *counts, size_t at)
{
    struct string_group group = counts->groups[at / GROUP_SIZE];

    return group.rank + count_ones(group.starts & ((UINT64_C(1) << at % GROUP_SIZE) - 1));
}

/* Of the bytes from `start` to `end`, which is at least ANCHOR_SPAN before the job's end. */
uint32_t zpz_sorting_cost(const struct zpz_string_counts *counts, size_t start, size_t end,
                          enum string_cost kind);

#endif
