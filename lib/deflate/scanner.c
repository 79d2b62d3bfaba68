/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A stream is found by the header before it: that of gzip, of a zip member, or of zlib, which PNG
 * and PDF use. Each has a byte whose low bits are 8, the number of the method, so one vector test
 * looks for all three. Two bytes in 2,000 pass for a zlib header by chance, and parsing what
 * follows soon rules those out.
 */

#include "deflate/scanner.h"

#include "support/byte_vector.h"
#include "support/caps.h"

#define GZIP_METHOD_AT 2U
#define GZIP_FIXED     10U
#define ZIP_METHOD_AT  8U
#define ZIP_FIXED      30U
#define ZLIB_FIXED     2U
#define IHDR_SIZE      13U

/* A longer name or comment in a gzip header is taken for chance. */
#define GZIP_TEXT_MAX ((size_t)1024)

/* The least bytes of a whole stream, and of one that breaks off, which says less. */
#define WHOLE_SIZE_MIN  ((size_t)24)
#define BROKEN_SIZE_MIN ((size_t)256)

/* A job is unpacked to at most so many times its size, and a little more. So time is linear. */
#define JOB_EXPANSION_MAX   64U
#define JOB_EXPANSION_SLACK CAP(256 * KIB, 16 * KIB)

/* The bits of a stream that expands more than this repeat, and so shrink well as they are. */
#define STREAM_EXPANSION_MAX 250U

#define NO_STREAM SIZE_MAX

struct scan {
    struct zpz_deflate_scanner *scanner;
    const uint8_t *data;
    size_t size;
    bool is_last;
    struct zpz_stream_list *list;
    uint64_t plain_left;
    size_t searched_for_image; /* No IHDR chunk before this is of use. */
};

/* Headers */

/* The first place from `at` on that may be a header's method, or the size. */
static size_t find_method(const uint8_t *data, size_t size, size_t at)
{
    for (; at < size; at++) {
        for (; at >= ZIP_METHOD_AT && size - at > sizeof(byte_vector); at += sizeof(byte_vector)) {
            byte_vector method, flags, gzip, zip;
            uint64_t hits[2];

            LOAD_BYTES(method, data + at);
            LOAD_BYTES(flags, data + at + 1);
            LOAD_BYTES(gzip, data + at - 1);
            LOAD_BYTES(zip, data + at - ZIP_METHOD_AT);

            /* zlib's two bytes modulo 31, less 2. A dictionary's flag puts it out of range. */
            byte_vector sum = (method >> 2 & 0x1C) + (flags >> 5 & 6) + (flags & 0x1F);
            byte_vector is_zlib =
                (byte_vector)(((sum == 29) | (sum == 60)) & ((flags & 0x20) == 0));
            byte_vector is_hit = (byte_vector)((method & 0x8F) == 8) &
                                 (is_zlib | (byte_vector)((gzip == 0x8B) | (zip == 'P')));

            memcpy(hits, &is_hit, sizeof hits);
            if ((hits[0] | hits[1]) != 0) {
                at += hits[0] != 0 ? trailing_zeros(LITTLE_ORDER(64, hits[0])) / 8
                                   : 8 + trailing_zeros(LITTLE_ORDER(64, hits[1])) / 8;
                return at;
            }
        }
        if (at < size && (data[at] & 0x8F) == 8)
            return at;
    }
    return size;
}

static size_t after_gzip_header(const uint8_t *header, size_t size)
{
    enum {
        HAS_CRC = 2,
        HAS_EXTRA = 4,
        HAS_NAME = 8,
        HAS_COMMENT = 16
    };
    unsigned flags = header[3];
    size_t at = GZIP_FIXED;

    if (flags & HAS_EXTRA)
        at += 2 + (size_t)load_le16(header + at);
    for (unsigned text = HAS_NAME; text <= HAS_COMMENT; text *= 2) {
        if (!(flags & text))
            continue;

        const uint8_t *end =
            at < size ? memchr(header + at, 0, min_size(size - at, GZIP_TEXT_MAX)) : NULL;

        if (end == NULL)
            return size;
        at = (size_t)(end + 1 - header);
    }
    return at + (flags & HAS_CRC);
}

