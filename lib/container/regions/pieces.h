/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Codes the streams of a block, each as one or more pieces with a method of their own. This is
 * where a method is chosen for any data that is not short.
 */

#ifndef ZPZ_CONTAINER_REGIONS_PIECES_H
#define ZPZ_CONTAINER_REGIONS_PIECES_H

#include "methods/method.h"
#include "transforms/transform.h"

/* Data that shrinks this much is long runs and repeats, which LZ77 may code better. */
#define REPEATS_RATIO 24

/* What the encoder knows of a stream. */
enum zpz_content {
    CONTENT_BYTES,
    CONTENT_SAMPLES,
    CONTENT_REPEATS,
    CONTENT_COLUMN,
    CONTENT_UNWRAPPED
};

struct zpz_stream_hint {
    uint8_t content;
    uint8_t separator; /* Of a column. */
};

struct zpz_piece_writer {
    struct zpz_method_settings settings;
    struct zpz_team *team;
    unsigned cpu_features;
    bool is_trial; /* It takes the usual method, and leaves the directory's bytes out. */
    uint8_t *scratch;
    size_t scratch_size;

    /* There must be room for as many bytes as the streams have, and a method's slack. */
    uint8_t *next;

    struct zpz_byte_stream directory; /* Its position runs on past its size. */
    unsigned piece_count;
    unsigned last_method;
    unsigned transforms; /* Those that the pieces' methods have used. */
};

/* For a stream of this size, or for any shorter one. */
size_t zpz_pieces_encode_scratch(size_t size);
size_t zpz_pieces_decode_scratch(size_t size);

/* The data is changed meanwhile, and has a method's slack. */
void zpz_write_stream(struct zpz_piece_writer *writer, uint8_t *data, size_t size,
                      struct zpz_stream_hint hint);

struct zpz_piece_reader {
    struct cursor directory;
    struct cursor payloads;
    uint8_t *scratch;
    struct zpz_team *team;
    unsigned cpu_features;
};

/* Decodes the next stream, which must fit the capacity. Returns false if it is damaged. */
bool zpz_read_stream(struct zpz_piece_reader *reader, uint8_t *out, size_t capacity, size_t *size);

/* Whether a piece names a method or a model that a later release may have added. */
bool zpz_pieces_are_too_new(struct zpz_piece_reader reader);

#endif
