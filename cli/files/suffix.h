/* SPDX-License-Identifier: BSD-2-Clause */

/* The names of compressed and restored files. */

#ifndef CLI_FILES_SUFFIX_H
#define CLI_FILES_SUFFIX_H

#include "options/settings.h"

/* The format that a name stands for, or ZPZ_FORMAT_UNKNOWN. */
zpz_format suffix_format(const struct settings *settings, const char *path);

/* Whether --exclude-compressed leaves out a file of this name. */
bool suffix_is_excluded(const struct settings *settings, const char *path);

/* Whether a run in this mode has any business with a file of this name. */
bool suffix_suits(const struct settings *settings, enum mode mode, const char *path);

/* The output's path, in new memory. NULL, after a message, if there is to be no output. */
char *suffix_target_path(const struct settings *settings, enum mode mode, const char *path);

/* The same without the message. */
char *suffix_target_path_quietly(const struct settings *settings, enum mode mode, const char *path);

#endif
