/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Block sorting is the usual method. Each other one must win a trial against it on a sample, and
 * context mixing by the level's margin, since it is slower. A short piece is its own sample.
 *
 * The sizes here were set by trial on the benchmark's corpora. They are no part of the format.
 */

#include "container/regions/pieces.h"

#include "blocksort/bwt_method.h"
#include "lz77/lz77_method.h"
#include "methods/model_methods.h"
#include "support/histogram.h"
#include "transforms/numbers.h"
#include "transforms/text.h"

/* Up to this size LZ77 is the usual method, and up to the next it is worth a trial. */
#define LZ77_USUAL_MAX (4 * KIB)
#define LZ77_TRIED_MAX (24 * KIB)

#define SAMPLE_SHARE    48
#define SAMPLE_SIZE_MIN (16 * KIB)
#define SAMPLE_SIZE_MAX (256 * KIB)
#define SAMPLE_SLICES   ((size_t)4)

/* Block sorting beats context mixing on text, unless that shrinks to less than one part in so many.
 */
#define TEXT_RATIO 8

/* LZ77 gains less from more data than the others do. */
#define LZ77_MARGIN 15

/* Block sorting finds far repeats too, so LZ77 must save one part in so many. */
#define FAR_REPEATS_SHARE 12

/* Up to this size, the winner on a sample must beat block sorting on the whole piece too. */
#define CHECKED_SIZE_MAX (2 * MIB)

#define NUMBERS_SAMPLE_MAX (24 * KIB)

static const struct zpz_block_method *const piece_methods[] = {
    [ZPZ_METHOD_BWT] = &zpz_bwt_method,         [ZPZ_METHOD_LZ77] = &zpz_lz77_method,
    [ZPZ_METHOD_LZ77_ZP] = &zpz_lz77_zp_method, [ZPZ_METHOD_CM] = &zpz_cm_method,
    [ZPZ_METHOD_LPC] = &zpz_lpc_method,
};

static const struct zpz_block_method *piece_method(unsigned id)
{
    return id < COUNT_OF(piece_methods) ? piece_methods[id] : NULL;
}

static size_t largest_scratch(size_t size, bool encoding)
{
    size_t largest = size;

    for (unsigned id = 0; id < COUNT_OF(piece_methods); id++)
        if (piece_methods[id] != NULL)
            largest = max_size(largest, encoding ? piece_methods[id]->encode_scratch(size)
                                                 : piece_methods[id]->decode_scratch(size));
    return largest;
}

size_t zpz_pieces_encode_scratch(size_t size)
{
    return largest_scratch(size, true);
}

size_t zpz_pieces_decode_scratch(size_t size)
{
    return largest_scratch(size, false);
}

/* Writing */

static void put_number(struct zpz_piece_writer *writer, size_t value)
{
    if (writer->directory.position + varint_size(value) > writer->directory.size)
        writer->directory.data = NULL;
    stream_write_varint(&writer->directory, value);
}

/* Returns the coded size, which is the size itself if the data is better stored. */
static size_t run_method(const struct zpz_piece_writer *writer, unsigned method, uint8_t *data,
                         size_t size, uint8_t *out)
{
    struct zpz_block_task task = {.in_size = size,
                                  .out_size = size,
                                  .scratch = writer->scratch,
                                  .scratch_size = writer->scratch_size,
                                  .settings = writer->settings,
                                  .team = writer->team,
                                  .cpu_features = writer->cpu_features};

    task.settings.search = SPARSE_SEARCH;
    task.in = data;
    task.out = out;

    size_t coded_size = piece_methods[method]->encode(&task);

    return coded_size == NEEDS_HALVING ? coded_size
           : coded_size == 0           ? size
                                       : min_size(coded_size, size);
}

/* The output holds what the method made of the data, which has this size. */
/* NOLINTNEXTLINE(misc-no-recursion): the size halves. */
static void finish_piece(struct zpz_piece_writer *writer, unsigned method, uint8_t *data,
                         size_t size, size_t coded_size)
{
    if (coded_size == NEEDS_HALVING) {
        for (size_t half = size / 2; size > 0; data += half, size -= half, half = size)
            finish_piece(writer, method, data, half,
                         run_method(writer, method, data, half, writer->next));
        return;
    }
    if (coded_size == size) {
        memcpy(writer->next, data, size);
        method = ZPZ_METHOD_STORED;
    } else if (piece_methods[method]->transforms_of != NULL) {
        writer->transforms |= piece_methods[method]->transforms_of(writer->next, size);
    }
    put_number(writer, method);
    put_number(writer, size);
    if (method != ZPZ_METHOD_STORED)
        put_number(writer, coded_size);
    writer->next += coded_size;
    writer->piece_count++;
    writer->last_method = method;
}

