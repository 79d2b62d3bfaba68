/* SPDX-License-Identifier: BSD-2-Clause */

/* Prints messages and keeps the exit status. */

#include "report/message.h"

#include <errno.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "report/mask.h"

enum {
    STATUS_SUCCESS = 0,
    STATUS_ERROR = 1,
    STATUS_WARNING = 2
};

static int verbosity = VERBOSITY_NORMAL;
static int exit_status = STATUS_SUCCESS;

/* Guards standard error and status_width against the threads that show progress. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static int status_width;

void message_init(void)
{
    /* One write for each line keeps the messages of parallel runs apart. */
    static char buffer[BUFSIZ];

    (void)setvbuf(stderr, buffer, _IOLBF, sizeof buffer);
}

void message_change_verbosity(int step)
{
    if (verbosity + step >= VERBOSITY_SILENT && verbosity + step <= VERBOSITY_DETAILED)
        verbosity += step;
}

bool message_shows(enum verbosity level)
{
    return verbosity >= (int)level;
}

/* Spaces work on every terminal, and TERM may not be set. */
static void erase_status_line(void)
{
    if (status_width > 0)
        (void)fprintf(stderr, "\r%*s\r", status_width, "");
    status_width = 0;
}

void message_status_line(const char *text)
{
    pthread_mutex_lock(&lock);
    erase_status_line();
    status_width = (int)strlen(text);
    (void)fputs(text, stderr);
    (void)fflush(stderr);
    pthread_mutex_unlock(&lock);
}

/* Only the name may come from outside. */
static void print(enum verbosity level, const char *name, const char *cause)
{
    if (!message_shows(level))
        return;
    pthread_mutex_lock(&lock);
    erase_status_line();
    (void)fputs("zpz: ", stderr);
    mask_print(stderr, name);
    (void)fprintf(stderr, ": %s\n", cause);
    pthread_mutex_unlock(&lock);
}

void message_error(const char *name, const char *format, ...)
{
    char cause[256];
    va_list values;

    va_start(values, format);
    (void)vsnprintf(cause, sizeof cause, format, values);
    va_end(values);
    print(VERBOSITY_ERRORS, name, cause);
    exit_status = STATUS_ERROR;
}

void message_errno(const char *name, const char *action)
{
    if (action == NULL)
        message_error(name, "%s", strerror(errno));
    else
        message_error(name, "%s: %s", action, strerror(errno));
}

void message_warning(const char *name, const char *format, ...)
{
    char text[256];
    va_list values;

    va_start(values, format);
    (void)vsnprintf(text, sizeof text, format, values);
    va_end(values);
    print(VERBOSITY_NORMAL, name, text);
    if (exit_status == STATUS_SUCCESS)
        exit_status = STATUS_WARNING;
}

void message_skip(const char *name, const char *cause)
{
    message_warning(name, "%s; skipped", cause);
}

void message_answer(const char *name, const char *text)
{
    print(VERBOSITY_ERRORS, name, text);
}

void message_notice(const char *name, const char *format, ...)
{
    char text[256];
    va_list values;

    va_start(values, format);
    (void)vsnprintf(text, sizeof text, format, values);
    va_end(values);
    print(VERBOSITY_NORMAL, name, text);
}

int message_finish(void)
{
    bool failed_earlier = ferror(stdout) != 0;

    if (fclose(stdout) != 0)
        message_errno(STDOUT_NAME, "cannot write");
    else if (failed_earlier)
        message_error(STDOUT_NAME, "cannot write");
    return exit_status;
}
