/* SPDX-License-Identifier: BSD-2-Clause */

/* The option `verify`: decodes the records of each job, before any of them is written. */

#ifndef ZPZ_CONTAINER_ENCODE_VERIFIER_H
#define ZPZ_CONTAINER_ENCODE_VERIFIER_H

#include "container/block/block.h"

/* An encoder's chain, and with `verify` the one that a decoder would have. */
enum {
    CHAIN_ENCODING,
    CHAIN_VERIFYING,
    CHAIN_ROLES
};

/* What a job in the window needs more in its buffer, for its records' decoded parts. */
size_t zpz_verifier_room(size_t job_size, size_t copy_count, size_t tar_table_size);

/* Takes the place of zpz_block_encode(). The context is an array of the chains above. */
zpz_work zpz_encode_and_verify;

/*
 * Completes that for a job in the window, and does nothing otherwise or a second time. The calling
 * thread does it for each job in turn, with the window that a decoder would have.
 */
struct zpz_fault zpz_verify_in_window(struct zpz_window *window, const zpz_source *reference,
                                      struct zpz_block_job *block);

#endif
