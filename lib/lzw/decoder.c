/* SPDX-License-Identifier: BSD-2-Clause */

/* The framings of the decoder: headers, GIF's sub-blocks, and where each format ends. */

#include "lzw/header.h"
#include "lzw/lzw.h"

enum stage {
    STAGE_HEADER,
    STAGE_CODES,
    STAGE_LOOK_AHEAD, /* A 9-bit .Z table has just filled. */
    STAGE_SKIP        /* GIF: past the last code, on the way to the terminator. */
};

struct progress {
    enum stage stage;
    size_t sub_block_left;
    enum zpz_lzw_event last_event;
    bool dialect_is_guessed;
    bool skipped_data;

    /* Input that was taken to be looked at, and then goes to the core first. */
    size_t seen_size;
    size_t seen_used;
};

struct decoder {
    const struct zpz_allocator *allocator;
    zpz_options options;
    struct zpz_buffer core;
    struct progress at;
    uint8_t seen[LZW_LOOK_AHEAD + BITS_SLACK];
};

static uint64_t decoder_memory(const zpz_options *options)
{
    return zpz_lzw_core_decoder_size(options->format == ZPZ_FORMAT_COMPRESS ? LZW_WIDTH_MAX : 12);
}

static struct zpz_lzw_core_decoder *core_of(const struct decoder *decoder)
{
    return (struct zpz_lzw_core_decoder *)(void *)decoder->core.data;
}

/* Stages. Each returns a status of 0 while there is more to do. */

static struct zpz_fault start_codes(struct decoder *decoder, const struct zpz_lzw_dialect *dialect)
{
    const zpz_options *options = &decoder->options;
    bool is_compress = options->format == ZPZ_FORMAT_COMPRESS;
    struct zpz_fault fault =
        claim_memory(&decoder->core, decoder->allocator,
                     zpz_lzw_core_decoder_size(dialect->table_bits), options->memory_limit);

    if (fault.status != ZPZ_OK)
        return fault;
    zpz_lzw_core_decoder_start(core_of(decoder), dialect,
                               is_compress ? ZPZ_SIZE_UNKNOWN : options->output_size);
    core_of(decoder)->pause_when_full = dialect->width_max == 9;
    decoder->at.stage = STAGE_CODES;
    return NO_FAULT;
}

static struct zpz_fault read_header(struct decoder *decoder, struct zpz_io *io, bool ending)
{
    struct progress *at = &decoder->at;
    struct zpz_lzw_dialect dialect;

    if (decoder->options.format == ZPZ_FORMAT_TIFF && decoder->options.output_size == 0)
        return STREAM_END;

    struct zpz_fault fault =
        zpz_lzw_parse_header(&decoder->options, decoder->seen, at->seen_size,
                             ending && io->in_size == 0, &dialect, &at->seen_used);

    if (fault.status == ZPZ_OK)
        return start_codes(decoder, &dialect);
    if (fault.status != ZPZ_NEED_INPUT || io->in_size == 0)
        return fault;
    io_fill(io, decoder->seen, &at->seen_size, at->seen_size + 1);
    return NO_FAULT;
}

static struct zpz_fault look_ahead(struct decoder *decoder, struct zpz_io *io, bool ending)
{
    struct zpz_lzw_core_decoder *core = core_of(decoder);
    struct progress *at = &decoder->at;

    io_fill(io, decoder->seen, &at->seen_size, LZW_LOOK_AHEAD);
    if (at->seen_size < LZW_LOOK_AHEAD && !ending)
        return WANT_INPUT;
    if (zpz_lzw_suits_ten_bits(core, decoder->seen, at->seen_size)) {
        core->dialect.width_max++;
        at->dialect_is_guessed = at->seen_size > 0 && at->seen_size < LZW_LOOK_AHEAD_CONCLUSIVE;
    }
    core->pause_when_full = false;
    at->stage = STAGE_CODES;
    return NO_FAULT;
}

/* Runs the core on the given input, and sets *size to what it took. */
static struct zpz_fault run_core(struct decoder *decoder, struct zpz_io *io, const uint8_t *in,
                                 size_t *size)
{
    struct zpz_io part = {.in = in, .in_size = *size, .out = io->out, .out_size = io->out_size};
    enum zpz_lzw_event event = zpz_lzw_decode(core_of(decoder), &part);

    *size -= part.in_size;
    io_wrote(io, io->out_size - part.out_size);
    decoder->at.last_event = event;
    switch (event) {
    case LZW_NEED_INPUT:
        return WANT_INPUT;
    case LZW_NEED_OUTPUT:
        return WANT_OUTPUT;
    case LZW_BAD_CODE:
        return damage("the LZW data is damaged: a code lies beyond the table");
    case LZW_BAD_LITERAL:
        return damage("the LZW data is damaged: a literal is above 255");
    case LZW_PAUSED:
        decoder->at = (struct progress){.stage = STAGE_LOOK_AHEAD};
        return NO_FAULT;
    default:
        return STREAM_END;
    }
}

