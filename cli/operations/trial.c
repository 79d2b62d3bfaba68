/* SPDX-License-Identifier: BSD-2-Clause */

/* Reads a sample, codes it in both directions by the clock, and compares the result with it. */

#include "operations/trial.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "report/clock.h"
#include "report/mask.h"
#include "report/message.h"

#define SAMPLE_MAX ((size_t)64 << 20)

bool sample_read(struct sample *sample, struct source *source)
{
    *sample = (struct sample){.name = source->place.shown, .data = malloc(SAMPLE_MAX)};
    if (sample->data == NULL) {
        message_errno(sample->name, NULL);
        return false;
    }
    while (source->available > 0) {
        size_t room = SAMPLE_MAX - sample->size;
        size_t count = source->available < room ? source->available : room;

        memcpy(sample->data + sample->size, source->data, count);
        sample->size += count;
        if (count < source->available)
            return true;
        if (!source_refill(source))
            return false;
    }
    sample->is_whole = true;
    return true;
}

void sample_print(const struct sample *sample)
{
    mask_print(stdout, sample->name);
    (void)printf(": %s%zu bytes", sample->is_whole ? "" : "the first ", sample->size);
}

/* Returns the cause of a failure, or NULL. */
static const char *code_once(const struct trial *trial, zpz_direction direction, zpz_stream *stream)
{
    zpz_status status = zpz_init(stream, direction, &trial->options);

    if (status == ZPZ_OK && trial->dictionary != NULL)
        status = zpz_use_dictionary(stream, trial->dictionary);
    if (status == ZPZ_OK && trial->reference != NULL)
        status = zpz_set_reference(stream, trial->reference);
    if (status == ZPZ_OK)
        status = zpz_flush(stream, ZPZ_FINISH);
    zpz_end(stream);
    if (status == ZPZ_STREAM_END)
        return NULL;
    return stream->msg != NULL ? stream->msg : zpz_status_name(status);
}

/* The stream has only its buffers set, and is left as the last run ended. */
static const char *time_runs(const struct trial *trial, zpz_direction direction, zpz_stream *stream,
                             double *speed)
{
    const zpz_stream fresh = *stream;
    const double first_start = clock_seconds();
    const char *failure = NULL;
    double start = first_start;

    *speed = 0;
    do {
        *stream = fresh;
        failure = code_once(trial, direction, stream);

        double end = clock_seconds();
        uint64_t size = direction == ZPZ_ENCODE ? stream->total_in : stream->total_out;
        double this_speed = (double)size / 1e6 / (end - start + 1e-9);

        *speed = this_speed > *speed ? this_speed : *speed;
        start = end;
    } while (failure == NULL && start - first_start < trial->least_seconds);
    return failure;
}

/* The decoded data goes after the room for the coded data. */
static const char *round_trip(struct trial *trial, const struct sample *sample, size_t capacity)
{
    uint8_t *decoded = trial->coded + capacity;
    zpz_stream stream = {.next_in = sample->data,
                         .avail_in = sample->size,
                         .next_out = trial->coded,
                         .avail_out = capacity};
    const char *failure = time_runs(trial, ZPZ_ENCODE, &stream, &trial->encode_speed);

    if (failure != NULL)
        return failure;
    trial->coded_size = (size_t)stream.total_out;
    stream = (zpz_stream){.next_in = trial->coded,
                          .avail_in = trial->coded_size,
                          .next_out = decoded,
                          .avail_out = sample->size};
    failure = time_runs(trial, ZPZ_DECODE, &stream, &trial->decode_speed);
    if (failure == NULL &&
        (stream.total_out != sample->size || memcmp(decoded, sample->data, sample->size) != 0))
        return "the data did not come back";
    return failure;
}

bool trial_run(struct trial *trial, const struct sample *sample, const char *label)
{
    size_t capacity = zpz_bound(sample->size, &trial->options);

    trial->coded = malloc(capacity + sample->size + 1);

    const char *failure =
        trial->coded == NULL ? "out of memory" : round_trip(trial, sample, capacity);

    if (failure != NULL)
        message_error(sample->name, "%s failed: %s", label, failure);
    return failure == NULL;
}
