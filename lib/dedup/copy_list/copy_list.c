/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Codes a list of copies by adaptive binary modelling. docs/spec/copies.md has the format.
 *
 * Most sources lie at or near the end of a recent copy (recents.h), and cost a few bits.
 *
 * A copy cannot come from another copy. So when a block holds a third version of a file, its copies
 * come from the first version again, and mostly start and end where those of the second did. A
 * match model, as in PAQ, predicts that: it points at an earlier copy of the list, the *expected*
 * copy, and moves along the list in step. To find one, the window is divided into buckets, and a
 * hash table holds the copy whose source last ended in each.
 *
 * The model was chosen by trial on the field corpus and on other programs and source trees.
 */

#include "dedup/copy_list/copy_list.h"

#include <string.h>

#include "dedup/copy_list/recents.h"
#include "entropy/bit_coder.h"
#include "support/cursor.h"

#define BUCKET_BITS     9
#define VISIT_BITS      12
#define RECENT_OUTCOMES 0xFFFFU /* No copy is expected if all these outcomes were misses. */
#define ALIGN_STEPS     ((size_t)8)
#define ALIGN_LEAD      UINT64_C(64)
#define ALIGN_LAG       UINT64_C(65536)

/* How a source is given. The first four are coded. */
enum kind {
    CONTINUED,
    RECENT,
    NEAR,
    FAR,
    EXPECTED,
    KIND_COUNT
};

/* In a series of continued copies, each is much like the one before. */
#define SERIES_CLASSES 6U

struct model {
    uint16_t expected_source[8][8];
    uint16_t expected_literals[2][8][8];
    uint16_t expected_end[2][64];
    uint16_t kinds[KIND_COUNT][KIND_COUNT][FAR];
    uint16_t ranks[2][KIND_COUNT][RECENT_COUNT];
    uint16_t resumes[2][3];
    uint16_t is_below[2];
    uint16_t same_span[KIND_COUNT][4];
    struct number_model offsets[2];
    struct number_model distance;
    struct number_model literals[KIND_COUNT + SERIES_CLASSES];
    struct number_model lengths[KIND_COUNT + SERIES_CLASSES];
};

/* A copy whose fields have not been checked. */
struct wide_copy {
    uint64_t literals;
    uint64_t length;
    uint64_t source;
};

struct state {
    struct model model;
    struct recents recents;
    const struct zpz_copy *items;
    size_t count; /* So far. */
    size_t end;   /* Of the last copy, in the data. */
    uint64_t position;
    struct zpz_copy last;
    enum kind kinds[2]; /* The last first. */

    size_t expected;
    uint32_t visits[1 << VISIT_BITS]; /* By bucket: one more than the number of a copy, or 0. */

    /* The outcomes of each kind of guess, with the latest in bit 0. */
    unsigned source_hits;
    unsigned literal_hits;
    unsigned end_hits;
    unsigned span_hits;
};

static uint64_t source_end(struct zpz_copy copy)
{
    return copy.source + copy.length;
}

static bool has_expected(const struct state *state)
{
    return (state->end_hits & RECENT_OUTCOMES) != 0 && state->expected < state->count;
}

static bool note_outcome(unsigned *hits, bool is_hit)
{
    *hits = *hits << 1 | is_hit;
    return is_hit;
}

static enum kind kind_of(struct nearest nearest, uint64_t distance)
{
    if (nearest.offset == 0)
        return nearest.rank == 0 && !nearest.resumes ? CONTINUED : RECENT;
    return nearest.offset < min_u64(NEAR_OFFSET_LIMIT, distance / 16) ? NEAR : FAR;
}

static bool is_in_series(const struct state *state, enum kind kind)
{
    return kind == CONTINUED && state->kinds[0] == CONTINUED;
}

static ALWAYS_INLINE enum kind code_kind(struct bit_coder *coder, struct state *state,
                                         struct wide_copy copy, struct nearest nearest)
{
    struct model *model = &state->model;
    bool as_expected =
        has_expected(state) &&
        code_bit(coder, &model->expected_source[state->end_hits % 8][state->source_hits % 8],
                 copy.source == state->items[state->expected].source);

