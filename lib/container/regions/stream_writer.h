/* SPDX-License-Identifier: BSD-2-Clause */

/* Codes the streams of a block, each as one or more pieces with a method of their own. */

#ifndef ZPZ_CONTAINER_REGIONS_STREAM_WRITER_H
#define ZPZ_CONTAINER_REGIONS_STREAM_WRITER_H

#include "container/regions/method_choice.h"
#include "transforms/transform.h"

struct zpz_stream_hint {
    uint8_t content;
    uint8_t separator; /* Of a column. */
};

struct zpz_stream_writer {
    /* The next piece goes to task.out, which has room for as many bytes as the streams have. */
    struct zpz_block_task task;
    bool is_trial;

    struct zpz_byte_stream directory; /* Its position runs on past its size. */
    unsigned piece_count;
    unsigned last_method;
    unsigned transforms; /* Those that the pieces' methods have used. */
};

/* The data is changed meanwhile, and has a method's slack. */
void zpz_write_stream(struct zpz_stream_writer *writer, uint8_t *data, size_t size,
                      struct zpz_stream_hint hint);

#endif
