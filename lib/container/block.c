/* SPDX-License-Identifier: BSD-2-Clause */

/* Runs a block's method, falls back on storing, and checks what was decoded. */

#include "container/block.h"

#include "container/methods.h"
#include "container/payload.h"
#include "container/short_frame.h"
#include "support/crc32c.h"
#include "transforms/text.h"

/* More than a second block can cost: its framing, an index, and the loss of the short frame. */
#define SPLIT_COST ((size_t)128)

/* Scanned and drawn pages shrink by more than this. */
#define DOUBTFUL_RASTER_RATIO 6

_Static_assert(SHORT_FRAME_SIZE_MAX < PIECE_SIZE_MIN, "no method splits a short frame");

struct zpz_demand zpz_block_demand(zpz_direction direction, unsigned method, size_t decoded_size)
{
    return (struct zpz_demand){block_buffer_size(decoded_size),
                               zpz_method_scratch(direction, method, decoded_size)};
}

/* Whether the level chooses the method for data that is no raster. */
static bool is_left_to_level(unsigned asked)
{
    return asked == ZPZ_METHOD_AUTO || zpz_method_of(asked)->takes_rasters;
}

struct zpz_demand zpz_level_demand(zpz_direction direction, const struct zpz_level *level,
                                   unsigned method, size_t size)
{
    if (!is_left_to_level(method))
        return zpz_block_demand(direction, method, size);

    struct zpz_demand demand = zpz_block_demand(direction, ZPZ_METHOD_BILEVEL, size);

    for (const struct zpz_method_choice *choice = level->methods;; choice++) {
        demand.scratch =
            max_size(demand.scratch, zpz_method_scratch(direction, choice->method,
                                                        min_size(size, choice->size_max)));
        if (size <= choice->size_max)
            return demand;
    }
}

struct zpz_demand zpz_with_tar_table(struct zpz_demand demand, size_t job_size, size_t table_size)
{
    size_t room = tar_room(table_size, job_size);

    return (struct zpz_demand){
        max_size(demand.buffer, block_buffer_size(deduplicated_size_max(job_size))) + room,
        max_size(demand.scratch, zpz_tar_section_scratch(ZPZ_ENCODE, room))};
}

static struct zpz_block_task task_for(const struct zpz_record *record, struct zpz_chain *chain,
                                      const struct zpz_workspace *workspace)
{
    return (struct zpz_block_task){.out_size = record_literal_count(record),
                                   .scratch = workspace->scratch.data,
                                   .is_version_1 = record->version == 1,
                                   .team = workspace->team,
                                   .model = record_is_in_chain(record) ? chain->model.data : NULL,
                                   .cpu_features = zpz_cpu_features()};
}

/* Decoding */

/* Version 1 is closed, so what is unknown there is damage. */
static bool is_too_new(const struct zpz_record *record, const struct zpz_block_task *task)
{
    const struct zpz_block_method *method = zpz_method_of(record->method);

    return record->version > 1 && method->is_too_new != NULL && method->is_too_new(task);
}

static struct zpz_fault decode_literals(const struct zpz_record *record,
                                        const struct zpz_block_task *task)
{
    if (zpz_decode_payload(zpz_method_of(record->method), task))
        return NO_FAULT;
    return is_too_new(record, task)
               ? fault_of(ZPZ_E_UNSUPPORTED, "unknown model or filter: a newer zpz is needed")
               : UNDECODABLE_BLOCK;
}

/*
 * Leaves the payload in `bytes` unescaped, and a tar table at the start of the scratch space.
 * Without `out`, the literals are not decoded.
 */
static struct zpz_fault decode_record(const struct zpz_record *record, uint8_t *bytes,
                                      struct zpz_block_task task, uint8_t *out,
                                      struct zpz_copy *copies)
{
    uint32_t crc = 0;

