/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The entry points. Only this layer moves the caller's pointers and totals, checks arguments, holds
 * the output limit and the stated sizes, and makes errors stick, so that no format repeats that.
 */

#include <errno.h>

#include "stream/formats.h"
#include "stream/state.h"

static size_t state_size(const struct zpz_codec *codec)
{
    return sizeof(struct zpz_state) + codec->state_size;
}

static void clear_progress(zpz_stream *stream)
{
    stream->total_in = 0;
    stream->total_out = 0;
    stream->msg = NULL;
}

uint64_t zpz_memory_estimate(zpz_direction direction, const zpz_options *options)
{
    zpz_options resolved;

    if (zpz_options_resolve(&resolved, options, direction) != NULL)
        return 0;

    const struct zpz_codec *codec = codec_for(&resolved, direction);

    return state_size(codec) + codec->memory(&resolved);
}

uint64_t zpz_memory_wanted(const zpz_stream *stream)
{
    if (stream == NULL || stream->state == NULL || stream->state->verdict.memory_wanted == 0)
        return 0;
    return stream->state->verdict.memory_wanted + state_size(stream->state->codec);
}

static struct zpz_fault warning_of(const zpz_stream *stream)
{
    struct zpz_state *state = stream == NULL ? NULL : stream->state;

    if (state == NULL || state->verdict.status != ZPZ_STREAM_END || state->codec->warning == NULL)
        return NO_FAULT;
    return state->codec->warning(state->codec_state);
}

const char *zpz_warning(const zpz_stream *stream)
{
    return warning_of(stream).msg;
}

zpz_cause zpz_stream_cause(const zpz_stream *stream)
{
    if (stream != NULL && stream->state != NULL && stream->state->verdict.status < 0)
        return stream->state->verdict.cause;
    return warning_of(stream).cause;
}

static struct zpz_fault start(zpz_stream *stream, zpz_direction direction, zpz_options *options)
{
    struct zpz_allocator allocator = {stream->alloc, stream->free, stream->opaque};
    const struct zpz_codec *codec = codec_for(options, direction);
    struct zpz_state *state = zpz_allocate_zeroed(&allocator, state_size(codec));

    if (state == NULL)
        return MEMORY_FAULT;
    stream->state = state;
    state->allocator = allocator;
    state->codec = codec;
    state->direction = direction;
    state->output_limit = options->output_limit;
    state->input_size = direction == ZPZ_DECODE ? options->input_size : ZPZ_SIZE_UNKNOWN;
    state->output_size = direction == ZPZ_DECODE ? options->output_size : ZPZ_SIZE_UNKNOWN;
    if (options->memory_limit != ZPZ_NO_LIMIT)
        options->memory_limit -= clamp_size(state_size(codec), options->memory_limit);
    return codec->init(state->codec_state, options, &state->allocator);
}

zpz_status zpz_init(zpz_stream *stream, zpz_direction direction, const zpz_options *options)
{
    zpz_options resolved;

    if (stream == NULL)
        return ZPZ_E_USAGE;
    stream->state = NULL;
    clear_progress(stream);

    const char *complaint = zpz_options_resolve(&resolved, options, direction);

    if ((stream->alloc == NULL) != (stream->free == NULL))
        complaint = ONE_HOOK;
    if (complaint != NULL)
        return report(stream, misuse(complaint));
    if (direction == ZPZ_ENCODE && resolved.window > 0)
        resolved.window = zpz_window_size(&resolved);

    struct zpz_fault fault = start(stream, direction, &resolved);

    if (fault.status != ZPZ_OK)
        zpz_end(stream);
    return report(stream, fault);
}

static struct zpz_fault check_call(const zpz_stream *stream, enum zpz_action action)
{
    const struct zpz_state *state = stream->state;

    if ((stream->next_in == NULL && stream->avail_in > 0) ||
        (stream->next_out == NULL && stream->avail_out > 0))
        return misuse("a buffer is NULL, but its size is not 0");
    if ((unsigned)action > ACTION_WAIT)
        return misuse("unknown flush mode");
    if (state->input_closed && stream->avail_in > 0 &&
        (state->direction == ZPZ_ENCODE || state->verdict.status == ZPZ_OK))
        return misuse("input was given after ZPZ_FINISH");
    return NO_FAULT;
}

/* With a stated input size, that alone says where the input ends. */
static enum zpz_action codec_action(const struct zpz_state *state, size_t available,
                                    enum zpz_action action)
{
    if (state->input_size == ZPZ_SIZE_UNKNOWN)
        return action;
    if (available == state->input_size - state->taken)
        return ACTION_FINISH;
    return action == ACTION_FINISH ? ACTION_SYNC : action;
}

/* Holds what the codec said against the limit and the stated sizes. */
static ALWAYS_INLINE struct zpz_fault judge(const struct zpz_state *state, zpz_status status)
{
    bool size_is_stated = state->output_size != ZPZ_SIZE_UNKNOWN;

    if (status == ZPZ_NEED_OUTPUT && state->written == state->output_size)
        return damage("there is more data than the stated size");
    if (status == ZPZ_NEED_OUTPUT && state->written == state->output_limit)
        return OUTPUT_FAULT;
    if (status == ZPZ_STREAM_END && size_is_stated && state->written < state->output_size)
        return fault_of(ZPZ_E_TRUNCATED, "there is less data than the stated size");
    if (status == ZPZ_OK && state->input_closed)
        return TRUNCATION;
    return fault_of(status, NULL);
}

