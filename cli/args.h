/* SPDX-License-Identifier: BSD-2-Clause */

/* The command line. */

#ifndef CLI_ARGS_H
#define CLI_ARGS_H

#include <stdbool.h>

#include <zpz.h>

enum mode {
    MODE_COMPRESS,
    MODE_DECOMPRESS,
    MODE_AUTO, /* Becomes one of the two above once an input's first bytes are seen. */
    MODE_TEST,
    MODE_LIST,
    MODE_COMPARE
};

enum extent {
    EXTENT_WHOLE,
    EXTENT_RANGE,
    EXTENT_SPLIT,
    EXTENT_SURVIVING
};

struct range {
    uint64_t start;
    uint64_t end; /* UINT64_MAX for that of the data. */
};

struct settings {
    enum mode mode;
    bool to_stdout;
    bool keep;
    bool force;
    bool recursive;
    bool no_sparse;
    bool no_sync;
    int flush_timeout_ms; /* 0 for none. */
    const char *suffix;   /* NULL for the format's own. */

    enum extent extent; /* How much of the data to decode. */
    struct range range; /* Everything, but for EXTENT_RANGE. */
    uint32_t share;     /* For EXTENT_SPLIT, from 1. */
    uint32_t share_count;

    /*
     * As the user gave them: the format is ZPZ_FORMAT_UNKNOWN and threads is 0 unless chosen. The
     * memory limit takes in those of the system.
     */
    zpz_options options;
};

/* Returns the index of the first operand. Exits after --help, --version or a mistake. */
int args_parse(struct settings *settings, int argc, char **argv);

/* Whether the mode only reads. */
bool settings_inspect(const struct settings *settings);

/* Whether a named input is coded into a file beside it. */
bool settings_write_files(const struct settings *settings);

/* The format to write. */
zpz_format settings_format(const struct settings *settings);

#endif
