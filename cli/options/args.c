/* SPDX-License-Identifier: BSD-2-Clause */

/* Turns the command's name and flags into settings. */

#include "options/args.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "options/deferred.h"
#include "options/dictionary.h"
#include "options/flags.h"
#include "options/help.h"
#include "options/member_options.h"
#include "options/parse.h"
#include "report/message.h"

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
    case OPTION_BENCHMARK:
        *mode = MODE_BENCHMARK;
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
    case OPTION_EXCLUDE_COMPRESSED:
        settings->excludes_compressed = true;
        return true;
    case OPTION_SPARSE:
    case OPTION_NO_SPARSE:
        settings->no_sparse = code == OPTION_NO_SPARSE;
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
        return false;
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
    case OPTION_SINGLE_THREAD:
        options->threads = 1;
        return true;
    case OPTION_FORMAT_VERSION:
        parse_option(options, "format-version", value);
        return true;
    case OPTION_LONG:
        parse_window(options, value != NULL ? value : "2G");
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
        parse_reject(settings_extent_flag(settings),
                     "--range, --split, --recover and --members exclude each other; "
                     "only the last two go with --member");
    return true;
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
    case OPTION_NO_CHECK:
        message_notice("--no-check", "is ignored, since zpz always writes and tests its checksums; "
                                     "--recover reads on past damage");
        return true;
    case 'h':
    case 'H':
        help_print_usage(code == 'H');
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

int args_parse(struct settings *settings, int argc, char **argv)
{
    struct deferred deferred = {.level = ZPZ_LEVEL_DEFAULT};

    set_defaults(settings, argc > 0 ? argv[0] : "zpz");
    for (struct flag flag = {0}; flags_next(&flag, argc, argv);) {
        deferred_note(&deferred, &flag);
        member_options_apply(settings, flag.code, flag.value);
        apply(settings, &deferred, flag.code, flag.value);
    }

    char **operands = argv + (optind < argc ? optind : argc);

    deferred_settle(&deferred, settings, operands);
    member_options_settle(settings, operands);
    if (deferred.dictionary != NULL)
        dictionary_load(settings, deferred.dictionary);
    return optind;
}
