/* SPDX-License-Identifier: BSD-2-Clause */

/* The head of a short frame, which holds a whole small message. */

#ifndef ZPZ_CONTAINER_FORMAT_SHORT_FRAME_H
#define ZPZ_CONTAINER_FORMAT_SHORT_FRAME_H

#include "container/format/record_head.h"

#define SHORT_FRAME_SIZE_MAX ((size_t)65536)

/* Whether the data starts with a short frame's first two bytes. */
bool zpz_is_short_frame(const uint8_t *data, size_t size);

/* As zpz_record_write_head(). Only a stored frame can be escaped. */
void zpz_short_frame_write_head(struct zpz_record *frame, uint8_t *out);

/*
 * As zpz_record_parse_head(), for a place where a short frame may stand too. Such a head has no
 * check, so a search must not use this. A size is refused as soon as its first bytes rule it out.
 */
struct zpz_fault zpz_parse_frame_or_head(struct zpz_record *record, const uint8_t *data,
                                         size_t size);

#endif
