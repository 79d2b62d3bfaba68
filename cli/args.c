/* SPDX-License-Identifier: BSD-2-Clause */

/* Turns the command's name and flags into settings. */

#include "args.h"

#include <getopt.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "help.h"
#include "machine.h"
#include "message.h"
#include "number.h"
#include "path.h"

enum {
    OPTION_AUTO = UCHAR_MAX + 1,
    OPTION_BLOCK_SIZE,
    OPTION_MAX_OUTPUT,
    OPTION_NO_SPARSE,
    OPTION_NO_SYNC
};

static const char short_options[] = ":123456789cdfF:hklm:M:nqrS:tT:vVz";

static const struct option long_options[] = {
    {"auto", no_argument, NULL, OPTION_AUTO},
    {"best", no_argument, NULL, '9'},
    {"block-size", required_argument, NULL, OPTION_BLOCK_SIZE},
    {"compress", no_argument, NULL, 'z'},
    {"decompress", no_argument, NULL, 'd'},
    {"fast", no_argument, NULL, '1'},
    {"force", no_argument, NULL, 'f'},
    {"format", required_argument, NULL, 'F'},
    {"help", no_argument, NULL, 'h'},
    {"keep", no_argument, NULL, 'k'},
    {"list", no_argument, NULL, 'l'},
    {"max-output", required_argument, NULL, OPTION_MAX_OUTPUT},
    {"memlimit", required_argument, NULL, 'M'},
    {"memory", required_argument, NULL, 'M'},
    {"method", required_argument, NULL, 'm'},
    {"no-name", no_argument, NULL, 'n'},
    {"no-sparse", no_argument, NULL, OPTION_NO_SPARSE},
    {"no-sync", no_argument, NULL, OPTION_NO_SYNC},
    {"quiet", no_argument, NULL, 'q'},
    {"recursive", no_argument, NULL, 'r'},
    {"stdout", no_argument, NULL, 'c'},
    {"suffix", required_argument, NULL, 'S'},
    {"test", no_argument, NULL, 't'},
    {"threads", required_argument, NULL, 'T'},
    {"to-stdout", no_argument, NULL, 'c'},
    {"uncompress", no_argument, NULL, 'd'},
    {"verbose", no_argument, NULL, 'v'},
    {"version", no_argument, NULL, 'V'},
    {NULL, 0, NULL, 0},
};

static _Noreturn void reject(const char *word, const char *cause)
{
    message_error(word, "%s; try 'zpz --help'", cause);
    exit(message_finish());
}

/* getopt's own messages would print control characters as they are. */
static _Noreturn void reject_option(int code, const char *last_word)
{
    const char letter[] = {'-', (char)optopt, '\0'};

    if (code == ':')
        reject(last_word, "this option needs a value");
    if (optopt == 0)
        reject(last_word, "unknown or ambiguous option");
    if (optopt > UCHAR_MAX || (optopt != ':' && strchr(short_options, optopt) != NULL))
        reject(last_word, "this option takes no value");
    reject(letter, "unknown option");
}

static uint64_t parse_size(const char *text)
{
    uint64_t size = 0;

    if (!number_parse_size(text, &size))
        reject(text, "not a size, such as 4096, 64K, 16M or 2G");
    return size;
}

static uint64_t parse_block_size(const char *text)
{
    uint64_t size = parse_size(text);

    if (size < ZPZ_BLOCK_SIZE_MIN || size > ZPZ_BLOCK_SIZE_MAX)
        reject(text, "the block size must be from 1K to 256M");
    return size;
}

static uint64_t parse_memory_limit(const char *text)
{
    uint64_t limit = 0;

    if (strcmp(text, "max") == 0)
        return ZPZ_NO_LIMIT;
    if (number_parse(text, "%", &limit)) {
        if (limit < 1 || limit > 100)
            reject(text, "a share of memory must be from 1% to 100%");
        return machine_memory() / 100 * limit;
    }
    limit = parse_size(text);
    return limit == 0 ? ZPZ_NO_LIMIT : limit;
}

/* Large counts are capped, not refused, so that -T"$(nproc)" works on any machine. */
static int parse_threads(const char *text)
{
    uint64_t count = 0;

    if (!number_parse(text, "", &count))
        reject(text, "not a number of threads");
    return count > ZPZ_THREADS_MAX ? ZPZ_THREADS_MAX : (int)count;
}

static zpz_format parse_format(const char *name)
{
    zpz_format format = zpz_format_by_name(name);

    if (format == ZPZ_FORMAT_UNKNOWN && strcmp(name, "auto") != 0)
        reject(name, "unknown format");
    return format;
}

static zpz_method parse_method(const char *name)
{
    zpz_method method = zpz_method_by_name(name);

    if (method == ZPZ_METHOD_UNKNOWN)
        reject(name, "unknown method");
    return method;
}

static const char *parse_suffix(const char *suffix)
{
    if (suffix[0] == '\0' || strchr(suffix, '/') != NULL)
        reject("--suffix", "must not be empty or hold a slash");
    return suffix;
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
        options->threads = parse_threads(value);
        return true;
    case 'M':
        options->memory_limit = parse_memory_limit(value);
        return true;
    case OPTION_BLOCK_SIZE:
        options->block_size = parse_block_size(value);
        return true;
    case OPTION_MAX_OUTPUT:
        options->output_limit = parse_size(value);
        return true;
    default:
        return false;
    }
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

static void set_defaults(struct settings *settings, const char *command)
{
    *settings = (struct settings){.mode = MODE_COMPRESS};
    zpz_options_init(&settings->options);
    settings->options.format = ZPZ_FORMAT_UNKNOWN;
    settings->options.threads = 0;

    /* Part of the name is enough, since packagers add prefixes and suffixes. */
    settings->to_stdout = strstr(command, "zpzcat") != NULL;
    if (settings->to_stdout || strstr(command, "unzpz") != NULL)
        settings->mode = MODE_DECOMPRESS;
}

int args_parse(struct settings *settings, int argc, char **argv)
{
    set_defaults(settings, argc > 0 ? path_base(argv[0]) : "zpz");
    opterr = 0;
    for (;;) {
        int code = getopt_long(argc, argv, short_options, long_options, NULL);

        if (code == -1)
            return optind;
        if (!apply_mode(&settings->mode, code) && !apply_file_option(settings, code, optarg) &&
            !apply_coder_option(&settings->options, code, optarg) && !apply_message_option(code))
            reject_option(code, argv[optind - 1]);
    }
}

bool settings_write_files(const struct settings *settings)
{
    return !settings->to_stdout && settings->mode != MODE_TEST && settings->mode != MODE_LIST;
}

zpz_format settings_format(const struct settings *settings)
{
    zpz_format chosen = settings->options.format;

    return chosen == ZPZ_FORMAT_UNKNOWN ? ZPZ_FORMAT_ZPZ : chosen;
}
