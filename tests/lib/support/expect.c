/* SPDX-License-Identifier: BSD-2-Clause */

/* Assertions for use in long loops. */

#include "expect.h"

#include <check.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

char case_note[128];

/* Reports a failure described as printf would. */
#define FAIL(file, line, ...)                                                                      \
    do {                                                                                           \
        char what[512];                                                                            \
        snprintf(what, sizeof what, __VA_ARGS__);                                                  \
        expect_failed(file, line, what);                                                           \
    } while (0)

void expect_failed(const char *file, int line, const char *what)
{
    ck_abort_msg("%s:%d: %s [%s]", file, line, what, case_note);
    abort();
}

void expect_between(const char *file, int line, const char *name, uint64_t actual, uint64_t least,
                    uint64_t most)
{
    if (actual < least || actual > most) {
        FAIL(file, line, "%s is %" PRIu64 ", wanted %s%" PRIu64, name, actual,
             least == most ? "" : "at most ", most);
    }
}

void expect_status(const char *file, int line, const char *name, zpz_status actual,
                   zpz_status wanted)
{
    if (actual != wanted) {
        FAIL(file, line, "%s is %s, wanted %s", name, zpz_status_name(actual),
             zpz_status_name(wanted));
    }
}

void expect_bytes(const char *file, int line, const char *name, struct bytes actual,
                  struct bytes wanted)
{
    size_t agreeing = bytes_common_prefix(actual, wanted);
    if (actual.size != wanted.size || agreeing != wanted.size) {
        FAIL(file, line, "%s has %zu bytes, wanted %zu; the first %zu agree", name, actual.size,
             wanted.size, agreeing);
    }
}

void expect_mention(const char *file, int line, const char *message, const char *word)
{
    if (message == NULL || strstr(message, word) == NULL)
        FAIL(file, line, "\"%s\" does not mention \"%s\"", message ? message : "(null)", word);
}
