/* SPDX-License-Identifier: BSD-2-Clause */

/* Settles the flags that depend on each other, and refuses those that do not go together. */

#include "options/deferred.h"

#include <string.h>

#include "options/parse.h"
#include "report/message.h"

/* The strongest models come at this level. Level 9 has only larger blocks and a larger window. */
#define EXTREME_LEVEL 8

#define TRAINED_SIZE_DEFAULT "110K"
#define TRAINED_SIZE_MAX     ((size_t)512 << 10)

/* What may be only part of the data must never take the place of its source. */
static void settle_extent(struct settings *settings)
{
    const char *option = settings_extent_flag(settings);

    if (settings->extent == EXTENT_SPLIT && settings->single_stream)
        parse_reject(option, "--single-stream cannot go with this option");
    if (settings->mode != MODE_DECOMPRESS && settings->mode != MODE_TEST)
        parse_reject(option, "this option needs -d or -t");
    if (settings->extent != EXTENT_RANGE && !settings_read_tar(settings) &&
        settings_format(settings) != ZPZ_FORMAT_ZPZ)
        parse_reject(option, "only the .zpz format can do this");
    if (settings->options.output_size != ZPZ_SIZE_UNKNOWN && settings->extent != EXTENT_RANGE)
        parse_reject(option, "--size cannot go with this option");
    settings->keep = true;
    if (settings->extent == EXTENT_SURVIVING)
        settings->options.format = ZPZ_FORMAT_ZPZ;
    if (settings->extent != EXTENT_SURVIVING || settings_select_members(settings))
        settings->to_stdout = settings->output == NULL;
}

/* The lower of -M and the system's limit, unless -M asks for no limit at all. */
static uint64_t effective_memory_limit(const char *value)
{
    if (value == NULL)
        return zpz_memory_available();

    zpz_options options = {0};

    parse_option(&options, "memory-limit", value);

    uint64_t asked = options.memory_limit;
    uint64_t available = zpz_memory_available();

    return asked == ZPZ_NO_LIMIT || asked < available ? asked : available;
}

static void check_against_format(const struct settings *settings)
{
    const zpz_options *options = &settings->options;
    bool has_window = options->window != 0 && options->window != ZPZ_WINDOW_AUTO;

    if (has_window && options->format_version == 1)
        parse_reject("--long", "a window needs format version 2 or 3");
    if (has_window && options->rsyncable)
        parse_reject("--long", "--rsyncable allows no window");
    if (options->fast_decode && options->format_version == 1)
        parse_reject("--fast-decode", "this option needs format version 2 or 3");
    if (options->parity > 0 && options->format_version == 1)
        parse_reject("--parity", "this option needs format version 2 or 3");
    if (settings_format(settings) == ZPZ_FORMAT_ZPZ)
        return;
    if (options->fast_decode)
        parse_reject("--fast-decode", "only the .zpz format can do this");
    if (options->parity > 0 || settings->is_repairing)
        parse_reject(settings->is_repairing ? "--repair" : "--parity",
                     "only the .zpz format can do this");
    if (options->rsyncable)
        parse_reject("--rsyncable", "only the .zpz format can do this");
    if (settings->flush_timeout_ms > 0)
        parse_reject("--flush-timeout", "only the .zpz format can be flushed");
    if (options->verify)
        parse_reject("--verify", "only the .zpz format can be verified");
    if (options->format_version != 0)
        parse_reject("--format-version", "only the .zpz format has versions");
    if (has_window)
        parse_reject("--long", "only the .zpz format has a window");
}

/* The level is let pass, as scripts for zstd give one. A dictionary serves all levels. */
static bool suits_training(int code)
{
    static const int codes[] = {
        OPTION_BLOCK_SIZE, OPTION_FILES, OPTION_FILES0, OPTION_MAXDICT,       OPTION_NO_PROGRESS,
        OPTION_NO_SYNC,    OPTION_TRAIN, OPTION_FAST,   OPTION_SINGLE_THREAD, OPTION_ALWAYS_SO};

    for (size_t i = 0; i < sizeof codes / sizeof codes[0]; i++)
        if (code == codes[i])
            return true;
    return code <= UCHAR_MAX && strchr("0123456789cfkMoqrTv", code) != NULL;
}

void deferred_note(struct deferred *deferred, const struct flag *flag)
{
    int code = flag->code;

    if (code >= '0' && code <= '9')
        deferred->level = (flag->follows_digit ? 10 * (deferred->level > 0) : 0) + code - '0';
    else if (code == OPTION_FAST)
        deferred->level = parse_fast_level(flag->value);
    else if (code == OPTION_BLOCK_SIZE)
        deferred->block_size = flag->value;
    else if (code == 'b')
        deferred->bits = flag->value;
    else if (code == 'M')
        deferred->memory_limit = flag->value;
    else if (code == 'D')
        deferred->dictionary = flag->value;
    else if (code == OPTION_MAXDICT)
        deferred->trained_size = flag->value;
    else if (code == 'k' || code == OPTION_RM)
        deferred->removes = code == OPTION_RM;
    deferred->has_level |= (code >= '0' && code <= '9') || code == OPTION_FAST || code == 'e';
    deferred->is_extreme |= code == 'e';
    deferred->has_threads |= code == 'T';
    deferred->trains |= code == OPTION_TRAIN;
    deferred->has_flag_unfit_for_training |= !suits_training(code);
}

static void settle_level(zpz_options *options, const struct deferred *deferred)
{
    options->level = deferred->level < ZPZ_LEVEL_MIN   ? ZPZ_LEVEL_MIN
                     : deferred->level > ZPZ_LEVEL_MAX ? ZPZ_LEVEL_MAX
                                                       : deferred->level;
    if (deferred->is_extreme && options->level < EXTREME_LEVEL)
        options->level = EXTREME_LEVEL;
}