    if (note_outcome(&state->source_hits, as_expected))
        return EXPECTED;
    return (enum kind)code_unary(coder, model->kinds[state->kinds[0]][state->kinds[1]], FAR,
                                 kind_of(nearest, state->position + copy.literals - copy.source));
}

static ALWAYS_INLINE uint64_t code_literals(struct bit_coder *coder, struct state *state,
                                            enum kind kind, uint64_t literals)
{
    struct model *model = &state->model;
    unsigned class = is_in_series(state, kind)
                         ? KIND_COUNT + min_unsigned(state->last.literals, SERIES_CLASSES - 1)
                         : kind;
    bool as_expected = (kind == EXPECTED || (has_expected(state) && state->end_hits % 2 != 0)) &&
                       code_bit(coder,
                                &model->expected_literals[kind == EXPECTED][state->end_hits % 8]
                                                         [state->literal_hits % 8],
                                literals == state->items[state->expected].literals);

    if (note_outcome(&state->literal_hits, as_expected))
        return state->items[state->expected].literals;
    return code_number(coder, &model->literals[class], literals + 1) - 1;
}

static ALWAYS_INLINE uint64_t code_recent(struct bit_coder *coder, struct state *state,
                                          bool is_near, struct nearest nearest, size_t start)
{
    struct model *model = &state->model;
    unsigned rank = code_tree(coder, model->ranks[is_near][state->kinds[0]], 4, nearest.rank);
    bool resumes =
        code_bit(coder, &model->resumes[is_near][min_unsigned(rank, 2)], nearest.resumes);
    uint64_t predicted = predicted_source(state->recents.entries[rank], resumes, start);

    if (!is_near)
        return predicted;

    bool is_below = code_bit(coder, &model->is_below[resumes], nearest.is_below);
    uint64_t offset = code_number(coder, &model->offsets[resumes], nearest.offset);

    return is_below ? predicted - offset : predicted + offset;
}

static ALWAYS_INLINE uint64_t code_source(struct bit_coder *coder, struct state *state,
                                          enum kind kind, struct wide_copy copy,
                                          struct nearest nearest)
{
    uint64_t position = state->position + copy.literals;
    size_t start = state->end + (size_t)copy.literals;

    if (kind == CONTINUED)
        return predicted_source(state->recents.entries[0], false, start);
    if (kind == EXPECTED)
        return state->items[state->expected].source;
    if (kind == FAR)
        return position - code_number(coder, &state->model.distance, position - copy.source);
    return code_recent(coder, state, kind == NEAR, nearest, start);
}

/* Moves `expected` on to a copy that may end where one from this source will, if there is one. */
static ALWAYS_INLINE bool align_expected(struct state *state, uint64_t source)
{
    size_t end = has_expected(state) ? min_size(state->expected + ALIGN_STEPS, state->count) : 0;

    for (size_t i = state->expected; i < end; i++) {
        struct zpz_copy copy = state->items[i];

        if (source < source_end(copy) && source + ALIGN_LEAD - copy.source <= ALIGN_LAG) {
            state->expected = i;
            return true;
        }
    }
    return false;
}

static ALWAYS_INLINE uint64_t code_plain_length(struct bit_coder *coder, struct state *state,
                                                enum kind kind, struct wide_copy copy)
{
    struct model *model = &state->model;
    uint64_t span = (uint64_t)state->last.literals + state->last.length;
    unsigned class =
        is_in_series(state, kind)
            ? KIND_COUNT + min_unsigned(floor_log2(state->last.length / 8 | 1), SERIES_CLASSES - 1)
            : kind;

    /* In a table of records, the same field differs each time. */
    if (note_outcome(&state->span_hits,
                     code_bit(coder, &model->same_span[kind][state->span_hits % 4],
                              copy.literals + copy.length == span)))
        return span - copy.literals;
    return code_number(coder, &model->lengths[class], copy.length);
}

static ALWAYS_INLINE uint64_t code_length(struct bit_coder *coder, struct state *state,
                                          enum kind kind, struct wide_copy copy)
{
    bool is_aligned = align_expected(state, copy.source);
    struct zpz_copy expected = is_aligned ? state->items[state->expected] : (struct zpz_copy){0};
    bool as_expected =
        is_aligned &&
        code_bit(coder,
                 &state->model.expected_end[expected.source == copy.source][state->end_hits % 64],
                 copy.source + copy.length == source_end(expected));
    uint64_t length = note_outcome(&state->end_hits, as_expected)
                          ? source_end(expected) - copy.source
                          : code_plain_length(coder, state, kind, copy);