/* Where the stream starts whose header has its method here. That is past the end if none does. */
static size_t stream_start(const uint8_t *data, size_t size, size_t at)
{
    const uint8_t *method = data + at;

    if (size - at < WHOLE_SIZE_MIN)
        return NO_STREAM;
    if (at >= GZIP_METHOD_AT && memcmp(method - GZIP_METHOD_AT, "\x1F\x8B\x08", 3) == 0)
        return at - GZIP_METHOD_AT +
               after_gzip_header(method - GZIP_METHOD_AT, size - at + GZIP_METHOD_AT);
    if (at >= ZIP_METHOD_AT && memcmp(method - ZIP_METHOD_AT, "PK\3\4", 4) == 0 &&
        load_le16(method) == 8) {
        const uint8_t *end = method - ZIP_METHOD_AT + ZIP_FIXED;

        return (size_t)(end - data) + load_le16(end - 4) + load_le16(end - 2);
    }
    if ((method[0] * 256U + method[1]) % 31 == 0 && !(method[1] & 0x20))
        return at + ZLIB_FIXED;
    return NO_STREAM;
}

bool zpz_may_hold_deflate(const uint8_t *data, size_t size)
{
    for (size_t at = find_method(data, size, 0); at < size; at = find_method(data, size, at + 1))
        if (stream_start(data, size, at) < size)
            return true;
    return false;
}

/* A zlib header at the start of an IDAT chunk opens the data of the latest IHDR chunk. */
static void describe_image(struct scan *scan, size_t at, struct deflate_stream *stream)
{
    const uint8_t *data = scan->data;

    if (at < 8 || memcmp(data + at - 4, "IDAT", 4) != 0 || stream->start != at + ZLIB_FIXED)
        return;

    uint32_t length = load_be32(data + at - 8);

    if (length >= ZLIB_FIXED && length <= INT32_MAX)
        stream->chunk_end = (uint32_t)at + length;
    for (size_t end = at - 8; end >= scan->searched_for_image + 4 + IHDR_SIZE; end--)
        if (memcmp(data + end - IHDR_SIZE - 4, "IHDR", 4) == 0) {
            stream->image = zpz_png_layout(data + end - IHDR_SIZE);
            break;
        }
    scan->searched_for_image = at;
}

/* Following a stream */

static void keep_last_window(struct zpz_deflate_scanner *scanner)
{
    size_t kept = min_size(scanner->plain_size, DEFLATE_WINDOW);

    memmove(scanner->plain, scanner->plain + scanner->plain_size - kept, kept);
    scanner->plain_size = kept;
}

/* Parses a few tokens, and keeps their plain bytes. */
static enum parser_stop inflate_some(struct zpz_deflate_scanner *scanner, size_t token_max)
{
    struct block_part part = {.tokens = scanner->tokens};

    if (scanner->plain_size > 2 * DEFLATE_WINDOW - DEFLATE_LENGTH_MAX)
        keep_last_window(scanner);

    enum parser_stop stop = zpz_deflate_parse(&scanner->parser, &part, token_max,
                                              2 * DEFLATE_WINDOW - scanner->plain_size);

    zpz_deflate_expand(&part, scanner->plain + scanner->plain_size);
    scanner->plain_size += part.plain_size;
    return stop == STOP_FULL ? STOP_NONE : stop;
}

/* Goes through the stream again from this state, now for the plain bytes that the next job needs.
 */
static void leave_open(struct scan *scan, const struct parser_state *state)
{
    struct zpz_deflate_scanner *scanner = scan->scanner;
    struct zpz_deflate_parser *parser = &scanner->parser;

    parser->state = *state;
    zpz_deflate_resume(parser, scan->data, scan->size);
    while (inflate_some(scanner, SCAN_TOKENS) == STOP_NONE)
        continue;

    size_t start = (size_t)(parser->state.place.bit / 8);

    scanner->tail_size = scan->size - start;
    scanner->is_open = scanner->tail_size < TAIL_MAX;
    if (!scanner->is_open)
        return;
    memcpy(scanner->tail, scan->data + start, scanner->tail_size);
    scanner->open_state = parser->state;
    move_back(&scanner->open_state.place, start);
}

/* A long stream that hardly expands holds data that was compressed before. */
static bool is_worth_listing(const struct deflate_stream *stream)
{
    size_t size = stream->end - stream->start;

    return (size < KIB || stream->plain_size > size + size / 32) &&
           stream->plain_size / STREAM_EXPANSION_MAX < size;
}

/* Parses from the parser's state on, which `resumed` is a copy of. Returns whether the search
 * goes on after it.
 */
