/* SPDX-License-Identifier: BSD-2-Clause */

/* Saying where a stream is damaged, for -tv. */

#ifndef CLI_OPERATIONS_BAD_BLOCK_H
#define CLI_OPERATIONS_BAD_BLOCK_H

#include "files/source.h"

/* After a decoder has given this much of the data, and has then found damage. */
void bad_block_report(const struct settings *settings, const struct source *source,
                      uint64_t offset);

#endif
