/* SPDX-License-Identifier: BSD-2-Clause */

/* Printing text that came from outside. */

#ifndef CLI_REPORT_MASK_H
#define CLI_REPORT_MASK_H

#include <stdio.h>

/* Prints text with '?' for each byte of a control character or of invalid UTF-8. */
void mask_print(FILE *file, const char *text);

/* The same, in the text itself. */
void mask_in_place(char *text);

#endif