struct trial {
    uint8_t *sample;
    size_t size;
    uint8_t *out;
    unsigned method;      /* The best so far. */
    size_t coded_size;    /* Its size, raised by its margin. */
    unsigned last_method; /* Whose payload is in the output. */
    size_t last_size;
};

static struct trial whole_trial(const struct zpz_piece_writer *writer, uint8_t *data, size_t size)
{
    struct trial trial = {
        .size = size, .out = writer->next, .method = ZPZ_METHOD_BWT, .coded_size = SIZE_MAX};

    trial.sample = data;
    return trial;
}

/* The sample and what is coded from it both lie where the piece will go. */
static struct trial start_trial(const struct zpz_piece_writer *writer, uint8_t *data, size_t size)
{
    size_t slice =
        min_size(max_size(size / SAMPLE_SHARE, SAMPLE_SIZE_MIN), SAMPLE_SIZE_MAX) / SAMPLE_SLICES &
        ~(size_t)63;
    struct trial trial = {
        .size = slice * SAMPLE_SLICES, .method = ZPZ_METHOD_BWT, .coded_size = SIZE_MAX};

    if (size < 2 * trial.size + BLOCK_SLACK)
        return whole_trial(writer, data, size);
    trial.sample = writer->next;
    trial.out = trial.sample + trial.size + BLOCK_SLACK;
    for (size_t i = 0; i < SAMPLE_SLICES; i++)
        memcpy(trial.sample + i * slice,
               data + (((size - slice) / (2 * SAMPLE_SLICES) * (2 * i + 1)) & ~(size_t)63), slice);
    return trial;
}

/* The margin is the percentage that the method must save. */
static void try_method(const struct zpz_piece_writer *writer, struct trial *trial, unsigned method,
                       unsigned margin)
{
    size_t coded_size = run_method(writer, method, trial->sample, trial->size, trial->out);
    size_t rated_size = coded_size == NEEDS_HALVING
                            ? trial->size / 8 * 7
                            : (size_t)((uint64_t)coded_size * 100 / (100 - margin));

    trial->last_method = method;
    trial->last_size = coded_size;
    if (rated_size < trial->coded_size) {
        trial->method = method;
        trial->coded_size = rated_size;
    }
}

static bool is_mostly_text(const struct trial *trial)
{
    size_t text_size = 0;

    for (size_t at = 0; at + PROBE_SIZE <= trial->size; at += PROBE_SIZE)
        text_size += is_text(trial->sample + at) ? PROBE_SIZE : 0;
    return text_size > trial->size / 8 * 7;
}

/* The time that context mixing takes follows the coded size, and so does its margin. */
static unsigned mixing_margin(const struct zpz_piece_writer *writer, const struct trial *trial)
{
    return (unsigned)(writer->settings.mixing_margin *
                      min_size(4 * trial->coded_size, trial->size) / trial->size);
}

static struct trial sample_trial(const struct zpz_piece_writer *writer, uint8_t *data, size_t size,
                                 enum zpz_content content)
{
    struct trial trial = start_trial(writer, data, size);

    if (size <= LZ77_TRIED_MAX)
        try_method(writer, &trial, ZPZ_METHOD_LZ77_ZP, 0);
    try_method(writer, &trial, ZPZ_METHOD_BWT, 0);
    if (size > LZ77_TRIED_MAX && trial.coded_size < trial.size / REPEATS_RATIO)
        try_method(writer, &trial, ZPZ_METHOD_LZ77_ZP, trial.size < size ? LZ77_MARGIN : 0);
    if (writer->settings.mixing_margin > 0 && trial.coded_size < trial.size &&
        (content == CONTENT_COLUMN || trial.coded_size < trial.size / TEXT_RATIO ||
         !is_mostly_text(&trial)))
        try_method(writer, &trial, ZPZ_METHOD_CM, mixing_margin(writer, &trial));
    return trial;
}

/* Whether a prefix code for single bytes could be as short. */
static bool is_near_entropy(const uint8_t *data, size_t size, size_t coded_size)
{
    uint32_t counts[256];
    uint64_t cost = (uint64_t)size * fine_log2((uint32_t)size);

    if (coded_size < size / 4)
        return false;
    zpz_count_bytes(data, size, counts);
    for (unsigned byte = 0; byte < 256; byte++)
        cost -= counts[byte] == 0 ? 0 : (uint64_t)counts[byte] * fine_log2(counts[byte]);
    return (uint64_t)coded_size * 8 * 256 > cost;
}

