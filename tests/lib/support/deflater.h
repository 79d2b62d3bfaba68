/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A writer of deflate streams, which shares no code with the library and can spell what zlib never
 * does; and the files that hold such streams. Their checksums are made up, since zpz reads none.
 */

#ifndef TESTS_DEFLATER_H
#define TESTS_DEFLATER_H

#include "bytes.h"

/* A match of 258 bytes, as symbol 284 with all extra bits set. */
#define SPELLED_LONG 259U

/* Start from all zeros. */
struct deflater {
    struct bytes coded;
    struct bytes plain;
    unsigned spare_bits;
    uint8_t lengths[320];
    uint16_t codewords[320];
};

void deflater_free(struct deflater *deflater);

/* Fills the last byte up with the low bits of this value. */
void deflater_pad(struct deflater *deflater, unsigned padding);
void deflater_stored(struct deflater *deflater, bool is_final, unsigned padding, struct bytes data);

void deflater_open_fixed(struct deflater *deflater, bool is_final);

/* The distance code has 0, 1 or 30 codewords. */
void deflater_open_dynamic(struct deflater *deflater, bool is_final, unsigned distance_count);
void deflater_literals(struct deflater *deflater, struct bytes data);
void deflater_match(struct deflater *deflater, unsigned length, unsigned distance);

/* Adds sample text, and searches it for matches about as zlib's level 1 does. */
void deflater_text(struct deflater *deflater, size_t size, uint64_t seed);
void deflater_close(struct deflater *deflater);

enum wrapper {
    WRAPPER_GZIP,
    WRAPPER_ZLIB,
    WRAPPER_ZIP,
    WRAPPER_PNG,
    WRAPPER_COUNT
};

struct bytes wrapped(enum wrapper wrapper, struct bytes stream);

/* The first IDAT chunk has `first_chunk` bytes. The others have the sizes of `chunks` in turn. */
struct png_shape {
    unsigned width;
    unsigned channels; /* 1 to 4, of 8 bits. */
    size_t first_chunk;
    size_t chunks[3];
};

struct bytes wrapped_as_png(struct png_shape shape, struct bytes stream);

/* Rows of pixels, with filters of the types in the mask. A short last row is left out. */
struct bytes filtered_rows(struct png_shape shape, struct bytes pixels, unsigned type_mask);

/* A gzip file of so much sample text, in blocks of all three types. */
struct bytes sample_gzip(size_t plain_size, uint64_t seed);

#endif
