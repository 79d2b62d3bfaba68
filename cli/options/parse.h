/* SPDX-License-Identifier: BSD-2-Clause */

/* The values of options. A bad one ends the program with a message. */

#ifndef CLI_OPTIONS_PARSE_H
#define CLI_OPTIONS_PARSE_H

#include "options/settings.h"

_Noreturn void parse_reject(const char *word, const char *cause);

/* As zpz_options_set(), but it also takes the format "auto", and BZZ's block sizes. */
void parse_option(zpz_options *options, const char *name, const char *text);

/* As zpz_options_set(), for a complaint that names the command's flag. */
void parse_option_or_say(zpz_options *options, const char *name, const char *text,
                         const char *complaint);

/* A size, or as for zstd a power of two. */
void parse_window(zpz_options *options, const char *text);

/* The level for --fast, whose value may be NULL. */
int parse_fast_level(const char *text);

int parse_milliseconds(const char *text);
const char *parse_suffix(const char *suffix);
struct range parse_range(const char *text);
void parse_split(const char *text, uint32_t *share, uint32_t *share_count);

#endif
