/* SPDX-License-Identifier: BSD-2-Clause */

/* Chooses the format and, under a memory limit, the window and the block size. */

#include "files/tuning.h"

#include "files/suffix.h"
#include "report/message.h"
#include "report/number.h"

static bool encoder_fits(zpz_options options, uint64_t block_size)
{
    options.threads = 1;
    options.block_size = block_size < ZPZ_BLOCK_SIZE_MIN ? ZPZ_BLOCK_SIZE_MIN : block_size;
    return zpz_memory_estimate(ZPZ_ENCODE, &options) <= options.memory_limit;
}

/* If not even the smallest block fits, the library will say how much that one needs. */
static void shrink_block_size(zpz_options *options, const struct source *source, bool had_window)
{
    uint64_t wanted = zpz_block_size(options);

    if (encoder_fits(*options, source->size < wanted ? source->size : wanted))
        return;
    options->block_size = zpz_block_size_that_fits(options);
    if (encoder_fits(*options, options->block_size))
        message_notice(source->place.shown,
                       "block size reduced from %s to %s%s to fit the memory limit",
                       number_size(wanted).text, number_size(options->block_size).text,
                       had_window ? ", with no window," : "");
}

/* The window gives way first. That is not worth a word for an input that fits what is left. */
static void fit_memory_limit(zpz_options *options, const struct source *source)
{
    zpz_options unlimited = *options;

    unlimited.memory_limit = ZPZ_NO_LIMIT;

    uint64_t wanted = zpz_window_size(&unlimited);
    uint64_t fitting = zpz_window_size(options);
    uint64_t block_size = zpz_block_size(options);

    if (fitting < wanted)
        options->window = fitting;
    if (fitting < wanted && source->size > fitting && source->size > block_size &&
        encoder_fits(*options, block_size))
        message_notice(source->place.shown, "window reduced from %s to %s to fit the memory limit",
                       number_size(wanted).text, fitting > 0 ? number_size(fitting).text : "none");
    if (options->block_size == 0 && fitting == 0)
        shrink_block_size(options, source, wanted > 0);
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
    options.verify = 0;
    options.concatenated = !settings->single_stream;

    /* The library would count the data before the range too. */
    if (settings->extent == EXTENT_RANGE || settings_read_tar(settings) ||
        settings_select_members(settings))
        options.output_limit = ZPZ_NO_LIMIT;
    return options;
}

static zpz_options encoder_options(const struct settings *settings, const struct source *source)
{
    zpz_options options = settings->options;

    options.format = settings_format(settings);
    if (options.format == ZPZ_FORMAT_ZPZ)
        fit_memory_limit(&options, source);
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
