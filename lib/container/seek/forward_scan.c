/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Walks a file forward, from one head to the next. This is for files that hold short frames, which
 * have no end record to find them by from behind.
 */

#include "container/seek/forward_scan.h"

#include "container/format/short_frame.h"

static struct zpz_fault peek(struct zpz_forward_scan *scan, const uint8_t **data, size_t *size)
{
    return zpz_source_peek(scan->source, &scan->held, scan->buffer, sizeof scan->buffer,
                           scan->position, scan->stop, data, size);
}

static struct zpz_fault skip_padding(struct zpz_forward_scan *scan)
{
    while (scan->position < scan->stop) {
        const uint8_t *data = NULL;
        size_t size = 0;

        TRY(peek(scan, &data, &size));
        for (size_t i = 0; i < size; i++, scan->position++)
            if (data[i] != 0)
                return NO_FAULT;
    }
    return STREAM_END;
}

static struct zpz_fault pass_record(struct zpz_forward_scan *scan, struct zpz_record *record,
                                    bool is_first)
{
    const uint8_t *data = NULL;
    size_t size = 0;

    TRY(peek(scan, &data, &size));

    struct zpz_fault fault = zpz_parse_frame_or_head(record, data, size);

    if (fault.status == ZPZ_E_UNSUPPORTED)
        return fault;
    if (fault.status != ZPZ_OK || record_size(record) > scan->stop - scan->position ||
        is_first != (record->type == RECORD_HEADER || record->type == RECORD_SHORT_FRAME))
        return NO_END_RECORD;
    scan->position += record_size(record);
    return NO_FAULT;
}

struct zpz_fault zpz_scan_next(struct zpz_forward_scan *scan, struct zpz_record *last)
{
    TRY(skip_padding(scan));
    scan->start = scan->position;
    TRY(pass_record(scan, last, true));
    while (last->type != RECORD_END && last->type != RECORD_SHORT_FRAME)
        TRY(pass_record(scan, last, false));
    return NO_FAULT;
}
