/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Divides a block into regions, greedily from its start. The recognisers propose regions, and a
 * trial on a sample of each decides: the sample is coded as it is, and again through the transform,
 * and the least cost wins (cost.h). The transform's row can waive the trial, set a margin, or add a
 * trial as samples for linear prediction.
 *
 * Regions of one kind share their byte streams as far as the row allows, so that many short ones
 * are coded together. All that is left over shares a byte stream too.
 *
 * The sizes and margins were set by trial on the benchmark's corpora. They are no part of the
 * format.
 */

#include "regions/plan.h"

#include "regions/cost.h"
#include "support/caps.h"
#include "transforms/stride.h"

/* Less is not worth a model of its own. */
#define SAMPLES_SIZE_LEAST CAP(16 * KIB, 2 * KIB)

/* A short region loses what it shares with the rest of the block, which its trial cannot see. */
#define SHORT_REGION_MAX CAP(64 * KIB, 4 * KIB)
#define SHORT_MARGIN     20U

/* What a region costs in the table, with the one that follows it. */
#define ENTRY_COST ((size_t)10)

/* A sample that codes to less has nothing to gain. */
#define SAVING_LEAST ((size_t)48)

/* Where the trials of a kind's short candidates cost more than they gain, one in so many is held.
 */
#define RETRY_SPACING 8U

#define PLANNED_STREAMS_MAX CAP(STREAMS_MAX, REGION_STREAMS_MAX + 32)

#define NO_STREAM STREAMS_MAX

/* A further kind, which is written as a plain region but whose byte stream is coded differently. */
#define AS_SAMPLES ((unsigned)REGION_KIND_COUNT)

static const struct zpz_region_transform *row_of(unsigned kind)
{
    static const struct zpz_region_transform as_samples = {.first_content = CONTENT_SAMPLES,
                                                           .sharing = SHARE_NEVER};

    return kind == AS_SAMPLES ? &as_samples : zpz_region_transforms[kind];
}

struct planner {
    struct zpz_plan *plan;
    const struct zpz_stream_writer *writer;
    struct zpz_scan scan;

    /* The latest region of each kind. That of the last kind taken is not yet in the table. */
    struct zpz_candidate latest[AS_SAMPLES + 1];
    unsigned first_streams[AS_SAMPLES + 1];
    unsigned last_kind;
    size_t planned;

    /* For each kind's short candidates: what their trials have gained, less their price. */
    int64_t balances[REGION_KIND_COUNT];
    unsigned untried; /* Candidates that came up while a balance was too low. */
};

static struct zpz_region region_of(const struct zpz_candidate *candidate, unsigned kind,
                                   unsigned first_stream)
{
    return (struct zpz_region){kind == AS_SAMPLES ? REGION_PLAIN : kind,
                               candidate->end - candidate->start,
                               first_stream,
                               candidate->stream_count,
                               candidate->parameters,
                               candidate->parameter_size};
}

static struct zpz_stream_hint hint_for(const struct zpz_candidate *candidate, unsigned kind,
                                       unsigned stream)
{
    const struct zpz_region_transform *row = row_of(kind);

    return (struct zpz_stream_hint){
        (uint8_t)(stream == 0 ? row->first_content : row->other_content), candidate->separator};
}

static struct zpz_candidate untransformed(struct zpz_candidate candidate)
{
    candidate.stream_count = 1;
    candidate.parameter_size = 0;
    return candidate;
}

/* Trials */

static bool is_short(const struct planner *planner, const struct zpz_candidate *candidate)
{
    size_t size = candidate->end - candidate->start;

    return size <= SHORT_REGION_MAX && size < planner->scan.size / 2;
}

/* A trial codes its sample twice, to about half its size. */
static int64_t trial_price(const struct planner *planner, size_t sample_size)
{
    const struct zpz_method_settings *settings = &planner->writer->task.settings;

    return (int64_t)zpz_price(settings, zpz_method_costs(settings, ZPZ_METHOD_BWT)->encoding,
                              2 * sample_size, sample_size);
}

static uint64_t cost_of(const struct planner *planner, const struct zpz_sample *sample,
                        struct zpz_candidate candidate, unsigned kind)
{
    struct zpz_stream_writer writer = trial_writer(planner->writer, sample);
    struct zpz_byte_stream streams[REGION_STREAMS_MAX];
    uint8_t entry[REGION_ENTRY_MAX];
    struct zpz_byte_stream table = {.data = entry};

