/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Block sorting is the usual method. Each other one must win a trial against it on a sample, and
 * context mixing by the level's margin, since it is slower. A short piece is its own sample.
 *
 * The sizes here were set by trial on the benchmark's corpora. They are no part of the format.
 */

#include "regions/method_choice.h"

#include "regions/piece_methods.h"
#include "support/caps.h"
#include "support/histogram.h"
#include "transforms/text.h"

/* Up to this size LZ77 is the usual method, and up to the next it is worth a trial. */
#define LZ77_USUAL_MAX CAP(4 * KIB, KIB)
#define LZ77_TRIED_MAX CAP(24 * KIB, 4 * KIB)

#define SAMPLE_SHARE    48
#define SAMPLE_SIZE_MIN CAP(16 * KIB, KIB)
#define SAMPLE_SIZE_MAX CAP(256 * KIB, 2 * KIB)
#define SAMPLE_SLICES   ((size_t)4)

/*
 * A longer piece gets as many slices again for each part of this size. Block sorting gains so much
 * more from it than a sample shows, that the winner must beat it on the whole piece too.
 */
#define SAMPLED_PART_MAX CAP(16 * MIB, 64 * KIB)

/* Block sorting beats context mixing on text that shrinks by less than this. */
#define TEXT_RATIO 8

/* LZ77 gains less from more data than the others do. */
#define LZ77_MARGIN 15

/* Block sorting finds far repeats too, so LZ77 must save one part in so many. */
#define FAR_REPEATS_SHARE 12

/* Up to this size, the winner on a sample must beat block sorting on the whole piece too. */
#define CHECKED_SIZE_MAX CAP(2 * MIB, 16 * KIB)

/* On longer text, block sorting can gain this much more from the whole than a sample shows. */
#define LONG_TEXT_MARGIN 8

struct trial {
    uint8_t *sample;
    size_t size;
    uint8_t *out;
    size_t gap_size;      /* Poisoned, just before the output. */
    unsigned method;      /* The best so far. */
    size_t coded_size;    /* Its size, raised by its margin. */
    unsigned last_method; /* Whose payload is in the output. */
    size_t last_size;
};

static struct trial whole_trial(const struct zpz_block_task *task, uint8_t *data, size_t size)
{
    struct trial trial = {
        .size = size, .out = task->out, .method = ZPZ_METHOD_BWT, .coded_size = SIZE_MAX};

    trial.sample = data;
    return trial;
}

/* The sample and what is coded from it both lie where the piece will go. */
static struct trial start_trial(const struct zpz_block_task *task, uint8_t *data, size_t size)
{
    size_t slice =
        min_size(max_size(size / SAMPLE_SHARE, SAMPLE_SIZE_MIN), SAMPLE_SIZE_MAX) / SAMPLE_SLICES &
        ~(size_t)63;
    size_t count = SAMPLE_SLICES * ((size + SAMPLED_PART_MAX - 1) / SAMPLED_PART_MAX);
    struct trial trial = {.size = slice * count, .method = ZPZ_METHOD_BWT, .coded_size = SIZE_MAX};

    if (trial.size == 0 || size < 2 * trial.size + BLOCK_SLACK)
        return whole_trial(task, data, size);
    trial.sample = task->out;
    trial.gap_size = min_size(size - (2 * trial.size + BLOCK_SLACK), GUARD_SIZE);
    trial.out = trial.sample + trial.size + BLOCK_SLACK + trial.gap_size;
    poison(trial.out - trial.gap_size, trial.gap_size);
    for (size_t i = 0; i < count; i++)
        memcpy(trial.sample + i * slice,
               data + (((size - slice) / (2 * count) * (2 * i + 1)) & ~(size_t)63), slice);
    return trial;
}

/* The margin is the percentage that the method must save. */
static void try_method(const struct zpz_block_task *task, struct trial *trial, unsigned method,
                       unsigned margin)
{
    struct zpz_block_task aside = *task;

    aside.out = trial->out;

    size_t coded_size = zpz_encode_piece(aside, method, trial->sample, trial->size);
    size_t rated_size = coded_size == NEEDS_HALVING
                            ? trial->size / 8 * 7
                            : (size_t)((uint64_t)coded_size * 100 / (100 - margin));

    trial->last_method = method;
    trial->last_size = coded_size;
    if (rated_size < trial->coded_size) {
        trial->method = method;
        trial->coded_size = rated_size;
    }
}

static bool is_mostly_text(const struct trial *trial)
{
    size_t text_size = 0;

    for (size_t at = 0; at + PROBE_SIZE <= trial->size; at += PROBE_SIZE)
        text_size += is_text(trial->sample + at) ? PROBE_SIZE : 0;
    return text_size > trial->size / 8 * 7;
}