static void settle_repair(struct settings *settings, const struct deferred *deferred)
{
    if (deferred->has_operation || settings->extent != EXTENT_WHOLE || settings->single_stream)
        parse_reject("--repair", "this option works on whole files, and with no other operation");
    if (settings->options.parity > 0)
        parse_reject("--repair", "this option adds no parity; compress the data anew for that");
    if (settings->keep && !settings->to_stdout && settings->output == NULL)
        parse_reject("--repair", "to keep the input, name another output with -o");
    settings->mode = MODE_REPAIR;
}

static size_t parse_capped_size(const char *text, size_t most, const char *complaint)
{
    uint64_t size = 0;

    if (zpz_parse_size(text, &size) != ZPZ_OK || size == 0)
        parse_reject(text, complaint);
    return size < most ? (size_t)size : most;
}

static void settle_training(struct settings *settings, const struct deferred *deferred)
{
    if (deferred->has_flag_unfit_for_training)
        parse_reject(
            "--train",
            "this option goes with no other operation, no option for coding, and not with --rm");
    if (settings->output == NULL ? !settings->to_stdout : settings->output[0] == '\0')
        parse_reject("--train", "name the dictionary with -o");
    settings->mode = MODE_TRAIN;
    settings->keep = true;
    settings->trained_size_max = parse_capped_size(
        deferred->trained_size != NULL ? deferred->trained_size : TRAINED_SIZE_DEFAULT,
        TRAINED_SIZE_MAX, "--maxdict must be a size of 1 byte or more");
    settings->sample_size_max = SIZE_MAX;
    if (deferred->block_size != NULL)
        settings->sample_size_max = parse_capped_size(
            deferred->block_size, SIZE_MAX, "--block-size must be a size of 1 byte or more");
}

/* As for zstd, an output with a name of its own replaces nothing unless that is asked for. */
static void settle_files(struct settings *settings, const struct deferred *deferred,
                         char **operands)
{
    size_t count = 0;

    for (; operands[count] != NULL; count++)
        if (settings->name_list != NULL && strcmp(settings->name_list, "-") == 0 &&
            strcmp(operands[count], "-") == 0)
            parse_reject("-", "standard input holds the list of files");

    bool has_several = count > 1 || settings->recursive || settings->name_list != NULL;

    if (has_several && settings->output != NULL && settings->mode != MODE_TRAIN)
        parse_reject("-o", "this option takes one input");

    /* tar would stop at the end of the first. */
    if (has_several && settings->extent == EXTENT_MEMBERS)
        parse_reject("--member", "this option takes one input");
    if (settings->output != NULL && (settings_inspect(settings) || settings->output[0] == '\0'))
        parse_reject("-o", "this option needs a name, and an operation that writes");
    if ((settings->output != NULL && !deferred->removes) ||
        (settings->single_stream && settings->mode != MODE_COMPRESS))
        settings->keep = true;
    if (deferred->removes && (settings->keep || settings->to_stdout))
        message_notice("--rm", "does not apply with these options; the input is kept");
}

/* Those who know zstd type -b for a benchmark, and those who know bzip3 for the block size. */
static void settle_bits(zpz_options *options, const char *bits)
{
    static const char purpose[] =
        "sets the widest code of -F compress, from 10 to 16, and is of no "
        "use here; see --benchmark and --block-size";

    if (options->format == ZPZ_FORMAT_COMPRESS)
        parse_option(options, "max-bits", bits);
    else if (zpz_options_set(options, "max-bits", bits, NULL) == ZPZ_OK)
        message_notice("-b", "%s", purpose);
    else
        parse_reject("-b", purpose);
}

static void settle_benchmark(struct settings *settings, const struct deferred *deferred)
{
    if (settings_format(settings) != ZPZ_FORMAT_ZPZ)
        parse_reject("--benchmark", "only the .zpz format has levels");
    if (!deferred->has_threads)
        settings->options.threads = 1;
}

void deferred_settle(const struct deferred *deferred, struct settings *settings, char **operands)
{
    zpz_options *options = &settings->options;

    settle_level(options, deferred);
    settings->has_level = deferred->has_level;
    if (deferred->trained_size != NULL && !deferred->trains)
        parse_reject("--maxdict", "this option needs --train");
    if (deferred->trains)
        settle_training(settings, deferred);
    else if (deferred->block_size != NULL)
        parse_option(options, "block-size", deferred->block_size);
    check_against_format(settings);
    options->memory_limit = effective_memory_limit(deferred->memory_limit);
    if (deferred->bits != NULL)
        settle_bits(options, deferred->bits);
    if (options->method != ZPZ_METHOD_AUTO && settings_format(settings) != ZPZ_FORMAT_ZPZ)
        message_notice("-m", "only the .zpz format has methods, so it is ignored here");
    if (deferred->dictionary != NULL && settings_format(settings) != ZPZ_FORMAT_ZPZ)
        parse_reject("-D", "only the .zpz format has dictionaries");
    if (settings->reference_path != NULL && settings_format(settings) != ZPZ_FORMAT_ZPZ)
        parse_reject("--patch-from", "only the .zpz format has references");
    if (settings->is_repairing)
        settle_repair(settings, deferred);
    if (settings->mode == MODE_BENCHMARK)
        settle_benchmark(settings, deferred);
    if (settings->extent != EXTENT_WHOLE)
        settle_extent(settings);
    settle_files(settings, deferred, operands);
}