    state->expected += is_aligned && source_end(expected) <= copy.source + length;
    return length;
}

static ALWAYS_INLINE struct wide_copy code_copy(struct bit_coder *coder, struct state *state,
                                                struct wide_copy copy)
{
    struct nearest nearest = {0};

    if (!coder->decodes)
        nearest = nearest_recent(&state->recents, copy.source, state->end + (size_t)copy.literals);

    enum kind kind = code_kind(coder, state, copy, nearest);

    copy.literals = code_literals(coder, state, kind, copy.literals);
    copy.source = code_source(coder, state, kind, copy, nearest);
    copy.length = code_length(coder, state, kind, copy);
    state->kinds[1] = state->kinds[0];
    state->kinds[0] = kind;
    return copy;
}

/* The first copy to end in a bucket finds the one that did so on the last visit. */
static void note_visit(struct state *state, struct zpz_copy copy)
{
    uint64_t bucket = source_end(copy) >> BUCKET_BITS;
    uint32_t *slot = &state->visits[(uint32_t)bucket * 0x9E3779B1U >> (32 - VISIT_BITS)];

    if (bucket == source_end(state->last) >> BUCKET_BITS)
        return;
    if (*slot != 0 && state->end_hits % 4 == 0 &&
        source_end(state->items[*slot - 1]) == source_end(copy)) {
        state->expected = *slot;
        state->end_hits |= 1;
    }
    *slot = (uint32_t)state->count + 1;
}

static ALWAYS_INLINE void pass_copy(struct state *state, struct zpz_copy copy)
{
    note_visit(state, copy);
    note_recent(&state->recents, copy.source, state->end + copy.literals, copy.length);
    state->end += (size_t)copy.literals + copy.length;
    state->position += copy.literals;
    state->last = copy;
    state->count++;
}

size_t zpz_copy_list_encode(struct zpz_copies copies, uint64_t position, uint8_t *out,
                            size_t capacity)
{
    struct state state = {.items = copies.items, .position = position};
    struct bit_coder coder = {.decodes = false};
    size_t head_size = varint_size(copies.count);

    if (head_size > capacity)
        return head_size;
    zpz_zp_encoder_init(&coder.encoder, put_varint(out, copies.count), capacity - head_size);
    for (size_t i = 0; i < copies.count; i++) {
        struct zpz_copy copy = copies.items[i];

        code_copy(&coder, &state, (struct wide_copy){copy.literals, copy.length, copy.source});
        pass_copy(&state, copy);
    }
    return head_size + zpz_zp_encoder_finish(&coder.encoder);
}

/* `room` is what remains of the block, and `position` is the window position there. */
static bool is_valid(struct wide_copy copy, size_t room, uint64_t position)
{
    return copy.literals <= room && copy.length - 1 < room - copy.literals &&
           copy.source < position + copy.literals &&
           copy.length <= position + copy.literals - copy.source;
}

bool zpz_copy_list_decode(const uint8_t *in, size_t size, uint64_t position, size_t decoded_size,
                          struct zpz_decoded_copies *copies)
{
    struct state state = {.items = copies->items, .position = position};
    struct bit_coder coder = {.decodes = true};
    struct cursor cursor = {.data = in, .size = size};
    uint64_t count = cursor_varint(&cursor);

    *copies = (struct zpz_decoded_copies){copies->items, copies->capacity, 0, 0};
    if (!cursor_is_good(&cursor) || count > copies->capacity)
        return false;
    zpz_zp_decoder_init(&coder.decoder, in + cursor.position, size - cursor.position);
    while (state.count < count) {
        struct wide_copy wide = code_copy(&coder, &state, (struct wide_copy){0});
        struct zpz_copy copy = {(uint32_t)wide.literals, (uint32_t)wide.length, wide.source};

        if (!is_valid(wide, decoded_size - state.end, state.position))
            return false;
        copies->items[copies->count++] = copy;
        copies->copied += copy.length;
        pass_copy(&state, copy);
    }
    return !zpz_zp_decoder_overran(&coder.decoder);
}
