/* SPDX-License-Identifier: BSD-2-Clause */

/* Runs getopt_long(), and says what is wrong with a flag. */

#include "options/flags.h"

#include <getopt.h>
#include <string.h>

#include "options/parse.h"

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

static const char short_options[] = ":0123456789b:cdD:efF:hHklm:M:no:qrS:tT:vVz";

/* By release, the newest first. An abbreviation that was clear in a release keeps its meaning. */
static const struct option long_options[] = {
    {"benchmark", no_argument, NULL, OPTION_BENCHMARK},
    {"check", no_argument, NULL, OPTION_ALWAYS_SO},
    {"exclude-compressed", no_argument, NULL, OPTION_EXCLUDE_COMPRESSED},
    {"fast-decode", no_argument, NULL, OPTION_FAST_DECODE},
    {"filelist", required_argument, NULL, OPTION_FILES},
    {"ignore-zeros", no_argument, NULL, OPTION_IGNORE_ZEROS},
    {"long-help", no_argument, NULL, 'H'},
    {"maxdict", required_argument, NULL, OPTION_MAXDICT},
    {"members-from", required_argument, NULL, OPTION_MEMBERS_FROM},
    {"no-check", no_argument, NULL, OPTION_NO_CHECK},
    {"no-verify", no_argument, NULL, OPTION_NO_VERIFY},
    {"parity", optional_argument, NULL, OPTION_PARITY},
    {"patch-from", required_argument, NULL, OPTION_PATCH_FROM},
    {"repair", no_argument, NULL, OPTION_REPAIR},
    {"single-thread", no_argument, NULL, OPTION_SINGLE_THREAD},
    {"sparse", no_argument, NULL, OPTION_SPARSE},
    {"train", no_argument, NULL, OPTION_TRAIN},
    {"ultra", no_argument, NULL, OPTION_ALWAYS_SO},
    {"wildcards", no_argument, NULL, OPTION_WILDCARDS},

    {"dictionary", required_argument, NULL, 'D'},
    {"extreme", no_argument, NULL, 'e'},
    {"files", optional_argument, NULL, OPTION_FILES},
    {"files0", optional_argument, NULL, OPTION_FILES0},
    {"format-version", required_argument, NULL, OPTION_FORMAT_VERSION},
    {"long", optional_argument, NULL, OPTION_LONG},
    {"member", required_argument, NULL, OPTION_MEMBER},
    {"members", no_argument, NULL, OPTION_MEMBERS},
    {"no-progress", no_argument, NULL, OPTION_NO_PROGRESS},
    {"null", no_argument, NULL, OPTION_NULL},
    {"output", required_argument, NULL, 'o'},
    {"progress", no_argument, NULL, OPTION_PROGRESS},
    {"rm", no_argument, NULL, OPTION_RM},
    {"rsyncable", no_argument, NULL, OPTION_RSYNCABLE},
    {"single-stream", no_argument, NULL, OPTION_SINGLE_STREAM},
    {"transforms", required_argument, NULL, OPTION_TRANSFORMS},
    {"verify", no_argument, NULL, OPTION_VERIFY},

    {"auto", no_argument, NULL, OPTION_AUTO},
    {"best", no_argument, NULL, '9'},
    {"bits", required_argument, NULL, 'b'},
    {"block-size", required_argument, NULL, OPTION_BLOCK_SIZE},
    {"code-size", required_argument, NULL, OPTION_CODE_SIZE},
    {"compare", no_argument, NULL, OPTION_COMPARE},
    {"compress", no_argument, NULL, 'z'},
    {"decompress", no_argument, NULL, 'd'},
    {"early-change", required_argument, NULL, OPTION_EARLY_CHANGE},
    {"fast", optional_argument, NULL, OPTION_FAST},
    {"flush-timeout", required_argument, NULL, OPTION_FLUSH_TIMEOUT},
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
    {"uncompress", no_argument, NULL, 'd'},
    {"verbose", no_argument, NULL, 'v'},
    {"version", no_argument, NULL, 'V'},
    {NULL, 0, NULL, 0},
};

