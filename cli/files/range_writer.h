/* SPDX-License-Identifier: BSD-2-Clause */

/* Writes output to a sink, clipped to --range and to --max-output. */

#ifndef CLI_FILES_RANGE_WRITER_H
#define CLI_FILES_RANGE_WRITER_H

#include "files/sink.h"
#include "options/settings.h"

/* Failures are reported where they occur. */
struct range_writer {
    struct sink *sink;
    const char *shown; /* The input's name. */
    struct range range;
    uint64_t room;   /* What is left of the output limit. */
    uint64_t offset; /* Of the next byte, among all the data. */
};

struct range_writer range_writer_open(const struct settings *settings, const char *shown,
                                      struct sink *sink);

bool range_writer_write(struct range_writer *writer, const uint8_t *data, size_t size);
bool range_writer_write_zeros(struct range_writer *writer, uint64_t count);

static inline bool range_writer_is_done(const struct range_writer *writer)
{
    return writer->offset >= writer->range.end;
}

#endif
