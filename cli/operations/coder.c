/* SPDX-License-Identifier: BSD-2-Clause */

/* The loop between a source, a zpz_stream and a sink. */

#include "operations/coder.h"

#include <unistd.h>

#include "batch/draft_pool.h"
#include "files/growth.h"
#include "files/member_writer.h"
#include "files/reference.h"
#include "files/signals.h"
#include "files/tuning.h"
#include "operations/bad_block.h"
#include "operations/plain_data.h"
#include "operations/recovery.h"
#include "operations/repair_advice.h"
#include "report/clock.h"
#include "report/message.h"

/* A dictionary helps only a first block of up to this size. */
#define PRIMED_INPUT_MAX 65536

/* Longer than the gaps in a busy pipe, shorter than a person notices. */
#define IDLE_MS 50

/* Waiting for the other threads stalls the input, so for this many pauses they are only polled. */
#define IDLE_POLLS 20

/* How long a reader that has closed this program's input gets to close its output too. */
#define ABANDON_MS 100

struct coder {
    zpz_stream stream;
    zpz_direction direction;
    zpz_options options;
    const struct settings *settings;
    struct source *source;
    struct range_writer writer;
    struct member_writer members; /* In front of the writer, if it has been opened. */
    struct recovery *recovery;    /* The same, unless it is NULL. */
    struct progress progress;
    struct growth growth;
    struct digest *plain;      /* Takes the uncompressed data, unless it is NULL. */
    const struct draft *draft; /* While it is all of the output. */
    struct totals earlier;     /* Of the streams before this one. */
    bool copies_rest;          /* What follows the streams. */
    int idle_timeout_ms;       /* How long input may wait for more before a flush, or IO_FOREVER. */
    double waiting_since;      /* When the oldest unflushed input came, or 0. */
};

enum step {
    STEP_PROCESS,
    STEP_WAIT,
    STEP_SYNC,
    STEP_FINISH
};

static zpz_status call_library(zpz_stream *stream, enum step step)
{
    if (step == STEP_PROCESS)
        return zpz_process(stream);
    if (step == STEP_WAIT)
        return zpz_flush(stream, ZPZ_WAIT);
    return zpz_flush(stream, step == STEP_SYNC ? ZPZ_SYNC : ZPZ_FINISH);
}

static struct totals totals_of(const struct coder *coder)
{
    return (struct totals){coder->earlier.in + coder->stream.total_in,
                           coder->earlier.out + coder->stream.total_out};
}

/* An encoder takes it at the start of each stream, and a decoder when a stream asks for it. */
static zpz_status give_dictionary(struct coder *coder)
{
    const struct settings *settings = coder->settings;

    return settings->dictionary == NULL
               ? ZPZ_OK
               : zpz_use_dictionary(&coder->stream, settings->prepared_dictionary);
}

/* ZPZ_E_IO is a failure already reported. */
static zpz_status give_reference(struct coder *coder)
{
    const zpz_source *reference = &coder->settings->reference;

    if (reference->read_at == NULL || coder->options.format != ZPZ_FORMAT_ZPZ)
        return ZPZ_OK;

    zpz_status status = zpz_set_reference(&coder->stream, reference);

    reference_report_failure();
    return status;
}

static zpz_status prepare_stream(struct coder *coder)
{
    zpz_status status = coder->direction == ZPZ_ENCODE ? give_dictionary(coder) : ZPZ_OK;

    return status == ZPZ_OK ? give_reference(coder) : status;
}

static bool write_output(struct coder *coder, const uint8_t *data, size_t size)
{
    if (coder->recovery != NULL)
        return recovery_write(coder->recovery, &coder->stream, data, size);
    return coder->members.output != NULL ? member_writer_write(&coder->members, data, size)
                                         : range_writer_write(&coder->writer, data, size);
}

static void add_to_digest(struct coder *coder, const uint8_t *input, size_t input_size,
                          const uint8_t *output, size_t output_size)
{
    if (coder->plain != NULL && coder->direction == ZPZ_ENCODE)
        digest_add(coder->plain, input, input_size);
    else if (coder->plain != NULL)
        digest_add(coder->plain, output, output_size);
}

