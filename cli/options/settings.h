/* SPDX-License-Identifier: BSD-2-Clause */

/* What the user has asked for. */

#ifndef CLI_OPTIONS_SETTINGS_H
#define CLI_OPTIONS_SETTINGS_H

#include <stdbool.h>
#include <sys/stat.h>

#include <zpz.h>

enum mode {
    MODE_COMPRESS,
    MODE_DECOMPRESS,
    MODE_AUTO, /* Becomes one of the two above once an input's first bytes are seen. */
    MODE_TEST,
    MODE_LIST,
    MODE_COMPARE,
    MODE_BENCHMARK,
    MODE_REPAIR,
    MODE_TRAIN
};

enum extent {
    EXTENT_WHOLE,
    EXTENT_RANGE,
    EXTENT_SPLIT,
    EXTENT_SURVIVING,
    EXTENT_MEMBERS, /* Of a tar. */
    EXTENT_NAMES    /* Of its members. */
};

struct range {
    uint64_t start;
    uint64_t end; /* UINT64_MAX for the end of the data. */
};

enum progress_choice {
    PROGRESS_ON_TERMINAL,
    PROGRESS_ALWAYS,
    PROGRESS_NEVER
};

struct settings {
    enum mode mode;
    bool is_repairing; /* Also while the repaired copy is tested. */
    bool has_level;
    bool to_stdout;
    bool keep;
    bool force;
    bool recursive;
    bool excludes_compressed;
    bool no_sparse;
    bool no_sync;
    bool no_verify;
    int flush_timeout_ms; /* 0 for none. */
    const char *suffix;   /* NULL for the format's own. */
    const char *output;   /* From -o, or NULL. */
    bool single_stream;
    enum progress_choice progress;

    const char *name_list; /* A file of operands, "-" for standard input, or NULL. */
    char name_end;

    uint8_t *dictionary; /* Or NULL. */
    size_t dictionary_size;
    zpz_dictionary *prepared_dictionary;
    struct stat dictionary_status;

    size_t trained_size_max; /* From --maxdict. */
    size_t sample_size_max;  /* --train cuts longer inputs into several samples. */

    const char *reference_path; /* From --patch-from, or NULL. */
    zpz_source reference;       /* Zeros until it is opened. */
    struct stat reference_status;

    enum extent extent; /* How much of the data to decode. */
    struct range range; /* All of the data, unless the extent is EXTENT_RANGE. */
    uint32_t share;     /* For EXTENT_SPLIT, from 1. */
    uint32_t share_count;
    char **members; /* The names from --member and --members-from. */
    size_t member_count;
    const char *member_list; /* From --members-from, or NULL. */
    bool wildcards;
    bool ignore_zeros;
    bool null_separated; /* Names end in a zero byte, and are not masked. */

    /*
     * As the user gave them: the format is ZPZ_FORMAT_UNKNOWN and threads is 0 unless chosen. The
     * memory limit also reflects the limits that the system sets.
     */
    zpz_options options;
};

void settings_free(struct settings *settings);

/* Whether the mode prints sizes and speeds for any input. */
bool settings_measure(const struct settings *settings);

/* Whether the mode only reads. */
bool settings_inspect(const struct settings *settings);

/* Whether a named input is coded into a file beside it, or into one that replaces it. */
bool settings_write_files(const struct settings *settings);

/* Whether a file that is written in this mode is verified, if its input is a named file. */
bool settings_read_back(const struct settings *settings, enum mode mode);

/* Whether the data is read as a tar. */
bool settings_read_tar(const struct settings *settings);

/* Whether only the named members are wanted. An empty list names none. */
bool settings_select_members(const struct settings *settings);

/* The flag that asked for a part of the data. */
const char *settings_extent_flag(const struct settings *settings);

/* The format to write. */
zpz_format settings_format(const struct settings *settings);

#endif
