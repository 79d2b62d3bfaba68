/* SPDX-License-Identifier: BSD-2-Clause */

/* The file that --patch-from names. */

#ifndef CLI_FILES_REFERENCE_H
#define CLI_FILES_REFERENCE_H

#include "options/settings.h"

/* Exits after a message if one is named, and cannot be read. */
void reference_open(struct settings *settings);

/* If a read of the reference has failed since the last call, says so and returns true. */
bool reference_report_failure(void);

#endif