static struct zpz_fault read_codes(struct decoder *decoder, struct zpz_io *io)
{
    struct progress *at = &decoder->at;
    size_t size = at->seen_size - at->seen_used;
    struct zpz_fault fault;

    if (size > 0) {
        fault = run_core(decoder, io, decoder->seen + at->seen_used, &size);
        at->seen_used += size;
        return fault.status == ZPZ_NEED_INPUT ? NO_FAULT : fault;
    }
    size = io->in_size;
    fault = run_core(decoder, io, io->in, &size);
    io_skip(io, size);
    return fault;
}

static struct zpz_fault read_sub_block(struct decoder *decoder, struct zpz_io *io)
{
    struct progress *at = &decoder->at;
    size_t size = min_size(io->in_size, at->sub_block_left);
    struct zpz_fault fault =
        at->stage == STAGE_CODES ? run_core(decoder, io, io->in, &size) : WANT_INPUT;

    io_skip(io, size);
    at->sub_block_left -= size;
    at->skipped_data |= at->stage == STAGE_SKIP && size > 0;
    if (fault.status == ZPZ_STREAM_END) {
        at->stage = STAGE_SKIP;
        return NO_FAULT;
    }
    if (fault.status != ZPZ_NEED_INPUT || io->in_size == 0)
        return fault;
    at->sub_block_left = *io->in;
    io_skip(io, 1);
    return at->sub_block_left == 0 ? STREAM_END : NO_FAULT;
}

static struct zpz_fault advance(struct decoder *decoder, struct zpz_io *io, bool ending)
{
    if (decoder->at.stage == STAGE_HEADER)
        return read_header(decoder, io, ending);
    if (decoder->at.stage == STAGE_LOOK_AHEAD)
        return look_ahead(decoder, io, ending);
    return decoder->options.format == ZPZ_FORMAT_GIF ? read_sub_block(decoder, io)
                                                     : read_codes(decoder, io);
}

static bool may_end_with_the_input(const struct decoder *decoder)
{
    zpz_format format = decoder->options.format;

    return decoder->at.stage != STAGE_HEADER &&
           (format == ZPZ_FORMAT_COMPRESS || format == ZPZ_FORMAT_PDF);
}

static zpz_status decoder_run(void *state, struct zpz_io *io, enum zpz_action action)
{
    struct zpz_fault fault = NO_FAULT;

    while (fault.status == ZPZ_OK)
        fault = advance(state, io, action == ACTION_FINISH);
    if (fault.status != ZPZ_NEED_INPUT || action == ACTION_RUN)
        return io_fail(io, fault);
    if (action != ACTION_FINISH)
        return ZPZ_OK;
    return io_fail(io, may_end_with_the_input(state) ? STREAM_END : TRUNCATION);
}

static struct zpz_fault warn_if(bool applies, const char *msg)
{
    return fault_of(ZPZ_OK, applies ? msg : NULL);
}

static struct zpz_fault decoder_warning(void *state)
{
    const struct decoder *decoder = state;
    const struct progress *at = &decoder->at;

    if (at->stage == STAGE_HEADER || at->last_event == LZW_SIZE_REACHED)
        return NO_FAULT;
    if (at->last_event == LZW_END_CODE)
        return warn_if(at->skipped_data, "data after the end code was skipped");
    if (decoder->options.format != ZPZ_FORMAT_COMPRESS)
        return fault_with_cause(ZPZ_OK, ZPZ_CAUSE_NO_END_CODE,
                                "there is no end code, so the data may be cut short");
    if (at->dialect_is_guessed || core_of(decoder)->may_have_overflowed)
        return fault_of(ZPZ_OK, "the writers of 9-bit .Z disagree, so the data may be wrong");
    return warn_if(core_of(decoder)->bit_count >= 8,
                   "the input ends inside a code: it is cut short");
}

/* Life cycle */

static struct zpz_fault decoder_init(void *state, const zpz_options *options,
                                     const struct zpz_allocator *allocator)
{
    struct decoder *decoder = state;

    decoder->allocator = allocator;
    decoder->options = *options;
    return NO_FAULT;
}

static void decoder_reset(void *state)
{
    ((struct decoder *)state)->at = (struct progress){0};
}

static struct zpz_fault decoder_copy(void *copy_state, void *source_state,
                                     const struct zpz_allocator *allocator)
{
    struct decoder *copy = copy_state;
    const struct decoder *source = source_state;

    *copy = *source;
    copy->allocator = allocator;
    return zpz_buffer_copy(&copy->core, &source->core, allocator) ? NO_FAULT : MEMORY_FAULT;
}

static void decoder_end(void *state)
{
    struct decoder *decoder = state;

    zpz_buffer_release(&decoder->core, decoder->allocator);
}

const struct zpz_codec zpz_lzw_decoder = {
    .state_size = sizeof(struct decoder),
    .init = decoder_init,
    .run = decoder_run,
    .reset = decoder_reset,
    .copy = decoder_copy,
    .end = decoder_end,
    .memory = decoder_memory,
    .warning = decoder_warning,
};
