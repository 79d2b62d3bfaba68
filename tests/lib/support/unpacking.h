/* SPDX-License-Identifier: BSD-2-Clause */

/* Runs the stage for deflate streams, within the encoder or by itself, and tells what it did. */

#ifndef TESTS_UNPACKING_H
#define TESTS_UNPACKING_H

#include <zpz.h>

#include "bytes.h"

/* The lowest level that unpacks, with blocks of 1 MiB. */
zpz_options unpacking_options(void);

struct unpacking_report {
    size_t coded_size;
    size_t block_count;   /* Of those that list the transform. */
    size_t unpacked_size; /* Their decoded bytes, without copies. */
};

/* Each unpacked block that has no copies must decode with all other blocks wiped out. */
struct unpacking_report report_unpacking(struct bytes coded, struct bytes data);

/* The same after encoding. The data comes back, and the bounds on size and memory hold. */
struct unpacking_report expect_unpacking_round_trip(const zpz_options *options, struct bytes data);

/* What a block is taken apart into, and the number of its literals. */
struct block_form {
    struct bytes plain;
    struct bytes other;
    struct bytes corrections;
    size_t size;
};

void block_form_free(struct block_form *form);

/* Returns nothing for a refusal. The result must not depend on what the memory held. */
struct bytes rebuild_form(struct block_form form);

/* The payload of the method. */
struct bytes form_payload(struct block_form form);

struct scan_report {
    size_t stream_count;
    size_t plain_size;    /* Of the listed streams. */
    size_t unpacked_size; /* Their bytes that went into fragments. */
};

/*
 * Scans jobs of this size, and unpacks them into blocks of this capacity. Each block must rebuild.
 * `last` may be NULL. Otherwise it starts as zeros, and receives the last block.
 */
struct scan_report scan_and_unpack(struct bytes data, size_t job_size, size_t capacity,
                                   struct block_form *last);

#endif
