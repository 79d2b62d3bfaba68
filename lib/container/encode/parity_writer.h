/* SPDX-License-Identifier: BSD-2-Clause */

/* Divides the encoder's records into groups, and gives the parity records that follow each. */

#ifndef ZPZ_CONTAINER_ENCODE_PARITY_WRITER_H
#define ZPZ_CONTAINER_ENCODE_PARITY_WRITER_H

#include "container/format/parity_record.h"
#include "container/format/stream_summary.h"
#include "support/caps.h"

/* No record can stand within a chain. So a chain's records are kept to this size in all. */
#define CHAIN_SIZE_WITH_PARITY CAP(16 * MIB, 72 * KIB)

/* In the place of a record's size: only the index and the end record are still to come. */
#define NO_MORE_RECORDS UINT64_MAX

enum parity_stage {
    PARITY_OFF, /* Also after the last group. */
    PARITY_ANNOUNCING,
    PARITY_GATHERING,
    PARITY_WRITING
};

/* Start from all zeros. */
struct zpz_parity_writer {
    unsigned percent;
    enum parity_stage stage;
    struct zpz_group_coder coder;
    struct zpz_parity_group group;
    size_t next_number;
    struct zpz_buffer record;
};

/* Starts a stream, and keeps the memory. With 0 percent, the writer does nothing. */
void zpz_parity_writer_start(struct zpz_parity_writer *writer, unsigned percent);

/*
 * Unless the stage is PARITY_OFF, this is called ahead of any other record, with the most that may
 * be written before the next call that can end a group. If writer->record.size is then not 0, that
 * record has entered the summary and must be written first, after which the call is repeated. The
 * caller adds its own records to the coder.
 */
struct zpz_fault zpz_parity_writer_prepare(struct zpz_parity_writer *writer,
                                           struct zpz_stream_summary *summary, uint64_t upcoming,
                                           const struct zpz_allocator *allocator);

bool zpz_parity_writer_copy(struct zpz_parity_writer *copy, const struct zpz_parity_writer *source,
                            const struct zpz_allocator *allocator);
void zpz_parity_writer_end(struct zpz_parity_writer *writer, const struct zpz_allocator *allocator);

/* The most that a writer allocates, given a percentage above 0 and the largest record. */
uint64_t zpz_parity_writer_memory(unsigned percent, uint64_t record_size);

/* The most that parity adds to a stream of this size. */
uint64_t zpz_parity_bound(unsigned percent, uint64_t size);

#endif
