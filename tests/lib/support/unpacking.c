/* SPDX-License-Identifier: BSD-2-Clause */

/* Runs the stage for deflate streams. Its parts get heap blocks of just the promised sizes. */

#include "unpacking.h"

#include "deflate/scanner.h"
#include "deflate/unpacker.h"
#include "support/cursor.h"

#include "driver.h"
#include "expect.h"
#include "internals.h"
#include "source.h"
#include "variants.h"

zpz_options unpacking_options(void)
{
    zpz_options options = default_options();
    options.level = 7;
    options.block_size = MIB;
    return options;
}

/* Within the encoder */

static void expect_block_stands_alone(zpz_reader *whole, struct bytes coded, zpz_block block,
                                      struct bytes data)
{
    struct memory_file file = {.content = bytes_clone(coded)};
    zpz_source source = memory_source(&file);
    struct bytes out = bytes_new((size_t)block.decoded_size);
    zpz_reader reader = {0};
    size_t count = 0;

    EXPECT_STATUS(zpz_reader_open(&reader, &source, NULL), ZPZ_OK);
    for (uint64_t number = 0; number < whole->block_count; number++) {
        zpz_block other;
        EXPECT_STATUS(zpz_reader_block(whole, number, &other), ZPZ_OK);
        if (other.position != block.position)
            memset(file.content.data + other.position, 0, (size_t)other.coded_size);
    }
    zpz_reader_seek(&reader, block.offset);
    EXPECT_STATUS(zpz_reader_read(&reader, out.data, out.size, &count), ZPZ_OK);
    EXPECT_BYTES(out, bytes_head(bytes_tail(data, (size_t)block.offset), out.size));
    zpz_reader_close(&reader);
    bytes_free(&out);
    bytes_free(&file.content);
}

struct unpacking_report report_unpacking(struct bytes coded, struct bytes data)
{
    struct unpacking_report report = {.coded_size = coded.size};
    struct memory_file file = {.content = coded};
    zpz_source source = memory_source(&file);
    zpz_reader reader = {0};

    EXPECT_STATUS(zpz_reader_open(&reader, &source, NULL), ZPZ_OK);
    for (uint64_t number = 0; number < reader.block_count; number++) {
        zpz_block block;
        EXPECT_STATUS(zpz_reader_block(&reader, number, &block), ZPZ_OK);
        if (!(block.transforms & ZPZ_TRANSFORM_DEFLATE))
            continue;
        EXPECT(block.method == ZPZ_METHOD_REGIONS);
        report.block_count++;
        report.unpacked_size += (size_t)(block.decoded_size - block.copied_size);
        if (block.copied_size == 0 && reader.block_count > 1)
            expect_block_stands_alone(&reader, coded, block, data);
    }
    zpz_reader_close(&reader);
    return report;
}

static struct bytes run_within_estimate(zpz_direction direction, const zpz_options *options,
                                        struct bytes input)
{
    struct allocator allocator = {0};
    struct outcome outcome = run_stream(direction, options, input, UNSPLIT, &allocator);
    EXPECT_STATUS(outcome.status, ZPZ_STREAM_END);
    EXPECT_AT_MOST(allocator.peak_bytes, zpz_memory_estimate(direction, options));
    EXPECT_AT_MOST(allocator.peak_bytes, options->memory_limit);
    return outcome.output;
}

struct unpacking_report expect_unpacking_round_trip(const zpz_options *options, struct bytes data)
{
    struct bytes coded = run_within_estimate(ZPZ_ENCODE, options, data);
    struct bytes decoded = run_within_estimate(ZPZ_DECODE, options, coded);
    EXPECT_BYTES(decoded, data);
    EXPECT_AT_MOST(coded.size, zpz_bound(data.size, options));

    struct unpacking_report report = report_unpacking(coded, data);
    bytes_free(&decoded);
    bytes_free(&coded);
    return report;
}

/* By itself */

void block_form_free(struct block_form *form)
{
    bytes_free(&form->plain);
    bytes_free(&form->other);
    bytes_free(&form->corrections);
}

static struct bytes with_dirt(struct bytes content, size_t extra, uint8_t dirt)
{
    struct bytes buffer = bytes_new(content.size + extra);
    memset(buffer.data + content.size, dirt, extra);
    if (content.size > 0)
        memcpy(buffer.data, content.data, content.size);
    return buffer;
}

static struct bytes rebuild_in_dirt(struct block_form form, uint8_t dirt)
{
    struct block_form copy = {with_dirt(form.plain, BLOCK_SLACK, dirt),
                              with_dirt(form.other, BLOCK_SLACK, dirt),
                              with_dirt(form.corrections, BLOCK_SLACK, dirt), form.size};
    struct unpacked_form parts = {copy.plain.data, form.plain.size,       copy.other.data,
                                  form.other.size, copy.corrections.data, form.corrections.size};
    struct bytes workspace = with_dirt(NO_BYTES, sizeof(struct zpz_deflate_workspace), dirt);
    struct bytes out = with_dirt(NO_BYTES, form.size + BLOCK_SLACK, dirt);

