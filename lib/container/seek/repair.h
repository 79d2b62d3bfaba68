/* SPDX-License-Identifier: BSD-2-Clause */

/* Works out how to end a file's last stream, whose writer has died. */

#ifndef ZPZ_CONTAINER_SEEK_REPAIR_H
#define ZPZ_CONTAINER_SEEK_REPAIR_H

#include "container/format/stream_summary.h"
#include "container/seek/source.h"

#define ENDING_SIZE_MAX (INDEX_RECORD_MAX + RECORD_HEAD_MAX)

/* Writes the index record that a stream still owes, if any, and its end. Returns their size. */
size_t zpz_write_ending(struct zpz_stream_summary *summary, uint8_t *out);

/* The file's first kept_size bytes, followed by the ending, are whole streams. */
struct zpz_repair {
    uint64_t kept_size;
    size_t ending_size;
    uint8_t ending[ENDING_SIZE_MAX];
};

/* The options are resolved. A whole file keeps all its bytes, and gets no ending. */
struct zpz_fault zpz_plan_repair(struct zpz_repair *repair, const zpz_source *source,
                                 const zpz_options *options, const struct zpz_allocator *allocator);

#endif