    candidate.end = candidate.start + sample->size;

    struct zpz_region region = region_of(&candidate, kind, 0);

    zpz_region_table_append(&table, &region);

    struct zpz_divided_block block = {.data = sample->data,
                                      .size = sample->size,
                                      .table = entry,
                                      .table_size = table.position,
                                      .streams = streams,
                                      .stream_count = region.stream_count};

    if (zpz_split_regions(&block, writer.task.scratch) > region.size)
        return UINT32_MAX;
    keep_in_scratch(&writer, region.size);
    for (unsigned i = 0; i < region.stream_count; i++)
        zpz_write_stream(&writer, streams[i].data, streams[i].size, hint_for(&candidate, kind, i));
    drop_from_scratch(&writer, region.size);
    return trial_cost(&writer);
}

struct verdict {
    unsigned kind;
    uint64_t gain; /* For the whole candidate. */
};

static struct verdict least_costly(const struct planner *planner, const struct zpz_sample *sample,
                                   const struct zpz_candidate *candidate, unsigned kind)
{
    const struct zpz_method_settings *settings = &planner->writer->task.settings;
    size_t size = candidate->end - candidate->start;
    uint64_t bound = cost_of(planner, sample, untransformed(*candidate), REGION_PLAIN) *
                     (100 - (is_short(planner, candidate) ? SHORT_MARGIN : row_of(kind)->margin)) /
                     100;
    uint64_t least = (ENTRY_COST + candidate->parameter_size) * sample->size / size +
                     zpz_transform_price(settings, sample->size, bound);
    uint64_t as_samples = UINT64_MAX;

    if (least + SAVING_LEAST > bound)
        return (struct verdict){REGION_PLAIN, 0};
    least += cost_of(planner, sample, *candidate, kind);

    /* Prediction takes differences too, so it is hopeless where they are far from a gain. */
    if (row_of(kind)->tries_samples && !settings->fast_decode && size >= SAMPLES_SIZE_LEAST &&
        bound > sample->size / 8 && least < bound + bound / 2)
        as_samples = cost_of(planner, sample, untransformed(*candidate), AS_SAMPLES);
    if (min_u64(least, as_samples) >= bound)
        return (struct verdict){REGION_PLAIN, 0};
    return (struct verdict){as_samples < least ? AS_SAMPLES : kind,
                            (bound - min_u64(least, as_samples)) * size / sample->size};
}

static unsigned choose_kind(struct planner *planner, const struct zpz_candidate *candidate,
                            unsigned kind)
{
    int64_t *balance = &planner->balances[kind];
    int64_t debt_max = trial_price(planner, SHORT_REGION_MAX);
    bool is_in_debt = is_short(planner, candidate) && *balance < -debt_max;

    if (row_of(kind)->skips_trial)
        return kind;
    if (is_in_debt && ++planner->untried % RETRY_SPACING != 0)
        return REGION_PLAIN;

    struct zpz_sample sample =
        zpz_take_sample(&planner->writer->task, (uint8_t *)planner->scan.data + candidate->start,
                        candidate->end - candidate->start,
                        candidate->record_size > 0 ? SAMPLE_SERIES : SAMPLE_START,
                        max_size(candidate->record_size, 1));
    struct verdict verdict = least_costly(planner, &sample, candidate, kind);

    drop_sample(&sample);

    if (is_short(planner, candidate)) {
        /* A bounded debt lets a stretch of good candidates soon have all its trials again. */
        if (is_in_debt)
            *balance = -debt_max;
        *balance += (int64_t)verdict.gain - trial_price(planner, sample.size);
    }
    return verdict.kind;
}

/* The table */

static void close_last_region(struct planner *planner)
{
    unsigned kind = planner->last_kind;
    struct zpz_region region =
        region_of(&planner->latest[kind], kind, planner->first_streams[kind]);

    if (region.size == 0)
        return;
    zpz_region_table_append(&planner->plan->table, &region);
    planner->plan->region_count++;
    planner->plan->transforms |= row_of(kind)->listed_as;
}

static bool is_like(const struct zpz_candidate *a, const struct zpz_candidate *b)
{
    return a->stream_count == b->stream_count && a->parameter_size == b->parameter_size &&
           memcmp(a->parameters, b->parameters, a->parameter_size) == 0;
}

