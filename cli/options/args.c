/* SPDX-License-Identifier: BSD-2-Clause */

/* Turns the command's name and flags into settings. */

#include "options/args.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "options/dictionary.h"
#include "options/flags.h"
#include "options/help.h"
#include "options/member_options.h"
#include "options/parse.h"
#include "report/message.h"

/* The strongest models come at this level. Level 9 has only larger blocks and a larger window. */
#define EXTREME_LEVEL 8

#define TRAINED_SIZE_DEFAULT "110K"
#define TRAINED_SIZE_MAX     ((size_t)512 << 10)

/* What can be settled only when all flags are known. */
struct deferred {
    const char *block_size; /* Its range depends on the format. */
    const char *memory_limit;
    const char *dictionary;
    const char *trained_size;
    int level; /* As typed, so perhaps 0 or above 9. */
    bool is_extreme;
    bool has_bits;
    bool removes;
    bool has_operation; /* Other than --repair and --train. */
    bool trains;
    bool has_flag_unfit_for_training;
};

static const char *const extent_options[] = {[EXTENT_RANGE] = "--range",
                                             [EXTENT_SPLIT] = "--split",
                                             [EXTENT_SURVIVING] = "--recover",
                                             [EXTENT_MEMBERS] = "--member",
                                             [EXTENT_NAMES] = "--members"};

/* The apply functions return whether the option was one of theirs. */
static bool apply_mode(enum mode *mode, int code)
{
    switch (code) {
    case 'z':
        *mode = MODE_COMPRESS;
        return true;
    case 'd':
        /* As in gzip, -d does not turn a test or a listing into a run that changes files. */
        if (*mode != MODE_TEST && *mode != MODE_LIST)
            *mode = MODE_DECOMPRESS;
        return true;
    case 't':
        *mode = MODE_TEST;
        return true;
    case 'l':
        *mode = MODE_LIST;
        return true;
    case OPTION_COMPARE:
        *mode = MODE_COMPARE;
        return true;
    case OPTION_AUTO:
        *mode = MODE_AUTO;
        return true;
    default:
        return false;
    }
}

static bool apply_file_option(struct settings *settings, int code, const char *value)
{
    switch (code) {
    case 'c':
        settings->to_stdout = true;
        settings->output = NULL;
        return true;
    case 'o':
        settings->to_stdout = strcmp(value, "-") == 0;
        settings->output = settings->to_stdout ? NULL : value;
        return true;
    case 'k':
    case OPTION_RM:
        settings->keep = code == 'k';
        return true;
    case OPTION_FILES:
    case OPTION_FILES0:
        if (settings->name_list != NULL)
            parse_reject("--files", "only one list can be given");
        settings->name_list = value != NULL ? value : "-";
        settings->name_end = code == OPTION_FILES ? '\n' : '\0';
        return true;
    case OPTION_SINGLE_STREAM:
        settings->single_stream = true;
        return true;
    case 'f':
        settings->force = true;
        return true;
    case 'r':
        settings->recursive = true;
        return true;
    case 'S':
        settings->suffix = parse_suffix(value);
        return true;
    case OPTION_FLUSH_TIMEOUT:
        settings->flush_timeout_ms = parse_milliseconds(value);
        return true;
    case OPTION_NO_SPARSE:
        settings->no_sparse = true;
        return true;
    case OPTION_NO_SYNC:
        settings->no_sync = true;
        return true;
    case OPTION_VERIFY:
    case OPTION_NO_VERIFY:
        settings->options.verify = code == OPTION_VERIFY;
        settings->no_verify = code == OPTION_NO_VERIFY;
        return true;
    default:
        return code == 'n'; /* gzip's "store no name or time", which always holds. */
    }
}

