/* SPDX-License-Identifier: BSD-2-Clause */

/* The loop between a source, a zpz_stream and a sink. */

#include "coder.h"

#include <unistd.h>

#include "message.h"
#include "recovery.h"
#include "signals.h"
#include "tuning.h"
#include "window.h"

/* Longer than the gaps in a busy pipe, shorter than a person notices. */
#define IDLE_MS 50

/* How long a reader that has closed this program's input gets to close its output too. */
#define ABANDON_MS 100

struct coder {
    zpz_stream stream;
    zpz_options options;
    struct source *source;
    struct window window;
    struct progress progress;
    int patience_ms;      /* How long input may wait for more before a flush, or IO_FOREVER. */
    double waiting_since; /* When the oldest unflushed input came, or 0. */
};

enum step {
    STEP_PROCESS,
    STEP_SYNC,
    STEP_FINISH
};

static zpz_status call_library(zpz_stream *stream, enum step step)
{
    if (step == STEP_PROCESS)
        return zpz_process(stream);
    return zpz_flush(stream, step == STEP_SYNC ? ZPZ_SYNC : ZPZ_FINISH);
}

/* Repeats a step until all its output is written. ZPZ_E_IO is a failure already reported. */
static zpz_status drain(struct coder *coder, enum step step)
{
    static uint8_t output[IO_BUFFER_SIZE];
    zpz_stream *stream = &coder->stream;
    zpz_status status = ZPZ_NEED_OUTPUT;

    while (status == ZPZ_NEED_OUTPUT) {
        stream->next_out = output;
        stream->avail_out = sizeof output;
        source_lend(coder->source, stream);
        status = call_library(stream, step);
        source_take_back(coder->source, stream);
        if (!window_write(&coder->window, output, sizeof output - stream->avail_out))
            return ZPZ_E_IO;
        if (window_is_passed(&coder->window))
            status = ZPZ_STREAM_END;
        progress_update(&coder->progress, (struct totals){stream->total_in, stream->total_out});
    }
    return status;
}

static bool is_final(zpz_status status)
{
    return status < 0 || status == ZPZ_STREAM_END;
}

/* Waits for more input as long as it may. Input that keeps coming is never cut by a flush. */
static bool flush_is_due(struct coder *coder)
{
    if (coder->patience_ms == IO_FOREVER)
        return false;

    /* A flush stalls the threads of a decoder, so that waits for a real pause each time. */
    if (coder->waiting_since == 0 || coder->progress.direction == ZPZ_DECODE)
        coder->waiting_since = io_now();

    double left_ms = coder->patience_ms - 1000 * (io_now() - coder->waiting_since);

    if (!source_is_idle(coder->source, left_ms > 0 ? (int)left_ms : 0))
        return false;
    coder->waiting_since = 0;
    return true;
}

static zpz_status pump(struct coder *coder)
{
    struct source *source = coder->source;

    for (;;) {
        if (source->ended)
            return drain(coder, STEP_FINISH);

        zpz_status status = drain(coder, STEP_PROCESS);

        if (!is_final(status) && flush_is_due(coder))
            status = drain(coder, STEP_SYNC);
        if (is_final(status))
            return status;
        if (!source_refill(source))
            return ZPZ_E_IO;
    }
}

static zpz_status pump_past_damage(struct coder *coder)
{
    struct recovery recovery = {0};
    zpz_status status = ZPZ_OK;

    while (status == ZPZ_OK && (status = pump(coder)) < 0)
        status = recovery_go_on(&recovery, &coder->stream, status, coder->source, &coder->window);
    recovery_report(&recovery, coder->window.shown);
    return status;
}

static void report_failure(const struct coder *coder, zpz_status status)
{
    const char *name = coder->source->place.shown;
    const char *cause = coder->stream.msg != NULL ? coder->stream.msg : zpz_status_name(status);
    uint64_t wanted = status == ZPZ_E_LIMIT ? zpz_memory_wanted(&coder->stream) : 0;

    /* bsdtar stops early by closing both pipes. That makes a good stream look cut short. */
    if (status == ZPZ_E_TRUNCATED && !S_ISREG(coder->source->status.st_mode) &&
        sink_is_abandoned(coder->window.sink, ABANDON_MS))
        signals_die_by_broken_pipe();

    if (wanted > 0)
        tuning_report_need(name, wanted, &coder->options);
    else if (status != ZPZ_E_IO)
        message_error(name, "%s", cause);
}

bool coder_run(const struct settings *settings, zpz_direction direction, struct source *source,
               struct sink *sink, struct totals *totals)
{
    struct coder coder = {.source = source,
                          .window = window_open(settings, source->place.shown, sink),
                          .patience_ms = IO_FOREVER};
    bool uses_terminal = isatty(source->fd) || (sink != NULL && isatty(sink->fd));

    /* Blocks that other threads hold would otherwise wait for more input before they show. */
    coder.options = tuning_options(settings, direction, source);
    if (direction == ZPZ_DECODE && coder.options.threads > 1)
        coder.patience_ms = IDLE_MS;
    if (direction == ZPZ_ENCODE && settings->flush_timeout_ms > 0)
        coder.patience_ms = settings->flush_timeout_ms;

    progress_start(&coder.progress, direction, source, !uses_terminal);

    zpz_status status = zpz_init(&coder.stream, direction, &coder.options);

    if (status == ZPZ_OK)
        status = settings->extent == EXTENT_SURVIVING ? pump_past_damage(&coder) : pump(&coder);

    bool succeeded = sink_finish(sink) && status == ZPZ_STREAM_END;

    progress_stop(&coder.progress, succeeded);
    if (status != ZPZ_STREAM_END)
        report_failure(&coder, status);
    if (totals != NULL)
        *totals = (struct totals){coder.stream.total_in, coder.stream.total_out};
    zpz_end(&coder.stream);
    return succeeded;
}

bool coder_copy(const struct settings *settings, struct source *source, struct sink *sink)
{
    struct window window = window_open(settings, source->place.shown, sink);
    bool copied = true;

    while (copied && source->available > 0 && !window_is_passed(&window))
        copied = window_write(&window, source->data, source->available) && source_refill(source);
    return sink_finish(sink) && copied;
}
