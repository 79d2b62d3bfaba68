/* SPDX-License-Identifier: BSD-2-Clause */
/* The cells, columns and keys of docs/spec/regions.md. */
#include "reference.h"

enum {
    NO_BYTE = -1,
    MOST_HASHES = 63
};

/* Cells */

static struct input *open_cell(struct region *region, size_t column)
{
    require(size_of(region->streams[column]) > 0, "a cell is in a column that is used up");
    return &region->streams[column];
}

/* Copies a cell's next byte and returns it, or NO_BYTE if the stream or the region ends the cell.
 */
static int copy_byte(struct region *region, struct input *stream)
{
    if (size_of(*stream) == 0 || region->filled == region->size)
        return NO_BYTE;

    const uint8_t *byte = take(stream, 1);

    add_to_region(region, byte, 1);
    return *byte;
}

/* Columns */

/* Returns whether the cell's last byte is a line feed. */
static bool copy_field(struct region *region, struct input *stream, int separator)
{
    int byte = copy_byte(region, stream);

    while (byte == ' ')
        byte = copy_byte(region, stream);
    for (bool quoted = false; byte != NO_BYTE; byte = copy_byte(region, stream)) {
        if (byte == '\n' || (byte == separator && !quoted))
            break;
        if (byte == separator)
            trace("columns, a separator in quotes");
        if (byte == '"')
            quoted = !quoted;
    }
    return byte == '\n';
}

void build_columns(struct region *region)
{
    int separator = *take(&region->parameters, 1);
    size_t lines = *take(&region->parameters, 1);

    require(lines >= 1 && region->stream_count % lines == 0, "bad number of lines in a record");
    trace_number("columns, separator", (uint64_t)separator);
    trace_number("columns, lines", lines);
    for (size_t column = 0, c = region->stream_count / lines; region->filled < region->size;) {
        if (copy_field(region, open_cell(region, column), separator))
            column = (column / c + 1) * c % region->stream_count;
        else if ((column + 1) % c != 0)
            column++;
        else
            trace("columns, one that stays");
    }
}

/* Keys */

/* Returns the cell's hash. */
static uint32_t copy_key(struct region *region, struct input *stream)
{
    uint32_t hash = 0, hash_before_quote = 0;

    for (int before = NO_BYTE, byte; (byte = copy_byte(region, stream)) != NO_BYTE; before = byte) {
        if (before == '"' && byte == ':')
            return hash_before_quote;
        if (byte == '"')
            hash_before_quote = hash;
        hash = byte == '"' ? 0 : hash * 33 + (uint32_t)byte;
    }
    return 0;
}

static void copy_value(struct region *region, struct input *stream)
{
    bool quoted = false;

    for (int byte; (byte = copy_byte(region, stream)) != NO_BYTE;) {
        if (byte == '\n' || (!quoted && (byte == ',' || byte == '{' || byte == '}')))
            return;
        if (byte == '"')
            quoted = !quoted;
        if (byte == '\\') {
            trace("keys, a backslash");
            copy_byte(region, stream);
        }
    }
}

void build_keys(struct region *region)
{
    uint32_t hashes[MOST_HASHES];
    size_t count = 0, last_column = region->stream_count - 1;

    trace("keys");
    while (region->filled < region->size) {
        uint32_t hash = copy_key(region, open_cell(region, 0));
        size_t place = 0;

        while (place < count && hashes[place] != hash)
            place++;
        if (place == count && count < last_column)
            hashes[count++] = hash;
        if (place == count)
            trace("keys, a full list");
        if (region->filled < region->size)
            copy_value(region, open_cell(region, place < count ? place + 1 : last_column));
    }
}
