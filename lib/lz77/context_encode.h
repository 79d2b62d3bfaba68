/* SPDX-License-Identifier: BSD-2-Clause */

/* Fills sections with contexts from the optimal parser. It is a part of each kernel. */

#ifndef ZPZ_LZ77_CONTEXT_ENCODE_H
#define ZPZ_LZ77_CONTEXT_ENCODE_H

#include "lz77/optimal_parser.h"
#include "lz77/prefix_encode.h"
#include "support/histogram.h"

/* The prices are worked out again after so many symbols, and sooner at the start. */
#define SECTION_PRICES_LIFE ((size_t)4096)

struct section_filling {
    struct section_writer *writer;
    struct bit_writer bits;
    uint32_t literal_count; /* Since the last token. */
    uint32_t distance;      /* Of the last token. */
};

static ALWAYS_INLINE void add_literals(struct section_filling *filling, const uint8_t *next,
                                       size_t count)
{
    struct section_writer *writer = filling->writer;

    for (const uint8_t *end = next + count; next < end; next++) {
        enum literal_place place = filling->literal_count++ == 0 ? FIRST_LITERAL : OTHER_LITERAL;
        enum section_stream stream = stream_of_place(place);
        size_t index = writer->section.sizes[stream]++;
        uint8_t difference = (uint8_t)(*next - *(next - filling->distance));

        writer->section.streams[stream][index] = *next;
        writer->differences[place][index] = difference;
        writer->prices->differences[place].counts[difference]++;
    }
}

/* Returns the number of symbols. */
static NEVER_INLINE size_t add_chunk(struct section_filling *filling, const uint8_t *data,
                                     struct parsed_chunk parsed)
{
    struct section *section = &filling->writer->section;
    size_t position = parsed.start;
    size_t symbol_count = 0;
    size_t before[STREAM_COUNT];

    memcpy(before, section->sizes, sizeof before);
    for (size_t i = 0; i < parsed.count; i++) {
        struct zpz_sequence *sequence = &parsed.sequences[i];

        add_literals(filling, data + position, sequence->literal_count);
        position += sequence->literal_count + sequence->length;
        sequence->literal_count = filling->literal_count;
        filling->literal_count = 0;
        filling->distance = sequence->distance;
    }
    add_literals(filling, data + position, parsed.end - position);
    add_sequences(section, &filling->bits, NULL, parsed.sequences, parsed.count, false);
    for (unsigned stream = 0; stream < STREAM_COUNT; stream++) {
        for (size_t i = before[stream]; i < section->sizes[stream]; i++)
            filling->writer->prices->streams[stream].counts[section->streams[stream][i]]++;
        symbol_count += section->sizes[stream] - before[stream];
    }
    return symbol_count;
}

/* Gives each stream of literals its cheaper form, and returns the section's flags. */
static inline uint8_t choose_differences(struct section_writer *writer)
{
    unsigned flags = 0;

    for (enum literal_place place = FIRST_LITERAL; place <= OTHER_LITERAL; place++) {
        uint8_t *literals = writer->section.streams[stream_of_place(place)];
        size_t count = writer->section.sizes[stream_of_place(place)];
        struct symbol_prices forms[2];

        zpz_count_bytes(literals, count, forms[0].counts);
        zpz_count_bytes(writer->differences[place], count, forms[1].counts);
        if (differences_pay(update_symbol_prices(&forms[0]), update_symbol_prices(&forms[1]))) {
            memcpy(literals, writer->differences[place], count);
            flags |= place == FIRST_LITERAL ? FIRST_DIFFERENCES : OTHER_DIFFERENCES;
        }
    }
    return (uint8_t)flags;
}

static inline bool has_room_for_chunk(const struct section *section)
{
    return has_room_for_sequences(section, chunk_sequences_max(CHUNK_MAX)) &&
           section->sizes[STREAM_LITERALS] + CHUNK_MAX <= SECTION_LITERALS_MAX;
}

/* Returns the size of the distances' extra bits. The age is that of the prices, in symbols. */
static size_t fill_with_contexts(struct section_writer *writer, struct optimal_parser *parser,
                                 size_t *age)
{
    uint8_t *bits = (uint8_t *)writer->section.distances;
    struct section_filling filling = {writer, {.next = bits}, 0, parser->state.repeats.at[0]};

    memset(writer->section.sizes, 0, sizeof writer->section.sizes);
    parser->literal_count = 0;
    while (parser->position < parser->size && has_room_for_chunk(&writer->section)) {
        if (*age >= min_size(parser->position / 8 + 256, SECTION_PRICES_LIFE)) {
            update_section_prices(writer->prices);
            *age = 0;
        }
        *age += add_chunk(&filling, parser->data,
                          parse_chunk(parser, (struct pricing){false, NULL, writer->prices}));
    }
    bits_pad(&filling.bits, LOW_FIRST);
    return (size_t)(filling.bits.next - bits);
}

static size_t encode_with_contexts(struct optimal_parser *parser, struct section_writer *writer,
                                   uint8_t *out, size_t capacity)
{
    const uint8_t *end = out + capacity;
    uint8_t *next = out;
    size_t age = SECTION_PRICES_LIFE;

    /* The first literals are priced by the bytes to come. */
    memset(writer->prices, 0, sizeof *writer->prices);
    for (enum literal_place place = FIRST_LITERAL; place <= OTHER_LITERAL; place++) {
        zpz_count_bytes(parser->data, chunk_size_max(parser->size),
                        writer->prices->streams[stream_of_place(place)].counts);
        memcpy(&writer->prices->differences[place],
               &writer->prices->streams[stream_of_place(place)], sizeof(struct symbol_prices));
    }
    while (parser->position < parser->size) {
        size_t bits_size = fill_with_contexts(writer, parser, &age);

        if (next == end)
            return capacity;
        *next = choose_differences(writer);
        next = write_section(&writer->section, true, bits_size, next + 1, end);
        if (next == NULL)
            return capacity;
    }
    return (size_t)(next - out);
}

#endif
