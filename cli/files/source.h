/* SPDX-License-Identifier: BSD-2-Clause */

/* The input: opening it and reading it. */

#ifndef CLI_FILES_SOURCE_H
#define CLI_FILES_SOURCE_H

#include "files/holes.h"
#include "files/io.h"
#include "files/path.h"
#include "files/sectors.h"
#include "options/settings.h"

/* One source is read at a time: all share one buffer. Failures are reported where they occur. */
struct source {
    struct place place;
    int fd;
    bool follows_links;
    struct stat status; /* As it was when opened. */
    uint64_t size;      /* The bytes to come from a regular file, or ZPZ_SIZE_UNKNOWN. */

    /* Bytes that have been read and not yet used. */
    const uint8_t *data;
    size_t available;
    bool ended; /* A pending signal ends the input too. */
    struct holes holes;

    bool tolerates_read_errors; /* For --recover and --repair. They are still reported. */
    struct sectors sectors;
    bool has_warning; /* The output may not match the source, and a message has said why. */
};

bool source_open_stdin(struct source *source);

/* Opens a file of any type without waiting on it or making it the controlling terminal. */
bool source_open(struct source *source, const struct place *place, bool follow_links);

/* The same, but a failure only sets errno. */
bool source_open_quietly(struct source *source, const struct place *place, bool follow_links);

/* Reads a regular file from its start, through a descriptor that stays the caller's to close. */
bool source_borrow(struct source *source, const struct place *place, int fd);

bool source_is_stdin(const struct source *source);

/* Whether the input cannot be read again, as that of a pipe cannot. */
bool source_is_sequential(const struct source *source);

/* Why these settings may not code this type of file, or NULL. */
const char *source_reason_to_skip(const struct stat *status, const struct settings *settings);

/* Whether there is no such reason. */
bool source_acceptable(const struct source *source, const struct settings *settings);

/* Reads the first bytes: enough for zpz_detect(), unless the input is shorter or must not wait. */
bool source_peek(struct source *source, const struct settings *settings);

/* Reads on until so many bytes are available, or the input has ended. */
bool source_gather(struct source *source, size_t count);

/* Replaces the available bytes with the next ones. */
bool source_refill(struct source *source);

/* Goes back to the start of a regular file, with no bytes available. */
bool source_rewind(struct source *source);

/* Finds out whether the rest of the input, from the available bytes on, is just this data. */
bool source_compare(struct source *source, const uint8_t *data, size_t size, bool *is_equal);

static inline void source_lend(const struct source *source, zpz_stream *stream)
{
    stream->next_in = source->data;
    stream->avail_in = source->available;
}

static inline void source_take_back(struct source *source, const zpz_stream *stream)
{
    source->data = stream->next_in;
    source->available = stream->avail_in;
}

/* Whether a read would still block after this long. */
bool source_is_idle(const struct source *source, int timeout_ms);

void source_close(struct source *source);

#endif
