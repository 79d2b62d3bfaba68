/* SPDX-License-Identifier: BSD-2-Clause */
/* The sections and streams of docs/spec/lz77.md. */
#include "reference.h"

#include <stdlib.h>

enum {
    LITERALS,
    TOKENS,
    LITERAL_COUNTS,
    LENGTHS,
    DISTANCES,
    FIRST_LITERALS, /* empty in sections without contexts */
    STREAMS
};
enum {
    FIRST_DIFFERS = 1,
    OTHERS_DIFFER = 2
};
enum {
    X86 = 1,
    ARM64 = 2
};
enum {
    NO_CODEWORD = 13,
    NEW_DISTANCE = 3,
    LONGEST_STREAM = 65536
};

/* One kind of stream, through all the sections of a block. */
struct stream {
    struct input unread;
    bool was_coded;
    int code_lengths[256]; /* the last coded stream's */
    uint8_t decoded[LONGEST_STREAM];
};

struct section {
    struct stream *streams;
    bool has_contexts;
    unsigned flags;
    struct bits extra_bits;
};

/* Streams */

static int take_gamma(struct bits *bits)
{
    unsigned k = 0;

    for (; take_bits(bits, 1) == 0; k++)
        require(k < 8, "a gamma code is too long");
    return (int)(1u << k | take_bits(bits, k));
}

static void set_code_length(struct stream *stream, int value, int difference)
{
    int *lengths = stream->code_lengths;
    int prediction = stream->was_coded ? lengths[value]
                     : value > 0       ? lengths[value - 1]
                                       : NO_CODEWORD;

    lengths[value] = prediction + difference;
    require(lengths[value] >= 1 && lengths[value] <= NO_CODEWORD, "bad code length");
}

static void read_code_lengths(struct input *in, struct stream *stream)
{
    struct bits bits = {*in, 0};

    for (int value = 0; value < 256; value++) {
        int as_predicted = take_gamma(&bits) - 1;

        require(as_predicted <= 256 - value, "too many code lengths");
        for (; as_predicted > 0; as_predicted--)
            set_code_length(stream, value++, 0);
        if (value == 256)
            break;

        int difference = take_gamma(&bits);

        set_code_length(stream, value, take_bits(&bits, 1) ? -difference : difference);
    }
    stream->was_coded = true;
    skip_bits(in, bits.taken);
}

static void decode_stream(struct input *in, struct stream *stream, size_t size)
{
    struct code code = {0};
    uint64_t ends[4] = {[3] = take_varint(in)};

    read_code_lengths(in, stream);
    for (int value = 0; value < 256; value++) {
        if (stream->code_lengths[value] != NO_CODEWORD)
            add_codeword(&code, (uint8_t)value, (unsigned)stream->code_lengths[value]);
    }

    struct input codewords = *in;
    uint64_t end = 0;

    skip_bits(in, ends[3]);
    for (int part = 0; part < 3; part++)
        ends[part] = end += take_varint(in);
    decode_quarters(codewords, &code, ends, stream->decoded, size);
}

static void read_stream(struct input *in, struct stream *stream, size_t most)
{
    uint64_t head = take_varint(in), size = head / 2;
    const uint8_t *bytes = stream->decoded;

    require(size <= most, "a stream is too long");
    if (head % 2)
        decode_stream(in, stream, size);
    else
        bytes = take(in, size);
    stream->unread = (struct input){bytes, bytes + size};
}

/* Sections */

static uint64_t take_rest(struct input *in)
{
    uint64_t rest = *take(in, 1);

    trace(rest == 255 ? "sections, a long rest" : "sections, a short rest");
    return rest == 255 ? rest + take_varint(in) : rest;
}

static uint64_t take_distance(struct input *distances, struct bits *extra_bits)
{
    unsigned c = *take(distances, 1), w = c >> 3;

    require(w <= 25, "a distance is too wide");
    return 8 * (((uint64_t)1 << w) + take_low_bits_first(extra_bits, w)) + (c & 7) - 7;
}

static void add_literal(struct window *window, struct input *literals, bool is_difference)
{
    uint8_t byte = (uint8_t)(*take(literals, 1) + (is_difference ? expected_byte(window) : 0));

    add_literals(window, &byte, 1);
}

