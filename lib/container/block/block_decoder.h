/* SPDX-License-Identifier: BSD-2-Clause */

/* Turns a block's record into its parts. This runs in any thread. */

#ifndef ZPZ_CONTAINER_BLOCK_BLOCK_DECODER_H
#define ZPZ_CONTAINER_BLOCK_BLOCK_DECODER_H

#include "container/block/block.h"

#define UNDECODABLE_BLOCK  damage("a block is damaged: it cannot be decoded")
#define BLOCK_CRC_MISMATCH damage("a block is damaged: its checksum does not match")
#define DATA_CRC_MISMATCH  damage("a block is damaged: its data does not match its checksum")

/*
 * Lays out the block's parts at task.out, with its literals joined, and checks each. Outside the
 * window they are then the data, with any tar headers in their places. The payload in `bytes` is
 * left without its escapes.
 */
struct zpz_fault zpz_decode_record(const struct zpz_record *record, uint8_t *bytes,
                                   struct zpz_block_task task, bool skips_literals);

/*
 * The same as a job, whose context is the stream's zpz_chain. After a fault with the cause
 * ZPZ_CAUSE_BLOCK_PART, the job holds the parts that are not lost. Outside the window, the tar
 * table then stands in the place of lost literals.
 */
zpz_work zpz_block_decode;

#endif
