/* SPDX-License-Identifier: BSD-2-Clause */
/* The layout, matches, raw spans, filters and BWT of docs/spec/bwt.md. */
#include "reference.h"

#include <stdlib.h>
#include <string.h>

enum {
    X86 = 0x10,
    ARM64 = 0x20,
    ALPHABET = 0x40
};
enum {
    SHORTEST_SPAN = 192,
    MOST_SAMPLED_ROWS = 128
};

struct span {
    size_t position, length, distance;
    const uint8_t *raw; /* NULL for a match */
};

/* Spans: matches and raw spans */

static size_t match_distance(uint64_t c, uint64_t last, size_t position)
{
    /* A distance below 0 wraps to one that is too large. */
    uint64_t distance = c % 2 == 0 ? c / 2 : c % 4 == 1 ? last + c / 4 : last - (c / 4 + 1);

    require(distance >= 1 && distance <= position, "bad distance of a match");
    return (size_t)distance;
}

/* Returns the number of literals. */
static size_t read_spans(struct input *in, struct span *spans, size_t count, size_t n)
{
    size_t position = 0, distance = 0, k = n;

    for (size_t i = 0; i < count; i++) {
        uint64_t gap = take_varint(in);
        uint64_t length = take_varint(in) + SHORTEST_SPAN;
        uint64_t c = take_varint(in);

        require(gap <= n - position && length <= n - position - gap,
                "a span reaches past the block");
        spans[i].position = position + gap;
        spans[i].length = length;
        if (c == 0)
            spans[i].raw = take(in, length);
        else
            spans[i].distance = distance = match_distance(c, distance, spans[i].position);
        position += gap + length;
        k -= length;
    }
    return k;
}

static void fill_span(uint8_t *block, const struct span *span)
{
    for (size_t i = 0, p = span->position; i < span->length; i++, p++)
        block[p] = span->raw ? span->raw[i] : block[p - span->distance];
}

/* Filters: each works on the stretch of the block from `from` up to `to`. */

static void unfilter_alphabet(uint8_t *block, size_t from, size_t to)
{
    static const char order[] = "aeiouybcdgfhrlsmnpqjktwvxz";

    for (size_t p = from; p < to; p++) {
        if (block[p] >= 'a' && block[p] <= 'z')
            block[p] = (uint8_t)order[block[p] - 'a'];
        else if (block[p] >= 'A' && block[p] <= 'Z')
            block[p] = (uint8_t)(order[block[p] - 'A'] - 'a' + 'A');
    }
}

static void unfilter(unsigned filters, uint8_t *block, size_t from, size_t to)
{
    if (filters & ALPHABET)
        unfilter_alphabet(block, from, to);
    if (filters & ARM64)
        unfilter_arm64(block, (struct stretch){from, to, from});
    if (filters & X86)
        unfilter_x86(block, (struct stretch){from, to, from});
}

/* The BWT */

/* A counting sort, which is stable. */
static void build_psi(const uint8_t *transform, size_t k, size_t primary_row, uint8_t *first_column,
                      uint32_t *psi)
{
    size_t places[257] = {0};

    for (size_t i = 0; i < k; i++)
        places[transform[i] + 1]++;
    for (size_t byte = 1; byte < 256; byte++)
        places[byte] += places[byte - 1];
    for (size_t i = 0; i < k; i++) {
        size_t r = places[transform[i]]++;

        first_column[r] = transform[i];
        psi[r] = (uint32_t)(i == 0 ? primary_row : i <= primary_row ? i - 1 : i);
    }
}

/* Turns the BWT into the literals, in place. */
static void invert(uint8_t *bytes, size_t k, const size_t *sampled_rows, size_t stride)
{
    uint8_t *first_column = zeroed(k, 1);
    uint32_t *psi = zeroed(k, sizeof *psi);
    size_t row = 0;

    build_psi(bytes, k, sampled_rows[0], first_column, psi);
    for (size_t i = 0; i < k; i++) {
        if (i % stride == 0)
            row = sampled_rows[i / stride];
        bytes[i] = first_column[row];
        row = psi[row];
    }
    free(psi);
    free(first_column);
}

/* Layout */

static void decode_segments(struct input in, unsigned model, uint8_t *transform, size_t k)
{
    unsigned count = *take(&in, 1);

    require(count >= 2 && count <= 8, "bad number of segments");
    trace_number("segments", count);
    for (; count > 0; count--) {
        uint64_t size = take_varint(&in), coded_size = take_varint(&in);
        struct input segment = in;

        require(size >= 1 << 20 && size <= k, "bad size of a segment");
        take(&in, (size_t)*take(&in, 1) + 1);
        require(coded_size <= (uint64_t)(in.end - in.at), "a segment passes the payload");
        take(&in, (size_t)coded_size);
        segment.end = in.at;
        decode_runs(segment, model, transform, (size_t)size);
        transform += size;
        k -= (size_t)size;
    }
    require(k == 0 && in.at == in.end, "the segments do not fill the payload");
}

static void decode_literals(struct input in, unsigned first, uint8_t *literals, size_t k)
{
    size_t sampled_rows[MOST_SAMPLED_ROWS] = {0};
    size_t stride = (size_t)1 << 14;

    while (k > MOST_SAMPLED_ROWS * stride)
        stride *= 2;
    for (size_t i = 0; i * stride < k; i++) {
        uint64_t row = take_varint(&in);

        require(row < k, "bad sampled row");
        sampled_rows[i] = (size_t)row;
    }
    (first & 0x80 ? decode_segments : decode_runs)(in, first & 15, literals, k);
    invert(literals, k, sampled_rows, stride);
}

static void assemble(uint8_t *block, size_t n, const uint8_t *literals, const struct span *spans,
                     size_t count, unsigned filters)
{
    size_t from = 0;

    for (size_t i = 0; i <= count; i++) {
        size_t to = i < count ? spans[i].position : n;

        memcpy(block + from, literals, to - from);
        literals += to - from;
        unfilter(filters, block, from, to);
        if (i < count) {
            fill_span(block, &spans[i]);
            from = to + spans[i].length;
        }
    }
}

static void check_first_byte(unsigned first, unsigned version)
{
    if (version == 1) {
        require((first & 15) <= 5, "bad model for version 1");
        require(first < 0x80, "segments in version 1");
    }
    require((first & 15) <= 8, "a newer decoder is needed");
}

void decode_bwt(struct input in, uint8_t *block, size_t n, unsigned version)
{
    unsigned first = *take(&in, 1);

    check_first_byte(first, version);

    uint64_t count = take_varint(&in);

    require(count <= n / SHORTEST_SPAN, "too many spans");

    struct span *spans = zeroed(count, sizeof *spans);
    size_t k = read_spans(&in, spans, count, n);
    uint8_t *literals = zeroed(k, 1);

    if (k > 0)
        decode_literals(in, first, literals, k);
    else
        require(in.at == in.end && first < 0x80, "the payload goes on after the spans");
    assemble(block, n, literals, spans, count, first);
    free(literals);
    free(spans);
}