/* Repeats a step until all its output is written. ZPZ_E_IO is a failure already reported. */
static zpz_status drain(struct coder *coder, enum step step)
{
    static uint8_t output[IO_BUFFER_SIZE];
    zpz_stream *stream = &coder->stream;
    zpz_status status = ZPZ_NEED_OUTPUT;

    while (status == ZPZ_NEED_OUTPUT) {
        size_t room = coder->recovery != NULL ? recovery_output_size(coder->recovery, sizeof output)
                                              : sizeof output;

        stream->next_out = output;
        stream->avail_out = room;
        source_lend(coder->source, stream);
        status = call_library(stream, step);
        if (status == ZPZ_E_IO && !reference_report_failure())
            message_errno(coder->source->place.shown, WINDOW_FILE_FAILURE);
        add_to_digest(coder, coder->source->data, coder->source->available - stream->avail_in,
                      output, room - stream->avail_out);
        source_take_back(coder->source, stream);
        if (!write_output(coder, output, room - stream->avail_out))
            return ZPZ_E_IO;
        if (status == ZPZ_E_DICTIONARY && coder->settings->dictionary != NULL) {
            status = give_dictionary(coder);
            status = status == ZPZ_OK ? ZPZ_NEED_OUTPUT : status;
        }
        if (range_writer_is_done(&coder->writer))
            status = ZPZ_STREAM_END;
        progress_update(&coder->progress, totals_of(coder));
    }
    return status;
}

static bool is_final(zpz_status status)
{
    return status < 0 || status == ZPZ_STREAM_END;
}

/* The time until a flush is due, or IO_FOREVER. */
static int timeout_left_ms(struct coder *coder)
{
    if (coder->idle_timeout_ms == IO_FOREVER)
        return IO_FOREVER;
    if (coder->waiting_since == 0)
        coder->waiting_since = clock_seconds();

    double left_ms = coder->idle_timeout_ms - 1000 * (clock_seconds() - coder->waiting_since);

    return left_ms > 0 ? (int)left_ms : 0;
}

/* Writes what gets ready while no input comes. Input that keeps coming is never cut by a flush. */
static zpz_status await_input(struct coder *coder)
{
    zpz_status status = ZPZ_NEED_INPUT;

    for (int polls = 1; !is_final(status); polls++) {
        int left_ms = timeout_left_ms(coder);
        bool polling = polls <= IDLE_POLLS && (left_ms == IO_FOREVER || left_ms > IDLE_MS);

        if (!source_is_idle(coder->source, polling ? IDLE_MS : left_ms))
            break;
        if (!polling) {
            coder->waiting_since = 0;
            return drain(coder, STEP_SYNC);
        }
        status = drain(coder, polls < IDLE_POLLS ? STEP_PROCESS : STEP_WAIT);
    }
    return status;
}

/* Writes what has been read. With no end record, no reader takes that for the whole. */
static zpz_status break_off(struct coder *coder)
{
    zpz_status status =
        drain(coder, coder->options.format == ZPZ_FORMAT_ZPZ ? STEP_SYNC : STEP_WAIT);

    return status < 0 ? status : ZPZ_E_IO;
}

/* Codes the source up to its end, short of finishing the stream. */
static zpz_status feed(struct coder *coder)
{
    while (!coder->source->ended) {
        zpz_status status = drain(coder, STEP_PROCESS);

        if (!is_final(status))
            status = await_input(coder);
        if (is_final(status))
            return status;
        if (!source_refill(coder->source))
            return ZPZ_E_IO;
    }
    return ZPZ_NEED_INPUT;
}

static zpz_status pump(struct coder *coder)
{
    zpz_status status = feed(coder);

    if (is_final(status))
        return status;
    return signals_are_pending() ? break_off(coder) : drain(coder, STEP_FINISH);
}

/* Reads the source to its end if it is what the draft was made from, and otherwise goes back. */
static zpz_status compare_with_draft(struct source *source, const struct draft *draft)
{
    bool is_equal = false;

    if (!source_compare(source, draft->input, draft->input_size, &is_equal))
        return ZPZ_E_IO;
    if (is_equal)
        return ZPZ_STREAM_END;
    return source_rewind(source) ? ZPZ_NEED_INPUT : ZPZ_E_IO;
}

