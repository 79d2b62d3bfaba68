/* SPDX-License-Identifier: BSD-2-Clause */

/* The one place that decides whether a source goes. */

#ifndef CLI_REMOVAL_H
#define CLI_REMOVAL_H

#include "source.h"

/*
 * For a file whose output is complete: removes it if that output accounts for all of it, and
 * otherwise says why it stays.
 */
void removal_settle(const struct settings *settings, enum mode mode, struct source *source);

#endif
