/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Takes the line ends out of text that is wrapped at a fixed width, as genomes and Base64 are. They
 * fall at other places in each repeat of a sequence, and so hide its matches.
 *
 * The text goes to the first byte stream. The second has pairs of numbers: a count of lines of the
 * usual width, and then a count of bytes that are left as they are, line ends included.
 */

#include "transforms/kinds.h"
#include "transforms/text.h"

#define WIDTH_LEAST       ((size_t)32)
#define LINES_SAMPLED     6
#define REGION_SIZE_LEAST (4 * KIB)

struct wrapping {
    size_t width;
    size_t end_size; /* 1 for a line feed, and 2 with a carriage return before it. */
};

static const uint8_t *line_end(struct wrapping wrapping)
{
    return (const uint8_t *)"\r\n" + 2 - wrapping.end_size;
}

static struct wrapping read_wrapping(struct cursor *parameters)
{
    uint32_t both = cursor_little_endian(parameters, 2);

    return (struct wrapping){both / 2, both % 2 + 1};
}

static bool starts_full_line(const uint8_t *next, const uint8_t *end, struct wrapping wrapping)
{
    return (size_t)(end - next) >= wrapping.width + wrapping.end_size &&
           next[wrapping.width + wrapping.end_size - 1] == '\n' &&
           next[wrapping.width] == *line_end(wrapping);
}

static bool split(struct zpz_transform_task *task)
{
    struct wrapping wrapping = read_wrapping(&task->parameters);
    const uint8_t *end = task->data + task->size;

    if (!task_is_well_formed(task, 2))
        return false;
    for (const uint8_t *next = task->data; next < end;) {
        size_t count = 0;

        for (; starts_full_line(next, end, wrapping); count++) {
            stream_write(&task->streams[0], next, wrapping.width);
            next += wrapping.width + wrapping.end_size;
        }

        const uint8_t *others = next;

        while (next < end && !starts_full_line(next, end, wrapping)) {
            next = memchr(next, '\n', (size_t)(end - next));
            next = next == NULL ? end : next + 1;
        }
        stream_write(&task->streams[0], others, (size_t)(next - others));
        stream_write_varint(&task->streams[1], count);
        stream_write_varint(&task->streams[1], (size_t)(next - others));
    }
    return true;
}

static bool join(struct zpz_transform_task *task)
{
    struct wrapping wrapping = read_wrapping(&task->parameters);

    if (!task_is_well_formed(task, 2))
        return false;

    struct zpz_byte_stream *counts = &task->streams[1];
    struct cursor cursor = {counts->data, counts->size, counts->position, false, false};
    size_t line_size = wrapping.width + wrapping.end_size;

    for (size_t at = 0; at < task->size;) {
        uint64_t count = cursor_varint(&cursor);
        uint64_t others = cursor_varint(&cursor);

        if (!cursor_is_good(&cursor) || count > (task->size - at) / line_size ||
            others > task->size - at - count * line_size)
            return false;
        for (; count > 0; count--, at += line_size) {
            if (!stream_read(&task->streams[0], task->data + at, wrapping.width))
                return false;
            memcpy(task->data + at + wrapping.width, line_end(wrapping), wrapping.end_size);
        }
        if (!stream_read(&task->streams[0], task->data + at, (size_t)others))
            return false;
        at += (size_t)others;
    }
    counts->position = (uint32_t)cursor.position;
    return true;
}

/* Recognising */

static bool has_lines(const uint8_t *probe)
{
    return is_text(probe) && memchr(probe, '\n', PROBE_SIZE) != NULL;
}

/* Short sequences have a heading and a short line for every few full ones. */
static enum line_fit fits_wrapping(const void *context, const uint8_t *line, size_t size,
                                   size_t number)
{
    size_t full_size = *(const size_t *)context;

    (void)number;
    return fit_if(size == full_size ||
                  (size > 2 && size < full_size && memchr(line, ' ', size) == NULL));
}

/* Lines of one length with gaps or commas in them are a table. */
static enum zpz_recognition recognise(const struct zpz_scan *scan, struct zpz_candidate *found)
{
    size_t start = first_line_at_probe(scan);
    size_t size = line_size_at(scan, start);

    if (size <= WIDTH_LEAST)
        return NOT_RECOGNISED;
    for (size_t i = 1; i < LINES_SAMPLED; i++)
        if (line_size_at(scan, start + i * size) != size)
            return NOT_RECOGNISED;
    for (const char *gap = " \t,;|"; *gap != 0; gap++)
        if (memchr(scan->data + start, *gap, size) != NULL)
            return NOT_RECOGNISED;

    size_t has_return = scan->data[start + size - 2] == '\r';

    *found = (struct zpz_candidate){.start = start,
                                    .end = end_of_fitting_lines(scan, start, fits_wrapping, &size),
                                    .stream_count = 2,
                                    .parameter_size = 2};
    store_le16(found->parameters, (uint16_t)(2 * (size - 1 - has_return) + has_return));
    return found->end - start >= REGION_SIZE_LEAST ? RECOGNISED : NOT_RECOGNISED;
}

const struct zpz_region_transform zpz_lines_transform = {
    .name = "lines",
    .listed_as = ZPZ_TRANSFORM_LINES,
    .first_version = 2,
    .takes_text = true,
    .first_content = CONTENT_UNWRAPPED,
    .claims = has_lines,
    .recognise = recognise,
    .split = split,
    .join = join,
};
