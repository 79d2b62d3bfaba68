/* SPDX-License-Identifier: BSD-2-Clause */

/* A decoder that the index sets down at any block. */

#ifndef ZPZ_CONTAINER_SEEK_DECODER_H
#define ZPZ_CONTAINER_SEEK_DECODER_H

#include "container/decoder.h"
#include "container/file_index.h"

#define SEEK_INPUT_SIZE (64 * KIB)

/* Start from all zeros, apart from the source and the index. */
struct zpz_seek_decoder {
    zpz_source source;
    struct zpz_file_index index;
    const uint8_t *dictionary; /* The caller's, or NULL. */
    size_t dictionary_size;
    int read_error; /* The errno behind ZPZ_E_IO, which is reported later than it occurs. */

    struct decoder decoder;
    bool has_landed;
    uint64_t held_from; /* The offset of the oldest data that the decoder has or will get. */
    uint64_t streak;    /* The bytes delivered since it landed or went back. */
    uint64_t streak_end;

    uint64_t position; /* Of the byte after the input. */
    struct zpz_io io;
    uint8_t input[SEEK_INPUT_SIZE];
};

void zpz_seek_decoder_init(struct zpz_seek_decoder *seeker, zpz_options options,
                           const struct zpz_allocator *allocator);

/*
 * Copies data from `offset` until the output is full, which must be within the decoded size. Blocks
 * up to the horizon may be decoded in advance; 0 leaves that to the length of the streak.
 */
struct zpz_fault zpz_seek_decoder_read(struct zpz_seek_decoder *seeker, uint64_t offset,
                                       uint64_t horizon, struct zpz_io *io);

/* If the decoder has come to the end of the data, takes it through the records that follow. */
struct zpz_fault zpz_seek_decoder_finish(struct zpz_seek_decoder *seeker);

/* Safe without init. */
void zpz_seek_decoder_end(struct zpz_seek_decoder *seeker);

#endif
