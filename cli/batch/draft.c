/* SPDX-License-Identifier: BSD-2-Clause */

/* Sizes, reads and codes a draft. */

#include "batch/draft.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <zpz/reader.h>

#include "files/tuning.h"
#include "report/clock.h"
#include "report/thread.h"

/* From this level on, the encoder unpacks deflate streams. */
#define UNPACKING_LEVEL 7

/* By all drafts that have a shared limit. */
static atomic_size_t allocated_in_all;

/* The library's estimate is for input of any length, so the block and the window are cut to fit. */
static uint64_t coder_memory(zpz_direction direction, zpz_options options, uint64_t data_size)
{
    options.threads = 1;
    options.memory_limit = ZPZ_NO_LIMIT;
    options.block_size = data_size < ZPZ_BLOCK_SIZE_MIN ? ZPZ_BLOCK_SIZE_MIN : data_size;
    if (zpz_window_size(&options) > 0)
        options.window = options.block_size;
    return zpz_memory_estimate(direction, &options);
}

static bool plan_encoding(struct draft *draft, zpz_options options)
{
    if (draft->input_size > zpz_block_size(&options))
        return false;
    draft->direction = ZPZ_ENCODE;
    draft->output_size = zpz_bound(draft->input_size, &options);
    draft->memory = coder_memory(ZPZ_ENCODE, options, draft->input_size);
    if (draft->output_size == 0 || draft->memory == 0)
        return false;
    options.verify = 0;

    uint64_t to_verify = draft->verifies ? coder_memory(ZPZ_DECODE, options, draft->input_size) : 0;

    draft->memory = to_verify > draft->memory ? to_verify : draft->memory;
    return true;
}

/* Only the index tells whether a small file holds much data. The default level stands for any. */
static bool plan_decoding(struct draft *draft, int fd, uint64_t memory_max)
{
    zpz_reader reader = {0};
    zpz_options options;

    zpz_options_init(&options);
    options.window = ZPZ_WINDOW_AUTO;
    options.memory_limit = memory_max;

    uint64_t size_max = zpz_block_size(&options);

    if (draft->input_size > size_max || zpz_reader_open_fd(&reader, fd, &options) != ZPZ_OK)
        return false;

    bool is_small = reader.block_count <= 1 && reader.decoded_size <= size_max;

    draft->direction = ZPZ_DECODE;
    draft->output_size = (size_t)reader.decoded_size;
    draft->memory = coder_memory(ZPZ_DECODE, options, reader.decoded_size);
    zpz_reader_close(&reader);
    return is_small;
}

bool draft_plan(struct draft *draft, const struct settings *settings, const struct source *source,
                uint64_t memory_for_all)
{
    const uint64_t memory_max = memory_for_all / 2; /* It is of use only beside another. */
    zpz_options options = settings->options;

    if (source->size > ZPZ_BLOCK_SIZE_MAX)
        return false;
    options.format = ZPZ_FORMAT_ZPZ;
    *draft = (struct draft){.input_size = (size_t)source->size,
                            .verifies = settings_read_back(settings, settings->mode)};
    if (settings->mode == MODE_COMPRESS ? !plan_encoding(draft, options)
                                        : !plan_decoding(draft, source->fd, memory_max))
        return false;

    uint64_t for_coder = draft->memory;

    draft->memory += draft->input_size + draft->output_size + THREAD_STACK_CODING;
    if (draft->memory > memory_max)
        return false;

    /* One block that fits in memory gets no notice. */
    draft->options = tuning_options(settings, draft->direction, source);
    draft->options.format = ZPZ_FORMAT_ZPZ;
    draft->options.threads = 1;

    /* The index may lie. An encoder keeps its limit, on which its output depends. */
    if (draft->direction == ZPZ_DECODE)
        draft->options.memory_limit = for_coder;
    else if (options.level >= UNPACKING_LEVEL)
        draft->shared_limit = (size_t)memory_for_all;
    return true;
}

bool draft_load(struct draft *draft, int fd)
{
    draft->input = malloc(draft->input_size + draft->output_size + 1);
    if (draft->input == NULL)
        return false;
    draft->output = draft->input + draft->input_size;
    if (pread(fd, draft->input, draft->input_size, 0) == (ssize_t)draft->input_size)
        return true;
    draft_free(draft);
    return false;
}

/* What is freed still counts until the stream ends, since the hook is not told its size. */
static void *allocate_within_limit(void *opaque, size_t size)
{
    struct draft *draft = opaque;
    size_t allocated = allocated_in_all;

    do {
        if (allocated > draft->shared_limit || size > draft->shared_limit - allocated)
            return NULL;
    } while (!atomic_compare_exchange_weak(&allocated_in_all, &allocated, allocated + size));
    draft->allocated += size;
    return malloc(size);
}

static void release(void *opaque, void *address)
{
    (void)opaque;
    free(address);
}

static zpz_status start_stream(struct draft *draft, zpz_stream *stream, zpz_direction direction,
                               const zpz_options *options)
{
    if (draft->shared_limit > 0) {
        stream->alloc = allocate_within_limit;
        stream->free = release;
        stream->opaque = draft;
    }
    return zpz_init(stream, direction, options);
}

static void end_stream(struct draft *draft, zpz_stream *stream)
{
    zpz_end(stream);
    allocated_in_all -= draft->allocated;
    draft->allocated = 0;
}

static bool output_decodes_to_input(struct draft *draft)
{
    uint8_t buffer[16384];
    zpz_options options = draft->options;
    zpz_stream stream = {.next_in = draft->output, .avail_in = draft->output_size};

    options.verify = 0;
    options.concatenated = 1;
    options.output_limit = ZPZ_NO_LIMIT;
    options.output_size = ZPZ_SIZE_UNKNOWN;

    zpz_status status = start_stream(draft, &stream, ZPZ_DECODE, &options);

    while (status == ZPZ_OK || status == ZPZ_NEED_OUTPUT) {
        const uint8_t *expected = draft->input + stream.total_out;

        stream.next_out = buffer;
        stream.avail_out = sizeof buffer;
        status = zpz_flush(&stream, ZPZ_FINISH);
        if (stream.total_out > draft->input_size ||
            memcmp(buffer, expected, sizeof buffer - stream.avail_out) != 0)
            status = ZPZ_E_DATA;
    }
    end_stream(draft, &stream);
    return status == ZPZ_STREAM_END && stream.total_out == draft->input_size;
}

void draft_code(struct draft *draft)
{
    double start = clock_seconds();
    zpz_stream stream = {.next_in = draft->input,
                         .avail_in = draft->input_size,
                         .next_out = draft->output,
                         .avail_out = draft->output_size + 1};

    draft->succeeded = start_stream(draft, &stream, draft->direction, &draft->options) == ZPZ_OK &&
                       zpz_process(&stream) == ZPZ_NEED_INPUT &&
                       zpz_flush(&stream, ZPZ_FINISH) == ZPZ_STREAM_END &&
                       zpz_warning(&stream) == NULL;
    draft->output_size = (size_t)stream.total_out;
    end_stream(draft, &stream);
    draft->seconds = clock_seconds() - start;
    if (draft->succeeded && draft->verifies)
        draft->succeeded = output_decodes_to_input(draft);
}

void draft_free(struct draft *draft)
{
    free(draft->input);
    draft->input = draft->output = NULL;
}
