/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The last stream is decoded up to the cut, so that no damage is covered up. The decoder's summary
 * then gives the index and the end record that the encoder would have written after the last whole
 * record.
 */

#include "container/seek/repair.h"

#include "container/container.h"
#include "container/decode/decoder_state.h"
#include "container/format/record_head.h"
#include "container/format/short_frame.h"
#include "container/seek/file_index.h"
#include "container/seek/forward_scan.h"

struct work {
    struct zpz_forward_scan scan;
    struct decoder decoder;
    uint64_t reached; /* Where the decoder's last whole record ends. */
    uint8_t input[16 * KIB];
    uint8_t output[16 * KIB];
};

static struct zpz_fault ends_with_end_record(const zpz_source *source, bool *answer)
{
    uint8_t bytes[END_RECORD_MAX];
    size_t size = clamp_size(sizeof bytes, source->size);
    struct zpz_record end;

    TRY(zpz_source_read(source, bytes, size, source->size - size));
    *answer = zpz_parse_final_end_record(&end, bytes, size);
    return NO_FAULT;
}

/* A short frame's head has no check, so one that seems cut may be damaged instead. */
static struct zpz_fault decode_to_cut(struct work *work, const zpz_source *source)
{
    for (uint64_t position = work->scan.start; position < source->size;) {
        struct zpz_io io = {.in = work->input,
                            .in_size = clamp_size(sizeof work->input, source->size - position)};
        zpz_status status = ZPZ_NEED_OUTPUT;

        TRY(zpz_source_read(source, work->input, io.in_size, position));
        if (position == work->scan.start && zpz_is_short_frame(io.in, io.in_size))
            return TRUNCATION;
        position += io.in_size;
        while (status == ZPZ_NEED_OUTPUT) {
            io.out = work->output;
            io.out_size = sizeof work->output;
            status = zpz_container_decoder.run(&work->decoder, &io, ACTION_RUN);
        }
        if (status != ZPZ_NEED_INPUT)
            return status < 0 ? io.fault : NO_END_RECORD;
    }
    if (work->decoder.summary.position == 0 &&
        !zpz_record_may_be_header(work->decoder.head, work->decoder.gathered))
        return fault_of(ZPZ_E_FORMAT, "not in .zpz format");
    return NO_FAULT;
}

size_t zpz_write_ending(struct zpz_stream_summary *summary, uint8_t *out)
{
    size_t index_size = 0;

    if (zpz_summary_owes_index(summary, RECORD_END)) {
        index_size = zpz_summary_close_index(summary);
        memcpy(out, summary->index_record.data, index_size);
    }

    struct zpz_record end = zpz_summary_end_record(summary);

    zpz_record_write_head(&end, out + index_size);
    return index_size + end.head_size;
}

/* An index record enters the summary with its head, so one that is cut is written again. */
static void write_ending(struct zpz_repair *repair, struct decoder *decoder, uint64_t start)
{
    struct zpz_stream_summary *summary = &decoder->summary;
    size_t index_size = decoder->stage == STAGE_INDEX ? summary->index_record.size : 0;

    repair->kept_size = start + summary->position - index_size;
    if (summary->position == 0)
        return;
    if (index_size > 0)
        memcpy(repair->ending, summary->index_record.data, index_size);
    repair->ending_size = index_size + zpz_write_ending(summary, repair->ending + index_size);
}

static struct zpz_fault plan(struct zpz_repair *repair, struct work *work, const zpz_source *source)
{
    struct zpz_fault fault = NO_FAULT;
    struct zpz_record last;

    work->scan = (struct zpz_forward_scan){.source = source, .stop = source->size};
    while (fault.status == ZPZ_OK)
        fault = zpz_scan_next(&work->scan, &last);
    if (fault.status != ZPZ_E_TRUNCATED)
        return fault.status == ZPZ_STREAM_END ? NO_FAULT : fault;
    TRY(decode_to_cut(work, source));
    write_ending(repair, &work->decoder, work->scan.start);
    return NO_FAULT;
}

static struct zpz_fault plan_afresh(struct zpz_repair *repair, struct work *work,
                                    const zpz_source *source, const zpz_options *options,
                                    const struct zpz_allocator *allocator)
{
    memset(work, 0, sizeof *work);
    zpz_container_decoder.init(&work->decoder, options, allocator);
    work->decoder.skips_patches = true;

    struct zpz_fault fault = plan(repair, work, source);

    work->reached = work->scan.start + work->decoder.summary.position;
    zpz_container_decoder.end(&work->decoder);
    return fault;
}

static bool is_zeros_from(struct work *work, const zpz_source *source, uint64_t position)
{
    struct zpz_record last;

    work->scan =
        (struct zpz_forward_scan){.source = source, .position = position, .stop = source->size};
    return position < source->size && zpz_scan_next(&work->scan, &last).status == ZPZ_STREAM_END;
}

struct zpz_fault zpz_plan_repair(struct zpz_repair *repair, const zpz_source *source,
                                 const zpz_options *options, const struct zpz_allocator *allocator)
{
    zpz_options own = *options;
    bool is_whole = false;

    repair->kept_size = source->size;
    repair->ending_size = 0;
    TRY(ends_with_end_record(source, &is_whole));
    if (is_whole)
        return NO_FAULT;

    struct work *work = zpz_allocate(allocator, sizeof *work);

    if (work == NULL)
        return MEMORY_FAULT;
    own.threads = 1;
    own.concatenated = 0;
    own.output_limit = ZPZ_NO_LIMIT;

    struct zpz_fault fault = plan_afresh(repair, work, source, &own, allocator);

    /* A loss of power can leave zeros in the place of the last writes. */
    if (fault.status == ZPZ_E_DATA && is_zeros_from(work, source, work->reached)) {
        zpz_source shorter = *source;

        shorter.size = work->reached;
        fault = plan_afresh(repair, work, &shorter, &own, allocator);
    }
    zpz_release(allocator, work, sizeof *work);
    return fault;
}