/* Returns ZPZ_NEED_INPUT if there is no draft that will do. */
static zpz_status write_draft(struct coder *coder)
{
    const struct draft *draft = draft_pool_await_oldest();

    if (draft == NULL || !draft->succeeded || coder->options.format != ZPZ_FORMAT_ZPZ ||
        coder->source->size != draft->input_size)
        return ZPZ_NEED_INPUT;

    zpz_status status = compare_with_draft(coder->source, draft);

    if (status != ZPZ_STREAM_END)
        return status;
    coder->draft = draft;
    add_to_digest(coder, draft->input, draft->input_size, draft->output, draft->output_size);
    coder->earlier = (struct totals){draft->input_size, draft->output_size};
    progress_set_elapsed(&coder->progress, draft->seconds);
    progress_update(&coder->progress, coder->earlier);
    return range_writer_write(&coder->writer, draft->output, draft->output_size) ? ZPZ_STREAM_END
                                                                                 : ZPZ_E_IO;
}

/* The stream is entitled to all the threads and memory, so the drafts give way before it runs. */
static zpz_status pump_unless_drafted(struct coder *coder)
{
    zpz_status status = write_draft(coder);

    if (is_final(status))
        return status;
    draft_pool_clear();
    return pump(coder);
}

static zpz_status start_next_stream(struct coder *coder)
{
    coder->earlier = totals_of(coder);
    zpz_reset(&coder->stream);
    return prepare_stream(coder);
}

/* The last block takes a while to code. What a file gains meanwhile goes into a further stream. */
static zpz_status pump_joined_streams(struct coder *coder)
{
    zpz_status status = pump_unless_drafted(coder);

    while (status == ZPZ_STREAM_END && growth_await(&coder->growth)) {
        coder->draft = NULL;
        draft_pool_clear();
        status = start_next_stream(coder);
        status = status == ZPZ_OK ? pump(coder) : status;
    }
    return status;
}

/* Where streams cannot be joined, a file must come to rest before the stream ends. */
static zpz_status pump_one_stream(struct coder *coder)
{
    zpz_status status = feed(coder);

    while (!is_final(status) && growth_await(&coder->growth))
        status = feed(coder);
    return is_final(status) ? status : pump(coder);
}

static zpz_status pump_past_damage(struct coder *coder)
{
    struct recovery recovery;
    zpz_status status =
        recovery_open(&recovery, coder->settings, &coder->writer) ? ZPZ_OK : ZPZ_E_IO;

    coder->recovery = &recovery;
    while (status == ZPZ_OK && (status = pump(coder)) < 0)
        status = recovery_go_on(&recovery, &coder->stream, status, coder->source);
    coder->recovery = NULL;
    status = recovery_finish(&recovery, status);
    recovery_close(&recovery);
    return status;
}

static zpz_status pump_and_copy_rest(struct coder *coder)
{
    zpz_status status = ZPZ_OK;

    while (status == ZPZ_OK && (status = pump(coder)) == ZPZ_STREAM_END)
        if ((status = plain_data_copy_after_stream(coder->source, &coder->writer)) == ZPZ_OK)
            status = start_next_stream(coder);
    return status;
}

static bool copies_rest(const struct settings *settings, const zpz_options *options)
{
    return settings->force && settings->mode == MODE_DECOMPRESS &&
           settings->extent == EXTENT_WHOLE && !settings->single_stream &&
           options->format == ZPZ_FORMAT_ZPZ && options->output_size == ZPZ_SIZE_UNKNOWN;
}

static zpz_status pump_members(struct coder *coder, const struct settings *settings)
{
    zpz_status status =
        member_writer_open(&coder->members, settings, &coder->writer) ? pump(coder) : ZPZ_E_IO;

    if (status == ZPZ_STREAM_END && !member_writer_finish(&coder->members, coder->stream.total_out))
        status = ZPZ_E_IO;
    member_writer_close(&coder->members);
    return status;
}

static zpz_status code_all(struct coder *coder, const struct settings *settings)
{
    if (settings_read_tar(settings))
        return pump_members(coder, settings);
    if (coder->copies_rest)
        return pump_and_copy_rest(coder);
    if (coder->direction == ZPZ_DECODE)
        return settings->extent == EXTENT_SURVIVING ? pump_past_damage(coder)
                                                    : pump_unless_drafted(coder);
    return coder->options.format == ZPZ_FORMAT_ZPZ ? pump_joined_streams(coder)
                                                   : pump_one_stream(coder);
}

/* Only the exit status can keep the caller from deleting a file that it gave as standard input. */
static void report_warning(struct coder *coder)
{
    const zpz_direction direction = coder->direction;
    struct source *source = coder->source;
    const char *warning =
        direction == ZPZ_ENCODE ? growth_trouble(&coder->growth) : zpz_warning(&coder->stream);

    if (warning == NULL)
        return;
    source->has_warning = true;
    if (direction == ZPZ_ENCODE && source_is_stdin(source))
        message_warning(source->place.shown, "%s", warning);
    else
        message_notice(source->place.shown, "%s", warning);
}