static void add_run(struct window *window, const struct section *section, uint64_t count)
{
    struct stream *streams = section->streams;

    for (uint64_t i = 0; i < count; i++) {
        if (i == 0 && section->has_contexts) {
            add_literal(window, &streams[FIRST_LITERALS].unread, section->flags & FIRST_DIFFERS);
            continue;
        }
        if ((section->flags & OTHERS_DIFFER) && window->repeats[0] <= i)
            trace("sections, a difference from a literal of the same run");
        add_literal(window, &streams[LITERALS].unread, section->flags & OTHERS_DIFFER);
    }
}

static void decode_sequence(struct window *window, struct section *section)
{
    struct stream *streams = section->streams;
    unsigned token = *take(&streams[TOKENS].unread, 1), place = token >> 6;
    uint64_t count = token & 3, length = token >> 2 & 15;

    if (count == 3)
        count += take_rest(&streams[LITERAL_COUNTS].unread);
    if (length == 15)
        length += take_rest(&streams[LENGTHS].unread);
    add_run(window, section, count);
    trace_number("sections, place", place);
    if (place == NEW_DISTANCE)
        name_new_distance(window, take_distance(&streams[DISTANCES].unread, &section->extra_bits));
    else
        name_repeat(window, place);
    add_match(window, length + 2);
}

static size_t stream_limit(int kind, size_t n)
{
    static const size_t limits[STREAMS] = {LONGEST_STREAM, 16384, 32768, 32768, 16384, 16384};
    size_t block_limit = kind == LITERALS ? n : n / 2;

    return (limits[kind] < block_limit ? limits[kind] : block_limit) + (kind == FIRST_LITERALS);
}

static void decode_section(struct input *in, struct window *window, struct section section)
{
    struct stream *streams = section.streams;
    size_t start = window->position;

    if (section.has_contexts) {
        section.flags = *take(in, 1);
        require(section.flags < 4, "bad flags of a section");
        trace_number("sections, flags", section.flags);
    }
    for (int kind = 0; kind < (section.has_contexts ? STREAMS : FIRST_LITERALS); kind++)
        read_stream(in, &streams[kind], stream_limit(kind, window->end));
    section.extra_bits = (struct bits){*in, 0};
    while (size_of(streams[TOKENS].unread) > 0)
        decode_sequence(window, &section);
    skip_bits(in, section.extra_bits.taken);

    size_t left = size_of(streams[LITERALS].unread) + size_of(streams[FIRST_LITERALS].unread);

    trace(left > 0 ? "sections, literals at the end" : "sections, a match at the end");
    add_run(window, &section, left);
    for (int kind = 0; kind < STREAMS; kind++)
        require(size_of(streams[kind].unread) == 0, "a stream is not used up");
    require(window->position > start, "a section is empty");
}

static void decode_sections(struct input in, struct window *window, bool has_contexts)
{
    struct stream *streams = zeroed(STREAMS, sizeof *streams);

    for (size_t count = 0; left_in_block(window) > 0; count++) {
        if (count > 0)
            trace("several sections");
        decode_section(&in, window,
                       (struct section){.streams = streams, .has_contexts = has_contexts});
    }
    require(in.at == in.end, "the payload goes on after the last section");
    free(streams);
}

void decode_lz77_opt(struct input in, uint8_t *block, size_t n)
{
    struct window window = empty_window(block, n);

    add_literals(&window, take(&in, 1), 1);
    decode_sections(in, &window, true);
}

void decode_lz77_sections(struct input in, uint8_t *block, size_t n, struct stretches stretches)
{
    unsigned filter = *take(&in, 1);
    struct window window = empty_window(block, n);

    require(filter <= ARM64, "a newer decoder is needed");
    decode_sections(in, &window, false);
    trace_number(stretches.count > 1 ? "lz77 among copies, filter" : "lz77, filter", filter);
    for (size_t i = 0; i < stretches.count; i++) {
        if (filter == X86)
            unfilter_x86(block, stretches.list[i]);
        if (filter == ARM64)
            unfilter_arm64(block, stretches.list[i]);
    }
}
