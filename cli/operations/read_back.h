/* SPDX-License-Identifier: BSD-2-Clause */

/* Verifying a compressed file before it replaces its source. */

#ifndef CLI_OPERATIONS_READ_BACK_H
#define CLI_OPERATIONS_READ_BACK_H

#include "files/target.h"
#include "operations/coder.h"

/*
 * Whether the target, which is written and not yet committed, decodes to what the encoder read
 * from the source. Failures are reported.
 */
bool read_back_matches(const struct settings *settings, const struct source *source,
                       const struct target *target, const struct coder_result *encoded);

#endif
