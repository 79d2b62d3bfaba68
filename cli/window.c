/* SPDX-License-Identifier: BSD-2-Clause */

/* Cuts output to a range and to the output limit. */

#include "window.h"

#include "message.h"

struct window window_open(const struct settings *settings, const char *shown, struct sink *sink)
{
    return (struct window){sink, shown, settings->range, settings->options.output_limit, 0};
}

/* How many of the next bytes lie before this offset. */
static uint64_t count_before(const struct window *window, uint64_t offset, uint64_t most)
{
    uint64_t count = offset > window->offset ? offset - window->offset : 0;

    return count < most ? count : most;
}

/* NULL stands for zeros. */
static bool pass(struct window *window, const uint8_t *data, uint64_t size)
{
    uint64_t skipped = count_before(window, window->range.start, size);
    uint64_t wanted = count_before(window, window->range.end, size) - skipped;
    uint64_t allowed = wanted < window->room ? wanted : window->room;

    if (data == NULL ? !sink_write_zeros(window->sink, allowed)
                     : !sink_write(window->sink, data + skipped, (size_t)allowed))
        return false;
    window->offset += size;
    window->room -= allowed;
    if (allowed < wanted)
        message_error(window->shown, "the output limit was reached");
    return allowed == wanted;
}

bool window_write(struct window *window, const uint8_t *data, size_t size)
{
    return pass(window, data, size);
}

bool window_write_zeros(struct window *window, uint64_t count)
{
    return pass(window, NULL, count);
}
