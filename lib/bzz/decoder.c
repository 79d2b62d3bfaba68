/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The BZZ decoder. model.c describes the format.
 *
 * One ZP message holds all the blocks, so their ranks are decoded in order on the calling thread.
 * Only the inverse BWT runs on the workers.
 *
 * Input passes through a buffer, and a rank is decoded only while the buffer holds all the bytes
 * that it could need. So the ZP decoder never has to stop in the middle of a rank, and reaches the
 * end of the buffer only at the end of the input.
 */

#include "blocksort/inverse_bwt_unsampled.h"
#include "bzz/bzz.h"
#include "bzz/model.h"
#include "support/foreign.h"

#define INPUT_SIZE (32 * KIB)

/* How far the ZP decoder's position and its loads can be ahead of the bits that it has used. */
#define READ_AHEAD ((size_t)16)

/* No whole stream makes a decoder read this far past its end. */
#define OVERRUN_MAX ((size_t)24)

#define RANKS_AT_ONCE ((size_t)1024)
#define NO_MARKER     SIZE_MAX

enum stage {
    STAGE_START,
    STAGE_HEAD,  /* Before a block's size, and so after the ranks of the block before. */
    STAGE_ADMIT, /* Waiting for a job and the memory for a block. */
    STAGE_RANKS,
    STAGE_TRAILER /* After the last size, making sure that nothing follows. */
};

struct block {
    struct zpz_bzz_job job;
    struct zpz_fault if_invalid;
};

struct progress {
    enum stage stage;
    struct zpz_bzz_model model;
    zpz_zp_decoder coder; /* Its size is the number of bytes in the input buffer. */
    size_t ranks_left;
    size_t marker;
    const char *foreign; /* The message for input that starts with another format's magic. */
};

struct decoder {
    uint64_t memory_limit;
    struct zpz_pipeline pipeline;
    struct progress at;
    uint8_t input[INPUT_SIZE];
};

/* The marker is not stored, but its position is unknown when the memory is reserved. */
static struct zpz_demand demand_for(size_t block_size)
{
    return (struct zpz_demand){block_size, zpz_bwt_inverse_unsampled_scratch(block_size)};
}

static uint64_t decoder_memory(const zpz_options *options)
{
    return zpz_pipeline_memory((unsigned)options->threads, sizeof(struct block),
                               demand_for((size_t)options->block_size));
}

static struct zpz_fault invert_block(void *context, struct zpz_job *job,
                                     struct zpz_workspace *workspace)
{
    const struct block *block = (struct block *)job;

    (void)context;
    return zpz_bwt_inverse_unsampled(job->data.data, job->data.size, workspace->scratch.data,
                                     block->job.text_row)
               ? NO_FAULT
               : block->if_invalid;
}

/* The input buffer */

/* The bytes past the end of the input that the decisions so far have depended on. */
static size_t overrun(const struct progress *at)
{
    size_t seen = (size_t)((zpz_zp_decoder_bits(&at->coder) + 16 + 7) / 8);

    return seen > at->coder.size ? seen - at->coder.size : 0;
}

/* BZZ has no magic and no length, so damage may also mean foreign data or a cut. */
static struct zpz_fault diagnose(const struct progress *at, const char *msg)
{
    if (at->foreign != NULL)
        return fault_of(ZPZ_E_FORMAT, at->foreign);
    return overrun(at) > 0 ? TRUNCATION : damage(msg);
}

/* Returns how many ranks can be decoded for certain. */
static size_t fill_input(struct decoder *decoder, struct zpz_io *io, enum zpz_action action)
{
    zpz_zp_decoder *coder = &decoder->at.coder;

    if (io->in_size > 0 && coder->position > INPUT_SIZE / 2) {
        size_t spent = coder->position - READ_AHEAD;

        memmove(decoder->input, decoder->input + spent, coder->size - spent);
        coder->size -= spent;
        coder->position -= spent;
    }
    coder->buffer = decoder->input;
    io_fill(io, decoder->input, &coder->size, INPUT_SIZE);
    if (action == ACTION_FINISH && io->in_size == 0)
        return RANKS_AT_ONCE;
    if (coder->size < coder->position + READ_AHEAD)
        return 0;
    return (coder->size - coder->position - READ_AHEAD) / BZZ_RANK_BYTES_MAX;
}

/* Stages. Each returns a status of 0 while there is more to do. */

static struct zpz_fault start(struct decoder *decoder)
{
    struct progress *at = &decoder->at;

    at->foreign = zpz_foreign_message(decoder->input, at->coder.size, true, NULL);
    zpz_zp_decoder_init(&at->coder, decoder->input, at->coder.size);
    at->stage = STAGE_HEAD;
    return NO_FAULT;
}

static struct zpz_fault read_head(struct decoder *decoder)
{
    struct progress *at = &decoder->at;
    struct zpz_job *job = zpz_pipeline_open_job(&decoder->pipeline);
    struct zpz_fault if_invalid = diagnose(at, "a BZZ block is damaged: it cannot be inverted");
    bool read_past_end = overrun(at) > 0;

    at->ranks_left = zpz_bzz_decode_head(&at->model, &at->coder);

