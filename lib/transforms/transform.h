/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A transform splits a region of a block into byte streams that are easier to code, and joins
 * them again. It is exact for any bytes. Whether it is likely to help is a separate question, which
 * its recogniser answers. Its struct zpz_region_transform says all that the planner knows of it.
 */

#ifndef ZPZ_TRANSFORMS_TRANSFORM_H
#define ZPZ_TRANSFORMS_TRANSFORM_H

#include <zpz.h>

#include "dedup/stretches.h"
#include "support/cursor.h"

/* Transforms may read this far past their data, and past their streams. */
#define TRANSFORM_SLACK ((size_t)16)

#define PARAMETERS_MAX ((size_t)132)

/* The most byte streams that a recogniser may give a region. */
#define REGION_STREAMS_MAX 128U

/* A probe is the data that a recogniser looks at first. */
#define PROBE_SIZE ((size_t)512)

/* Several regions can share a stream. With no data, writing only counts the bytes. */
struct zpz_byte_stream {
    uint8_t *data;
    uint32_t position;
    uint32_t size;
};

struct zpz_transform_task {
    uint8_t *data; /* The region. */
    size_t size;
    size_t offset; /* Of the region among the block's literals. */
    struct zpz_stretches *stretches;
    struct cursor parameters;
    struct zpz_byte_stream *streams;
    unsigned stream_count; /* At least 1. */
};

/* The planner's pass over the literals of a block, and how far it has come. */
struct zpz_scan {
    const uint8_t *data;
    size_t size;
    size_t floor; /* No region starts before this. */
    size_t probe; /* Where the probe starts: at least the floor, and PROBE_SIZE before the end. */
    struct zpz_stretches stretches; /* At the probe or before. */
    unsigned version;               /* Of the format that is being written. */
};

/* A region that a recogniser proposes. */
struct zpz_candidate {
    size_t start;
    size_t end;
    unsigned stream_count;
    size_t parameter_size;
    uint8_t parameters[PARAMETERS_MAX];
    size_t record_size; /* If not 0, the parameters suit a start that many bytes later too. */
    bool ends_at_break; /* What follows may look the same, but is not in step with it. */
    uint8_t separator;  /* What ends a cell, in byte streams of CONTENT_COLUMN. */
};

enum zpz_recognition {
    NOT_RECOGNISED,
    RECOGNISED,
    RECOGNISED_UNSUITED /* The data is of this kind up to the end given, but gains nothing. */
};

/* What a byte stream holds. The choice of its methods depends on that. */
enum zpz_content {
    CONTENT_BYTES,
    CONTENT_SAMPLES,  /* Sound or pixels. */
    CONTENT_COLUMN,   /* Cells of text, which may be numbers. */
    CONTENT_UNWRAPPED /* Text whose matches lie far apart. */
};

/* When a region goes on in the byte streams of the last one of its kind. */
enum zpz_sharing {
    SHARE_ALWAYS,   /* Every region of the kind must have the same number of byte streams. */
    SHARE_IF_ALIKE, /* With the same parameters and number of byte streams. */
    SHARE_NEVER
};

/* All members but the first three and the last three may be left out. */
struct zpz_region_transform {
    const char *name;        /* For the tests and the fuzzer. */
    zpz_transform listed_as; /* What listings show. Not 0. */
    unsigned first_version;  /* Of the format. Encoders of older ones never choose it. */

    bool takes_text; /* Its recogniser sees only probes of text. Otherwise it sees only the rest. */
    bool is_fallback;   /* Its recogniser accepts so much that it is asked after the others. */
    bool skips_trial;   /* Its recogniser has made sure of the gain. */
    unsigned margin;    /* The percentage that it must save in its trial. */
    bool tries_samples; /* Its regions get a further trial, untransformed, as CONTENT_SAMPLES. */

    enum zpz_sharing sharing;
    enum zpz_content first_content; /* Of its first byte stream. */
    enum zpz_content other_content;

    /* A quick test for a probe of this transform's data. A fallback's region ends at one. */
    bool (*claims)(const uint8_t *probe);

    /* Looks for a region that starts at the floor or later, and ends after the probe's start. */
    enum zpz_recognition (*recognise)(const struct zpz_scan *scan, struct zpz_candidate *found);

    /*
     * Returns false for parameters that `join` would refuse, or if a hash misled it. The block then
     * goes without transforms, as it does if its byte streams are larger than its data. It runs
     * twice, at first only to count the bytes.
     */
    bool (*split)(struct zpz_transform_task *task);

    /* Returns false for parameters or streams that no encoder writes. Safe on any. */
    bool (*join)(struct zpz_transform_task *task);
};

/* Returns the place for so many more bytes, or NULL if they are only counted. */
static ALWAYS_INLINE uint8_t *stream_extend(struct zpz_byte_stream *stream, size_t count)
{
    stream->position += (uint32_t)count;
    return stream->data == NULL ? NULL : stream->data + stream->position - count;
}

static ALWAYS_INLINE void stream_write(struct zpz_byte_stream *stream, const uint8_t *bytes,
                                       size_t count)
{
    uint8_t *place = stream_extend(stream, count);

    if (place != NULL)
        memcpy(place, bytes, count);
}

static ALWAYS_INLINE void stream_write_varint(struct zpz_byte_stream *stream, uint64_t value)
{
    uint8_t *place = stream_extend(stream, varint_size(value));

    if (place != NULL)
        put_varint(place, value);
}

static ALWAYS_INLINE size_t stream_left(const struct zpz_byte_stream *stream)
{
    return stream->size - stream->position;
}

/* Returns false if the stream has too few bytes left. */
static ALWAYS_INLINE bool stream_read(struct zpz_byte_stream *stream, uint8_t *bytes, size_t count)
{
    if (count > stream_left(stream))
        return false;
    memcpy(bytes, stream->data + stream->position, count);
    stream->position += (uint32_t)count;
    return true;
}

/* Whether all parameters were there and have been read, and there are so many streams. */
static inline bool task_is_well_formed(const struct zpz_transform_task *task, unsigned stream_count)
{
    return cursor_is_good(&task->parameters) &&
           task->parameters.position == task->parameters.size && task->stream_count == stream_count;
}

#endif
