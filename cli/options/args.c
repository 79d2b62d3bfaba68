/* SPDX-License-Identifier: BSD-2-Clause */

/* Turns the command's name and flags into settings. */

#include "options/args.h"

#include <getopt.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "options/help.h"
#include "options/parse.h"
#include "report/message.h"

enum {
    OPTION_AUTO = UCHAR_MAX + 1,
    OPTION_BLOCK_SIZE,
    OPTION_CODE_SIZE,
    OPTION_COMPARE,
    OPTION_EARLY_CHANGE,
    OPTION_FLUSH_TIMEOUT,
    OPTION_FORMAT_VERSION,
    OPTION_LONG,
    OPTION_MAX_OUTPUT,
    OPTION_MEMBER,
    OPTION_MEMBERS,
    OPTION_NO_SPARSE,
    OPTION_NO_SYNC,
    OPTION_NULL,
    OPTION_RANGE,
    OPTION_RECOVER,
    OPTION_SIZE,
    OPTION_SPLIT,
    OPTION_TRANSFORMS,
    OPTION_VERIFY
};

static const char short_options[] = ":123456789b:cdfF:hklm:M:nqrS:tT:vVz";

static const struct option long_options[] = {
    {"auto", no_argument, NULL, OPTION_AUTO},
    {"best", no_argument, NULL, '9'},
    {"bits", required_argument, NULL, 'b'},
    {"block-size", required_argument, NULL, OPTION_BLOCK_SIZE},
    {"code-size", required_argument, NULL, OPTION_CODE_SIZE},
    {"compare", no_argument, NULL, OPTION_COMPARE},
    {"compress", no_argument, NULL, 'z'},
    {"decompress", no_argument, NULL, 'd'},
    {"early-change", required_argument, NULL, OPTION_EARLY_CHANGE},
    {"fast", no_argument, NULL, '1'},
    {"flush-timeout", required_argument, NULL, OPTION_FLUSH_TIMEOUT},
    {"force", no_argument, NULL, 'f'},
    {"format", required_argument, NULL, 'F'},
    {"format-version", required_argument, NULL, OPTION_FORMAT_VERSION},
    {"help", no_argument, NULL, 'h'},
    {"keep", no_argument, NULL, 'k'},
    {"list", no_argument, NULL, 'l'},
    {"long", optional_argument, NULL, OPTION_LONG},
    {"max-output", required_argument, NULL, OPTION_MAX_OUTPUT},
    {"member", required_argument, NULL, OPTION_MEMBER},
    {"members", no_argument, NULL, OPTION_MEMBERS},
    {"memlimit", required_argument, NULL, 'M'},
    {"memory", required_argument, NULL, 'M'},
    {"method", required_argument, NULL, 'm'},
    {"no-name", no_argument, NULL, 'n'},
    {"no-sparse", no_argument, NULL, OPTION_NO_SPARSE},
    {"no-sync", no_argument, NULL, OPTION_NO_SYNC},
    {"null", no_argument, NULL, OPTION_NULL},
    {"quiet", no_argument, NULL, 'q'},
    {"range", required_argument, NULL, OPTION_RANGE},
    {"recover", no_argument, NULL, OPTION_RECOVER},
    {"recursive", no_argument, NULL, 'r'},
    {"size", required_argument, NULL, OPTION_SIZE},
    {"split", required_argument, NULL, OPTION_SPLIT},
    {"stdout", no_argument, NULL, 'c'},
    {"suffix", required_argument, NULL, 'S'},
    {"test", no_argument, NULL, 't'},
    {"threads", required_argument, NULL, 'T'},
    {"to-stdout", no_argument, NULL, 'c'},
    {"transforms", required_argument, NULL, OPTION_TRANSFORMS},
    {"uncompress", no_argument, NULL, 'd'},
    {"verbose", no_argument, NULL, 'v'},
    {"verify", no_argument, NULL, OPTION_VERIFY},
    {"version", no_argument, NULL, 'V'},
    {NULL, 0, NULL, 0},
};

static const char *const extent_options[] = {[EXTENT_RANGE] = "--range",
                                             [EXTENT_SPLIT] = "--split",
                                             [EXTENT_SURVIVING] = "--recover",
                                             [EXTENT_MEMBERS] = "--member",
                                             [EXTENT_NAMES] = "--members"};

/* getopt's own messages would print control characters as they are. */
static _Noreturn void reject_option(int code, const char *last_word)
{
    const char letter[] = {'-', (char)optopt, '\0'};

    if (code == ':')
        parse_reject(last_word, "this option needs a value");
    if (optopt == 0)
        parse_reject(last_word, "unknown or ambiguous option");
    if (optopt > UCHAR_MAX || (optopt != ':' && strchr(short_options, optopt) != NULL))
        parse_reject(last_word, "this option takes no value");
    parse_reject(letter, "unknown option");
}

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
        return true;
    case 'k':
        settings->keep = true;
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
        settings->flush_timeout_ms =
            parse_in_range(value, 0, INT_MAX, "not a number of milliseconds");
        return true;
    case OPTION_NO_SPARSE:
        settings->no_sparse = true;
        return true;
    case OPTION_NO_SYNC:
        settings->no_sync = true;
        return true;
    default:
        return code == 'n'; /* gzip's "store no name or time", which always holds. */
    }
}