/* The time that context mixing takes follows the coded size, and so does its margin. */
static unsigned mixing_margin(const struct zpz_block_task *task, const struct trial *trial,
                              size_t size)
{
    size_t margin =
        task->settings.mixing_margin * min_size(4 * trial->coded_size, trial->size) / trial->size;

    if (size > CHECKED_SIZE_MAX && is_mostly_text(trial))
        margin = max_size(margin, LONG_TEXT_MARGIN);
    return (unsigned)margin;
}

static struct trial sample_trial(const struct zpz_block_task *task, uint8_t *data, size_t size,
                                 enum zpz_content content)
{
    struct trial trial = start_trial(task, data, size);

    if (size <= LZ77_TRIED_MAX)
        try_method(task, &trial, ZPZ_METHOD_LZ77_ZP, 0);
    try_method(task, &trial, ZPZ_METHOD_BWT, 0);

    /* Without context mixing, only LZ77 suits records that are much like the one before. */
    if (size > LZ77_TRIED_MAX &&
        (trial.coded_size < trial.size / REPEATS_RATIO ||
         (size > CHECKED_SIZE_MAX && task->settings.mixing_margin == 0 && !is_mostly_text(&trial))))
        try_method(task, &trial, ZPZ_METHOD_LZ77_ZP, trial.size < size ? LZ77_MARGIN : 0);
    if (task->settings.mixing_margin > 0 && trial.coded_size < trial.size &&
        (content == CONTENT_COLUMN || trial.coded_size < trial.size / TEXT_RATIO ||
         !is_mostly_text(&trial)))
        try_method(task, &trial, ZPZ_METHOD_CM, mixing_margin(task, &trial, size));
    unpoison(trial.out - trial.gap_size, trial.gap_size);
    return trial;
}

/* Whether a prefix code for single bytes could be as short. */
static bool is_near_entropy(const uint8_t *data, size_t size, size_t coded_size)
{
    uint32_t counts[256];
    uint64_t cost = (uint64_t)size * fine_log2((uint32_t)size);

    if (coded_size < size / 4)
        return false;
    zpz_count_bytes(data, size, counts);
    for (unsigned byte = 0; byte < 256; byte++)
        cost -= counts[byte] == 0 ? 0 : (uint64_t)counts[byte] * fine_log2(counts[byte]);
    return (uint64_t)coded_size * 8 * 256 > cost;
}

/* The piece is its own sample from here on, so that a guess is checked by its true result. */
static struct trial choose_method(const struct zpz_block_task *task, uint8_t *data, size_t size,
                                  enum zpz_content content)
{
    struct trial guess = sample_trial(task, data, size, content);
    struct trial trial = guess.size == size ? guess : whole_trial(task, data, size);

    if (guess.size < size) {
        size_t expected = (size_t)((uint64_t)size * guess.coded_size / guess.size);

        /* Unwrapped text has repeats that lie further apart than a sample reaches. */
        if (content == CONTENT_UNWRAPPED) {
            try_method(task, &trial, ZPZ_METHOD_LZ77, 0);
            if (trial.coded_size < expected - expected / FAR_REPEATS_SHARE)
                return trial;
        }
        if (guess.method != ZPZ_METHOD_BWT && (size <= CHECKED_SIZE_MAX || size > SAMPLED_PART_MAX))
            try_method(task, &trial, ZPZ_METHOD_BWT, 0);
        try_method(task, &trial, guess.method, 0);
    }
    if (trial.last_size < size && is_near_entropy(data, size, trial.coded_size))
        try_method(task, &trial, ZPZ_METHOD_LZ77, 0);
    return trial;
}

struct zpz_coded_piece zpz_code_piece(const struct zpz_block_task *task, uint8_t *data, size_t size,
                                      enum zpz_content content, bool is_trial)
{
    struct trial trial = {.method = size <= LZ77_USUAL_MAX ? ZPZ_METHOD_LZ77_ZP : ZPZ_METHOD_BWT};

    if (content == CONTENT_SAMPLES || content == CONTENT_REPEATS)
        trial.method = content == CONTENT_SAMPLES ? ZPZ_METHOD_LPC : ZPZ_METHOD_LZ77_ZP;
    else if (!is_trial)
        trial = choose_method(task, data, size, content);
    if (trial.last_method != trial.method)
        trial.last_size = zpz_encode_piece(*task, trial.method, data, size);
    return (struct zpz_coded_piece){trial.method, trial.last_size};
}
