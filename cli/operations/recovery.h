/* SPDX-License-Identifier: BSD-2-Clause */

/* Going on after damage, for --recover. */

#ifndef CLI_OPERATIONS_RECOVERY_H
#define CLI_OPERATIONS_RECOVERY_H

#include "files/range_writer.h"
#include "files/source.h"

/* Start from all zeros. Losses that touch are reported as one, so the last is held back. */
struct recovery {
    const char *msg; /* NULL while no loss is held. */
    struct range lost;
};

/*
 * Resynchronises a decoder after the error that it has just returned, and writes zeros in place of
 * the lost data. Returns ZPZ_OK to go on, ZPZ_STREAM_END if nothing more can be saved, or an error
 * that is not caused by damage. ZPZ_E_IO is a failure that has already been reported.
 */
zpz_status recovery_go_on(struct recovery *recovery, zpz_stream *stream, zpz_status error,
                          struct source *source, struct range_writer *writer);

/* Reports the loss that is held. */
void recovery_report(struct recovery *recovery, const char *shown);

#endif
