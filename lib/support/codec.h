/* SPDX-License-Identifier: BSD-2-Clause */

/* What the stream layer needs from each direction of each format. */

#ifndef ZPZ_SUPPORT_CODEC_H
#define ZPZ_SUPPORT_CODEC_H

#include <string.h>

#include "support/memory.h"

enum zpz_action {
    ACTION_RUN = 0,
    ACTION_SYNC = ZPZ_SYNC,
    ACTION_FULL = ZPZ_FULL,
    ACTION_FINISH = ZPZ_FINISH,
    ACTION_WAIT = ZPZ_WAIT /* Reaches a codec as ACTION_RUN. */
};

struct zpz_fault {
    zpz_status status;
    zpz_cause cause;
    const char *msg;
    uint64_t memory_wanted; /* If the memory limit is the cause. */
};

/* The caller's buffers for one call. The pointers are never NULL, and the two may overlap. */
struct zpz_io {
    const uint8_t *in;
    size_t in_size;
    uint8_t *out;
    size_t out_size;
    struct zpz_fault fault;
};

/* Options that reach a codec are valid, with the thread count and block size filled in. */
struct zpz_codec {
    size_t state_size;
    bool lacks_flush; /* ACTION_SYNC and ACTION_FULL never reach it. */

    /* The state starts as zeros, and the allocator outlives it. A failure is followed by end. */
    struct zpz_fault (*init)(void *state, const zpz_options *options,
                             const struct zpz_allocator *allocator);

    /* Gives what zpz_process() and zpz_flush() do, and fills io->fault for an error. */
    zpz_status (*run)(void *state, struct zpz_io *io, enum zpz_action action);

    void (*reset)(void *state);

    /* The copy starts as zeros. A failure is followed by end. */
    struct zpz_fault (*copy)(void *copy, void *source, const struct zpz_allocator *allocator);

    void (*end)(void *state);

    /* The most that the codec allocates, apart from its state. */
    uint64_t (*memory)(const zpz_options *options);

    /* NULL for a codec that starts no threads. */
    struct zpz_pipeline *(*pipeline)(void *state);

    /* May be NULL. After the end, gives the warning's message and cause, or NO_FAULT. */
    struct zpz_fault (*warning)(void *state);
};

/* The memory limit as a codec sees it, and its memory_wanted, leave out the codec's state. */

static inline struct zpz_fault fault_with_cause(zpz_status status, zpz_cause cause, const char *msg)
{
    return (struct zpz_fault){status, cause, msg, 0};
}

static inline struct zpz_fault fault_of(zpz_status status, const char *msg)
{
    return fault_with_cause(status, ZPZ_CAUSE_OTHER, msg);
}

#define NO_FAULT     fault_of(ZPZ_OK, NULL)
#define MEMORY_FAULT fault_of(ZPZ_E_MEMORY, "out of memory")
#define OUTPUT_FAULT fault_of(ZPZ_E_LIMIT, "the output limit was reached")
#define TRUNCATION   fault_of(ZPZ_E_TRUNCATED, "unexpected end of input: the stream is truncated")
#define STREAM_END   fault_of(ZPZ_STREAM_END, NULL)
#define WANT_INPUT   fault_of(ZPZ_NEED_INPUT, NULL)
#define WANT_OUTPUT  fault_of(ZPZ_NEED_OUTPUT, NULL)

#define TRY(call)                                                                                  \
    do {                                                                                           \
        struct zpz_fault tried = (call);                                                           \
        if (tried.status != ZPZ_OK)                                                                \
            return tried;                                                                          \
    } while (0)

static inline struct zpz_fault damage(const char *msg)
{
    return fault_of(ZPZ_E_DATA, msg);
}

static inline struct zpz_fault memory_limit_fault(uint64_t wanted)
{
    return (struct zpz_fault){ZPZ_E_LIMIT, ZPZ_CAUSE_OTHER, "the memory limit is too low", wanted};
}

/* Gives a buffer this size, within the limit. Its contents are lost. */
static inline struct zpz_fault claim_memory(struct zpz_buffer *buffer,
                                            const struct zpz_allocator *allocator, size_t size,
                                            uint64_t limit)
{
    buffer->size = 0;
    if (size > limit)
        return memory_limit_fault(size);
    if (!zpz_buffer_reserve(buffer, allocator, size, size))
        return MEMORY_FAULT;
    buffer->size = size;
    return NO_FAULT;
}

static inline zpz_status io_fail(struct zpz_io *io, struct zpz_fault fault)
{
    io->fault = fault;
    return fault.status;
}

static inline void io_skip(struct zpz_io *io, size_t size)
{
    io->in += size;
    io->in_size -= size;
}

static inline void io_wrote(struct zpz_io *io, size_t size)
{
    io->out += size;
    io->out_size -= size;
}

/* Appends as much input as fits to an array of which *size bytes are in use. */
static inline void io_fill(struct zpz_io *io, uint8_t *array, size_t *size, size_t capacity)
{
    size_t count = min_size(io->in_size, capacity - *size);

    memcpy(array + *size, io->in, count);
    *size += count;
    io_skip(io, count);
}

/* Writes what fits of data[*written] to data[size - 1]. Returns whether that was all. */
static inline bool io_write(struct zpz_io *io, const uint8_t *data, size_t size, size_t *written)
{
    size_t count = min_size(size - *written, io->out_size);

    if (count > 0)
        memcpy(io->out, data + *written, count);
    io_wrote(io, count);
    *written += count;
    return *written == size;
}

#endif
