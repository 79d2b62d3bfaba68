/* SPDX-License-Identifier: BSD-2-Clause */

/* A decoder gives all blocks before the damage, so the index tells which one it has stopped at. */

#include "operations/bad_block.h"

#include <inttypes.h>

#include "operations/indexed.h"
#include "report/message.h"

/* Returns the number from 0 of the block that holds the offset, or else the count of blocks. */
static uint64_t find_block(struct indexed *file, uint64_t offset, zpz_block *block)
{
    uint64_t low = 0;
    uint64_t high = file->reader.block_count;

    while (low < high) {
        uint64_t middle = low + (high - low) / 2;

        if (!indexed_block(file, middle, block))
            break;
        if (offset < block->offset)
            high = middle;
        else if (offset - block->offset >= block->decoded_size)
            low = middle + 1;
        else
            return middle;
    }
    return file->reader.block_count;
}

static bool report_by_index(struct indexed *file, uint64_t offset)
{
    zpz_block block = {0};
    uint64_t number = find_block(file, offset, &block);

    if (number == file->reader.block_count)
        return false;
    message_error(file->shown,
                  "block %" PRIu64 " of %" PRIu64 " is bad: bytes %" PRIu64 " to %" PRIu64
                  " of the file, which hold bytes %" PRIu64 " to %" PRIu64 " of the data",
                  number + 1, file->reader.block_count, block.position,
                  block.position + block.coded_size - 1, block.offset,
                  block.offset + block.decoded_size - 1);
    return true;
}

void bad_block_report(const struct settings *settings, const struct source *source, uint64_t offset)
{
    struct indexed file;
    bool is_reported = false;

    if (indexed_has_index(settings, source) && indexed_open(&file, settings, source)) {
        is_reported = report_by_index(&file, offset);
        zpz_reader_close(&file.reader);
    }
    if (!is_reported)
        message_error(source->place.shown,
                      "the damage follows the first %" PRIu64 " bytes of the data", offset);
}
