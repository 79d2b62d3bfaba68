/* SPDX-License-Identifier: BSD-2-Clause */

/* The file that -D names. */

#ifndef CLI_OPTIONS_DICTIONARY_H
#define CLI_OPTIONS_DICTIONARY_H

#include "options/settings.h"

/* Reads it into the settings, or exits. */
void dictionary_load(struct settings *settings, const char *path);

#endif
