/* SPDX-License-Identifier: BSD-2-Clause */

/* What stands between a payload and the stream: the escaping of markers, and the CRC. */

#ifndef ZPZ_CONTAINER_FORMAT_PAYLOAD_H
#define ZPZ_CONTAINER_FORMAT_PAYLOAD_H

#include "container/format/record.h"
#include "support/crc32c.h"

/* The longest payload that is written. A link has 28 bits, and zpz 0.2 reads no longer one. */
#define PAYLOAD_SIZE_MAX ((size_t)1 << 28)

/* The place of the first marker that starts at or after `from`, or `size` if there is none. */
size_t zpz_find_marker(const uint8_t *data, size_t size, size_t from);

/* Replaces each marker in a payload, and notes the first in the record. */
void zpz_payload_escape(struct zpz_record *record, uint8_t *payload);

/* The start of a record's CRC, which its bytes extend. */
static ALWAYS_INLINE uint32_t record_crc_seed(unsigned cpu_features,
                                              const struct zpz_record *record)
{
    uint8_t offset[8];

    if (record->type == RECORD_SHORT_FRAME)
        return 0;
    store_le64(offset, record->offset);
    return crc32c_inline(cpu_features, 0, offset, sizeof offset);
}

/*
 * The CRC after the record's head and payload. The literals extend it to the record's own, whose
 * place must be readable.
 */
static ALWAYS_INLINE uint32_t crc_of_coded(unsigned cpu_features, const struct zpz_record *record,
                                           const uint8_t *bytes)
{
    uint32_t crc = record_crc_seed(cpu_features, record);
    size_t start = record->has_prior_crc ? record->head_size : 0;

    if (record->has_prior_crc)
        crc = zpz_crc32c_with(cpu_features, crc, bytes, start - CRC_SIZE);
    return crc32c_inline(cpu_features, crc, bytes + start,
                         record->head_size + record->coded_size - start);
}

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