    /* Only the last block may need bytes past the end. If another follows, the input was cut. */
    if (read_past_end && at->ranks_left > 0)
        return diagnose(at, NULL);
    if (job != NULL && job->data.size > 0) {
        ((struct block *)job)->job.text_row = (uint32_t)(at->marker - 1);
        ((struct block *)job)->if_invalid = if_invalid;
        at->foreign = NULL;
        zpz_pipeline_submit(&decoder->pipeline,
                            (struct zpz_demand){0, demand_for(job->data.size).scratch},
                            at->ranks_left == 0 && zpz_pipeline_is_empty(&decoder->pipeline));
    }
    if (at->ranks_left > BZZ_BLOCK_SIZE_MAX)
        return at->foreign != NULL ? diagnose(at, NULL)
                                   : damage("a BZZ block is too large: damaged or foreign data");
    at->stage = at->ranks_left > 0 ? STAGE_ADMIT : STAGE_TRAILER;
    if (at->stage == STAGE_TRAILER)
        at->coder.position = (size_t)(zpz_zp_decoder_bits(&at->coder) / 8 + 1);
    return NO_FAULT;
}

static struct zpz_fault admit_block(struct decoder *decoder)
{
    size_t size = decoder->at.ranks_left;
    struct zpz_fault fault =
        zpz_pipeline_admit(&decoder->pipeline, demand_for(size), 0, decoder->memory_limit);

    if (fault.status != ZPZ_OK)
        return fault;
    if (zpz_pipeline_open_job(&decoder->pipeline) == NULL)
        return WANT_OUTPUT;
    fault = zpz_pipeline_reserve(&decoder->pipeline, size, size);
    if (fault.status != ZPZ_OK)
        return fault;
    decoder->at.marker = NO_MARKER;
    decoder->at.stage = STAGE_RANKS;
    return NO_FAULT;
}

static struct zpz_fault read_ranks(struct decoder *decoder, size_t available)
{
    struct progress *at = &decoder->at;
    struct zpz_buffer *transform = &zpz_pipeline_open_job(&decoder->pipeline)->data;
    size_t count = min_size(available, at->ranks_left);
    size_t done =
        zpz_bzz_decode_bytes(&at->model, &at->coder, transform->data + transform->size, count);

    transform->size += done;
    at->ranks_left -= done;
    if (overrun(at) > OVERRUN_MAX)
        return diagnose(at, NULL);
    if (done < count) {
        if (at->marker != NO_MARKER)
            return diagnose(at, "a BZZ block is damaged: its marker is doubled");
        if (transform->size == 0)
            return diagnose(at, "a BZZ block is damaged: its marker comes first");
        at->marker = transform->size;
        at->ranks_left--;
    }
    if (at->ranks_left > 0)
        return NO_FAULT;
    at->stage = STAGE_HEAD;
    return at->marker == NO_MARKER ? diagnose(at, "a BZZ block is damaged: its marker is missing")
                                   : NO_FAULT;
}

/* Bytes of 0xFF are what the decoder assumes past the end, so they change nothing. */
static struct zpz_fault read_trailer(struct decoder *decoder, struct zpz_io *io,
                                     enum zpz_action action)
{
    zpz_zp_decoder *coder = &decoder->at.coder;

    while (coder->position < coder->size && decoder->input[coder->position] == 0xFF)
        coder->position++;
    while (io->in_size > 0 && *io->in == 0xFF)
        io_skip(io, 1);
    if (coder->position < coder->size || io->in_size > 0)
        return damage("other data follows the end of the BZZ stream");
    return action == ACTION_FINISH ? STREAM_END : WANT_INPUT;
}

static struct zpz_fault advance(void *state, struct zpz_io *io, enum zpz_action action)
{
    struct decoder *decoder = state;
    enum stage stage = decoder->at.stage;

    if (stage == STAGE_ADMIT)
        return admit_block(decoder);
    if (stage == STAGE_TRAILER)
        return read_trailer(decoder, io, action);

    size_t available = fill_input(decoder, io, action);

    if (available == 0)
        return WANT_INPUT;
    if (stage == STAGE_RANKS)
        return read_ranks(decoder, available);
    return stage == STAGE_START ? start(decoder) : read_head(decoder);
}

static zpz_status decoder_run(void *state, struct zpz_io *io, enum zpz_action action)
{
    return zpz_pipeline_decode(&((struct decoder *)state)->pipeline, advance, NULL, state, io,
                               action);
}

/* Life cycle */

static struct zpz_fault decoder_init(void *state, const zpz_options *options,
                                     const struct zpz_allocator *allocator)
{
    struct decoder *decoder = state;

    decoder->memory_limit = options->memory_limit;
    zpz_pipeline_init(&decoder->pipeline, allocator, (unsigned)options->threads,
                      sizeof(struct block), invert_block, NULL);
    return NO_FAULT;
}

static void decoder_reset(void *state)
{
    struct decoder *decoder = state;

    zpz_pipeline_clear(&decoder->pipeline);
    decoder->at = (struct progress){0};
}

static struct zpz_fault decoder_copy(void *copy_state, void *source_state,
                                     const struct zpz_allocator *allocator)
{
    struct decoder *copy = copy_state;
    struct decoder *source = source_state;

    zpz_pipeline_settle(&source->pipeline);
    *copy = *source;
    return zpz_pipeline_copy(&copy->pipeline, &source->pipeline, allocator, NULL) ? NO_FAULT
                                                                                  : MEMORY_FAULT;
}

static void decoder_end(void *state)
{
    zpz_pipeline_end(&((struct decoder *)state)->pipeline);
}

static struct zpz_pipeline *decoder_pipeline(void *state)
{
    return &((struct decoder *)state)->pipeline;
}

const struct zpz_codec zpz_bzz_decoder = {
    .state_size = sizeof(struct decoder),
    .init = decoder_init,
    .run = decoder_run,
    .reset = decoder_reset,
    .copy = decoder_copy,
    .end = decoder_end,
    .memory = decoder_memory,
    .pipeline = decoder_pipeline,
};
