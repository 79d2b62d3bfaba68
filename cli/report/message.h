/* SPDX-License-Identifier: BSD-2-Clause */

/* Standard error and the exit status. Messages read "zpz: NAME: cause". */

#ifndef CLI_REPORT_MESSAGE_H
#define CLI_REPORT_MESSAGE_H

#include <stdbool.h>

#if defined(__GNUC__)
#define MESSAGE_FORMAT __attribute__((format(printf, 2, 3)))
#else
#define MESSAGE_FORMAT
#endif

#define STDIN_NAME  "(stdin)"
#define STDOUT_NAME "(stdout)"

enum verbosity {
    VERBOSITY_SILENT,
    VERBOSITY_ERRORS,
    VERBOSITY_NORMAL,
    VERBOSITY_VERBOSE,
    VERBOSITY_DETAILED
};

void message_init(void);
void message_change_verbosity(int step);
bool message_shows(enum verbosity level);

/* Exit status 1. */
void message_error(const char *name, const char *format, ...) MESSAGE_FORMAT;

/* The same, with errno's text after the action that failed, or alone if that is NULL. */
void message_errno(const char *name, const char *action);

/* Exit status 2, unless there is an error too. */
void message_warning(const char *name, const char *format, ...) MESSAGE_FORMAT;
void message_skip(const char *name, const char *cause);

/* Leaves the exit status alone. */
void message_notice(const char *name, const char *format, ...) MESSAGE_FORMAT;

/* The same for what the user has asked to see, which -q does not hide. Thread-safe. */
void message_answer(const char *name, const char *text);

/* Replaces the terminal's last line, which any message erases; "" erases it too. Thread-safe. */
void message_status_line(const char *text);

/* Closes standard output, reporting any delayed write error, and returns the exit status. */
int message_finish(void);

/* What could not be done, for message_errno(). */
#define WINDOW_FILE_FAILURE "cannot keep the window in memory or in a temporary file"

#endif
