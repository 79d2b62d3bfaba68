/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Verifies a block CRC without decoding the block. It runs over the record and then the literals,
 * so it is the record's CRC combined with the literal CRC in the head.
 */

#include "container/seek/block_check.h"

#include "container/block/block_decoder.h"
#include "container/format/payload.h"
#include "container/format/short_frame.h"

struct zpz_fault zpz_check_coded_block(const struct zpz_index_entry *entry,
                                       const zpz_source *source)
{
    uint8_t bytes[16 * KIB];
    size_t size = min_size(RECORD_HEAD_MAX, entry->coded_size);
    struct zpz_record block;

    TRY(zpz_source_read(source, bytes, size, entry->position));

    struct zpz_fault fault = zpz_parse_frame_or_head(&block, bytes, size);

    if (fault.status < 0)
        return fault;
    if (fault.status != ZPZ_OK || record_size(&block) > entry->coded_size)
        return BAD_INDEX;
    if (!record_has_literal_crc(&block))
        return fault_of(ZPZ_E_UNSUPPORTED, "only decoding can check this block");
    if (block.offset != entry->offset_in_stream)
        return BAD_INDEX;

    uint32_t crc = zpz_crc32c(record_crc_seed(zpz_cpu_features(), &block), bytes,
                              block.head_size - (block.has_prior_crc ? CRC_SIZE : 0));
    uint64_t position = entry->position + block.head_size;

    for (size_t left = block.coded_size; left > 0; left -= size, position += size) {
        size = min_size(left, sizeof bytes);
        TRY(zpz_source_read(source, bytes, size, position));
        crc = zpz_crc32c(crc, bytes, size);
    }
    TRY(zpz_source_read(source, bytes, CRC_SIZE, position));
    return zpz_crc32c_combine(crc, block.literal_crc, record_literal_count(&block)) ==
                   load_le32(bytes)
               ? NO_FAULT
               : BLOCK_CRC_MISMATCH;
}