static bool apply_coder_option(zpz_options *options, int code, const char *value)
{
    if (code >= '1' && code <= '9') {
        options->level = code - '0';
        return true;
    }
    switch (code) {
    case 'F':
        options->format = parse_format(value);
        return true;
    case 'm':
        options->method = parse_method(value);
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
        options->transforms = parse_transforms(value);
        return true;
    case OPTION_VERIFY:
        options->verify = 1;
        return true;
    case OPTION_MAX_OUTPUT:
        options->output_limit = parse_size(value);
        return true;
    default:
        return false;
    }
}

static bool apply_lzw_option(zpz_options *options, int code, const char *value)
{
    switch (code) {
    case 'b':
        options->max_bits =
            parse_in_range(value, 10, 16, "the widest code must have 10 to 16 bits");
        return true;
    case OPTION_EARLY_CHANGE:
        options->early_change = parse_in_range(value, 0, 1, "--early-change must be 0 or 1");
        return true;
    case OPTION_CODE_SIZE:
        options->code_size = parse_in_range(value, 2, 8, "the code size must be from 2 to 8");
        return true;
    case OPTION_SIZE:
        options->output_size = parse_size(value);
        return true;
    default:
        return false;
    }
}

static void add_member(struct settings *settings, const char *path)
{
    const char **members = (const char **)realloc((void *)settings->members,
                                                  (settings->member_count + 1) * sizeof *members);

    if (members == NULL)
        parse_reject("--member", "out of memory");
    settings->members = members;
    members[settings->member_count++] = path;
    if (path[0] == '\0')
        parse_reject("--member", "must not be empty");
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
        break;
    case OPTION_MEMBER:
        add_member(settings, value);
        settings->extent = earlier == EXTENT_NAMES ? EXTENT_NAMES : EXTENT_MEMBERS;
        break;
    case OPTION_MEMBERS:
        settings->extent = EXTENT_NAMES;
        earlier = earlier == EXTENT_MEMBERS ? EXTENT_NAMES : earlier;
        break;
    case OPTION_NULL:
        settings->null_separated = true;
        break;
    default:
        return false;
    }
    if (earlier != EXTENT_WHOLE && earlier != settings->extent)
        parse_reject(extent_options[settings->extent],
                     "--range, --split, --recover and --member exclude each other");
    return true;
}

/* What may be only part of the data must never take the place of its source. */
static void apply_extent(struct settings *settings)
{
    const char *option = extent_options[settings->extent];

    if (settings->extent == EXTENT_NAMES)
        settings->mode = MODE_DECOMPRESS;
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
    else
        settings->to_stdout = true;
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

static bool apply_message_option(int code)
{
    switch (code) {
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
        parse_reject("--long", "a window needs format version 2");
    if (settings_format(settings) == ZPZ_FORMAT_ZPZ)
        return;
    if (settings->flush_timeout_ms > 0)
        parse_reject("--flush-timeout", "only the .zpz format can be flushed");
    if (options->verify)
        parse_reject("--verify", "only the .zpz format can be verified");
    if (options->format_version != 0)
        parse_reject("--format-version", "only the .zpz format has versions");
    if (has_window)
        parse_reject("--long", "only the .zpz format has a window");
}

int args_parse(struct settings *settings, int argc, char **argv)
{
    zpz_options *options = &settings->options;
    const char *block_size = NULL; /* Its range depends on the format, which may come later. */
    const char *memory_limit = NULL;

    set_defaults(settings, argc > 0 ? argv[0] : "zpz");
    opterr = 0;
    for (int code; (code = getopt_long(argc, argv, short_options, long_options, NULL)) != -1;) {
        if (code == OPTION_BLOCK_SIZE)
            block_size = optarg;
        else if (code == 'M')
            memory_limit = optarg;
        else if (!apply_mode(&settings->mode, code) && !apply_file_option(settings, code, optarg) &&
                 !apply_coder_option(options, code, optarg) &&
                 !apply_lzw_option(options, code, optarg) &&
                 !apply_extent_option(settings, code, optarg) && !apply_message_option(code))
            reject_option(code, argv[optind - 1]);
    }
    if (block_size != NULL)
        parse_option(options, "block-size", block_size);
    check_against_format(settings);
    options->memory_limit = effective_memory_limit(memory_limit);
    if (settings->null_separated && settings->extent != EXTENT_NAMES)
        parse_reject("--null", "this option needs --members");
    if (settings->extent != EXTENT_WHOLE)
        apply_extent(settings);
    return optind;
}
