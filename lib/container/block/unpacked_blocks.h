/* SPDX-License-Identifier: BSD-2-Clause */

/* The blocks of a job that holds deflate streams. */

#ifndef ZPZ_CONTAINER_BLOCK_UNPACKED_BLOCKS_H
#define ZPZ_CONTAINER_BLOCK_UNPACKED_BLOCKS_H

#include "container/block/block_writer.h"

/* Writes blocks up to the end of the job's last deflate stream, and moves the task past them. */
void zpz_encode_deflate_streams(const struct zpz_block_job *job, struct zpz_stream_list *list,
                                struct zpz_record *record, struct zpz_block_task *task,
                                struct zpz_block_writer *writer);

#endif