    out.size = form.size;
    if (!zpz_deflate_rebuild(&parts, (void *)workspace.data, out.data, form.size))
        bytes_free(&out);
    bytes_free(&workspace);
    block_form_free(&copy);
    return out;
}

struct bytes rebuild_form(struct block_form form)
{
    struct bytes first = rebuild_in_dirt(form, 0);
    struct bytes second = rebuild_in_dirt(form, 0xA5);
    EXPECT_BYTES(second, first);
    bytes_free(&second);
    return first;
}

static struct bytes coded_or_plain(struct bytes data)
{
    struct bytes coded = data.size == 0
                             ? NO_BYTES
                             : run_method(ZPZ_METHOD_REGIONS, ZPZ_ENCODE, 4, data, data.size, NULL);
    if (coded.size > 0)
        return coded;
    bytes_free(&coded);
    return bytes_clone(data);
}

struct bytes form_payload(struct block_form form)
{
    struct bytes plain = coded_or_plain(form.plain);
    struct bytes other = coded_or_plain(form.other);
    const struct bytes parts[] = {form.plain, form.other, form.corrections, plain, other};
    struct bytes payload = NO_BYTES;

    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        uint8_t varint[10];
        size_t size = (size_t)(put_varint(varint, parts[i].size) - varint);
        bytes_append(&payload, (struct bytes){varint, size, 0});
    }
    for (size_t i = 2; i < COUNT_OF(parts); i++)
        bytes_append(&payload, parts[i]);
    bytes_free(&plain);
    bytes_free(&other);
    return payload;
}

static void check_block(const struct unpacked_block *block, struct bytes job,
                        struct block_form *last)
{
    const struct unpacked_form *parts = &block->form;
    struct block_form form = {{parts->plain, parts->plain_size, 0},
                              {(uint8_t *)parts->other, parts->other_size, 0},
                              {block->corrections, parts->corrections_size, 0},
                              block->end - block->start};
    struct bytes rebuilt = rebuild_form(form);

    EXPECT_BYTES(rebuilt, bytes_range(job, block->start, block->end));
    EXPECT_AT_MOST(form.size, block->capacity);
    EXPECT_AT_MOST(form.plain.size + form.other.size, block->capacity);
    bytes_free(&rebuilt);
    if (last != NULL) {
        block_form_free(last);
        *last = (struct block_form){bytes_clone(form.plain), bytes_clone(form.other),
                                    bytes_clone(form.corrections), form.size};
    }
}

static size_t unpack_job(struct bytes job, struct zpz_stream_list *list, size_t capacity,
                         struct block_form *last)
{
    struct zpz_unpacker unpacker = {job.data, job.size, list, 0, capacity / 4};
    struct bytes scratch = bytes_new(zpz_unpacker_scratch(capacity));
    struct bytes buffer = bytes_new(capacity + BLOCK_SLACK);
    struct bytes corrections = bytes_new(capacity + BLOCK_SLACK);
    struct zpz_block_task task = {.scratch = scratch.data, .scratch_size = scratch.size};
    size_t unpacked_size = 0;

    while (unpacker.next < list->count) {
        struct unpacked_block block = {.start = list->is_resumed
                                                    ? byte_after(list->resume.state.place)
                                                    : list->streams[unpacker.next].start,
                                       .capacity = capacity,
                                       .buffer = buffer.data,
                                       .corrections = corrections.data,
                                       .corrections_max = capacity};
        bool is_unpacked = zpz_unpack_block(&unpacker, &block, &task);

        /* The encoder would keep the bytes, and so hide the fault. */
        EXPECT(is_unpacked == (block.stream_bytes > 0));
        if (is_unpacked)
            check_block(&block, job, last);
        unpacked_size += block.stream_bytes;
    }
    bytes_free(&corrections);
    bytes_free(&buffer);
    bytes_free(&scratch);
    return unpacked_size;
}

struct scan_report scan_and_unpack(struct bytes data, size_t job_size, size_t capacity,
                                   struct block_form *last)
{
    size_t count_max = min_size(data.size, job_size) / 32 + 1;
    struct bytes scanner = with_dirt(NO_BYTES, sizeof(struct zpz_deflate_scanner), 1);
    struct bytes list_space = with_dirt(NO_BYTES, stream_list_size(count_max), 1);
    struct zpz_deflate_scanner *state = (void *)scanner.data;
    struct zpz_stream_list *list = (void *)list_space.data;
    struct scan_report report = {0};

    state->is_open = false;
    while (data.size > 0) {
        struct bytes job = bytes_clone(bytes_head(data, job_size));
        bool was_open = state->is_open;

        data = bytes_tail(data, job.size);
        zpz_deflate_scan(state, job.data, job.size, data.size == 0, list, count_max);
        EXPECT(list->count == 0 || was_open || zpz_may_hold_deflate(job.data, job.size));
        report.stream_count += list->count;
        report.plain_size += (size_t)list->plain_bytes;
        if (list->count > 0)
            report.unpacked_size += unpack_job(job, list, capacity, last);
        bytes_free(&job);
    }
    bytes_free(&list_space);
    bytes_free(&scanner);
    return report;
}
