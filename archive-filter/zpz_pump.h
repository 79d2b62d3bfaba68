/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Moves data between libarchive and a zpz_stream. The registered filter and the adapter share it.
 */

#ifndef ARCHIVE_FILTER_ZPZ_PUMP_H
#define ARCHIVE_FILTER_ZPZ_PUMP_H

#include "zpz_archive_end.h"

#define PUMP_BUFFER_SIZE ((size_t)256 * 1024)

/* The coded side. Both give -1 for a failure, after setting libarchive's error. */
typedef la_ssize_t zpz_pump_source(void *context, const void **data);
typedef int zpz_pump_sink(void *context, const void *data, size_t size);

/* Start from all zeros, apart from the first fields. */
struct zpz_pump {
    struct archive *archive;
    zpz_options options;
    zpz_pump_source *source;
    zpz_pump_sink *sink;
    void *context;
    int source_fd; /* What the source reads, or -1 if that is not known. */

    zpz_stream stream;
    zpz_status status;
    int status_errno; /* An error is reported only after the output that came with it. */
    size_t last_span_size;
    size_t withheld; /* Of that span, after what the stream has been given. */
    bool input_ended;
    uint64_t read_ahead_end;    /* Past this much input, no block is decoded ahead of the caller. */
    uint64_t read_ahead_output; /* What had been delivered when it was set. */
    uint64_t padding_start;

    /* A failure is kept, since libarchive overwrites and clears its errors. */
    bool failed;
    int error_number;
    char error[256];

    uint8_t buffer[PUMP_BUFFER_SIZE];
};

/* The given options, or else the defaults of both routes. */
zpz_options zpz_pump_options(const zpz_options *given);

/* The errno for an error that has just occurred. */
int zpz_pump_error_number(zpz_status error);

/* What stands before the library's message. */
static inline const char *zpz_pump_prefix(bool may_be_mended)
{
    return may_be_mended ? "zpz ('zpz --repair' may help): " : "zpz: ";
}

/* These four do not call libarchive. */

/* Frees the stream and its temporary file. */
void zpz_pump_end(struct zpz_pump *pump);

/* Fills the buffer once, and returns how far. A mode of 0 is no flush. */
size_t zpz_pump_step(struct zpz_pump *pump, int mode);

/* Whether an encoder has had enough input to give a block to another thread. */
bool zpz_pump_may_hold_blocks(const struct zpz_pump *pump);

/* Makes the next call fail. */
void zpz_pump_keep_failure(struct zpz_pump *pump, int error_number, const char *prefix,
                           const char *cause);

/* Unless said otherwise, these return ARCHIVE_OK or ARCHIVE_FATAL. */
int zpz_pump_start(struct zpz_pump *pump, zpz_direction direction);
int zpz_pump_write(struct zpz_pump *pump, const void *data, size_t size);
int zpz_pump_flush(struct zpz_pump *pump, zpz_flush_mode mode);

/* As a read callback: the size of the next data, 0 at the end, or ARCHIVE_FATAL. */
la_ssize_t zpz_pump_read(struct zpz_pump *pump, const void **data);

/*
 * Archive readers stop before the end record, so they would not notice a damaged or missing end.
 * This decodes on to that record: if strict, or through the padding of an archive that has been
 * read through. libarchive has consumed so much of the data.
 */
int zpz_pump_check_tail(struct zpz_pump *pump, bool is_strict, int64_t consumed);

#endif
