/* SPDX-License-Identifier: BSD-2-Clause */

/* Options: their defaults, their ranges, and the sizes that follow from them. */

#include "container/format/record_head.h"
#include "stream/formats.h"
#include "support/system/thread.h"

#define BOUND_INPUT_MAX ((uint64_t)INT64_MAX)

void zpz_options_init(zpz_options *options)
{
    if (options == NULL)
        return;
    memset(options, 0, sizeof *options);
    options->format = ZPZ_FORMAT_ZPZ;
    options->level = ZPZ_LEVEL_DEFAULT;
    options->threads = 1;
    options->memory_limit = ZPZ_NO_LIMIT;
    options->output_limit = ZPZ_NO_LIMIT;
    options->max_bits = 16;
    options->early_change = 1;
    options->code_size = 8;
    options->input_size = ZPZ_SIZE_UNKNOWN;
    options->output_size = ZPZ_SIZE_UNKNOWN;
}

static bool reserved_fields_are_zero(const zpz_options *options)
{
    for (size_t i = 0; i < COUNT_OF(options->reserved_int); i++)
        if (options->reserved_int[i] != 0)
            return false;
    for (size_t i = 0; i < COUNT_OF(options->reserved_size); i++)
        if (options->reserved_size[i] != 0)
            return false;
    return true;
}

static const char *check_ranges(const zpz_options *options)
{
    if (zpz_format_entry(options->format) == NULL)
        return "unknown format";
    if (options->level < ZPZ_LEVEL_MIN || options->level > ZPZ_LEVEL_MAX)
        return "the level must be from 1 to 9";
    if (zpz_method_name(options->method) == NULL)
        return "unknown method";
    if (options->threads < 0 || options->threads > ZPZ_THREADS_MAX)
        return "the number of threads must be from 0 to 256";
    if ((unsigned)options->format_version > FORMAT_VERSION_NEWEST)
        return "the format version must be 1, 2 or 3, or 0 for the newest";
    if ((unsigned)options->transforms > ZPZ_TRANSFORMS_NONE)
        return "unknown choice of transforms";
    if ((unsigned)options->parity > ZPZ_PARITY_MAX)
        return "the parity must be a whole percentage from 0 to 100";
    if (!reserved_fields_are_zero(options))
        return "an option is set that this version of libzpz does not know";
    return NULL;
}

const char *zpz_options_resolve(zpz_options *resolved, const zpz_options *given,
                                zpz_direction direction)
{
    if (direction != ZPZ_ENCODE && direction != ZPZ_DECODE)
        return "the direction must be ZPZ_ENCODE or ZPZ_DECODE";
    if (given == NULL)
        zpz_options_init(resolved);
    else
        *resolved = *given;

    const char *complaint = check_ranges(resolved);

    if (complaint != NULL)
        return complaint;
    if (resolved->threads == 0 || !HAS_THREADS)
        resolved->threads = zpz_processor_count();
    if (resolved->verify && direction == ZPZ_ENCODE && resolved->format != ZPZ_FORMAT_ZPZ)
        return "only the .zpz format can be verified";
    if (resolved->rsyncable && direction == ZPZ_ENCODE && resolved->format != ZPZ_FORMAT_ZPZ)
        return "only the .zpz format can be rsyncable";
    if (resolved->fast_decode && direction == ZPZ_ENCODE && resolved->format != ZPZ_FORMAT_ZPZ)
        return "only the .zpz format has fast decoding";
    if (resolved->parity > 0 && direction == ZPZ_ENCODE && resolved->format != ZPZ_FORMAT_ZPZ)
        return "only the .zpz format has parity";
    return zpz_format_entry(resolved->format)->complete_options(resolved, direction);
}

size_t zpz_bound(size_t input_size, const zpz_options *options)
{
    zpz_options resolved;

    if (zpz_options_resolve(&resolved, options, ZPZ_ENCODE) != NULL ||
        clamp_size(input_size, BOUND_INPUT_MAX) != input_size)
        return 0;

    uint64_t bound = zpz_format_entry(resolved.format)->bound(input_size, &resolved);

    return bound == (size_t)bound ? (size_t)bound : 0;
}

uint64_t zpz_block_size(const zpz_options *options)
{
    zpz_options resolved;

    return zpz_options_resolve(&resolved, options, ZPZ_ENCODE) == NULL ? resolved.block_size : 0;
}

uint64_t zpz_block_size_that_fits(const zpz_options *options)
{
    zpz_options trial;

    if (zpz_options_resolve(&trial, options, ZPZ_ENCODE) != NULL)
        return 0;
    trial.threads = 1;
    trial.window = 0;
    while (trial.format == ZPZ_FORMAT_ZPZ && trial.block_size / 2 >= ZPZ_BLOCK_SIZE_MIN &&
           zpz_memory_estimate(ZPZ_ENCODE, &trial) > trial.memory_limit)
        trial.block_size -= trial.block_size >= 2 * MIB ? MIB : trial.block_size / 2;
    return trial.block_size;
}

uint64_t zpz_window_size(const zpz_options *options)
{
    zpz_options trial;

    if (zpz_options_resolve(&trial, options, ZPZ_ENCODE) != NULL || trial.format != ZPZ_FORMAT_ZPZ)
        return 0;
    trial.threads = 1;

    /* A window that is no larger than a block adds little to what the methods find. */
    while (trial.window > 0 && trial.memory_limit != ZPZ_NO_LIMIT &&
           zpz_memory_estimate(ZPZ_ENCODE, &trial) > trial.memory_limit) {
        uint64_t lower = zpz_record_round_window(trial.window - trial.window / 8);

        trial.window = lower < trial.window && lower >= trial.block_size ? lower : 0;
    }
    return trial.window;
}