static ALWAYS_INLINE struct zpz_fault run_codec(zpz_stream *stream, enum zpz_action action)
{
    struct zpz_state *state = stream->state;
    uint8_t nothing[1];
    const struct zpz_io lent = lend_buffers(stream, nothing);

    /* A copy of `lent` would stall, since it loads wider than the fields were stored. */
    struct zpz_io io = lend_buffers(stream, nothing);
    zpz_status status =
        state->codec->run(state->codec_state, &io, codec_action(state, io.in_size, action));

    take_back_buffers(stream, &lent, &io);
    state->input_closed = action == ACTION_FINISH && stream->avail_in == 0;
    return status < 0 ? io.fault : judge(state, status);
}

/* Runs the codec until its threads hold nothing, even if the output has no room for the results. */
static NEVER_INLINE struct zpz_fault run_and_wait(zpz_stream *stream)
{
    struct zpz_state *state = stream->state;
    struct zpz_fault fault = run_codec(stream, ACTION_RUN);

    if (state->codec->pipeline != NULL) {
        struct zpz_pipeline *pipeline = state->codec->pipeline(state->codec_state);

        while (fault.status == ZPZ_NEED_INPUT && !zpz_pipeline_is_empty(pipeline)) {
            zpz_pipeline_wait(pipeline);
            fault = run_codec(stream, ACTION_RUN);
        }
        zpz_pipeline_settle(pipeline);
    }
    return fault.status == ZPZ_NEED_INPUT ? NO_FAULT : fault;
}

static zpz_status run(zpz_stream *stream, enum zpz_action action)
{
    if (stream == NULL || stream->state == NULL)
        return report_not_started(stream);

    struct zpz_state *state = stream->state;

    notice_fork(state);
    if (state->verdict.status < 0)
        return report(stream, state->verdict);

    struct zpz_fault fault = check_call(stream, action);

    if (fault.status == ZPZ_OK)
        fault = state->verdict;
    if (fault.status == ZPZ_OK && state->codec->lacks_flush && !state->input_closed &&
        (action == ACTION_SYNC || action == ACTION_FULL))
        return report(stream, fault_of(ZPZ_E_UNSUPPORTED, "this format cannot be flushed"));
    if (state->input_closed)
        action = ACTION_FINISH;
    if (fault.status == ZPZ_OK)
        fault = action == ACTION_WAIT ? run_and_wait(stream) : run_codec(stream, action);
    if (fault.status < 0 || fault.status == ZPZ_STREAM_END)
        state->verdict = fault;
    return report(stream, fault);
}

zpz_status zpz_process(zpz_stream *stream)
{
    return run(stream, ACTION_RUN);
}

zpz_status zpz_flush(zpz_stream *stream, zpz_flush_mode mode)
{
    /* 0 is no flush mode, though it is an action. */
    return run(stream, mode == 0 ? ACTION_WAIT + 1 : (enum zpz_action)mode);
}

zpz_status zpz_reset(zpz_stream *stream)
{
    if (stream == NULL || stream->state == NULL)
        return report_not_started(stream);

    struct zpz_state *state = stream->state;

    state->codec->reset(state->codec_state);
    state->taken = 0;
    state->written = 0;
    state->input_closed = false;
    state->has_lost_jobs = false;
    state->verdict = NO_FAULT;
    clear_progress(stream);
    return ZPZ_OK;
}

zpz_status zpz_copy(zpz_stream *copy, zpz_stream *source)
{
    if (copy == NULL || copy == source)
        return ZPZ_E_USAGE;
    if (source == NULL || source->state == NULL) {
        copy->state = NULL;
        return report_not_started(copy);
    }

    if ((source->alloc == NULL) != (source->free == NULL)) {
        copy->state = NULL;
        return report(copy, misuse(ONE_HOOK));
    }

    struct zpz_state *original = source->state;
    struct zpz_allocator allocator = {source->alloc, source->free, source->opaque};

    notice_fork(original);
    if (original->has_lost_jobs) {
        copy->state = NULL;
        return report(copy, FORK_FAULT);
    }
    *copy = *source;
    copy->state = zpz_allocate_zeroed(&allocator, state_size(original->codec));
    if (copy->state == NULL)
        return report(copy, MEMORY_FAULT);
    memcpy(copy->state, original, offsetof(struct zpz_state, codec_state));
    copy->state->allocator = allocator;

    struct zpz_fault fault = original->codec->copy(copy->state->codec_state, original->codec_state,
                                                   &copy->state->allocator);

    if (fault.status == ZPZ_OK)
        return ZPZ_OK;

    int cause = errno;

    zpz_end(copy);
    errno = cause;
    return report(copy, fault);
}

void zpz_end(zpz_stream *stream)
{
    if (stream == NULL || stream->state == NULL)
        return;

    struct zpz_state *state = stream->state;
    struct zpz_allocator allocator = state->allocator;

    state->codec->end(state->codec_state);
    zpz_release(&allocator, state, state_size(state->codec));
    stream->state = NULL;
}
