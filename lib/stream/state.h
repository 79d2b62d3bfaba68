/* SPDX-License-Identifier: BSD-2-Clause */

/* What the entry points share: a stream's state, and the way from its buffers to a codec's. */

#ifndef ZPZ_STREAM_STATE_H
#define ZPZ_STREAM_STATE_H

#include <stdalign.h>

#include "parallel/pipeline.h"

struct zpz_state {
    struct zpz_allocator allocator;
    const struct zpz_codec *codec;
    zpz_direction direction;
    uint64_t output_limit;
    uint64_t input_size; /* These two are ZPZ_SIZE_UNKNOWN in an encoder. */
    uint64_t output_size;

    uint64_t taken; /* The caller may change the totals. */
    uint64_t written;
    bool input_closed;        /* ZPZ_FINISH has taken the last input. */
    bool has_lost_jobs;       /* To fork(). What they share may be half changed until a reset. */
    struct zpz_fault verdict; /* An error or the end, once it is reached. */

    alignas(max_align_t) uint8_t codec_state[];
};

/* Comes before any use of the codec's threads. */
static inline void notice_fork(struct zpz_state *state)
{
    if (state->codec->pipeline != NULL &&
        !zpz_pipeline_survives_fork(state->codec->pipeline(state->codec_state))) {
        state->has_lost_jobs = true;
        state->verdict = FORK_FAULT;
    }
}

static inline zpz_status report(zpz_stream *stream, struct zpz_fault fault)
{
    stream->msg = fault.msg;
    return fault.status;
}

static inline struct zpz_fault misuse(const char *msg)
{
    return fault_of(ZPZ_E_USAGE, msg);
}

static inline zpz_status report_not_started(zpz_stream *stream)
{
    return stream == NULL ? ZPZ_E_USAGE : report(stream, misuse("the stream is not initialised"));
}

/* The caller's buffers, cut to the limit and the stated sizes. `nothing` stands in for NULL. */
static inline struct zpz_io lend_buffers(const zpz_stream *stream, uint8_t *nothing)
{
    const struct zpz_state *state = stream->state;
    size_t available = clamp_size(stream->avail_in, state->input_size - state->taken);
    size_t room = clamp_size(clamp_size(stream->avail_out, state->output_limit - state->written),
                             state->output_size - state->written);

    return (struct zpz_io){.in = available > 0 ? stream->next_in : nothing,
                           .in_size = available,
                           .out = room > 0 ? stream->next_out : nothing,
                           .out_size = room};
}

static inline void take_back_buffers(zpz_stream *stream, const struct zpz_io *lent,
                                     const struct zpz_io *io)
{
    size_t taken = lent->in_size - io->in_size;
    size_t written = lent->out_size - io->out_size;

    stream->next_in = taken > 0 ? io->in : stream->next_in;
    stream->avail_in -= taken;
    stream->total_in += taken;
    stream->state->taken += taken;
    stream->next_out = written > 0 ? io->out : stream->next_out;
    stream->avail_out -= written;
    stream->total_out += written;
    stream->state->written += written;
}

#endif
