/* SPDX-License-Identifier: BSD-2-Clause */

/* The framings of the encoder: a header, and for GIF the sub-blocks. */

#include "lzw/core_encoder.h"
#include "lzw/lzw.h"

#define SUB_BLOCK_MAX ((size_t)255)
#define INPUT_AT_ONCE (16 * KIB)
#define STAGED_MAX    (2 * INPUT_AT_ONCE + KIB)

struct progress {
    bool started;
    bool finished;
    size_t size; /* The staged bytes. */
    size_t written;
    size_t framed; /* The staged bytes up to here need no more framing. */
    bool terminated;
};

struct encoder {
    const struct zpz_allocator *allocator;
    zpz_options options;
    struct zpz_buffer core;
    struct progress at;
    uint8_t staged[STAGED_MAX];
};

const char *zpz_lzw_options(zpz_options *options, zpz_direction direction)
{
    options->block_size = 0;
    if (options->format == ZPZ_FORMAT_PDF && (unsigned)options->early_change > 1)
        return "early_change must be 0 or 1";
    if (direction == ZPZ_DECODE)
        return NULL;
    if (options->format == ZPZ_FORMAT_COMPRESS &&
        (options->max_bits < 10 || options->max_bits > LZW_WIDTH_MAX))
        return "the widest .Z code must have 10 to 16 bits";
    if (options->format == ZPZ_FORMAT_GIF && (options->code_size < 2 || options->code_size > 8))
        return "the GIF code size must be from 2 to 8";
    return NULL;
}

/* The core's margin covers a header and the lengths of sub-blocks. */
uint64_t zpz_lzw_bound(uint64_t input_size, const zpz_options *options)
{
    (void)options;
    return input_size > UINT64_MAX / 4 ? 0 : lzw_encode_bound(input_size);
}

static struct zpz_lzw_dialect dialect_of(const zpz_options *options)
{
    if (options->format == ZPZ_FORMAT_COMPRESS)
        return lzw_wide_dialect((unsigned)options->max_bits, true, true);
    if (options->format == ZPZ_FORMAT_GIF)
        return lzw_image_dialect(LOW_FIRST, (unsigned)options->code_size, 0);
    return lzw_image_dialect(HIGH_FIRST, 8,
                             options->format == ZPZ_FORMAT_TIFF || options->early_change != 0);
}

static uint64_t encoder_memory(const zpz_options *options)
{
    struct zpz_lzw_dialect dialect = dialect_of(options);

    return zpz_lzw_core_encoder_size(&dialect);
}

static struct zpz_lzw_core_encoder *core_of(const struct encoder *encoder)
{
    return (struct zpz_lzw_core_encoder *)(void *)encoder->core.data;
}

static struct zpz_fault start(struct encoder *encoder)
{
    const zpz_options *options = &encoder->options;
    struct zpz_lzw_dialect dialect = dialect_of(options);
    struct zpz_fault fault =
        claim_memory(&encoder->core, encoder->allocator, zpz_lzw_core_encoder_size(&dialect),
                     options->memory_limit);

    if (fault.status != ZPZ_OK)
        return fault;
    zpz_lzw_core_encoder_start(core_of(encoder), &dialect);
    if (options->format == ZPZ_FORMAT_COMPRESS) {
        memcpy(encoder->staged, COMPRESS_MAGIC, COMPRESS_HEADER_SIZE - 1);
        encoder->staged[2] = (uint8_t)(COMPRESS_BLOCK_MODE | dialect.width_max);
        encoder->at.size = COMPRESS_HEADER_SIZE;
    } else if (options->format == ZPZ_FORMAT_GIF) {
        encoder->staged[0] = (uint8_t)dialect.literal_bits;
        encoder->at.size = encoder->at.framed = 1;
    }
    encoder->at.started = true;
    return NO_FAULT;
}

/* Only the last sub-block is short, so up to 254 bytes stay behind. */
static bool write_sub_blocks(struct encoder *encoder, struct zpz_io *io)
{
    struct progress *at = &encoder->at;

    while (io_write(io, encoder->staged, at->framed, &at->written)) {
        size_t length = min_size(at->size - at->framed, SUB_BLOCK_MAX);

        if (at->terminated || (length < SUB_BLOCK_MAX && !at->finished))
            return true;
        if (io->out_size == 0)
            break;
        *io->out = (uint8_t)length;
        io_wrote(io, 1);
        at->framed += length;
        at->terminated = length == 0;
    }
    return false;
}

static bool write_staged(struct encoder *encoder, struct zpz_io *io)
{
    struct progress *at = &encoder->at;

    if (encoder->options.format == ZPZ_FORMAT_GIF
            ? !write_sub_blocks(encoder, io)
            : !io_write(io, encoder->staged, at->size, &at->written))
        return false;
    at->size -= at->written;
    memmove(encoder->staged, encoder->staged + at->written, at->size);
    at->written = at->framed = 0;
    return true;
}

static size_t count_literals(const zpz_options *options, const uint8_t *data, size_t size)
{
    size_t count = 0;

    if (options->format != ZPZ_FORMAT_GIF || options->code_size == 8)
        return size;
    while (count < size && data[count] >> options->code_size == 0)
        count++;
    return count;
}

static struct zpz_fault advance(struct encoder *encoder, struct zpz_io *io, enum zpz_action action)
{
    struct progress *at = &encoder->at;
    uint8_t *out = encoder->staged + at->size;

    if (at->finished)
        return STREAM_END;
    if (io->in_size == 0 && action == ACTION_RUN)
        return WANT_INPUT;
    if (!at->started)
        return start(encoder);
    if (io->in_size == 0) {
        at->size += zpz_lzw_encode_finish(core_of(encoder), out);
        at->finished = true;
        return NO_FAULT;
    }

    size_t count = count_literals(&encoder->options, io->in, min_size(io->in_size, INPUT_AT_ONCE));

    if (count == 0)
        return damage("a byte does not fit the GIF code size");
    at->size += zpz_lzw_encode(core_of(encoder), io->in, count, out);
    io_skip(io, count);
    return NO_FAULT;
}

static zpz_status encoder_run(void *state, struct zpz_io *io, enum zpz_action action)
{
    struct zpz_fault fault = NO_FAULT;

    while (fault.status == ZPZ_OK)
        fault = write_staged(state, io) ? advance(state, io, action) : WANT_OUTPUT;
    return io_fail(io, fault);
}

static struct zpz_fault encoder_init(void *state, const zpz_options *options,
                                     const struct zpz_allocator *allocator)
{
    struct encoder *encoder = state;

    encoder->allocator = allocator;
    encoder->options = *options;
    return NO_FAULT;
}

static void encoder_reset(void *state)
{
    ((struct encoder *)state)->at = (struct progress){0};
}

static struct zpz_fault encoder_copy(void *copy_state, void *source_state,
                                     const struct zpz_allocator *allocator)
{
    struct encoder *copy = copy_state;
    const struct encoder *source = source_state;

    *copy = *source;
    copy->allocator = allocator;
    return zpz_buffer_copy(&copy->core, &source->core, allocator) ? NO_FAULT : MEMORY_FAULT;
}

static void encoder_end(void *state)
{
    struct encoder *encoder = state;

    zpz_buffer_release(&encoder->core, encoder->allocator);
}

const struct zpz_codec zpz_lzw_encoder = {
    .state_size = sizeof(struct encoder),
    .lacks_flush = true,
    .init = encoder_init,
    .run = encoder_run,
    .reset = encoder_reset,
    .copy = encoder_copy,
    .end = encoder_end,
    .memory = encoder_memory,
};