    task.in = bytes + record->head_size;
    task.in_size = record_method_size(record);
    task.out = out;
    task.copies = (struct zpz_copies){copies, record->copy_count};
    if (!zpz_payload_open(record, bytes, &crc))
        return UNDECODABLE_BLOCK;
    TRY(zpz_read_copies(record, task.in, copies));
    if (out != NULL) {
        TRY(decode_literals(record, &task));
        if (zpz_crc32c(crc, task.out, task.out_size) != record_crc(record, bytes))
            return BLOCK_CRC_MISMATCH;
    }
    task.in += record->coded_size - record->tar_section_size;
    return record->tar_table_size > 0 ? zpz_read_tar_section(record, task) : NO_FAULT;
}

struct zpz_fault zpz_block_decode(void *context, struct zpz_job *job,
                                  struct zpz_workspace *workspace)
{
    const struct zpz_block_job *block = (struct zpz_block_job *)job;
    const struct zpz_record *record = &block->record;
    struct zpz_tar_table table = {workspace->scratch.data, record->tar_table_size};
    uint8_t *result = workspace->result.data;
    size_t size = record->decoded_size;

    if (block->is_foreign)
        return damage("a block belongs to another stream");
    TRY(decode_record(record, job->data.data, task_for(record, context, workspace),
                      block->skips_literals ? NULL : result,
                      copies_after(&workspace->result, size)));
    if (table.size > 0 && record->window == 0)
        zpz_tar_restore(table, record->offset, size, result);
    else if (table.size > 0)
        memcpy(result + tar_table_place(ZPZ_DECODE, record), table.data, table.size);
    if (record->window > 0 && (record->copy_count > 0 || table.size > 0))
        size = tar_table_place(ZPZ_DECODE, record) + table.size;
    zpz_workspace_deliver(workspace, job, size);
    return NO_FAULT;
}

/* Encoding */

/* Where a job's next block goes, and where it stands in the stream. */
struct writer {
    uint8_t *out;
    uint64_t offset;
    uint64_t fresh_offset;
    uint64_t window_position;
    struct zpz_pending_copies copies;
    struct zpz_tar_table tar_table;
    const struct zpz_level *level;
    bool may_change_method; /* Only where the level chose it. */
    bool has_failed;
};

static bool must_be_stored(const struct zpz_record *record, const uint8_t *payload)
{
    if (record->coded_size == 0 || record->coded_size >= record_literal_count(record))
        return true;
    if (record->type != RECORD_SHORT_FRAME)
        return false;

    /* A short frame's head cannot say that a coded payload is escaped, or not primed. */
    return zpz_find_marker(payload, record->coded_size, 0) < record->coded_size ||
           record->opens_chain != (record->has_dictionary && zpz_method_can_chain(record->method));
}

static void store(struct zpz_record *record, const struct zpz_block_task *task)
{
    memcpy(task->out, task->in, task->in_size);
    record->coded_size = task->in_size;
    record->raw = record_is_in_chain(record) && record->type != RECORD_SHORT_FRAME;
    if (!record->raw)
        record->method = ZPZ_METHOD_STORED;
}

/* Outside the window, where nothing copies the zeros, no block need outgrow its data. */
static void add_tar_section(const struct writer *writer, struct zpz_record *record,
                            const struct zpz_block_task *task)
{
    zpz_write_tar_section(record, writer->tar_table, writer->level, *task);
    if (record->window > 0 || record->coded_size + BLOCK_FRAMING_MAX <= record->decoded_size)
        return;
    record->tar_table_size = record->tar_section_size = 0;
    zpz_tar_restore(writer->tar_table, record->offset, task->in_size, task->in);
    store(record, task);
}

/* Completes a record whose literals are coded, and moves past it. */
static void write_record(struct writer *writer, struct zpz_record *record,
                         const struct zpz_block_task *task)
{
    writer->has_failed = writer->has_failed || !zpz_write_copies(record, task->copies, task->out);
    if (writer->has_failed)
        return;
    if (writer->tar_table.size > 0)
        add_tar_section(writer, record, task);
    record->has_prior_crc = record->version > 1 && record->type == RECORD_BLOCK &&
                            record->offset > writer->fresh_offset;
    writer->out += zpz_payload_seal(record, writer->out, task->in);
    writer->offset += record->decoded_size;
    writer->window_position += task->in_size;
    zpz_pass_copies(&writer->copies, record);
}