/* Flags of gzip, xz and zstd. The manual lists them too. */
static const struct {
    const char *spellings; /* Each between spaces. */
    const char *reply;
} foreign_flags[] = {
    {" -a --ascii ", "zpz does not take this flag of gzip; it never converts line ends"},
    {" -L --license ", "zpz does not take this flag of gzip; its licence is BSD-2-Clause"},
    {" -N --name ", "zpz does not take this flag of gzip; it stores no name or time"},
    {" --synchronous ", "zpz does not take this flag of gzip; it syncs unless --no-sync is given"},
    {" -C --check --ignore-check ",
     "zpz does not take this flag of xz; it always checks by CRC-32C"},
    {" --block-list ", "zpz does not take this flag of xz; it has --block-size"},
    {" --lzma1 --lzma2 --delta --x86 --arm --armthumb --arm64 --powerpc --ia64 --sparc --riscv "
     "--filters --filters1 --filters2 --filters3 --filters4 --filters5 --filters6 --filters7 "
     "--filters8 --filters9 --filters-help ",
     "zpz does not take this flag of xz; it chooses its transforms by itself"},
    {" --memlimit-compress --memlimit-decompress --memlimit-mt-decompress --no-adjust "
     "--info-memory ",
     "zpz does not take this flag of xz; it has -M"},
    {" -Q --no-warn --robot ", "zpz does not take this flag of xz"},
    {" -B --jobsize --target-compressed-block-size ",
     "zpz does not take this flag of zstd; it has --block-size"},
    {" --adapt --zstd ",
     "zpz does not take this flag of zstd; --benchmark helps to choose a level"},
    {" -i --priority ", "zpz does not take this flag of zstd; it has --benchmark"},
    {" --auto-threads ", "zpz does not take this flag of zstd; it has -T"},
    {" --pass-through --no-pass-through ",
     "zpz does not take this flag of zstd; it passes other data through with -dcf"},
    {" --output-dir-flat --output-dir-mirror ",
     "zpz does not take this flag of zstd; it writes beside the input, or with -o"},
    {" --stream-size --size-hint --content-size --no-content-size ",
     "zpz does not take this flag of zstd; it needs no size ahead, and stores it at the end"},
    {" --train-cover --train-fastcover --train-legacy --dictID --no-dictID ",
     "zpz does not take this flag of zstd; it has --train, and a dictionary's id is its checksum"},
    {" --asyncio --no-asyncio --compress-literals --no-compress-literals --row-match-finder "
     "--no-row-match-finder --mmap-dict --no-mmap-dict --trace ",
     "zpz does not take this flag of zstd"},
};

static void reject_if_foreign(const char *word)
{
    size_t length = strcspn(word, "= ");

    for (size_t i = 0; i < COUNT_OF(foreign_flags); i++)
        for (const char *at = foreign_flags[i].spellings; (at = strchr(at, ' ')) != NULL;)
            if (strncmp(++at, word, length) == 0 && at[length] == ' ')
                parse_reject(word, foreign_flags[i].reply);
}

/* getopt's own messages would print control characters as they are. */
static _Noreturn void reject(int code, const char *last_word)
{
    const char letter[] = {'-', (char)optopt, '\0'};

    if (code == ':')
        parse_reject(last_word, "this option needs a value");
    reject_if_foreign(optopt == 0 || optopt > UCHAR_MAX ? last_word : letter);
    if (optopt == 0)
        parse_reject(last_word, "unknown or ambiguous option");
    if (optopt > UCHAR_MAX || (optopt != ':' && strchr(short_options, optopt) != NULL))
        parse_reject(last_word, "this option takes no value");
    parse_reject(letter, "unknown option");
}

/* The first option of zpz 0.2, and of zpz 0.1. */
static const int earlier_releases[] = {'D', OPTION_AUTO};

static const struct option *options_from(int code)
{
    const struct option *option = long_options;

    while (option->val != code)
        option++;
    return option;
}

static bool is_flag(const char *word)
{
    return word[0] == '-' && word[1] != '\0';
}

bool flags_next(struct flag *flag, int argc, char **argv)
{
    const int start = optind;

    flag->follows_digit = flag->word_goes_on && flag->code >= '0' && flag->code <= '9';
    opterr = 0;
    flag->code = getopt_long(argc, argv, short_options, long_options, NULL);
    for (size_t i = 0; i < COUNT_OF(earlier_releases) && flag->code == '?' && optopt == 0; i++) {
        optind--;
        flag->code =
            getopt_long(argc, argv, short_options, options_from(earlier_releases[i]), NULL);
    }
    if (flag->code == '?' || flag->code == ':')
        reject(flag->code, argv[optind - 1]);
    flag->value = optarg;

    /* Within a word, optind has at most moved past operands. */
    flag->word_goes_on = flag->code != -1 && (optind == start || !is_flag(argv[optind - 1]));
    return flag->code != -1;
}
