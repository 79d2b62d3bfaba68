/* SPDX-License-Identifier: BSD-2-Clause */

/* The state of the .zpz decoder, which decoder.c, resync.c and seek_decoder.c share. */

#ifndef ZPZ_CONTAINER_DECODER_STATE_H
#define ZPZ_CONTAINER_DECODER_STATE_H

#include "container/block.h"
#include "container/stream_summary.h"

/* If up to this many bytes of a block are missing, its end hides the next marker or part of it. */
#define TAIL_SIZE (MARKER_SIZE - 1 + CRC_SIZE)

enum stage {
    STAGE_BETWEEN, /* Before a stream, or in the padding after one. */
    STAGE_HEAD,    /* Gathering a record's head. */
    STAGE_ADMIT,   /* Waiting for a job and the memory for a block. */
    STAGE_PAYLOAD, /* Gathering the rest of a block's record into the open job. */
    STAGE_INDEX,   /* Comparing an index piece with the summary's. */
    STAGE_SEARCH,  /* Looking for a head, after damage. */
    STAGE_FOUND    /* As STAGE_HEAD, with the head that the search found. */
};

struct decoder {
    const struct zpz_allocator *allocator;
    zpz_options options;
    struct zpz_pipeline pipeline;
    struct zpz_chain chain;
    struct zpz_stream_summary summary;

    enum stage stage;
    bool stream_ended;        /* At least one stream has. */
    uint64_t output_promised; /* By the blocks of all streams so far. */
    size_t block_size_max;    /* From the header. */
    bool just_indexed;        /* The last record was an index piece. */
    uint64_t base;            /* The place of this stream's data among that of all streams. */

    /* After a start in mid-stream, the summary knows only the offset, and is not held against the
     * stream. */
    bool started_midstream;

    /* The last search could not tell how much data it had passed. */
    bool base_is_guessed;

    struct zpz_record record;
    uint8_t tail[TAIL_SIZE]; /* The last block's last bytes, until a search takes them. */
    uint8_t head[TAIL_SIZE + RECORD_HEAD_MAX];
    size_t gathered; /* Of the head, or of an index piece. */
};

/* The place of the next block's data among that of all streams. */
static inline uint64_t decoder_reached(const struct decoder *decoder)
{
    return decoder->base + decoder->summary.offset;
}

/* Whether this version can decode a block that has a marker, wherever it stands. */
struct zpz_fault zpz_check_block_method(const struct zpz_record *block);

/* Forgets the stream at hand, for one whose data starts at `base`. */
void zpz_decoder_leave_stream(struct decoder *decoder, uint64_t base);

/* After that: does without the new stream's header, and its records before this offset. */
void zpz_decoder_join_stream(struct decoder *decoder, uint64_t offset);

#endif
