/* SPDX-License-Identifier: BSD-2-Clause */

/* Writes and parses the heads of records, as docs/spec/container.md lays them out. */

#ifndef ZPZ_CONTAINER_FORMAT_RECORD_HEAD_H
#define ZPZ_CONTAINER_FORMAT_RECORD_HEAD_H

#include "container/format/record.h"

/* The least size from this one up that a head can state for a window. */
uint64_t zpz_record_round_window(uint64_t size);

/* Whether these bytes, however few, agree with the start of a stream header. */
bool zpz_record_may_be_header(const uint8_t *data, size_t size);

/* The next two are for every record but a short frame. */

/* Writes at most RECORD_HEAD_MAX bytes, and sets head_size. */
void zpz_record_write_head(struct zpz_record *record, uint8_t *out);

/*
 * Parses a head, and holds each field to its range. The status is ZPZ_NEED_INPUT if more bytes
 * are needed, which it never is for RECORD_HEAD_MAX of them.
 */
struct zpz_fault zpz_record_parse_head(struct zpz_record *record, const uint8_t *data, size_t size);

#endif
