/* SPDX-License-Identifier: BSD-2-Clause */

/* The state of the .zpz decoder, which its parts share. */

#ifndef ZPZ_CONTAINER_DECODE_DECODER_STATE_H
#define ZPZ_CONTAINER_DECODE_DECODER_STATE_H

#include "container/decode/decoder_window.h"
#include "container/format/stream_summary.h"

/* If up to this many bytes of a block are missing, its end hides the next marker or part of it. */
#define TAIL_SIZE (MARKER_SIZE - 1 + CRC_SIZE)

/* A search puts the tail before the bytes that it holds, which may start with a tail already. */
#define SEARCHED_SIZE_MAX (2 * TAIL_SIZE + RECORD_HEAD_MAX)

enum stage {
    STAGE_BETWEEN, /* Before a stream, or in the padding after one. */
    STAGE_HEAD,    /* Gathering a record's head. */
    STAGE_ADMIT,   /* Waiting for a job and the memory for a block. */
    STAGE_PAYLOAD, /* Gathering the rest of a block's record into the open job. */
    STAGE_INDEX,   /* Comparing an index record with the summary's. */
    STAGE_SKIP,    /* Passing over the rest of a record that holds no data. */
    STAGE_SEARCH,  /* Looking for a head, after damage. */
    STAGE_FOUND    /* As STAGE_HEAD, with the head that the search found. */
};

/* What the next block in the window must have in its head. */
struct window_order {
    uint64_t size;
    uint64_t position;
    uint16_t tag;
    bool knows_window; /* Its size and tag. */
    bool knows_position;
};

enum stretch_kind {
    STRETCH_LOST,
    STRETCH_DATA,      /* It lies in its place in the block's buffer. */
    STRETCH_TAR_HEADER /* It lies in the tar walk's entry. */
};

/* The walk through the oldest block, if that has gaps. */
struct survivors {
    struct zpz_fault damage; /* The block's own, if it has any. */
    enum stretch_kind kind;  /* Of the stretch at hand. */
    size_t end;
    struct zpz_tar_walk tar_walk; /* At the first header that does not end before that stretch. */
};

struct decoder {
    const struct zpz_allocator *allocator;
    zpz_options options;
    unsigned cpu_features;
    struct zpz_pipeline pipeline;
    struct zpz_chain chain;
    struct zpz_stream_summary summary;
    struct zpz_decoder_window window;
    zpz_source reference; /* Or zeros. */
    bool skips_patches;   /* A block that needs a reference is checked, but gives no data. */

    enum stage stage;
    bool stream_ended;        /* At least one stream has. */
    uint64_t output_promised; /* By the blocks of all streams so far. */
    size_t block_size_max;    /* From the header. */
    unsigned version;         /* The same. */
    bool has_parity;          /* The latest stream has announced it. */
    bool just_indexed;        /* The last record was an index record. */
    bool index_is_complete;   /* That index record was short, so the end must follow. */
    uint64_t base;            /* The place of this stream's data among that of all streams. */
    uint64_t stream_id;       /* Its base, before any guess after damage. */
    struct window_order window_order;

    /* For the job of the block at hand. */
    bool block_is_from_other_stream;
    bool block_skips_literals;

    /*
     * After a start in mid-stream or a foreign block, the summary knows only the offset, and is not
     * held against the stream.
     */
    bool summary_is_partial;

    /* The last search could not tell how much data it had passed. */
    bool base_is_guessed;

    /* The search started outside a stream, where there may have been short frames. */
    bool may_pass_frames;

    struct survivors survivors;
    uint64_t first_tar_header; /* Of the block that the latest output came from. */

    struct zpz_record record;
    uint8_t tail[TAIL_SIZE]; /* The last block's last bytes, until a search takes them. */
    uint8_t head[SEARCHED_SIZE_MAX];
    size_t gathered; /* Of the head, an index record, or a record that is skipped. */

    /* What a damaged head took from the input, past the true head within it. It is read first. */
    uint8_t pushback[SEARCHED_SIZE_MAX];
    size_t pushback_size;

    /* Of the record that is skipped: its CRC so far, and its latest bytes, the last one on top. */
    uint32_t skipped_crc;
    uint64_t skipped_bytes;
};

/* The place of the next block's data among that of all streams. */
static inline uint64_t decoder_reached(const struct decoder *decoder)
{
    return decoder->base + decoder->summary.offset;
}

static inline struct zpz_fault expect_head(struct decoder *decoder)
{
    decoder->stage = STAGE_HEAD;
    decoder->gathered = 0;
    return NO_FAULT;
}

/* A marker in a payload may start the next record, so the head takes it. */
static inline struct zpz_fault stop_at_marker(struct decoder *decoder)
{
    store_le32(decoder->head, MARKER);
    decoder->gathered = MARKER_SIZE;
    decoder->stage = STAGE_HEAD;
    return damage("a block is damaged or cut short: it holds a marker");
}

#define LOST_SOURCE damage("data is copied from a block that is damaged or missing")

#define UNKNOWN_METHOD fault_of(ZPZ_E_UNSUPPORTED, "unknown block method: a newer zpz is needed")

/* Whether a block that names its method can be decoded, anywhere in a stream of this version. */
struct zpz_fault zpz_check_block_method(const struct zpz_record *block, unsigned version);

/* After an end record or a short frame. */
struct zpz_fault zpz_decoder_end_stream(struct decoder *decoder);

/* Drops all input and jobs, but keeps what the window holds. */
void zpz_decoder_restart(struct decoder *decoder);

/* Forgets the stream at hand, for one whose data starts at `base`. */
void zpz_decoder_leave_stream(struct decoder *decoder, uint64_t base);

/* After that: does without the new stream's header, and its records before this offset. */
void zpz_decoder_join_stream(struct decoder *decoder, uint64_t offset, unsigned version);

#endif
