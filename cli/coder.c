/* SPDX-License-Identifier: BSD-2-Clause */

/* The loop between a source, a zpz_stream and a sink. */

#include "coder.h"

#include <unistd.h>

#include "message.h"
#include "number.h"
#include "signals.h"
#include "tuning.h"

/* Longer than the gaps in a busy pipe, shorter than a person notices. */
#define IDLE_MS 50

/* How long a reader that has closed this program's input gets to close its output too. */
#define ABANDON_MS 100

struct coder {
    zpz_stream stream;
    zpz_options options;
    struct source *source;
    struct sink *sink;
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
        status = call_library(stream, step);
        if (!sink_write(coder->sink, output, sizeof output - stream->avail_out))
            return ZPZ_E_IO;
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
        coder->stream.next_in = source->data;
        coder->stream.avail_in = source->available;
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

static void report_failure(const struct coder *coder, zpz_status status)
{
    const char *name = coder->source->place.shown;
    const char *cause = coder->stream.msg != NULL ? coder->stream.msg : zpz_status_name(status);
    uint64_t wanted = status == ZPZ_E_LIMIT ? zpz_memory_wanted(&coder->stream) : 0;

    /* bsdtar stops early by closing both pipes. That makes a good stream look cut short. */
    if (status == ZPZ_E_TRUNCATED && !S_ISREG(coder->source->status.st_mode) &&
        sink_is_abandoned(coder->sink, ABANDON_MS))
        signals_die_by_broken_pipe();

    if (wanted > 0)
        message_error(name, "needs %s of memory, but the limit is %s",
                      number_size_at_least(wanted).text,
                      number_size(coder->options.memory_limit).text);
    else if (status != ZPZ_E_IO)
        message_error(name, "%s", cause);
}

bool coder_run(const struct settings *settings, zpz_direction direction, struct source *source,
               struct sink *sink, struct totals *totals)
{
    struct coder coder = {.source = source, .sink = sink, .patience_ms = IO_FOREVER};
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
        status = pump(&coder);

    bool succeeded = sink_finish(sink) && status == ZPZ_STREAM_END;

    progress_stop(&coder.progress, succeeded);
    if (status != ZPZ_STREAM_END)
        report_failure(&coder, status);
    if (totals != NULL)
        *totals = (struct totals){coder.stream.total_in, coder.stream.total_out};
    zpz_end(&coder.stream);
    return succeeded;
}

static bool copy_all(struct source *source, struct sink *sink, uint64_t room)
{
    while (source->available > 0) {
        size_t size = source->available < room ? source->available : (size_t)room;

        if (!sink_write(sink, source->data, size))
            return false;
        if (size < source->available) {
            message_error(source->place.shown, "the output limit was reached");
            return false;
        }
        room -= size;
        if (!source_refill(source))
            return false;
    }
    return true;
}

bool coder_copy(const struct settings *settings, struct source *source, struct sink *sink)
{
    bool copied = copy_all(source, sink, settings->options.output_limit);

    return sink_finish(sink) && copied;
}