static bool apply_coder_option(zpz_options *options, int code, const char *value)
{
    switch (code) {
    case 'F':
        parse_option(options, "format", value);
        return true;
    case 'm':
        parse_option(options, "method", value);
        return true;
    case 'T':
        parse_option(options, "threads", value);
        return true;
    case OPTION_FORMAT_VERSION:
        parse_option(options, "format-version", value);
        return true;
    case OPTION_LONG:
        parse_option(options, "window", value != NULL ? value : "2G");
        return true;
    case OPTION_TRANSFORMS:
        parse_option_or_say(options, "transforms", value, "--transforms must be auto or none");
        return true;
    case OPTION_FAST_DECODE:
        options->fast_decode = 1;
        return true;
    case OPTION_PARITY:
        options->parity = ZPZ_PARITY_USUAL;
        if (value != NULL)
            parse_option(options, "parity", value);
        return true;
    case OPTION_RSYNCABLE:
        options->rsyncable = 1;
        return true;
    case OPTION_MAX_OUTPUT:
        parse_option(options, "output-limit", value);
        return true;
    default:
        return false;
    }
}

static bool apply_lzw_option(zpz_options *options, int code, const char *value)
{
    switch (code) {
    case 'b':
        parse_option(options, "max-bits", value);
        return true;
    case OPTION_EARLY_CHANGE:
        parse_option_or_say(options, "early-change", value, "--early-change must be 0 or 1");
        return true;
    case OPTION_CODE_SIZE:
        parse_option(options, "code-size", value);
        return true;
    case OPTION_SIZE:
        parse_option(options, "output-size", value);
        return true;
    default:
        return false;
    }
}

static bool apply_extent_option(struct settings *settings, int code, const char *value)
{
    enum extent earlier = settings->extent;

    switch (code) {
    case OPTION_RANGE:
        settings->extent = EXTENT_RANGE;
        settings->range = parse_range(value);
        break;
    case OPTION_SPLIT:
        settings->extent = EXTENT_SPLIT;
        parse_split(value, &settings->share, &settings->share_count);
        break;
    case OPTION_RECOVER:
        settings->extent = EXTENT_SURVIVING;
        earlier = earlier == EXTENT_MEMBERS ? EXTENT_SURVIVING : earlier;
        break;
    case OPTION_MEMBER:
    case OPTION_MEMBERS_FROM:
        settings->extent =
            earlier == EXTENT_NAMES || earlier == EXTENT_SURVIVING ? earlier : EXTENT_MEMBERS;
        break;
    case OPTION_MEMBERS:
        settings->mode = MODE_DECOMPRESS;
        settings->extent = EXTENT_NAMES;
        earlier = earlier == EXTENT_MEMBERS ? EXTENT_NAMES : earlier;
        break;
    default:
        return false;
    }
    if (earlier != EXTENT_WHOLE && earlier != settings->extent)
        parse_reject(extent_options[settings->extent],
                     "--range, --split, --recover and --members exclude each other; "
                     "only the last two go with --member");
    return true;
}

