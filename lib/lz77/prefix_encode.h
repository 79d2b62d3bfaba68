/* SPDX-License-Identifier: BSD-2-Clause */

/* Fills and writes the sections of prefix_tokens.h. It is a part of each kernel. */

#ifndef ZPZ_LZ77_PREFIX_ENCODE_H
#define ZPZ_LZ77_PREFIX_ENCODE_H

#include "lz77/prefix_tokens.h"

#define BATCH_SEQUENCES ((size_t)256)

/* The most that a sequence can add to a stream of literal counts or of lengths. */
#define RESTS_MAX ((size_t)6)

/* Returns the field for the token. What does not fit it goes to the stream. */
static ALWAYS_INLINE uint32_t put_field(uint8_t **stream, uint32_t value, uint32_t long_value)
{
    uint32_t rest = value - long_value;
    bool is_long = value >= long_value;

    if (UNLIKELY(value >= long_value + LONG_REST)) {
        **stream = LONG_REST;
        *stream = put_varint(*stream + 1, rest - LONG_REST);
    } else {
        **stream = (uint8_t)rest;
        *stream += is_long;
    }
    return min_unsigned(value, long_value);
}

static ALWAYS_INLINE void add_sequences(struct section *section, struct bit_writer *shared_bits,
                                        const uint8_t *data, const struct zpz_sequence *sequences,
                                        size_t count, bool takes_literals)
{
    struct bit_writer bits = *shared_bits;
    uint8_t *next[STREAM_FIRST_LITERALS];

    for (size_t stream = 0; stream < COUNT_OF(next); stream++)
        next[stream] = section->streams[stream] + section->sizes[stream];
    for (size_t i = 0; i < count; i++) {
        struct zpz_sequence sequence = sequences[i];
        uint32_t biased = sequence.distance + DISTANCE_BIAS;
        uint32_t is_new = sequence.repeat == REPEAT_COUNT;
        unsigned width = distance_width(sequence.distance);

        if (takes_literals) {
            copy_with_slack(next[STREAM_LITERALS], data, sequence.literal_count);
            next[STREAM_LITERALS] += sequence.literal_count;
            data += sequence.literal_count + sequence.length;
        }
        *next[STREAM_TOKENS]++ =
            (uint8_t)(put_field(&next[STREAM_LITERAL_COUNTS], sequence.literal_count,
                                LONG_LITERAL_COUNT) |
                      put_field(&next[STREAM_LENGTHS], sequence.length - MATCH_MIN, LONG_LENGTH)
                          << LENGTH_SHIFT |
                      sequence.repeat << REPEAT_SHIFT);
        *next[STREAM_DISTANCES] = distance_code(sequence.distance);
        next[STREAM_DISTANCES] += is_new;
        width &= -is_new;
        bits_put(&bits, biased >> DISTANCE_LOW_BITS & ((1U << width) - 1), width, LOW_FIRST);
    }
    for (size_t stream = 0; stream < COUNT_OF(next); stream++)
        section->sizes[stream] = (size_t)(next[stream] - section->streams[stream]);
    *shared_bits = bits;
}

static ALWAYS_INLINE bool has_room_for_sequences(const struct section *section, size_t count)
{
    return section->sizes[STREAM_TOKENS] + count <= SECTION_SEQUENCES_MAX &&
           max_size(section->sizes[STREAM_LITERAL_COUNTS], section->sizes[STREAM_LENGTHS]) +
                   RESTS_MAX * count <=
               2 * SECTION_SEQUENCES_MAX;
}

/* Returns the size of the distances' extra bits. */
static size_t fill_section(struct section *section, struct zpz_parser *parser, zpz_parse *parse)
{
    struct bit_writer bits = {.next = (uint8_t *)section->distances};
    size_t *literal_count = &section->sizes[STREAM_LITERALS];
    struct zpz_sequence batch[BATCH_SEQUENCES];

    memset(section->sizes, 0, sizeof section->sizes);
    while (has_room_for_sequences(section, BATCH_SEQUENCES)) {
        size_t start = parser->anchor;
        size_t limit = min_size(parser->size, start + SECTION_LITERALS_MAX - *literal_count);
        size_t count = parse(parser, limit, batch, BATCH_SEQUENCES);

        add_sequences(section, &bits, parser->data + start, batch, count, true);
        if (count == 0) {
            memcpy(section->streams[STREAM_LITERALS] + *literal_count, parser->data + start,
                   limit - start);
            *literal_count += limit - start;
            parser->anchor = limit;
            parser->position = max_size(parser->position, limit);
            break;
        }
    }
    bits_pad(&bits, LOW_FIRST);
    return (size_t)(bits.next - (uint8_t *)section->distances);
}

/* Returns the end of what was written, or NULL if it does not fit. */
static inline uint8_t *write_section(struct section *section, bool has_contexts, size_t bits_size,
                                     uint8_t *next, const uint8_t *end)
{
    for (size_t stream = 0; stream < stream_count_of(has_contexts) && next != NULL; stream++)
        next = zpz_prefix_stream_write(&section->codes[stream], section->streams[stream],
                                       section->sizes[stream], next, end);
    if (next == NULL || bits_size > (size_t)(end - next))
        return NULL;
    return (uint8_t *)memcpy(next, section->distances, bits_size) + bits_size;
}

/* Returns the coded size, or 0 if it does not fit. */
static size_t encode_prefix_tokens(struct zpz_parser *parser, zpz_parse *parse, uint8_t *scratch,
                                   uint8_t *out, size_t capacity)
{
    uint8_t *next = out;
    struct section section;

    section_start(&section, parser->size, false, scratch);
    while (parser->anchor < parser->size && next != NULL)
        next = write_section(&section, false, fill_section(&section, parser, parse), next,
                             out + capacity);
    return next == NULL ? 0 : (size_t)(next - out);
}

#endif
