/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Clipping the output. Bytes outside the range are dropped. Bytes past the output limit are an
 * error.
 */

#include "files/range_writer.h"

#include "report/message.h"

struct range_writer range_writer_open(const struct settings *settings, const char *shown,
                                      struct sink *sink)
{
    return (struct range_writer){sink, shown, settings->range, settings->options.output_limit, 0};
}

/* How many of the next bytes lie before this offset. */
static uint64_t count_before(const struct range_writer *writer, uint64_t offset, uint64_t most)
{
    uint64_t count = offset > writer->offset ? offset - writer->offset : 0;

    return count < most ? count : most;
}

/* Writes zeros if data is NULL. */
static bool write_clipped(struct range_writer *writer, const uint8_t *data, uint64_t size)
{
    uint64_t skipped = count_before(writer, writer->range.start, size);
    uint64_t wanted = count_before(writer, writer->range.end, size) - skipped;
    uint64_t allowed = wanted < writer->room ? wanted : writer->room;

    if (data == NULL ? !sink_write_zeros(writer->sink, allowed)
                     : !sink_write(writer->sink, data + skipped, (size_t)allowed))
        return false;
    writer->offset += size;
    writer->room -= allowed;
    if (allowed < wanted)
        message_error(writer->shown, "the output limit was reached");
    return allowed == wanted;
}

bool range_writer_write(struct range_writer *writer, const uint8_t *data, size_t size)
{
    return write_clipped(writer, data, size);
}

bool range_writer_write_zeros(struct range_writer *writer, uint64_t count)
{
    return write_clipped(writer, NULL, count);
}