static bool shares_streams(const struct planner *planner, const struct zpz_candidate *candidate,
                           unsigned kind)
{
    enum zpz_sharing sharing = row_of(kind)->sharing;

    if (planner->first_streams[kind] == NO_STREAM || sharing == SHARE_NEVER)
        return false;
    return sharing == SHARE_ALWAYS || is_like(candidate, &planner->latest[kind]);
}

static void add_region(struct planner *planner, const struct zpz_candidate *candidate,
                       unsigned kind)
{
    struct zpz_plan *plan = planner->plan;

    close_last_region(planner);
    if (!shares_streams(planner, candidate, kind)) {
        planner->first_streams[kind] = plan->stream_count;
        for (unsigned i = 0; i < candidate->stream_count; i++)
            plan->hints[plan->stream_count++] = hint_for(candidate, kind, i);
    }
    planner->latest[kind] = *candidate;
    planner->last_kind = kind;
    planner->planned = candidate->end;
}

/* Samples take in a short gap, rather than start their model again. */
static bool continues_samples(const struct planner *planner, size_t start)
{
    const struct zpz_candidate *samples = &planner->latest[AS_SAMPLES];

    return planner->last_kind == AS_SAMPLES && !samples->ends_at_break &&
           start - samples->end < PROBE_SIZE + stride_gap_max(samples->end - samples->start);
}

static void add_plain_up_to(struct planner *planner, size_t end)
{
    if (planner->planned < end)
        add_region(
            planner,
            &(struct zpz_candidate){.start = planner->planned, .end = end, .stream_count = 1},
            REGION_PLAIN);
}

static void take(struct planner *planner, const struct zpz_candidate *candidate, unsigned kind)
{
    if (kind == AS_SAMPLES && continues_samples(planner, candidate->start)) {
        planner->latest[kind].ends_at_break = candidate->ends_at_break;
        planner->latest[kind].end = planner->planned = candidate->end;
    } else if (kind != REGION_PLAIN) {
        struct zpz_candidate taken = kind == AS_SAMPLES ? untransformed(*candidate) : *candidate;

        add_plain_up_to(planner, candidate->start);
        add_region(planner, &taken, kind);
    }
}

/* There must be room for the last region, a plain one, a candidate, and a plain one to end with. */
static bool has_room(const struct zpz_plan *plan)
{
    return stream_left(&plan->table) >= 4 * REGION_ENTRY_MAX &&
           plan->stream_count + REGION_STREAMS_MAX + 2 <= PLANNED_STREAMS_MAX;
}

static void scan_block(struct planner *planner)
{
    struct zpz_scan *scan = &planner->scan;

    while (scan->probe + PROBE_SIZE <= scan->size && has_room(planner->plan)) {
        struct zpz_candidate candidate = {0};
        enum zpz_region_kind kind = REGION_PLAIN;
        enum zpz_recognition recognition = zpz_recognise_region(scan, &candidate, &kind);

        if (recognition == RECOGNISED)
            take(planner, &candidate, choose_kind(planner, &candidate, kind));
        if (recognition == NOT_RECOGNISED)
            scan->probe += PROBE_SIZE;
        else
            scan->probe = scan->floor = candidate.end;
        stretch_at(&scan->stretches, scan->probe, 0);
    }
}

static void start_plan(struct zpz_plan *plan)
{
    plan->table.position = 0;
    plan->region_count = plan->stream_count = plan->transforms = 0;
}

void zpz_plan_regions(struct zpz_plan *plan, const struct zpz_block_task *task,
                      const struct zpz_stream_writer *writer)
{
    struct planner planner = {.plan = plan,
                              .writer = writer,
                              .scan = {.data = task->in,
                                       .size = task->in_size,
                                       .stretches.rest = task->copies,
                                       .version = task->version}};

    for (unsigned kind = 0; kind <= AS_SAMPLES; kind++)
        planner.first_streams[kind] = NO_STREAM;
    start_plan(plan);
    scan_block(&planner);
    add_plain_up_to(&planner, task->in_size);
    close_last_region(&planner);
}

void zpz_plan_whole(struct zpz_plan *plan, size_t size)
{
    start_plan(plan);
    zpz_region_table_append(&plan->table, &(struct zpz_region){.size = size, .stream_count = 1});
    plan->region_count = plan->stream_count = 1;
    plan->hints[0] = (struct zpz_stream_hint){CONTENT_BYTES, 0};
}