static bool follow_stream(struct scan *scan, struct deflate_stream *stream,
                          const struct parser_state *resumed)
{
    struct zpz_deflate_parser *parser = &scan->scanner->parser;
    struct block_part part = {.tokens = scan->scanner->tokens};
    struct input_place first = parser->state.place;
    enum parser_stop stop = STOP_NONE;
    uint64_t plain_size = 0;

    for (; stop == STOP_NONE; plain_size += part.plain_size)
        stop = zpz_deflate_parse(parser, &part, SCAN_TOKENS,
                                 clamp_size(SIZE_MAX, scan->plain_left - plain_size));
    stream->end = (uint32_t)byte_after(parser->state.place);
    stream->plain_size = (uint32_t)min_u64(plain_size, UINT32_MAX);
    if (stop == STOP_CUT && !scan->is_last) {
        struct parser_state start = {.place = first};

        scan->scanner->plain_size = resumed == NULL ? 0 : scan->scanner->plain_size;
        leave_open(scan, resumed == NULL ? &start : resumed);
    }
    if (stream->end - stream->start < (stop == STOP_END ? WHOLE_SIZE_MIN : BROKEN_SIZE_MIN))
        return scan->scanner->is_open;
    if (is_worth_listing(stream)) {
        scan->plain_left -= plain_size;
        scan->list->streams[scan->list->count++] = *stream;
        scan->list->stream_bytes += stream->end - stream->start;
        scan->list->plain_bytes += plain_size;
    }
    return true;
}

/* Takes the open stream to its first token in this job. Returns false if it does not get there. */
static bool cross_into_job(struct scan *scan)
{
    struct zpz_deflate_scanner *scanner = scan->scanner;
    struct zpz_deflate_parser *parser = &scanner->parser;
    size_t added = min_size(scan->size, TAIL_MAX);

    memcpy(scanner->tail + scanner->tail_size, scan->data, added);
    parser->state = scanner->open_state;
    zpz_deflate_resume(parser, scanner->tail, scanner->tail_size + added);
    while (parser->state.place.bit / 8 < scanner->tail_size)
        if (inflate_some(scanner, 1) != STOP_NONE)
            return false;
    move_back(&parser->state.place, scanner->tail_size);
    keep_last_window(scanner);
    return true;
}

/* Returns where the search for further streams starts. */
static size_t follow_open_stream(struct scan *scan)
{
    struct zpz_deflate_parser *parser = &scan->scanner->parser;
    struct resume_point *resume = &scan->list->resume;
    struct deflate_stream stream = {.start = (uint32_t)(parser->state.place.bit / 8)};

    resume->state = parser->state;
    memcpy(resume->history, scan->scanner->plain, scan->scanner->plain_size);
    zpz_deflate_resume(parser, scan->data, scan->size);
    follow_stream(scan, &stream, &resume->state);
    scan->list->is_resumed = scan->list->count > 0;
    return stream.end;
}

static size_t try_header(struct scan *scan, size_t at)
{
    size_t start = stream_start(scan->data, scan->size, at);
    struct deflate_stream stream = {.start = (uint32_t)start};

    if (start >= scan->size)
        return at + 1;
    describe_image(scan, at, &stream);
    start_stream(&scan->scanner->parser.state, start, stream.chunk_end);
    return follow_stream(scan, &stream, NULL) ? stream.end : at + 1;
}

void zpz_deflate_scan(struct zpz_deflate_scanner *scanner, const uint8_t *data, size_t size,
                      bool is_last, struct zpz_stream_list *list, size_t count_max)
{
    struct scan scan = {scanner, data, size,
                        is_last, list, JOB_EXPANSION_MAX * (uint64_t)size + JOB_EXPANSION_SLACK,
                        0};
    bool is_resumed = scanner->is_open && cross_into_job(&scan);

    scanner->is_open = list->is_resumed = false;
    list->count = list->stream_bytes = 0;
    list->plain_bytes = 0;

    size_t at = is_resumed ? follow_open_stream(&scan) : 0;

    scanner->parser.state.is_in_block = false;
    zpz_deflate_resume(&scanner->parser, data, size);
    while (!scanner->is_open && list->count < count_max && scan.plain_left >= DEFLATE_LENGTH_MAX &&
           (at = find_method(data, size, at)) < size)
        at = try_header(&scan, at);
}
