/* SPDX-License-Identifier: BSD-2-Clause */

/* Chooses the format, the number of threads and, under a memory limit, the block size. */

#include "tuning.h"

#include "machine.h"
#include "message.h"
#include "number.h"
#include "suffix.h"

#define MIB (UINT64_C(1) << 20U)

/* Input enough for a stream's first headers, and memory too little for any block that matters. */
#define PROBE_INPUT  ((size_t)256)
#define PROBE_MEMORY MIB

static uint64_t one_thread_memory(zpz_direction direction, zpz_options options, uint64_t block_size)
{
    options.threads = 1;
    options.block_size = block_size < ZPZ_BLOCK_SIZE_MIN ? ZPZ_BLOCK_SIZE_MIN : block_size;
    return zpz_memory_estimate(direction, &options);
}

static bool encoder_fits(const zpz_options *options, uint64_t block_size)
{
    return one_thread_memory(ZPZ_ENCODE, *options, block_size) <= options->memory_limit;
}

/* If not even the smallest block fits, the library will say how much that one needs. */
static void shrink_block_size(zpz_options *options, const struct source *source)
{
    uint64_t wanted = zpz_block_size(options);
    uint64_t size = wanted;

    if (encoder_fits(options, source->size < wanted ? source->size : wanted))
        return;
    while (size / 2 >= ZPZ_BLOCK_SIZE_MIN && !encoder_fits(options, size))
        size = size >= 2 * MIB ? size - MIB : size / 2;
    options->block_size = size;
    if (encoder_fits(options, size))
        message_notice(source->place.shown,
                       "block size reduced from %s to %s to fit the memory limit",
                       number_size(wanted).text, number_size(size).text);
}

/* Asks a starved decoder what the first block needs. 0 if that is little, or not yet known. */
static uint64_t first_block_memory(zpz_options options, const struct source *source)
{
    zpz_stream probe = {.next_in = source->data};
    uint64_t wanted = 0;

    options.threads = 1;
    options.memory_limit = PROBE_MEMORY;
    probe.avail_in = source->available < PROBE_INPUT ? source->available : PROBE_INPUT;
    if (zpz_init(&probe, ZPZ_DECODE, &options) == ZPZ_OK && zpz_process(&probe) == ZPZ_E_LIMIT)
        wanted = zpz_memory_wanted(&probe);
    zpz_end(&probe);
    return wanted;
}

static int threads_that_fit(zpz_direction direction, zpz_options options, uint64_t least_each)
{
    for (options.threads = machine_processors(); options.threads > 1; options.threads--) {
        uint64_t budget = machine_memory_budget(options.threads);

        if (zpz_memory_estimate(direction, &options) <= budget &&
            least_each <= budget / (uint64_t)options.threads)
            break;
    }
    return options.threads;
}

/*
 * Later blocks may be larger than the first. A limit makes the library drop threads for those,
 * and one that holds the largest possible block can never make it refuse.
 */
static void fit_decoder_threads(zpz_options *options, const struct source *source)
{
    options->threads = threads_that_fit(ZPZ_DECODE, *options, first_block_memory(*options, source));

    uint64_t largest_block = one_thread_memory(ZPZ_DECODE, *options, ZPZ_BLOCK_SIZE_MAX);
    uint64_t budget = machine_memory_budget(options->threads);

    if (options->memory_limit == ZPZ_NO_LIMIT && largest_block > 0)
        options->memory_limit = budget > largest_block ? budget : largest_block;
}

zpz_format tuning_input_format(const struct settings *settings, const struct source *source)
{
    zpz_format format = settings->mode == MODE_AUTO ? ZPZ_FORMAT_UNKNOWN : settings->options.format;

    if (format == ZPZ_FORMAT_UNKNOWN)
        format = zpz_detect(source->data, source->available);
    if (format == ZPZ_FORMAT_UNKNOWN)
        format = suffix_format(settings, source->place.shown);
    return format == ZPZ_FORMAT_UNKNOWN ? ZPZ_FORMAT_ZPZ : format;
}

static zpz_options decoder_options(const struct settings *settings, const struct source *source)
{
    zpz_options options = settings->options;

    options.format = tuning_input_format(settings, source);
    options.block_size = 0;
    options.concatenated = 1;

    /* The library would count the data before the range too. */
    if (settings->extent == EXTENT_RANGE)
        options.output_limit = ZPZ_NO_LIMIT;
    if (options.threads == 0)
        fit_decoder_threads(&options, source);
    return options;
}

static zpz_options encoder_options(const struct settings *settings, const struct source *source)
{
    zpz_options options = settings->options;

    options.format = settings_format(settings);
    if (options.block_size == 0 && options.format == ZPZ_FORMAT_ZPZ)
        shrink_block_size(&options, source);
    if (options.threads == 0)
        options.threads = threads_that_fit(ZPZ_ENCODE, options, 0);
    return options;
}

zpz_options tuning_options(const struct settings *settings, zpz_direction direction,
                           const struct source *source)
{
    return direction == ZPZ_ENCODE ? encoder_options(settings, source)
                                   : decoder_options(settings, source);
}

void tuning_report_need(const char *shown, uint64_t wanted, const zpz_options *options)
{
    message_error(shown, "needs %s of memory, but the limit is %s",
                  number_size_at_least(wanted).text, number_size(options->memory_limit).text);
}
