/* SPDX-License-Identifier: BSD-2-Clause */

/* What stands between a payload and the stream: the escaping of markers, and the CRC. */

#ifndef ZPZ_CONTAINER_FORMAT_PAYLOAD_H
#define ZPZ_CONTAINER_FORMAT_PAYLOAD_H

#include "container/format/record.h"

/* The place of the first marker that starts at or after `from`, or `size` if there is none. */
size_t zpz_find_marker(const uint8_t *data, size_t size, size_t from);

/* Replaces each marker in a payload, and notes the first in the record. */
void zpz_payload_escape(struct zpz_record *record, uint8_t *payload);

/* The start of a record's CRC, which its bytes extend. */
uint32_t zpz_payload_crc_seed(const struct zpz_record *record);

/*
 * Makes a whole record at `out` from the payload that lies at out + RECORD_HEAD_MAX, and returns
 * its size. The CRC is that of the literals, or 0 if there are none.
 */
size_t zpz_payload_seal(struct zpz_record *record, uint8_t *out, uint32_t literal_crc);

/*
 * Restores the payload of a whole record in place, and starts the CRC, which the literals must
 * extend to the record's own. Returns false if the escapes are damaged.
 */
bool zpz_payload_open(const struct zpz_record *record, uint8_t *bytes, uint32_t *crc);

static inline uint32_t record_crc(const struct zpz_record *record, const uint8_t *bytes)
{
    return load_le32(bytes + record->head_size + record->coded_size);
}

#endif