/* The piece is its own sample from here on, so that a guess is checked by its true result. */
static struct trial choose_method(const struct zpz_piece_writer *writer, uint8_t *data, size_t size,
                                  enum zpz_content content)
{
    struct trial guess = sample_trial(writer, data, size, content);
    struct trial trial = guess.size == size ? guess : whole_trial(writer, data, size);

    if (guess.size < size) {
        size_t expected = (size_t)((uint64_t)size * guess.coded_size / guess.size);

        /* Unwrapped text has repeats that lie further apart than a sample reaches. */
        if (content == CONTENT_UNWRAPPED) {
            try_method(writer, &trial, ZPZ_METHOD_LZ77, 0);
            if (trial.coded_size < expected - expected / FAR_REPEATS_SHARE)
                return trial;
        }
        if (guess.method != ZPZ_METHOD_BWT && size <= CHECKED_SIZE_MAX)
            try_method(writer, &trial, ZPZ_METHOD_BWT, 0);
        try_method(writer, &trial, guess.method, 0);
    }
    if (trial.last_size < size && is_near_entropy(data, size, trial.coded_size))
        try_method(writer, &trial, ZPZ_METHOD_LZ77, 0);
    return trial;
}

static void write_piece(struct zpz_piece_writer *writer, uint8_t *data, size_t size,
                        enum zpz_content content)
{
    struct trial trial = {.method = size <= LZ77_USUAL_MAX ? ZPZ_METHOD_LZ77_ZP : ZPZ_METHOD_BWT};

    if (content == CONTENT_SAMPLES || content == CONTENT_REPEATS)
        trial.method = content == CONTENT_SAMPLES ? ZPZ_METHOD_LPC : ZPZ_METHOD_LZ77_ZP;
    else if (!writer->is_trial)
        trial = choose_method(writer, data, size, content);
    if (trial.last_method != trial.method)
        trial.last_size = run_method(writer, trial.method, data, size, writer->next);
    finish_piece(writer, trial.method, data, size, trial.last_size);
}

static void write_pieces(struct zpz_piece_writer *writer, uint8_t *data, size_t size,
                         enum zpz_content content)
{
    size_t ends[PIECES_MAX] = {size};
    size_t count =
        content == CONTENT_BYTES ? zpz_bwt_method.split(data, size, writer->scratch, ends) : 1;

    for (size_t i = 0, start = 0; i < count && start < size; start = ends[i++]) {
        size_t piece_size = ends[i] - start;
        write_piece(writer, data + start, piece_size, content);
    }
}

/* Writes a column with its numbers parsed, which takes scratch space. Returns false if it is not.
 */
static bool write_numbers(struct zpz_piece_writer *writer, const uint8_t *data, size_t size,
                          uint8_t separator)
{
    uint8_t *parsed = writer->scratch;
    size_t values_start = 0;
    size_t parsed_size = zpz_parse_numbers(data, size, separator, parsed, size - 1, &values_start);
    size_t taken = parsed_size + BLOCK_SLACK;

    if (parsed_size == 0 || taken + zpz_pieces_encode_scratch(parsed_size) > writer->scratch_size)
        return false;
    writer->scratch += taken;
    writer->scratch_size -= taken;
    put_number(writer, parsed_size);
    write_pieces(writer, parsed, values_start, CONTENT_COLUMN);
    write_pieces(writer, parsed + values_start, parsed_size - values_start, CONTENT_COLUMN);
    writer->scratch -= taken;
    writer->scratch_size += taken;
    return true;
}

static bool numbers_pay(const struct zpz_piece_writer *writer, uint8_t *data, size_t size,
                        uint8_t separator)
{
    size_t sample_size = min_size(size, NUMBERS_SAMPLE_MAX);
    uint8_t *sample = data + (size - sample_size) / 2;
    struct zpz_piece_writer parsed = *writer;

    parsed.is_trial = true;
    parsed.directory = (struct zpz_byte_stream){0};

    struct zpz_piece_writer plain = parsed;

    if (!write_numbers(&parsed, sample, sample_size, separator))
        return false;
    write_pieces(&plain, sample, sample_size, CONTENT_COLUMN);

    size_t plain_size = (size_t)(plain.next - writer->next);

    return (size_t)(parsed.next - writer->next) + parsed.directory.position <
           plain_size - plain_size / 16;
}

