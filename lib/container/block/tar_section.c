/* SPDX-License-Identifier: BSD-2-Clause */

/* A section is a method's id, that method's payload for the table, and the table's CRC. */

#include "container/block/tar_section.h"

#include "container/format/methods.h"
#include "support/crc32c.h"
#include "support/system/poison.h"

#define DAMAGED damage("a block is damaged: its tar headers cannot be decoded")
#define TOO_NEW fault_of(ZPZ_E_UNSUPPORTED, "unknown coding of tar headers: a newer zpz is needed")

/* Listing must be quick, so the models that decode slowly are left out. */
static const uint8_t section_methods[] = {ZPZ_METHOD_STORED, ZPZ_METHOD_BWT, ZPZ_METHOD_LZ77,
                                          ZPZ_METHOD_LZ77_ZP};

/* The scratch space is the table, a method's slack, a guard, and then the method's own space. */
static size_t method_scratch_place(size_t table_size)
{
    return table_size + BLOCK_SLACK + GUARD_SIZE;
}

/* Returns the method's space. */
static uint8_t *guard_table(uint8_t *table, size_t size)
{
    poison(table + method_scratch_place(size) - GUARD_SIZE, GUARD_SIZE);
    return table + method_scratch_place(size);
}

static void unguard_table(const uint8_t *table, size_t size)
{
    unpoison(table, method_scratch_place(size));
}

size_t zpz_tar_section_scratch(zpz_direction direction, size_t table_size)
{
    size_t largest = 0;

    for (size_t i = 0; i < sizeof section_methods; i++)
        largest = max_size(largest, zpz_method_scratch(direction, section_methods[i], table_size));
    return method_scratch_place(table_size) + largest;
}

bool zpz_write_tar_section(struct zpz_record *block, struct zpz_tar_table table,
                           const struct zpz_level *level, struct zpz_block_task task)
{
    uint8_t *section = task.out + block->coded_size;
    uint8_t *own_table = task.scratch;
    size_t size = zpz_tar_table_within(table, block->offset, block->decoded_size, own_table);

    if (size == 0 || size == TAR_MALFORMED)
        return size == 0;

    unsigned id = zpz_level_method(level, size);

    id = id == ZPZ_METHOD_REGIONS ? ZPZ_METHOD_BWT : id;
    task = (struct zpz_block_task){.in = own_table,
                                   .in_size = size,
                                   .out = section + 1,
                                   .out_size = size,
                                   .scratch = guard_table(own_table, size),
                                   .scratch_size = zpz_method_scratch(ZPZ_ENCODE, id, size),
                                   .settings = task.settings,
                                   .cpu_features = task.cpu_features};

    size_t coded_size = zpz_method_of(id)->encode(&task);

    unguard_table(own_table, size);
    if (coded_size == 0 || coded_size >= size) {
        memcpy(task.out, own_table, size);
        coded_size = size;
        id = ZPZ_METHOD_STORED;
    }
    section[0] = (uint8_t)id;
    store_le32(task.out + coded_size, zpz_crc32c(0, own_table, size));
    block->tar_table_size = size;
    block->tar_section_size = coded_size + TAR_SECTION_FRAMING;
    block->coded_size += block->tar_section_size;
    return true;
}

struct zpz_fault zpz_read_tar_section(const struct zpz_record *block, struct zpz_block_task task,
                                      struct zpz_tar_table *table)
{
    unsigned id = *task.in++;

    task.in_size = block->tar_section_size - TAR_SECTION_FRAMING;
    task.out = task.scratch;
    task.out_size = block->tar_table_size;
    *table = (struct zpz_tar_table){task.out, task.out_size};
    task.copies = (struct zpz_copies){0};

    const struct zpz_block_method *method = zpz_method_of(id);
    uint32_t crc = load_le32(task.in + task.in_size);

    if (memchr(section_methods, (int)id, sizeof section_methods) == NULL)
        return TOO_NEW;
    if ((id == ZPZ_METHOD_STORED) != (task.in_size == task.out_size))
        return DAMAGED;
    task.scratch = guard_table(task.out, task.out_size);

    bool is_decoded = decode_payload(method, &task);

    unguard_table(task.out, task.out_size);
    if (!is_decoded)
        return method->is_too_new != NULL && method->is_too_new(&task) ? TOO_NEW : DAMAGED;
    if (zpz_crc32c(0, task.out, task.out_size) != crc ||
        !zpz_tar_table_fits(*table, block->offset, block->decoded_size))
        return DAMAGED;
    return NO_FAULT;
}
