/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Linked into the command, this gives one stage a bug. $HARM names it: a word below, "encode:N" or
 * "decode:N" for method N, or "split:N" or "join:N" for transform N. Each bug leaves a well-formed
 * result with a wrong byte, which only a check of the data itself can see.
 */

#include <stdio.h>
#include <stdlib.h>

#include "container/format/methods.h"
#include "container/format/payload.h"
#include "dedup/search/finder.h"
#include "dedup/window/extents.h"
#include "deflate/unpacker.h"
#include "tar/extractor.h"
#include "transforms/filters.h"
#include "transforms/kinds.h"
#include "transforms/numbers.h"

/* The linker sends every use of NAME from another file to __wrap_NAME. */
#define WRAP(name) extern __typeof__(name) __real_##name, __wrap_##name

static bool is_harmed(const char *stage)
{
    const char *harmed = getenv("HARM");
    return harmed != NULL && strcmp(harmed, stage) == 0;
}

static bool is_harmed_row(const char *stage, unsigned row)
{
    char name[32];
    snprintf(name, sizeof name, "%s:%u", stage, row);
    return is_harmed(name);
}

static void flip_middle(uint8_t *data, size_t size)
{
    if (size > 0)
        data[size / 2] ^= 1;
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

/* Tar headers and deduplication */

WRAP(zpz_tar_extract);
size_t __wrap_zpz_tar_extract(struct zpz_tar_extractor *extractor, uint8_t *data, size_t size,
                              uint64_t offset, uint8_t *table, size_t size_max)
{
    size_t table_size = __real_zpz_tar_extract(extractor, data, size, offset, table, size_max);
    if (offset == 0 && table_size > 0 && is_harmed("tar-name"))
        table[4] ^= 1; /* After the kind, the changes and the first field's two counts. */
    if (table_size > 0 && is_harmed("tar-table"))
        table[0] = UINT8_MAX;
    return is_harmed("tar-lost") ? 0 : table_size;
}

WRAP(zpz_finder_run);
bool __wrap_zpz_finder_run(struct zpz_finder *finder, const struct zpz_allocator *allocator,
                           const struct zpz_prepared_job *job, struct zpz_copy *copies,
                           size_t *count)
{
    bool has_run = __real_zpz_finder_run(finder, allocator, job, copies, count);
    for (size_t i = 0; has_run && is_harmed("sources") && i < *count; i++)
        copies[i].source ^= 1;
    return has_run;
}

WRAP(zpz_join_literals);
size_t __wrap_zpz_join_literals(uint8_t *job, size_t size, struct zpz_copies copies)
{
    size_t count = __real_zpz_join_literals(job, size, copies);
    flip_middle(job, is_harmed("literals") ? count : 0);
    return count;
}

/* Transforms */

WRAP(zpz_apply_filters);
void __wrap_zpz_apply_filters(unsigned filters, uint8_t *data, size_t size, size_t position)
{
    __real_zpz_apply_filters(filters, data, size, position);
    for (unsigned filter = 1; filter <= filters; filter *= 2)
        flip_middle(data, is_harmed_row("filter", filters & filter) ? size : 0);
}

WRAP(zpz_parse_numbers);
size_t __wrap_zpz_parse_numbers(const uint8_t *text, size_t size, uint8_t separator, uint8_t *out,
                                size_t capacity, size_t *values_start)
{
    size_t parsed = __real_zpz_parse_numbers(text, size, separator, out, capacity, values_start);
    if (parsed > 0 && is_harmed("numbers"))
        out[parsed - 1] ^= 1;
    return parsed;
}

static const struct zpz_region_transform *true_transform;
static struct zpz_region_transform harmed_transform;

static bool split_wrongly(struct zpz_transform_task *task)
{
    struct zpz_byte_stream *stream = task->streams;
    uint32_t start = stream->position;
    bool is_split = true_transform->split(task);
    if (stream->data != NULL)
        flip_middle(stream->data + start, stream->position - start);
    return is_split;
}

static bool join_wrongly(struct zpz_transform_task *task)
{
    bool is_joined = true_transform->join(task);
    flip_middle(task->data, task->size);
    return is_joined;
}

extern const struct zpz_region_transform *const __real_zpz_region_transforms[REGION_KIND_COUNT];
const struct zpz_region_transform *__wrap_zpz_region_transforms[REGION_KIND_COUNT];

static void harm_transform(unsigned kind)
{
    __wrap_zpz_region_transforms[kind] = __real_zpz_region_transforms[kind];
    if (!is_harmed_row("split", kind) && !is_harmed_row("join", kind))
        return;
    true_transform = __real_zpz_region_transforms[kind];
    harmed_transform = *true_transform;
    if (is_harmed_row("split", kind))
        harmed_transform.split = split_wrongly;
    else
        harmed_transform.join = join_wrongly;
    __wrap_zpz_region_transforms[kind] = &harmed_transform;
}

/* Deflate streams */

/* This comes before the encoder's own proof that a block rebuilds. */
WRAP(zpz_deflate_expand);
void __wrap_zpz_deflate_expand(const struct block_part *part, uint8_t *out)
{
    __real_zpz_deflate_expand(part, out);
    if (part->plain_size > 0 && is_harmed("inflating"))
        out[0] ^= 1; /* A literal. The corrections could make up for a wrong byte in a match. */
}

static _Thread_local bool is_unpacking;

/* This comes after it. The byte is one of a header or a trailer, so the block still rebuilds. */
WRAP(zpz_unpack_block);
bool __wrap_zpz_unpack_block(struct zpz_unpacker *unpacker, struct unpacked_block *block,
                             const struct zpz_block_task *task)
{
    is_unpacking = true;
    bool is_unpacked = __real_zpz_unpack_block(unpacker, block, task);
    is_unpacking = false;
    if (is_unpacked && is_harmed("unpacking"))
        flip_middle(block->buffer + block->form.plain_size, block->form.other_size);
    return is_unpacked;
}

/* "proving" is the same bug as "rebuilding", but within that proof. */
WRAP(zpz_deflate_rebuild);
bool __wrap_zpz_deflate_rebuild(const struct unpacked_form *form,
                                struct zpz_deflate_workspace *workspace, uint8_t *out, size_t size)
{
    bool is_rebuilt = __real_zpz_deflate_rebuild(form, workspace, out, size);
    flip_middle(out, is_harmed(is_unpacking ? "proving" : "rebuilding") ? size : 0);
    return is_rebuilt;
}

/* Methods */

static const struct zpz_block_method *true_method;
static struct zpz_block_method harmed_method;

/* A method may change its input meanwhile. This one codes the change, and fails to undo it. */
static size_t encode_wrongly(const struct zpz_block_task *task)
{
    task->in[task->in_size / 2] = '#';
    return true_method->encode(task);
}

static bool decode_wrongly(const struct zpz_block_task *task)
{
    bool is_decoded = true_method->decode(task);
    flip_middle(task->out, task->out_size);
    return is_decoded;
}

WRAP(zpz_method_of);
const struct zpz_block_method *__wrap_zpz_method_of(unsigned id)
{
    const struct zpz_block_method *method = __real_zpz_method_of(id);
    return method != NULL && method == true_method ? &harmed_method : method;
}

static void harm_method(unsigned id)
{
    if (!is_harmed_row("encode", id) && !is_harmed_row("decode", id))
        return;
    true_method = __real_zpz_method_of(id);
    harmed_method = *true_method;
    if (is_harmed_row("encode", id))
        harmed_method.encode = encode_wrongly;
    else
        harmed_method.decode = decode_wrongly;
}

/* This stands for the method `stored` too, which has no function. */
WRAP(zpz_payload_seal);
size_t __wrap_zpz_payload_seal(struct zpz_record *record, uint8_t *out, uint32_t literal_crc)
{
    flip_middle(out + RECORD_HEAD_MAX, is_harmed("framing") ? record->coded_size : 0);
    return __real_zpz_payload_seal(record, out, literal_crc);
}

/* Assembly */

WRAP(zpz_spread_literals);
void __wrap_zpz_spread_literals(uint8_t *data, size_t size, size_t literal_count,
                                struct zpz_copies copies)
{
    flip_middle(data, is_harmed("spreading") ? literal_count : 0);
    __real_zpz_spread_literals(data, size, literal_count, copies);
}

WRAP(zpz_window_get);
bool __wrap_zpz_window_get(const struct zpz_window *window, uint64_t position, uint8_t *out,
                           size_t size)
{
    bool is_read = __real_zpz_window_get(window, position, out, size);
    flip_middle(out, is_harmed("filling") ? size : 0);
    return is_read;
}

WRAP(zpz_tar_restore);
bool __wrap_zpz_tar_restore(struct zpz_tar_table table, uint64_t offset, size_t size, uint8_t *span)
{
    return is_harmed("restoring") || __real_zpz_tar_restore(table, offset, size, span);
}

WRAP(zpz_tar_restore_from);
bool __wrap_zpz_tar_restore_from(struct zpz_tar_table table, struct zpz_tar_walk *walk,
                                 uint64_t offset, size_t size, uint8_t *span)
{
    return is_harmed("restoring") || __real_zpz_tar_restore_from(table, walk, offset, size, span);
}

/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

/* HARM=transforms and HARM=methods print each row's number and name, so that none goes untested. */
__attribute__((constructor)) static void start(void)
{
    for (unsigned id = ZPZ_METHOD_STORED; zpz_method_name((zpz_method)id) != NULL; id++) {
        harm_method(id);
        if (is_harmed("methods"))
            printf("%u:%s\n", id, zpz_method_name((zpz_method)id));
    }
    for (unsigned kind = 0; kind < REGION_KIND_COUNT; kind++) {
        harm_transform(kind);
        if (is_harmed("transforms"))
            printf("%u:%s\n", kind, __real_zpz_region_transforms[kind]->name);
    }
    if (is_harmed("methods") || is_harmed("transforms"))
        exit(EXIT_SUCCESS);
}
