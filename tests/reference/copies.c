/* SPDX-License-Identifier: BSD-2-Clause */
/* The copy list of docs/spec/copies.md. */
#include "decisions.h"

#include <stdlib.h>

enum {
    CONTINUED,
    RECENT,
    NEAR,
    FAR,
    EXPECTED,
    KINDS
};
enum {
    CLASSES = 11,
    RECENTS = 16,
    VISITS = 4096
};

struct recent {
    uint64_t source_end, data_end;
};

struct slot {
    bool filled;
    uint64_t number;
};

struct state {
    struct zp zp;
    struct copy *copies, last;
    uint64_t count, expected;
    unsigned kind1, kind2;
    struct recent recents[RECENTS];
    struct slot visits[VISITS];
    uint64_t source_hits, literal_hits, end_hits, span_hits;

    struct context expected_source[8][8], kinds[KINDS][KINDS][3], expected_literals[2][8][8];
    struct context ranks[KINDS][KINDS][RECENTS], resuming[KINDS][3], is_below[2];
    struct context expected_end[2][64], same_span[KINDS][4];
    struct number_model literal_counts[CLASSES], distance, offsets[2], lengths[CLASSES];
};

static uint64_t lesser(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static uint64_t end_of(struct copy c)
{
    return c.source + c.length;
}

/* State */

static bool note(uint64_t *hits, bool outcome)
{
    *hits = 2 * *hits + outcome;
    return outcome;
}

static bool has_expected(const struct state *s)
{
    return s->end_hits % 65536 != 0 && s->expected < s->count;
}

/* Decoding a copy */

static unsigned read_kind(struct state *s)
{
    bool as_expected =
        has_expected(s) && bit(&s->zp, &s->expected_source[s->end_hits % 8][s->source_hits % 8]);

    return note(&s->source_hits, as_expected) ? EXPECTED
                                              : unary(&s->zp, s->kinds[s->kind1][s->kind2], 3);
}

static bool in_series(const struct state *s, unsigned kind)
{
    return kind == CONTINUED && s->kind1 == CONTINUED;
}

static uint64_t read_literals(struct state *s, unsigned kind)
{
    bool asks = kind == EXPECTED || (has_expected(s) && s->end_hits % 2 == 1);
    bool as_expected =
        asks &&
        bit(&s->zp, &s->expected_literals[kind == EXPECTED][s->end_hits % 8][s->literal_hits % 8]);
    uint64_t class = in_series(s, kind) ? 5 + lesser(s->last.literals, 5) : kind;

    if (note(&s->literal_hits, as_expected))
        return s->copies[s->expected].literals;
    return number(&s->zp, &s->literal_counts[class]) - 1;
}

static uint64_t diagonal(struct recent recent, uint64_t start)
{
    return recent.source_end + start - recent.data_end;
}

static uint64_t read_source(struct state *s, unsigned kind, uint64_t start, uint64_t position)
{
    if (kind == CONTINUED)
        return diagonal(s->recents[0], start);
    if (kind == FAR)
        return position - number(&s->zp, &s->distance);
    if (kind == EXPECTED)
        return s->copies[s->expected].source;

    unsigned rank = tree(&s->zp, s->ranks[kind][s->kind1], 4);
    bool resumes = bit(&s->zp, &s->resuming[kind][lesser(rank, 2)]);
    uint64_t source = resumes ? s->recents[rank].source_end : diagonal(s->recents[rank], start);

    if (kind == RECENT)
        return source;

    bool below = bit(&s->zp, &s->is_below[resumes]);
    uint64_t offset = number(&s->zp, &s->offsets[resumes]);

    return below ? source - offset : source + offset;
}

/* Returns whether the expected copy is aligned. */
static bool align_expected(struct state *s, uint64_t source)
{
    if (!has_expected(s))
        return false;
    for (uint64_t i = s->expected; i <= s->expected + 7 && i < s->count; i++) {
        if (source < end_of(s->copies[i]) && source + 64 - s->copies[i].source <= 65536) {
            s->expected = i;
            return true;
        }
    }
    return false;
}

static uint64_t read_plain_length(struct state *s, unsigned kind, uint64_t literals)
{
    bool same = bit(&s->zp, &s->same_span[kind][s->span_hits % 4]);
    int class = in_series(s, kind) ? 5 + clamp(floor_log2(s->last.length / 8), 0, 5) : (int)kind;

    if (note(&s->span_hits, same))
        return s->last.literals + s->last.length - literals;
    return number(&s->zp, &s->lengths[class]);
}

static uint64_t read_length(struct state *s, unsigned kind, uint64_t literals, uint64_t source)
{
    bool aligned = align_expected(s, source);
    struct copy c = aligned ? s->copies[s->expected] : (struct copy){0, 0, 0};
    bool as_expected =
        aligned && bit(&s->zp, &s->expected_end[c.source == source][s->end_hits % 64]);
    uint64_t length =
        note(&s->end_hits, as_expected) ? end_of(c) - source : read_plain_length(s, kind, literals);

    if (aligned && end_of(c) <= source + length)
        s->expected++;
    return length;
}

static void note_visit(struct state *s, uint64_t end)
{
    uint64_t bucket = end >> 9;
    struct slot *slot = &s->visits[hash((uint32_t)bucket, 12)];

    if (bucket == end_of(s->last) >> 9)
        return;
    if (slot->filled && s->end_hits % 4 == 0 && end_of(s->copies[slot->number]) == end) {
        s->expected = slot->number + 1;
        s->end_hits++;
    }
    *slot = (struct slot){true, s->count};
}

static void update_recents(struct state *s, struct copy c, uint64_t start)
{
    int i = 0;

    while (i < RECENTS - 1 && c.source + 256 - s->recents[i].source_end >= 512)
        i++;
    for (; i > 0; i--)
        s->recents[i] = s->recents[i - 1];
    s->recents[0] = (struct recent){end_of(c), start + c.length};
}

void decode_copies(struct input in, uint64_t decoded_size, uint64_t position, struct copy *copies,
                   size_t count)
{
    struct state *s = zeroed(1, sizeof *s);

    require(take_varint(&in) == count, "bad number of copies");
    zp_start(&s->zp, in);
    s->copies = copies;
    for (uint64_t start = 0; s->count < count; start += s->last.length) {
        unsigned kind = read_kind(s);
        struct copy c = {.literals = read_literals(s, kind)};

        trace_number("a copy of kind", kind);
        start += c.literals;
        position += c.literals;
        c.source = read_source(s, kind, start, position);
        c.length = read_length(s, kind, c.literals, c.source);
        require(c.length >= 1, "a copy is empty");
        require(start <= decoded_size && c.length <= decoded_size - start,
                "a copy reaches past the block");
        require(c.source <= position && c.length <= position - c.source,
                "a copy comes from literals after it");
        note_visit(s, end_of(c));
        update_recents(s, c, start);
        s->kind2 = s->kind1;
        s->kind1 = kind;
        s->copies[s->count++] = s->last = c;
    }
    free(s);
}
