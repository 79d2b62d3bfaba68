/* SPDX-License-Identifier: BSD-2-Clause */

/* The way from a coder to a sink, which lets through only the range and the amount asked for. */

#ifndef CLI_WINDOW_H
#define CLI_WINDOW_H

#include "args.h"
#include "sink.h"

/* Failures are reported where they occur. */
struct window {
    struct sink *sink;
    const char *shown; /* The input's name. */
    struct range range;
    uint64_t room;   /* What is left of the output limit. */
    uint64_t offset; /* Of the next byte, among all the data. */
};

struct window window_open(const struct settings *settings, const char *shown, struct sink *sink);

bool window_write(struct window *window, const uint8_t *data, size_t size);
bool window_write_zeros(struct window *window, uint64_t count);

static inline bool window_is_passed(const struct window *window)
{
    return window->offset >= window->range.end;
}

#endif
