/* SPDX-License-Identifier: BSD-2-Clause */

/* Random access: a decoder that starts at any block of the file index. */

#ifndef ZPZ_CONTAINER_SEEK_SEEK_DECODER_H
#define ZPZ_CONTAINER_SEEK_SEEK_DECODER_H

#include "container/decode/decoder.h"
#include "container/seek/file_index.h"

/* With the walk of a tar table, this stays within 64 KiB, for readers under small limits. */
#define SEEK_INPUT_SIZE (60 * KIB)

/* Start from all zeros, apart from the source and the index. */
struct zpz_seek_decoder {
    zpz_source source;
    struct zpz_file_index index;
    const uint8_t *dictionary; /* The caller's, or NULL. */
    size_t dictionary_size;
    int read_error; /* The errno behind ZPZ_E_IO, which is reported later than it occurs. */

    struct decoder decoder;
    bool is_positioned;
    uint64_t held_from;       /* The offset of the oldest data that the decoder has or will get. */
    uint64_t sequential_size; /* The bytes delivered since the last jump. */
    uint64_t sequential_end;
    struct zpz_tar_walk tar_walk; /* In the table of the oldest block. */

    uint64_t position; /* Of the byte after the input. */
    struct zpz_io io;
    uint8_t input[SEEK_INPUT_SIZE];
};

void zpz_seek_decoder_init(struct zpz_seek_decoder *seeker, zpz_options options,
                           const struct zpz_allocator *allocator);

/*
 * Copies data from `offset` until the output is full, which must be within the decoded size. Blocks
 * up to read_ahead_end may be decoded in advance. If that is 0, the read-ahead grows with the data
 * that has been read in sequence.
 */
struct zpz_fault zpz_seek_decoder_read(struct zpz_seek_decoder *seeker, uint64_t offset,
                                       uint64_t read_ahead_end, struct zpz_io *io);

/* If the decoder has come to the end of the data, takes it through the records that follow. */
struct zpz_fault zpz_seek_decoder_finish(struct zpz_seek_decoder *seeker);

/* Safe without init. */
void zpz_seek_decoder_end(struct zpz_seek_decoder *seeker);

#endif