/* Writes the records for the next piece of the literals, and for the copies among them. */
/* NOLINTNEXTLINE(misc-no-recursion): the size halves. */
static void encode_piece(struct zpz_record record, struct zpz_block_task task,
                         struct writer *writer)
{
    const struct zpz_block_method *method = zpz_method_of(record.method);

    record.offset = writer->offset;
    record.window_position = writer->window_position;
    task.copies = zpz_slice_copies(&writer->copies, task.in_size, &record);
    task.out = writer->out + RECORD_HEAD_MAX;
    task.out_size = task.in_size;
    task.method = writer->may_change_method ? &record.method : NULL;
    record.coded_size = method->encode != NULL && task.in_size > 0 ? method->encode(&task) : 0;
    if (record.coded_size == NEEDS_HALVING) {
        task.in_size /= 2;
        encode_piece(record, task, writer);
        task.in += task.in_size;
        task.in_size = task.out_size - task.in_size;
        encode_piece(record, task, writer);
        return;
    }
    if (must_be_stored(&record, task.out))
        store(&record, &task);
    write_record(writer, &record, &task);
}

/* The same for data that the method may split. */
static void encode_pieces(struct zpz_record record, struct zpz_block_task task,
                          struct writer *writer)
{
    const struct zpz_block_method *method = zpz_method_of(record.method);
    size_t ends[PIECES_MAX];

    if (method->split == NULL || task.in_size == 0) {
        encode_piece(record, task, writer);
        return;
    }

    size_t count = method->split(task.in, task.in_size, task.scratch, ends);

    for (size_t i = 0, start = 0; i < count; start = ends[i++]) {
        task.in_size = ends[i] - start;
        encode_piece(record, task, writer);
        task.in += task.in_size;
    }
}

/* The method for data that is no raster. */
static unsigned plain_method(const struct zpz_block_job *block, size_t size)
{
    unsigned asked = block->record.method;

    return is_left_to_level(asked) ? zpz_level_method(block->level, size) : asked;
}

static size_t raster_size_of(const struct zpz_block_job *block)
{
    return is_left_to_level(block->record.method) ? block->raster_size : 0;
}

struct zpz_demand zpz_block_job_demand(const struct zpz_block_job *block)
{
    struct zpz_record record = block->record;

    if (raster_size_of(block) > 0)
        return zpz_level_demand(ZPZ_ENCODE, block->level, record.method, record.decoded_size);
    record.method = plain_method(block, record_literal_count(&record));

    struct zpz_demand demand = record_demand(ZPZ_ENCODE, &record);

    return record.tar_table_size == 0
               ? demand
               : zpz_with_tar_table(demand, record.decoded_size, record.tar_table_size);
}

/* Other data can start as an image does. If it may have, both ways are tried, over each other. */
static bool is_better_as_bytes(const struct zpz_level *level, struct zpz_record record,
                               struct zpz_block_task task, const struct writer *writer, size_t size)
{
    struct writer as_bytes = *writer;
    struct writer as_raster = *writer;
    struct zpz_record plain = record;

    if (size <= task.in_size / DOUBTFUL_RASTER_RATIO &&
        (task.in_size < 2 * PROBE_SIZE || !is_text(task.in + task.in_size / 2)))
        return false;
    plain.method = zpz_level_method(level, task.in_size);
    encode_pieces(plain, task, &as_bytes);
    if ((size_t)(as_bytes.out - writer->out) < size)
        return true;
    encode_piece(record, task, &as_raster);
    return false;
}

/*
 * Writes the records for the raster that starts a job. From version 2 on, it writes nothing and
 * returns false if they do not pay, so that noise grows by no more than one block's framing.
 */
