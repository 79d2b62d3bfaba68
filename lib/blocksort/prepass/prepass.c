/* SPDX-License-Identifier: BSD-2-Clause */

/* Finds, writes and restores the spans that the pre-pass takes out of a block. */

#include "blocksort/prepass/prepass.h"

#include "blocksort/prepass/incompressible.h"
#include "support/match.h"
#include "transforms/filters.h"

#define SPAN_HEAD_MAX ((size_t)15)

/* `since` is where the last span ended. */
static void add_span(struct zpz_prepass *prepass, size_t *since, struct zpz_long_match span)
{
    struct zpz_span *next = prepass->spans + prepass->span_count;

    if (span.distance == 0 && span.start == *since && prepass->span_count > 0 &&
        next[-1].distance == 0) {
        next[-1].length += span.length;
    } else {
        *next = (struct zpz_span){span.start - (uint32_t)*since, span.length, span.distance};
        prepass->span_count++;
    }
    *since = span.start + span.length;
    prepass->literal_count -= span.length;
    prepass->raw_size += span.distance == 0 ? span.length : 0;
}

static void add_incompressible(struct zpz_prepass *prepass, size_t *since,
                               struct zpz_randomness_test *test, const uint8_t *block, size_t end)
{
    for (size_t start = *since; end - start >= TESTED_SIZE;) {
        size_t length = end - start < 2 * TESTED_SIZE ? end - start : TESTED_SIZE;

        if (zpz_is_incompressible(test, block + start, length))
            add_span(prepass, since, (struct zpz_long_match){(uint32_t)start, (uint32_t)length, 0});
        start += length;
    }
}

void zpz_prepass_plan(struct zpz_prepass *prepass, const uint8_t *block, size_t size,
                      bool has_window, uint8_t *scratch)
{
    struct zpz_scratch tables = scratch_at(scratch);
    struct zpz_long_match_finder finder =
        zpz_long_match_finder_start(block, size, has_window, &tables.next);
    struct zpz_randomness_test test = zpz_randomness_test_start(size, &tables.next);
    size_t since = 0;

    *prepass = (struct zpz_prepass){.spans = prepass->spans, .literal_count = size};
    for (struct zpz_long_match match; zpz_find_long_match(&finder, &match);) {
        add_incompressible(prepass, &since, &test, block, match.start);
        add_span(prepass, &since, match);
    }
    add_incompressible(prepass, &since, &test, block, size);
    scratch_clear(&tables);
}

void zpz_prepass_write_literals(const struct zpz_prepass *prepass, const uint8_t *block,
                                size_t size, uint8_t *literals)
{
    size_t position = 0;

    for (size_t i = 0; i <= prepass->span_count; i++) {
        size_t count = i < prepass->span_count ? prepass->spans[i].literals : size - position;

        memcpy(literals, block + position, count);
        zpz_apply_filters(prepass->filters, literals, count, position);
        literals += count;
        position += count + (i < prepass->span_count ? prepass->spans[i].length : 0);
    }
}

/* Near copies of one file give many matches at about the same distance, so a change may do. */
static uint64_t distance_code(uint32_t distance, uint32_t *last)
{
    uint64_t whole = 2 * (uint64_t)distance;
    uint64_t change = distance >= *last ? 4 * (uint64_t)(distance - *last) + 1
                                        : 4 * (uint64_t)(*last - distance) - 1;

    if (distance == 0)
        return 0;
    *last = distance;
    return change < whole ? change : whole;
}

size_t zpz_prepass_write_spans(const struct zpz_prepass *prepass, const uint8_t *block,
                               uint8_t *out, size_t capacity)
{
    uint8_t *next = put_varint(out, prepass->span_count);
    uint32_t last_distance = 0;

    for (size_t i = 0; i < prepass->span_count; i++) {
        struct zpz_span span = prepass->spans[i];
        size_t raw_size = span.distance == 0 ? span.length : 0;

        if ((size_t)(next - out) + SPAN_HEAD_MAX + raw_size > capacity)
            return 0;
        next = put_varint(put_varint(next, span.literals), span.length - LONG_MATCH_MIN);
        next = put_varint(next, distance_code(span.distance, &last_distance));
        memcpy(next, block + span.literals, raw_size);
        next += raw_size;
        block += span.literals + span.length;
    }
    return (size_t)(next - out);
}

struct unchecked_span {
    uint64_t literals;
    uint64_t length;
    uint64_t distance;
    bool is_raw;
};

static struct unchecked_span read_span(struct cursor *spans, uint64_t *last_distance)
{
    uint64_t literals = cursor_varint(spans);
    uint64_t length = cursor_varint(spans) + LONG_MATCH_MIN;
    uint64_t code = cursor_varint(spans);

    if (code % 2 != 0)
        *last_distance += code % 4 == 1 ? code / 4 : ~(code / 4);
    else if (code != 0)
        *last_distance = code / 2;
    return (struct unchecked_span){literals, length, *last_distance, code == 0};
}

bool zpz_prepass_check(struct cursor *spans, size_t size, size_t *literal_count)
{
    uint64_t last_distance = 0;
    uint64_t position = 0;

    *literal_count = size;
    for (uint64_t count = cursor_varint(spans); count > 0; count--) {
        struct unchecked_span span = read_span(spans, &last_distance);

        if (!cursor_is_good(spans) || span.literals > size - position ||
            span.length > size - position - span.literals ||
            (span.is_raw ? span.length > spans->size - spans->position
                         : span.distance - 1 >= position + span.literals))
            return false;
        spans->position += span.is_raw ? (size_t)span.length : 0;
        position += span.literals + span.length;
        *literal_count -= (size_t)span.length;
    }
    return cursor_is_good(spans);
}

/* What is written never overtakes the literals that are still to be moved. */
void zpz_prepass_restore(struct cursor spans, unsigned filters, uint8_t *block, size_t size,
                         size_t literal_count)
{
    const uint8_t *literals = block + size - literal_count;
    uint64_t last_distance = 0;
    size_t position = 0;

    for (uint64_t count = cursor_varint(&spans); count > 0; count--) {
        struct unchecked_span span = read_span(&spans, &last_distance);
        size_t moved = (size_t)span.literals;
        size_t length = (size_t)span.length;

        memmove(block + position, literals, moved);
        zpz_undo_filters(filters, block + position, moved, position);
        literals += moved;
        position += moved;
        if (!span.is_raw) {
            copy_match_exactly(block + position, length, (size_t)span.distance);
        } else {
            memcpy(block + position, spans.data + spans.position, length);
            spans.position += length;
        }
        position += length;
    }
    zpz_undo_filters(filters, block + position, size - position, position);
}
