/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The long-match pre-pass: an LZ77 pass for very long matches only, ahead of the sorter.
 *
 * It takes two kinds of span out of a block: matches, which would be slow to sort and which no
 * order of context models well, and incompressible data, which is stored raw. The remaining bytes,
 * the literals, pass through the filters and are joined. It serves the purpose of LZP in bsc and
 * bzip3, but its matches have explicit distances, and it leaves no escape bytes among the literals.
 */

#ifndef ZPZ_BLOCKSORT_PREPASS_PREPASS_H
#define ZPZ_BLOCKSORT_PREPASS_PREPASS_H

#include "blocksort/prepass/long_matches.h"
#include "support/cursor.h"

/* So many literals, then a match from `distance` back, or raw bytes if that is 0. */
struct zpz_span {
    uint32_t literals;
    uint32_t length;
    uint32_t distance;
};

struct zpz_prepass {
    struct zpz_span *spans;
    size_t span_count;
    size_t literal_count;
    size_t raw_size;
    unsigned filters;
};

static inline size_t spans_size(size_t block_size)
{
    return (block_size / LONG_MATCH_MIN + 1) * sizeof(struct zpz_span);
}

/* Finds the spans, for which prepass->spans has room. The scratch space is the sorter's. */
void zpz_prepass_plan(struct zpz_prepass *prepass, const uint8_t *block, size_t size,
                      bool has_window, uint8_t *scratch);

/* Writes the literals. */
void zpz_prepass_write_literals(const struct zpz_prepass *prepass, const uint8_t *block,
                                size_t size, uint8_t *literals);

/* Writes the spans, with the raw bytes. Returns their size, or 0 if they do not fit. */
size_t zpz_prepass_write_spans(const struct zpz_prepass *prepass, const uint8_t *block,
                               uint8_t *out, size_t capacity);

/* Checks the spans of a block of this size and moves past them. Returns false if they are bad. */
bool zpz_prepass_check(struct cursor *spans, size_t size, size_t *literal_count);

/* Rebuilds a block from checked spans, and from its literals, which lie at its end. */
void zpz_prepass_restore(struct cursor spans, unsigned filters, uint8_t *block, size_t size,
                         size_t literal_count);

#endif