/* What may be only part of the data must never take the place of its source. */
static void apply_extent(struct settings *settings)
{
    const char *option = extent_options[settings->extent];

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

static bool apply_message_option(struct settings *settings, int code)
{
    switch (code) {
    case OPTION_PROGRESS:
    case OPTION_NO_PROGRESS:
        settings->progress = code == OPTION_PROGRESS ? PROGRESS_ALWAYS : PROGRESS_NEVER;
        return true;
    case 'q':
        message_change_verbosity(-1);
        return true;
    case 'v':
        message_change_verbosity(1);
        return true;
    case 'h':
        help_print_usage();
        exit(message_finish());
    case 'V':
        help_print_version();
        exit(message_finish());
    default:
        return false;
    }
}

static void set_defaults(struct settings *settings, const char *program_path)
{
    const char *slash = strrchr(program_path, '/');
    const char *command = slash == NULL ? program_path : slash + 1;

    *settings = (struct settings){.mode = MODE_COMPRESS, .range.end = UINT64_MAX};
    zpz_options_init(&settings->options);
    settings->options.format = ZPZ_FORMAT_UNKNOWN;
    settings->options.threads = 0;
    settings->options.full_header = 1;
    settings->options.window = ZPZ_WINDOW_AUTO;

    /* Part of the name is enough, since packagers add prefixes and suffixes. */
    settings->to_stdout = strstr(command, "zpzcat") != NULL;
    if (settings->to_stdout || strstr(command, "unzpz") != NULL)
        settings->mode = MODE_DECOMPRESS;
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
    static const int codes[] = {OPTION_BLOCK_SIZE,  OPTION_FILES,   OPTION_FILES0, OPTION_MAXDICT,
                                OPTION_NO_PROGRESS, OPTION_NO_SYNC, OPTION_TRAIN};

    for (size_t i = 0; i < sizeof codes / sizeof codes[0]; i++)
        if (code == codes[i])
            return true;
    return code <= UCHAR_MAX && strchr("0123456789cfkMoqrTv", code) != NULL;
}

static void defer_flag(struct deferred *deferred, const struct flag *flag)
{
    int code = flag->code;

    if (code >= '0' && code <= '9')
        deferred->level = (flag->follows_digit ? 10 * (deferred->level > 0) : 0) + code - '0';
    else if (code == OPTION_BLOCK_SIZE)
        deferred->block_size = flag->value;
    else if (code == 'M')
        deferred->memory_limit = flag->value;
    else if (code == 'D')
        deferred->dictionary = flag->value;
    else if (code == OPTION_MAXDICT)
        deferred->trained_size = flag->value;
    else if (code == 'k' || code == OPTION_RM)
        deferred->removes = code == OPTION_RM;
    deferred->is_extreme |= code == 'e';
    deferred->has_bits |= code == 'b';
    deferred->trains |= code == OPTION_TRAIN;
    deferred->has_flag_unfit_for_training |= !suits_training(code);
}

static void apply(struct settings *settings, struct deferred *deferred, int code, const char *value)
{
    settings->is_repairing |= code == OPTION_REPAIR;
    if (code == OPTION_PATCH_FROM)
        settings->reference_path = value;
    if (apply_mode(&settings->mode, code))
        deferred->has_operation = true;
    else if (!apply_file_option(settings, code, value) &&
             !apply_coder_option(&settings->options, code, value) &&
             !apply_lzw_option(&settings->options, code, value) &&
             !apply_extent_option(settings, code, value))
        apply_message_option(settings, code);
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

int args_parse(struct settings *settings, int argc, char **argv)
{
    zpz_options *options = &settings->options;
    struct deferred deferred = {.level = ZPZ_LEVEL_DEFAULT};

    set_defaults(settings, argc > 0 ? argv[0] : "zpz");
    for (struct flag flag = {0}; flags_next(&flag, argc, argv);) {
        defer_flag(&deferred, &flag);
        member_options_apply(settings, flag.code, flag.value);
        apply(settings, &deferred, flag.code, flag.value);
    }
    settle_level(options, &deferred);
    if (deferred.trained_size != NULL && !deferred.trains)
        parse_reject("--maxdict", "this option needs --train");
    if (deferred.trains)
        settle_training(settings, &deferred);
    else if (deferred.block_size != NULL)
        parse_option(options, "block-size", deferred.block_size);
    check_against_format(settings);
    options->memory_limit = effective_memory_limit(deferred.memory_limit);
    if (deferred.has_bits && options->format != ZPZ_FORMAT_COMPRESS)
        message_notice("-b", "sets the widest code of -F compress, and is ignored here; "
                             "the size of blocks is set by --block-size");
    if (options->method != ZPZ_METHOD_AUTO && settings_format(settings) != ZPZ_FORMAT_ZPZ)
        message_notice("-m", "only the .zpz format has methods, so it is ignored here");
    if (deferred.dictionary != NULL && settings_format(settings) != ZPZ_FORMAT_ZPZ)
        parse_reject("-D", "only the .zpz format has dictionaries");
    if (settings->reference_path != NULL && settings_format(settings) != ZPZ_FORMAT_ZPZ)
        parse_reject("--patch-from", "only the .zpz format has references");
    if (settings->is_repairing)
        settle_repair(settings, &deferred);
    if (settings->extent != EXTENT_WHOLE)
        apply_extent(settings);
    settle_files(settings, &deferred, argv + (optind < argc ? optind : argc));
    member_options_settle(settings, argv + (optind < argc ? optind : argc));
    if (deferred.dictionary != NULL)
        dictionary_load(settings, deferred.dictionary);
    return optind;
}
