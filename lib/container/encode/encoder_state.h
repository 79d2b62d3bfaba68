/* SPDX-License-Identifier: BSD-2-Clause */

/* The state of the .zpz encoder, which its parts share. */

#ifndef ZPZ_CONTAINER_ENCODE_ENCODER_STATE_H
#define ZPZ_CONTAINER_ENCODE_ENCODER_STATE_H

#include "container/encode/encoder_job.h"
#include "container/encode/encoder_plan.h"
#include "container/encode/parity_writer.h"
#include "container/format/short_frame.h"
#include "container/format/stream_summary.h"
#include "tar/extractor.h"

/* Where the bytes that are being written lie. No pointer is kept, so that a copy is simple. */
enum source {
    FROM_NOWHERE,
    FROM_HEAD,
    FROM_INDEX,
    FROM_PARITY,
    FROM_JOB
};

struct encoder {
    const struct zpz_allocator *allocator;
    struct zpz_input_buffer input;
    struct zpz_job_context shared;
    struct zpz_stream_summary summary;
    struct zpz_parity_writer parity;
    struct zpz_raster raster;
    struct zpz_tar_extractor tar;
    struct zpz_buffer scanner;          /* For deflate streams. Its size is 0 unless one is open. */
    struct zpz_window verifying_window; /* With `verify`, the one that a decoder would have. */

    uint64_t own_window; /* That of the options, which a reference may change. */
    uint64_t offset;     /* Of the block being gathered. */
    uint32_t data_crc;   /* Of its bytes so far. */
    uint64_t full_flush_offset;
    uint64_t chain_bound; /* The most that the records of the open chain take. */
    bool ended;

    enum source source;
    size_t written; /* In the source. */
    size_t written_end;
    size_t next_record;            /* In the oldest job's result. */
    uint8_t head[RECORD_HEAD_MAX]; /* Or an empty short frame. */
};

/* A record with what the whole stream has in common. */
static inline struct zpz_record new_record(const struct encoder *encoder, enum zpz_record_type type)
{
    const struct zpz_chain *chain = &encoder->shared.chains[CHAIN_ENCODING];

    return (struct zpz_record){.type = type,
                               .version = (unsigned)encoder->input.plan.options.format_version,
                               .has_dictionary = chain->has_dictionary,
                               .dictionary_id = chain->dictionary_id};
}

/* Its size is 0 if there is none. */
static inline const zpz_source *reference_of(const struct encoder *encoder)
{
    return &encoder->shared.deduplicator.finder.reference.source;
}

static inline bool is_at_start(const struct encoder *encoder)
{
    return encoder->summary.position == 0 && encoder->offset == 0;
}

/* Whether the input so far would go into a short frame if it ended here. */
static inline bool fits_short_frame(const struct encoder *encoder, size_t gathered)
{
    const zpz_options *options = &encoder->input.plan.options;

    return is_at_start(encoder) && gathered <= SHORT_FRAME_SIZE_MAX &&
           options->format_version > 1 && !options->full_header && options->parity == 0 &&
           reference_of(encoder)->size == 0;
}

#endif
