/* SPDX-License-Identifier: BSD-2-Clause */

/* Reads and executes the sections of prefix_tokens.h. It is a part of each kernel. */

#ifndef ZPZ_LZ77_PREFIX_DECODE_H
#define ZPZ_LZ77_PREFIX_DECODE_H

#include "lz77/prefix_tokens.h"
#include "support/byte_vector.h"

/* No distance in a block has a wider code. */
#define DISTANCE_WIDTH_MAX 25U

struct output {
    uint8_t *start;
    uint8_t *next;
    uint8_t *end;
    struct zpz_repeats repeats;
};

/* The input must have BITS_SLACK readable bytes after it. */
static ALWAYS_INLINE bool read_distances(const struct section *section, struct cursor *in)
{
    const uint8_t *codes = section->streams[STREAM_DISTANCES];
    const uint8_t *bits = in->data + in->position;
    const size_t bit_count = 8 * (in->size - in->position);
    const size_t count = section->sizes[STREAM_DISTANCES];
    uint32_t *distances = section->distances;
    size_t position = 0;

#pragma GCC unroll 2
    for (size_t i = 0; i < count; i++) {
        unsigned width = codes[i] >> DISTANCE_LOW_BITS;

        if (UNLIKELY(position > bit_count || width > DISTANCE_WIDTH_MAX))
            return false;
        distances[i] =
            ((1U << width | bits_at(bits, position, width, LOW_FIRST)) << DISTANCE_LOW_BITS) +
            (codes[i] & DISTANCE_BIAS) - DISTANCE_BIAS;
        position += width;
    }
    return cursor_skip(in, (position + 7) / 8) != NULL;
}

/* Returns the varint after a LONG_REST, or a number too large for any block. */
static NEVER_INLINE size_t take_long_rest(const uint8_t *next, const uint8_t *end, size_t *size)
{
    struct cursor cursor = {.data = next, .size = next < end ? (size_t)(end - next) : 0};
    size_t rest = clamp_size(ZPZ_BLOCK_SIZE_MAX, cursor_varint(&cursor));

    *size = cursor.position;
    return cursor_is_good(&cursor) ? rest : ZPZ_BLOCK_SIZE_MAX;
}

/* Past the end, a token moves on by at most a byte, which stream_room() allows for. */
static ALWAYS_INLINE size_t take_field(const struct section *section, enum section_stream stream,
                                       const uint8_t **next, size_t field, size_t long_value)
{
    size_t is_long = field == long_value;
    size_t rest = **next & -is_long;

    *next += is_long;
    if (UNLIKELY(rest == LONG_REST)) {
        size_t size = 0;

        rest += take_long_rest(*next, section->streams[stream] + section->sizes[stream], &size);
        *next += size;
    }
    return field + rest;
}

static ALWAYS_INLINE bool is_used_up(const struct section *section, enum section_stream stream,
                                     const uint8_t *next)
{
    return next == section->streams[stream] + section->sizes[stream];
}

/* The last two members are constants wherever they are used. */
struct literal_reader {
    const uint8_t *others;
    const uint8_t *others_end;
    const uint8_t *firsts; /* It can pass its stream's end, but not its stream's room. */
    uint8_t first_mask;    /* Of the expected byte. */
    bool has_contexts;
    bool has_other_differences;
};

static ALWAYS_INLINE void add_differences(uint8_t *out, const uint8_t *differences, size_t count,
                                          size_t distance)
{
    size_t done = 0;

    if (UNLIKELY(distance < min_size(count, sizeof(byte_vector)))) {
        for (; done < count; done++)
            out[done] = (uint8_t)(differences[done] + *(out + done - distance));
        return;
    }
    do {
        byte_vector sum;
        byte_vector expected;

        LOAD_BYTES(sum, differences + done);
        LOAD_BYTES(expected, out + done - distance);
        sum += expected;
        memcpy(out + done, &sum, sizeof sum);
        done += sizeof sum;
    } while (done < count);
}

/* The output must have room for them. Returns false if the stream has too few. */
static ALWAYS_INLINE bool copy_literals(struct literal_reader *reader, uint8_t *out, size_t count,
                                        size_t distance)
{
    size_t first_count = reader->has_contexts && count > 0;

    count -= first_count;
    if (UNLIKELY(count > (size_t)(reader->others_end - reader->others)))
        return false;
    if (reader->has_contexts) {
        *out = (uint8_t)(*reader->firsts + (*(out - distance) & reader->first_mask));
        reader->firsts += first_count;
        out++;
    }
    if (reader->has_other_differences)
        add_differences(out, reader->others, count, distance);
    else
        copy_with_slack(out, reader->others, count);
    reader->others += count;
    return true;
}

/* What the streams have left after the last token is one more run. */
static ALWAYS_INLINE bool finish_section(const struct section *section,
                                         struct literal_reader *reader, struct output *output)
{
    size_t count = (size_t)(reader->others_end - reader->others);