static bool encode_raster(const struct zpz_block_job *block, struct zpz_block_task task,
                          struct writer *writer)
{
    struct zpz_record record = block->record;
    struct writer trial = *writer;
    bool has_tail = task.in_size < record.decoded_size;
    struct zpz_record first;

    if (record.method == ZPZ_METHOD_AUTO)
        record.method = ZPZ_METHOD_BILEVEL;
    if (has_tail)
        record.type = RECORD_BLOCK;
    encode_piece(record, task, &trial);

    size_t size = (size_t)(trial.out - writer->out);

    zpz_parse_frame_or_head(&first, writer->out, size);

    bool pays = has_tail ? size + SPLIT_COST <= task.in_size : first.method != ZPZ_METHOD_STORED;

    if (record.version > 1 &&
        (!pays || (block->record.method == ZPZ_METHOD_AUTO &&
                   is_better_as_bytes(block->level, record, task, writer, size))))
        return false;
    *writer = trial;
    return true;
}

/* Decodes a job's records into the buffer that held its input, and holds them to their CRCs. */
static bool records_decode(struct zpz_block_job *block, struct zpz_chain *chain,
                           const struct zpz_workspace *workspace)
{
    uint8_t *end = block->job.data.data + block->job.data.size;
    uint64_t offset = block->record.offset;
    struct zpz_copy *copies = zpz_pending_copies(&block->record, &workspace->result).items;
    struct zpz_record record;

    for (uint8_t *bytes = block->job.data.data; bytes < end; bytes += record_size(&record)) {
        if (zpz_parse_frame_or_head(&record, bytes, (size_t)(end - bytes)).status != ZPZ_OK)
            return false;
        if (record.type == RECORD_CHAINED_BLOCK)
            record.method = chain->method;
        record.offset = offset;
        record.version = block->record.version;
        offset += record.decoded_size;
        if (decode_record(&record, bytes, task_for(&record, chain, workspace),
                          workspace->result.data, copies)
                .status != ZPZ_OK)
            return false;
        zpz_payload_escape(&record, bytes + record.head_size);
    }
    return offset == block->record.offset + block->record.decoded_size;
}

struct zpz_fault zpz_block_encode(void *context, struct zpz_job *job,
                                  struct zpz_workspace *workspace)
{
    struct zpz_chain *chains = context;
    struct zpz_block_job *block = (struct zpz_block_job *)job;
    struct zpz_record record = block->record;
    size_t raster_size = raster_size_of(block);
    struct zpz_block_task task = task_for(&record, &chains[CHAIN_ENCODING], workspace);
    struct writer writer = {.out = workspace->result.data,
                            .offset = record.offset,
                            .fresh_offset = block->fresh_offset,
                            .window_position = record.window_position,
                            .copies = zpz_pending_copies(&record, &job->data),
                            .tar_table = tar_table_of(ZPZ_ENCODE, block),
                            .level = block->level,
                            .may_change_method = is_left_to_level(record.method)};

    record.tar_table_size = 0;
    task.settings = block->level->settings;
    task.settings.transforms = block->transforms;
    task.raster = block->raster;
    task.scratch_size = job->demand.scratch;
    task.in = job->data.data;
    task.in_size = raster_size;
    if (raster_size > 0 && encode_raster(block, task, &writer))
        record.type = RECORD_BLOCK;
    else
        raster_size = 0;
    task.in += raster_size;
    task.in_size = record_literal_count(&record) - raster_size;
    record.method = plain_method(block, task.in_size);
    if (raster_size < record.decoded_size)
        encode_pieces(record, task, &writer);
    if (writer.has_failed)
        return damage("a block's copies cannot be coded");
    zpz_workspace_deliver(workspace, job, (size_t)(writer.out - workspace->result.data));
    if (block->verify && !records_decode(block, &chains[CHAIN_VERIFYING], workspace))
        return damage("verification failed: a block does not decode to its input");
    return NO_FAULT;
}
