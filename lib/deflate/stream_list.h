/* SPDX-License-Identifier: BSD-2-Clause */

/* The deflate streams of a job, from the scanner to the unpacker, and past deduplication. */

#ifndef ZPZ_DEFLATE_STREAM_LIST_H
#define ZPZ_DEFLATE_STREAM_LIST_H

#include "dedup/copy.h"
#include "deflate/syntax/parser.h"
#include "deflate/syntax/png_filters.h"

/* All that it takes to unpack a stream from its middle. */
struct resume_point {
    struct parser_state state;
    uint8_t history[DEFLATE_WINDOW]; /* As many bytes as the state's reach. */
};

/* Its places count from the start of the job. */
struct deflate_stream {
    uint32_t start;
    uint32_t end;
    uint32_t chunk_end; /* Of its first PNG chunk, or else 0. */
    uint32_t plain_size;
    struct png_layout image;
};

/* In the order of the data. It holds no pointers. */
struct zpz_stream_list {
    size_t count;
    size_t stream_bytes;
    uint64_t plain_bytes;
    bool is_resumed; /* The first stream goes on from the resume point. */
    struct resume_point resume;
    struct deflate_stream streams[];
};

static inline size_t stream_list_size(size_t count)
{
    return sizeof(struct zpz_stream_list) + count * sizeof(struct deflate_stream);
}

/* Unpacking splits a job, which costs more than a few streams gain. */
static inline bool is_worth_unpacking(size_t stream_bytes, size_t job_size)
{
    return stream_bytes > job_size / 256;
}

/* Keeps copies out of the streams. Start with the list, and zeros. */
struct zpz_copy_trimming {
    const struct zpz_stream_list *list;
    size_t stream;      /* The one that copies were last wanted in. */
    size_t wanted;      /* How many of its bytes. */
    size_t counted_end; /* Of the last of those. */
};

/* The context is a zpz_copy_trimming. */
zpz_copy_trimmer zpz_trim_to_streams;

/*
 * Makes the places count literals. A stream ends at its first copy. Streams with less than
 * `gap_max` literals between them form a group, and only the groups worth unpacking stay.
 */
void zpz_fit_streams_to_literals(struct zpz_stream_list *list, struct zpz_copies copies,
                                 size_t literal_count, size_t gap_max);

#endif
