/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Reads and keeps one block's tar table at a time. If the table cannot be had, for any reason, the
 * lookup gives nothing. The caller then decodes the block, which succeeds or reports the cause.
 */

#include "container/seek/tar_lookup.h"

#include "support/system/cpu.h"

#include "container/format/record_head.h"

static void release_table(struct zpz_tar_lookup *lookup, struct decoder *decoder)
{
    if (decoder->options.memory_limit != ZPZ_NO_LIMIT)
        decoder->options.memory_limit += lookup->table.capacity;
    zpz_buffer_release(&lookup->table, decoder->allocator);
}

static uint64_t spare_memory(const struct decoder *decoder)
{
    const struct zpz_pipeline *pipeline = &decoder->pipeline;
    uint64_t held =
        SUMMARY_MEMORY + decoder->chain.model.capacity + decoder->chain.dictionary.capacity +
        decoder->window.promised +
        zpz_pipeline_memory(pipeline->thread_count, pipeline->job_struct_size, pipeline->ceiling);

    return decoder->options.memory_limit - min_u64(held, decoder->options.memory_limit);
}

/* An escape can be undone only from the start of the payload. */
static bool read_head(const zpz_source *source, const struct zpz_index_entry *entry,
                      struct zpz_record *head)
{
    uint8_t bytes[RECORD_HEAD_MAX];
    size_t size = min_size(sizeof bytes, entry->coded_size);

    return entry->version > 1 &&
           zpz_source_read(source, bytes, size, entry->position).status == ZPZ_OK &&
           zpz_record_parse_head(head, bytes, size).status == ZPZ_OK && head->tar_table_size > 0 &&
           !head->escaped && head->offset == entry->offset_in_stream &&
           record_size(head) <= entry->coded_size;
}

/* `section` has a method's slack. */
static void decode_table(struct zpz_tar_lookup *lookup, struct zpz_seek_decoder *seeker,
                         const struct zpz_record *head, uint8_t *section, uint8_t *scratch)
{
    struct zpz_block_task task = {.cpu_features = zpz_cpu_features()};
    struct zpz_tar_table table;
    uint64_t position =
        lookup->block->position + record_size(head) - CRC_SIZE - head->tar_section_size;

    task.in = section;
    task.scratch = scratch;
    if (zpz_source_read(&seeker->source, section, head->tar_section_size, position).status ==
            ZPZ_OK &&
        zpz_read_tar_section(head, task, &table).status == ZPZ_OK) {
        memcpy(lookup->table.data, table.data, table.size);
        lookup->table.size = table.size;
    }
}

static void load_table(struct zpz_tar_lookup *lookup, struct zpz_seek_decoder *seeker)
{
    struct decoder *decoder = &seeker->decoder;
    struct zpz_record head;

    release_table(lookup, decoder);
    if (!read_head(&seeker->source, lookup->block, &head))
        return;

    size_t table_size = head.tar_table_size;
    size_t section_size = head.tar_section_size + BLOCK_SLACK;
    size_t scratch_size = zpz_tar_section_scratch(ZPZ_DECODE, table_size);

    if ((uint64_t)table_size + section_size + scratch_size > spare_memory(decoder) ||
        !zpz_buffer_reserve(&lookup->table, decoder->allocator, table_size, table_size))
        return;
    if (decoder->options.memory_limit != ZPZ_NO_LIMIT)
        decoder->options.memory_limit -= lookup->table.capacity;

    uint8_t *section = zpz_allocate(decoder->allocator, section_size);
    uint8_t *scratch = zpz_allocate(decoder->allocator, scratch_size);

    if (section != NULL && scratch != NULL)
        decode_table(lookup, seeker, &head, section, scratch);
    lookup->block_size = head.decoded_size;
    zpz_release(decoder->allocator, scratch, scratch_size);
    zpz_release(decoder->allocator, section, section_size);
}

/* Returns whether the entry at hand then holds this offset of the stream. */
static bool find_entry(struct zpz_tar_lookup *lookup, uint64_t offset)
{
    struct zpz_tar_table table = {lookup->table.data, lookup->table.size};

    return zpz_tar_walk_to(table, &lookup->walk, offset) && lookup->walk.entry.offset <= offset;
}

size_t zpz_tar_look_up(struct zpz_tar_lookup *lookup, struct zpz_seek_decoder *seeker,
                       uint64_t offset, uint8_t *buffer, size_t size)
{
    const struct zpz_index_entry *block = zpz_file_index_find(&seeker->index, offset);
    uint64_t start = block->offset_in_stream + (offset - block->offset);
    size_t done = 0;

    if (block != lookup->block && !lookup->is_ended) {
        lookup->block = block;
        lookup->walk = (struct zpz_tar_walk){0};
        load_table(lookup, seeker);
    }
    if (lookup->table.size == 0 || offset - block->offset >= lookup->block_size)
        return 0;
    size = min_size(size, lookup->block_size - (size_t)(offset - block->offset));
    while (done < size && find_entry(lookup, start + done)) {
        size_t skipped = (size_t)(start + done - lookup->walk.entry.offset);
        size_t count = min_size(size - done, SECTOR_SIZE - skipped);

        memcpy(buffer + done, lookup->walk.entry.sector + skipped, count);
        done += count;
    }
    return done;
}

bool zpz_tar_lookup_end(struct zpz_tar_lookup *lookup, struct zpz_seek_decoder *seeker)
{
    if (lookup->table.capacity == 0)
        return false;
    release_table(lookup, &seeker->decoder);
    lookup->is_ended = true;
    return true;
}
