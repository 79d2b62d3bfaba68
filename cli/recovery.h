/* SPDX-License-Identifier: BSD-2-Clause */

/* Going on after damage, for --recover. */

#ifndef CLI_RECOVERY_H
#define CLI_RECOVERY_H

#include "source.h"
#include "window.h"

/* Start from all zeros. Losses that touch are reported as one, so the last is held back. */
struct recovery {
    const char *cause; /* NULL while no loss is held. */
    struct range lost;
};

/*
 * Takes a decoder past the error that it has just given, and writes zeros for what that loses.
 * Returns ZPZ_OK to go on, ZPZ_STREAM_END if nothing more can be saved, or an error that is no
 * damage. ZPZ_E_IO is a failure already reported.
 */
zpz_status recovery_go_on(struct recovery *recovery, zpz_stream *stream, zpz_status error,
                          struct source *source, struct window *window);

/* Reports the loss that is held. */
void recovery_report(struct recovery *recovery, const char *shown);

#endif
