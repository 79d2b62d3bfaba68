/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * What the transforms into columns share. Text is a series of cells, each with the byte that ends
 * it. The cells so far say which column the next is in, so joining needs no more than the columns,
 * and reads them with the very function that split the text.
 */

#ifndef ZPZ_TRANSFORMS_CELLS_H
#define ZPZ_TRANSFORMS_CELLS_H

#include "transforms/transform.h"

/*
 * Returns the size, from 1 to `most`, of the cell that starts at `bytes`. It was in *column, and
 * this sets the column of the next.
 */
typedef size_t cell_reader(void *state, const uint8_t *bytes, size_t most, unsigned *column);

static ALWAYS_INLINE void split_cells(struct zpz_transform_task *task, cell_reader *read,
                                      void *state)
{
    unsigned column = 0;

    for (size_t at = 0, size = 0; at < task->size; at += size) {
        struct zpz_byte_stream *stream = &task->streams[column];

        size = read(state, task->data + at, task->size - at, &column);
        stream_write(stream, task->data + at, size);
    }
}

static ALWAYS_INLINE bool join_cells(struct zpz_transform_task *task, cell_reader *read,
                                     void *state)
{
    unsigned column = 0;

    for (size_t at = 0, size = 0; at < task->size; at += size) {
        struct zpz_byte_stream *stream = &task->streams[column];

        if (stream_left(stream) == 0)
            return false;
        size = read(state, stream->data + stream->position,
                    min_size(stream_left(stream), task->size - at), &column);
        stream_read(stream, task->data + at, size);
    }
    return true;
}

#endif
