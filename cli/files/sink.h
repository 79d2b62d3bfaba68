/* SPDX-License-Identifier: BSD-2-Clause */

/* Where coded or restored bytes go. */

#ifndef CLI_FILES_SINK_H
#define CLI_FILES_SINK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Failures are reported where they occur. Functions that take a NULL sink discard the data. */
struct sink {
    int fd;
    const char *shown;
    bool sparse;
    uint64_t position; /* In the file, counting the pending zeros. Kept only if sparse. */
    uint64_t pending_zeros;
};

/* Holes are made only if wanted, and only at the end of a regular file. */
void sink_init(struct sink *sink, int fd, const char *shown, bool want_sparse);

bool sink_write(struct sink *sink, const uint8_t *data, size_t size);

bool sink_write_zeros(struct sink *sink, uint64_t count);

/* Gives the file its full length if it ends in a hole. */
bool sink_finish(struct sink *sink);

/* Whether the sink is a pipe whose reader has gone, or goes within this time. */
bool sink_is_abandoned(const struct sink *sink, int timeout_ms);

#endif
