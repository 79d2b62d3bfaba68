/* SPDX-License-Identifier: BSD-2-Clause */

/* Going on after damage, for --recover. */

#ifndef CLI_OPERATIONS_RECOVERY_H
#define CLI_OPERATIONS_RECOVERY_H

#include "files/source.h"
#include "recovery/loss_report.h"
#include "recovery/tar_mender.h"

/* It stands between a decoder and the output. Failures are reported where they occur. */
struct recovery {
    struct loss_report losses;
    struct tar_mender mender;
    bool lacks_end;
    bool output_has_failed;

    /* With --member. */
    struct settings member_settings;
    struct member_writer members;
};

/* It must stay put, and be closed even after a failure. */
bool recovery_open(struct recovery *recovery, const struct settings *settings,
                   struct range_writer *output);

/* How much of this room the decoder's next call may fill. */
size_t recovery_output_size(const struct recovery *recovery, size_t room);

/* Takes the output of the decoder's last call. */
bool recovery_write(struct recovery *recovery, const zpz_stream *stream, const uint8_t *data,
                    size_t size);

/*
 * Resynchronises a decoder after the error that it has just returned, and writes zeros in place of
 * the lost data. Returns ZPZ_OK to go on, ZPZ_STREAM_END if nothing more can be saved, or an error
 * that is not caused by damage. ZPZ_E_IO is a failure that has already been reported.
 */
zpz_status recovery_go_on(struct recovery *recovery, zpz_stream *stream, zpz_status error,
                          struct source *source);

/* Completes the output and the report after the run's last status, and returns the final one. */
zpz_status recovery_finish(struct recovery *recovery, zpz_status status);

void recovery_close(struct recovery *recovery);

#endif
