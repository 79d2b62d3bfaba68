/* SPDX-License-Identifier: BSD-2-Clause */

/* The values of options. A bad one ends the program with a message. */

#ifndef CLI_OPTIONS_PARSE_H
#define CLI_OPTIONS_PARSE_H

#include "options/settings.h"

_Noreturn void parse_reject(const char *word, const char *cause);
uint64_t parse_size(const char *text);
int parse_in_range(const char *text, unsigned least, unsigned most, const char *complaint);
void parse_option(zpz_options *options, const char *name, const char *text);
zpz_transforms_mode parse_transforms(const char *text);
zpz_format parse_format(const char *name);
zpz_method parse_method(const char *name);
const char *parse_suffix(const char *suffix);
struct range parse_range(const char *text);
void parse_split(const char *text, uint32_t *share, uint32_t *share_count);

#endif
