/* SPDX-License-Identifier: BSD-2-Clause */

/* A zpz_source over bytes in memory, whose reads can be short or fail. */

#ifndef TESTS_SOURCE_H
#define TESTS_SOURCE_H

#include <zpz/reader.h>

#include "bytes.h"

struct memory_file {
    struct bytes content;
    size_t longest_read; /* 0 for no limit. */
    uint64_t fail_at;    /* The read that fails with EIO, counted from 1; 0 for none. */

    uint64_t reads;
    uint64_t bytes_read;
};

zpz_source memory_source(struct memory_file *file);

/* The status of opening a reader on the content, which is closed again. */
zpz_status reader_verdict(struct bytes content);

/* The method that a reader lists for the first block. */
zpz_method first_method(struct bytes content);

/* A reader gives the data whole and from many places, and counts these streams and blocks. */
void expect_reader_gives(struct bytes content, struct bytes data, uint64_t stream_count,
                         uint64_t block_count);

#endif