void zpz_write_stream(struct zpz_piece_writer *writer, uint8_t *data, size_t size,
                      struct zpz_stream_hint hint)
{
    put_number(writer, size);
    if (size == 0 ||
        (hint.content == CONTENT_COLUMN && numbers_pay(writer, data, size, hint.separator) &&
         write_numbers(writer, data, size, hint.separator)))
        return;
    put_number(writer, 0);
    write_pieces(writer, data, size, hint.content);
}

/* Reading */

struct stream_entry {
    uint64_t size;
    uint64_t parsed_size; /* 0 unless its numbers are parsed. */
};

struct piece_entry {
    uint64_t method;
    uint64_t size;
    uint64_t coded_size;
    const uint8_t *payload;
};

static struct stream_entry read_stream_entry(struct cursor *directory)
{
    uint64_t size = cursor_varint(directory);

    return (struct stream_entry){size, size == 0 ? 0 : cursor_varint(directory)};
}

/* What is left is how much of the stream has no piece yet. */
static bool read_piece_entry(struct zpz_piece_reader *reader, uint64_t left,
                             struct piece_entry *piece)
{
    piece->method = cursor_varint(&reader->directory);
    piece->size = cursor_varint(&reader->directory);
    piece->coded_size =
        piece->method == ZPZ_METHOD_STORED ? piece->size : cursor_varint(&reader->directory);
    piece->payload = cursor_skip(&reader->payloads, piece->coded_size);
    return cursor_is_good(&reader->directory) && piece->payload != NULL && piece->coded_size > 0 &&
           piece->size <= left &&
           (piece->method == ZPZ_METHOD_STORED || piece->coded_size < piece->size);
}

static const struct zpz_block_method *method_of(const struct piece_entry *piece)
{
    return piece_method((unsigned)min_u64(piece->method, UINT8_MAX));
}

static struct zpz_block_task task_of(const struct zpz_piece_reader *reader,
                                     const struct piece_entry *piece)
{
    return (struct zpz_block_task){.in = (uint8_t *)piece->payload,
                                   .in_size = (size_t)piece->coded_size,
                                   .out_size = (size_t)piece->size,
                                   .scratch = reader->scratch,
                                   .team = reader->team,
                                   .cpu_features = reader->cpu_features};
}

static bool read_pieces(struct zpz_piece_reader *reader, uint8_t *out, size_t size)
{
    struct piece_entry piece;

    for (size_t at = 0; at < size; at += (size_t)piece.size) {
        if (!read_piece_entry(reader, size - at, &piece))
            return false;

        struct zpz_block_task task = task_of(reader, &piece);

        task.out = out + at;
        if (piece.method == ZPZ_METHOD_STORED)
            memcpy(task.out, task.in, task.in_size);
        else if (method_of(&piece) == NULL || !method_of(&piece)->decode(&task))
            return false;
    }
    return true;
}

bool zpz_read_stream(struct zpz_piece_reader *reader, uint8_t *out, size_t capacity, size_t *size)
{
    struct stream_entry stream = read_stream_entry(&reader->directory);
    size_t parsed_size = (size_t)stream.parsed_size;

    *size = (size_t)stream.size;
    if (!cursor_is_good(&reader->directory) || stream.size > capacity ||
        stream.parsed_size > stream.size)
        return false;
    if (parsed_size == 0)
        return read_pieces(reader, out, *size);
    return read_pieces(reader, out, parsed_size) &&
           zpz_print_numbers(memcpy(reader->scratch, out, parsed_size), parsed_size, out, *size);
}

bool zpz_pieces_are_too_new(struct zpz_piece_reader reader)
{
    while (reader.directory.position < reader.directory.size && cursor_is_good(&reader.directory)) {
        struct stream_entry stream = read_stream_entry(&reader.directory);
        struct piece_entry piece;

        for (uint64_t left = stream.parsed_size > 0 ? stream.parsed_size : stream.size; left > 0;
             left -= piece.size) {
            if (!read_piece_entry(&reader, left, &piece))
                return false;

            const struct zpz_block_method *method = method_of(&piece);
            struct zpz_block_task task = task_of(&reader, &piece);

            if (method == NULL ? piece.method > ZPZ_METHOD_REGIONS
                               : method->is_too_new != NULL && method->is_too_new(&task))
                return true;
        }
    }
    return false;
}
