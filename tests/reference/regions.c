/* SPDX-License-Identifier: BSD-2-Clause */
/* The layout, streams and table of docs/spec/regions.md. */
#include "reference.h"

#include <stdlib.h>
#include <string.h>

enum {
    STORED = 1,
    BWT = 2,
    LZ77 = 12,
    REGIONS = 16,
    DEFLATE = 27
};
enum {
    MOST_STREAMS = 1024,
    LAST_KIND_OF_VERSION_2 = 6,
    HAS_FIELDS = 0x80
};

struct streams {
    unsigned version; /* of the container */
    size_t count;
    uint8_t *bytes; /* of all streams, joined */
    struct input unread[MOST_STREAMS];
};

/* Streams */

/* Returns the piece's decoded size. */
static size_t decode_piece(unsigned version, struct input *directory, struct input *payloads,
                           uint8_t *bytes, size_t room)
{
    uint64_t method = take_varint(directory);

    require(is_known_method(version, method) && method != DEFLATE, "a newer decoder is needed");
    require(method == STORED || method == BWT || (method >= LZ77 && method != REGIONS),
            "bad method of a piece");

    uint64_t size = take_varint(directory);

    require(size >= 1 && size <= room, "bad decoded size of a piece");
    trace_number("a piece of method", method);
    if (method == STORED) {
        memcpy(bytes, take(payloads, size), size);
    } else {
        uint64_t coded_size = take_varint(directory);
        struct stretch whole = {0, size, 0};

        require(coded_size >= 1 && coded_size < size, "bad coded size of a piece");
        decode_method(version, (unsigned)method, take_input(payloads, coded_size), bytes, size,
                      (struct stretches){&whole, 1}, 0);
    }
    return size;
}

static void decode_pieces(unsigned version, struct input *directory, struct input *payloads,
                          uint8_t *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        if (done > 0)
            trace("a stream of several pieces");
        done += decode_piece(version, directory, payloads, bytes + done, size - done);
    }
}

static void decode_stream(unsigned version, struct input *directory, struct input *payloads,
                          uint8_t *bytes, size_t size)
{
    uint64_t parsed_size = take_varint(directory);

    require(parsed_size <= size, "bad size of parsed numbers");
    if (parsed_size == 0) {
        decode_pieces(version, directory, payloads, bytes, size);
    } else {
        uint8_t *parsed = zeroed(parsed_size, 1);

        decode_pieces(version, directory, payloads, parsed, parsed_size);
        print_numbers((struct input){parsed, parsed + parsed_size}, bytes, size);
        free(parsed);
    }
}

static void decode_streams(struct input directory, struct input payloads, struct streams *streams,
                           size_t n)
{
    for (size_t total = 0; size_of(directory) > 0;) {
        uint64_t size = take_varint(&directory);
        uint8_t *bytes = streams->bytes + total;

        require(streams->count < MOST_STREAMS, "too many streams");
        require(size <= n - total, "the streams are larger than the data");
        if (size > 0)
            decode_stream(streams->version, &directory, &payloads, bytes, size);
        streams->unread[streams->count++] = (struct input){bytes, bytes + size};
        total += size;
    }
    require(size_of(payloads) == 0, "the payload goes on after the last piece");
}

/* Regions */

void add_to_region(struct region *region, const uint8_t *bytes, uint64_t count)
{
    require(count <= region->size - region->filled, "a transform reaches past its region");
    memcpy(region->bytes + region->filled, bytes, count);
    region->filled += count;
}

static void build_plain(struct region *region)
{
    trace("a plain region");
    add_to_region(region, take(&region->streams[0], region->size), region->size);
}

/* Reads all of an entry but its first byte. */
static void read_entry(struct input *table, bool has_fields, struct streams *streams, size_t room,
                       struct region *region)
{
    uint64_t size = take_varint(table), first = take_varint(table);
    uint64_t count = has_fields ? take_varint(table) : 1;

    require(size >= 1 && size <= room, "bad size of a region");
    require(count >= 1 && first + count <= streams->count, "bad streams of a region");
    region->size = size;
    region->streams = &streams->unread[first];
    region->stream_count = count;
    region->parameters = take_input(table, has_fields ? take_varint(table) : 0);
}

/* In the order of the kinds. */
static const struct {
    void (*build)(struct region *);
    size_t least_streams, most_streams;
} transforms[] = {
    {build_plain, 1, 1},   {build_x86, 1, 1},         {build_arm64, 1, 1},
    {build_records, 1, 1}, {build_lines, 2, 2},       {build_columns, 1, MOST_STREAMS},
    {build_keys, 2, 64},   {build_arm, 1, 1},         {build_thumb, 1, 1},
    {build_riscv, 1, 1},   {build_templates, 4, 128},
};

static void build_region(unsigned kind, struct region *region)
{
    require(region->stream_count >= transforms[kind].least_streams &&
                region->stream_count <= transforms[kind].most_streams,
            "bad number of streams for a transform");
    transforms[kind].build(region);
    require(size_of(region->parameters) == 0, "a region has too many parameters");
}

void decode_regions(struct input in, uint8_t *block, size_t n, struct stretches stretches,
                    unsigned version)
{
    if (*take(&in, 1) & 0x80)
        require(version >= 3 && *take(&in, 1) < 4, "a newer decoder is needed");

    struct input table = take_input(&in, take_varint(&in));
    struct input directory = take_input(&in, take_varint(&in));
    struct streams streams = {.version = version, .bytes = zeroed(n, 1)};

    decode_streams(directory, in, &streams, n);
    for (size_t from = 0; from < n;) {
        unsigned first = *take(&table, 1), kind = first & 0x7F;
        struct region region = {.from = from, .stretches = stretches};

        require(kind < sizeof transforms / sizeof *transforms, "a newer decoder is needed");
        require(version >= 3 || kind <= LAST_KIND_OF_VERSION_2, "a newer decoder is needed");
        read_entry(&table, first & HAS_FIELDS, &streams, n - from, &region);
        if (from > 0)
            trace("several regions");
        region.bytes = block + from;
        build_region(kind, &region);
        from += region.size;
    }
    require(size_of(table) == 0, "the table goes on after the last region");
    for (size_t i = 0; i < streams.count; i++)
        require(size_of(streams.unread[i]) == 0, "a stream is not used up");
    free(streams.bytes);
}