static void warn_of_useless_dictionary(const struct coder *coder)
{
    const struct settings *settings = coder->settings;

    if (coder->direction == ZPZ_ENCODE && settings->dictionary != NULL &&
        totals_of(coder).in > PRIMED_INPUT_MAX && settings->flush_timeout_ms == 0 &&
        coder->options.method != ZPZ_METHOD_ZP &&
        zpz_block_size(&coder->options) > PRIMED_INPUT_MAX)
        message_notice(coder->source->place.shown,
                       "too large to gain from -D, but -d will need it; see --patch-from");
}

static void report_failure(const struct coder *coder, zpz_status status)
{
    const char *name = coder->source->place.shown;
    const char *cause = coder->stream.msg != NULL ? coder->stream.msg : zpz_status_name(status);
    uint64_t wanted = status == ZPZ_E_LIMIT ? zpz_memory_wanted(&coder->stream) : 0;

    /* bsdtar stops early by closing both pipes. That makes a good stream look cut short. */
    if (status == ZPZ_E_TRUNCATED && !S_ISREG(coder->source->status.st_mode) &&
        sink_is_abandoned(coder->writer.sink, ABANDON_MS))
        signals_die_by_broken_pipe();

    if (wanted > 0)
        tuning_report_need(name, wanted, &coder->options);
    else if (status != ZPZ_E_IO)
        message_error(name, "%s", cause);
    if (coder->direction == ZPZ_DECODE && coder->options.format == ZPZ_FORMAT_ZPZ)
        repair_advise(coder->settings, coder->source, &coder->stream, status);
}

static bool names_bad_block(const struct coder *coder, zpz_status status)
{
    return status == ZPZ_E_DATA && coder->settings->mode == MODE_TEST &&
           coder->settings->extent == EXTENT_WHOLE && coder->options.format == ZPZ_FORMAT_ZPZ &&
           coder->options.output_size == ZPZ_SIZE_UNKNOWN && message_shows(VERBOSITY_VERBOSE);
}

static zpz_status start(struct coder *coder)
{
    const zpz_direction direction = coder->direction;
    zpz_status status = zpz_init(&coder->stream, direction, &coder->options);

    if (status != ZPZ_OK || coder->options.format != ZPZ_FORMAT_ZPZ)
        return status;
    if (direction == ZPZ_DECODE)
        zpz_allow_window_file(&coder->stream);
    return prepare_stream(coder);
}

bool coder_run(const struct settings *settings, zpz_direction direction, struct source *source,
               struct sink *sink, struct coder_result *result)
{
    struct coder coder = {.direction = direction,
                          .settings = settings,
                          .plain = result != NULL && result->has_digest ? &result->digest : NULL,
                          .source = source,
                          .writer = range_writer_open(settings, source->place.shown, sink),
                          .growth = growth_start(source),
                          .idle_timeout_ms = IO_FOREVER};
    bool uses_terminal = isatty(source->fd) || (sink != NULL && isatty(sink->fd));

    coder.options = tuning_options(settings, direction, source);
    coder.copies_rest =
        sink != NULL && sink->fd == STDOUT_FILENO && copies_rest(settings, &coder.options);
    coder.options.concatenated &= !coder.copies_rest;
    if (direction == ZPZ_ENCODE && settings->flush_timeout_ms > 0)
        coder.idle_timeout_ms = settings->flush_timeout_ms;

    progress_start(&coder.progress, direction, source->place.shown, source->size, !uses_terminal);

    zpz_status status = start(&coder);

    if (status == ZPZ_OK)
        status = code_all(&coder, settings);

    bool succeeded = sink_finish(sink) && status == ZPZ_STREAM_END;

    progress_stop(&coder.progress, succeeded && (result == NULL || !result->is_quiet));
    if (status == ZPZ_STREAM_END) {
        report_warning(&coder);
        warn_of_useless_dictionary(&coder);
    } else {
        report_failure(&coder, status);
    }
    if (result != NULL) {
        result->totals = totals_of(&coder);
        result->options = coder.options;
        result->draft = coder.draft;
    }
    zpz_end(&coder.stream);
    if (names_bad_block(&coder, status))
        bad_block_report(settings, source, coder.writer.offset);
    return succeeded;
}
