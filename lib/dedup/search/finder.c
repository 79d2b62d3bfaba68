/* SPDX-License-Identifier: BSD-2-Clause */

/* Shares the window's memory among the literals and the index, and runs the search on each job. */

#include "dedup/search/finder.h"

#include <string.h>

#include "dedup/search/search.h"
#include "support/caps.h"

/* The index may be this large beside any window. */
#define INDEX_BITS_FREE CAP(17U, 10U)

/* Copying starts where it gains a bit for so many bytes of a job. Less is not worth the cuts. */
#define BYTES_PER_BIT_GAINED ((size_t)1024)

#define INDEX_BITS_MIN 8U

/* More would leave the hash no bits to check a candidate with. */
#define INDEX_BITS_MAX CAP(29U, 13U)

static unsigned log2_within(uint64_t value, unsigned least, unsigned most)
{
    while (least < most && value >> (least + 1) != 0)
        least++;
    return least;
}

/* Up to a seventh of the window. It stops growing while there is still room for a copy of it. */
static unsigned index_bits(uint64_t window, uint64_t literals)
{
    unsigned most = log2_within(window / 7 / sizeof(uint32_t), INDEX_BITS_FREE, INDEX_BITS_MAX);

    return log2_within(literals / 4, INDEX_BITS_MIN, most);
}

static uint64_t index_size(uint64_t window, uint64_t stream_size)
{
    return (uint64_t)sizeof(uint32_t) << index_bits(window, stream_size);
}

void zpz_finder_init(struct zpz_finder *finder, uint64_t window)
{
    *finder = (struct zpz_finder){.window = window};
    zpz_history_init(&finder->history,
                     window - (index_size(window, UINT64_MAX) - index_size(0, UINT64_MAX)));
    zpz_anchor_index_init(&finder->index, window);
}

uint64_t zpz_finder_memory(uint64_t window, uint64_t stream_size)
{
    struct zpz_finder finder;
    uint64_t index = index_size(window, stream_size);

    zpz_finder_init(&finder, window);
    return min_u64(zpz_history_memory(&finder.history, stream_size) + index + index / 2,
                   window + MIB);
}

/* The index grows first, while the pages still leave room for its old copy. */
static bool reserve(struct zpz_finder *finder, const struct zpz_allocator *allocator, size_t size)
{
    uint64_t literals = finder->history.end - finder->history.origin + size;

    return zpz_anchor_index_reserve(&finder->index, allocator,
                                    index_bits(finder->window, literals)) &&
           zpz_history_reserve(&finder->history, allocator, size);
}

bool zpz_finder_run(struct zpz_finder *finder, const struct zpz_allocator *allocator,
                    const struct zpz_prepared_job *job, struct zpz_copy *items, size_t *count)
{
    struct zpz_parse parse = {.job = *job,
                              .history = &finder->history,
                              .reference = &finder->reference,
                              .reference_size = finder->reference.source.size,
                              .window = finder->window,
                              .first = finder->history.end,
                              .copies = items,
                              .position = finder->history.end};

    if (!reserve(finder, allocator, job->size))
        return false;
    zpz_search(&parse, &finder->index,
               finder->is_copying || parse.reference_size > 0
                   ? 0
                   : (int64_t)(job->size / BYTES_PER_BIT_GAINED) * BIT);
    finder->is_copying = parse.copy_count > 0;
    *count = parse.copy_count;
    return true;
}

size_t zpz_join_literals(uint8_t *job, size_t size, struct zpz_copies copies)
{
    size_t joined = 0;
    size_t passed = 0;

    for (size_t i = 0; i <= copies.count; i++) {
        size_t count = i < copies.count ? copies.items[i].literals : size - passed;

        if (joined != passed)
            memmove(job + joined, job + passed, count);
        joined += count;
        passed += count + (i < copies.count ? copies.items[i].length : 0);
    }
    return joined;
}

void zpz_finder_empty(struct zpz_finder *finder)
{
    zpz_history_restart(&finder->history, finder->history.end);
}

struct zpz_fault zpz_finder_set_reference(struct zpz_finder *finder, const zpz_source *source,
                                          uint64_t budget, const struct zpz_allocator *allocator)
{
    zpz_history_restart(&finder->history, source->size);
    return zpz_reference_open(&finder->reference, source, budget, allocator);
}

void zpz_finder_reset(struct zpz_finder *finder, const struct zpz_allocator *allocator)
{
    zpz_reference_end(&finder->reference, allocator);
    zpz_history_restart(&finder->history, 0);
    zpz_anchor_index_clear(&finder->index);
    finder->is_copying = false;
}

bool zpz_finder_copy(struct zpz_finder *copy, const struct zpz_finder *source,
                     const struct zpz_allocator *allocator)
{
    *copy = (struct zpz_finder){.window = source->window, .is_copying = source->is_copying};
    return zpz_history_copy(&copy->history, &source->history, allocator) &&
           zpz_reference_copy(&copy->reference, &source->reference, allocator) &&
           zpz_anchor_index_copy(&copy->index, &source->index, allocator);
}

void zpz_finder_end(struct zpz_finder *finder, const struct zpz_allocator *allocator)
{
    zpz_reference_end(&finder->reference, allocator);
    zpz_history_end(&finder->history, allocator);
    zpz_anchor_index_release(&finder->index, allocator);
}