    if (reader->has_contexts)
        count += !is_used_up(section, STREAM_FIRST_LITERALS, reader->firsts);
    if (count > (size_t)(output->end - output->next) ||
        !copy_literals(reader, output->next, count, output->repeats.at[0]))
        return false;
    output->next += count;
    return reader->others == reader->others_end &&
           (!reader->has_contexts || is_used_up(section, STREAM_FIRST_LITERALS, reader->firsts));
}

static ALWAYS_INLINE bool execute_section(const struct section *section, struct output *output,
                                          struct literal_reader reader)
{
    const uint8_t *tokens = section->streams[STREAM_TOKENS];
    const uint8_t *const tokens_end = tokens + section->sizes[STREAM_TOKENS];
    const uint8_t *literal_counts = section->streams[STREAM_LITERAL_COUNTS];
    const uint8_t *lengths = section->streams[STREAM_LENGTHS];
    const uint32_t *distances = section->distances;
    uint8_t *const start = output->start;
    uint8_t *const end = output->end;
    uint8_t *out = output->next;
    struct zpz_repeats repeats = output->repeats;

    for (; tokens < tokens_end; tokens++) {
        size_t token = *tokens;
        size_t repeat = token >> REPEAT_SHIFT;
        size_t literal_count = take_field(section, STREAM_LITERAL_COUNTS, &literal_counts,
                                          token & LONG_LITERAL_COUNT, LONG_LITERAL_COUNT);
        size_t length = MATCH_MIN + take_field(section, STREAM_LENGTHS, &lengths,
                                               token >> LENGTH_SHIFT & LONG_LENGTH, LONG_LENGTH);
        size_t last_distance = repeats.at[0];
        size_t distance = take_repeat(&repeats, (uint32_t)repeat, *distances);

        distances += repeat == REPEAT_COUNT;
        if (UNLIKELY(literal_count + length > (size_t)(end - out)) ||
            UNLIKELY(!copy_literals(&reader, out, literal_count, last_distance)))
            return false;
        out += literal_count;
        if (UNLIKELY(distance - 1 >= (size_t)(out - start)))
            return false;
        copy_match(out, length, distance);
        out += length;
    }
    output->repeats = repeats;
    output->next = out;
    return finish_section(section, &reader, output) &&
           is_used_up(section, STREAM_LITERAL_COUNTS, literal_counts) &&
           is_used_up(section, STREAM_LENGTHS, lengths) &&
           distances == section->distances + section->sizes[STREAM_DISTANCES];
}

static ALWAYS_INLINE bool decode_section(struct section *section, bool has_contexts,
                                         struct cursor *in, struct output *output)
{
    unsigned flags = has_contexts ? cursor_byte(in) : 0;
    size_t size = (size_t)(output->end - output->start);

    for (enum section_stream stream = 0; stream < stream_count_of(has_contexts); stream++)
        if (!zpz_prefix_stream_read(&section->codes[stream], in, section->streams[stream],
                                    stream_capacity(stream, size), &section->sizes[stream]))
            return false;
    if (flags > (FIRST_DIFFERENCES | OTHER_DIFFERENCES) || !read_distances(section, in))
        return false;

    struct literal_reader reader = {section->streams[STREAM_LITERALS],
                                    section->streams[STREAM_LITERALS] +
                                        section->sizes[STREAM_LITERALS],
                                    section->streams[STREAM_FIRST_LITERALS],
                                    flags & FIRST_DIFFERENCES ? UINT8_MAX : 0,
                                    has_contexts,
                                    false};

    if (!(flags & OTHER_DIFFERENCES))
        return execute_section(section, output, reader);
    reader.has_other_differences = true;
    return execute_section(section, output, reader);
}

/* With contexts, the output has its first byte already. */
static ALWAYS_INLINE bool decode_sections(const uint8_t *in, size_t in_size, uint8_t *scratch,
                                          uint8_t *out, size_t size, bool has_contexts)
{
    struct cursor cursor = {.data = in, .size = in_size};
    struct output output = {.end = out + size, .repeats = FIRST_REPEATS};
    struct section section;

    output.start = out;
    output.next = out + has_contexts;
    section_start(&section, size, has_contexts, scratch);
    while (output.next < output.end) {
        const uint8_t *before = output.next;

        if (!decode_section(&section, has_contexts, &cursor, &output) || output.next == before)
            return false;
    }
    return cursor.position == cursor.size;
}

static bool decode_prefix_tokens(const uint8_t *in, size_t in_size, uint8_t *scratch, uint8_t *out,
                                 size_t size)
{
    return decode_sections(in, in_size, scratch, out, size, false);
}

static bool decode_with_contexts(const uint8_t *in, size_t in_size, uint8_t *scratch, uint8_t *out,
                                 size_t size)
{
    return decode_sections(in, in_size, scratch, out, size, true);
}

#endif
