/* SPDX-License-Identifier: BSD-2-Clause */

/* Cuts a BWT into segments with equal numbers of runs, and lays them out in the scratch space. */

#include "blocksort/segments.h"

#include "support/byte_vector.h"
#include "support/cursor.h"

#define SEGMENTS_MAX 8U

/* A new model must learn again, which costs about a thousandth of so many runs' size. */
#define SEGMENT_RUNS_MIN ((size_t)1500000)

/* This leaves room for each segment's model within the scratch space. */
#define SEGMENT_SIZE_MIN MIB

/* Runs are counted in a sample of each of so many stretches, and cuts fall between stretches. */
#define STRETCHES   256U
#define SAMPLE_SIZE ((size_t)2048)

/* What a segment's ranks take beyond a byte each. */
#define RANKS_OVERHEAD (QLFC_SLACK + GUARD_SIZE)

struct segment {
    struct zpz_qlfc runs;
    uint8_t *coded;
    size_t coded_size;
    uint8_t *place; /* Decoding: where the BWT goes in the end. */
    bool failed;
};

struct work {
    struct segment segments[SEGMENTS_MAX];
    const struct zpz_qlfc_kernel *kernel;
};

/* Cutting */

static uint32_t runs_in_sample(const uint8_t *sample)
{
    byte_vector counts = {0};

    for (size_t i = 0; i < SAMPLE_SIZE; i += sizeof(byte_vector)) {
        byte_vector bytes;
        byte_vector next;

        LOAD_BYTES(bytes, sample + i);
        LOAD_BYTES(next, sample + i + 1);
        counts -= (byte_vector)(bytes != next);
    }

    sum_vector sums = PAIR_SUMS(counts);

    return total_of(&sums);
}

/* Sets how many sampled runs lie before each stretch, and before the end. */
static void count_runs(const struct zpz_segments *whole, uint32_t before[STRETCHES + 1])
{
    before[0] = 0;
    for (unsigned i = 0; i < STRETCHES; i++)
        before[i + 1] =
            before[i] + runs_in_sample(whole->transform + part_start(whole->size, i, STRETCHES));
}

unsigned zpz_segment_count(const struct zpz_segments *whole)
{
    uint32_t before[STRETCHES + 1];
    unsigned count = 1;

    if (whole->size < 2 * SEGMENT_RUNS_MIN)
        return 1;
    count_runs(whole, before);

    uint64_t runs = (uint64_t)whole->size * before[STRETCHES] / (STRETCHES * SAMPLE_SIZE);

    while (count < SEGMENTS_MAX && runs >= (uint64_t)2 * count * SEGMENT_RUNS_MIN)
        count *= 2;
    return count;
}

static void cut(const struct zpz_segments *whole, unsigned count, struct segment *segments)
{
    uint32_t before[STRETCHES + 1];
    size_t start = 0;

    if (count > 1)
        count_runs(whole, before);
    for (unsigned i = 0, stretch = 0; i < count; start += segments[i++].runs.size) {
        size_t end = whole->size;

        if (i + 1 < count) {
            while (before[stretch] < before[STRETCHES] / count * (i + 1))
                stretch++;
            end = max_size(part_start(whole->size, stretch, STRETCHES), start + SEGMENT_SIZE_MIN);
            end = min_size(end, whole->size - (count - 1 - i) * SEGMENT_SIZE_MIN);
        }
        segments[i] = (struct segment){.runs = {.model = whole->model,
                                                .transform = whole->transform + start,
                                                .size = end - start}};
    }
}

/* Layout */

/* Returns what follows the model. */
static uint8_t *lay_out_model(struct zpz_qlfc *runs, uint8_t *place)
{
    uint8_t *gap = place + qlfc_model_scratch(runs->size);

    runs->scratch = place;
    poison(gap, GUARD_SIZE);
    return gap + GUARD_SIZE;
}

/*
 * Each of several segments has twice its size of the scratch space: for its model, and then for
 * what it codes or decodes. Returns that second part, and sets its size. The end stays free, since
 * the ranks reach a little below twice the whole size.
 */
static uint8_t *lay_out_segment(const struct zpz_segments *whole, size_t start,
                                struct zpz_qlfc *runs, size_t *size)
{
    uint8_t *place = whole->scratch + 2 * start;
    uint8_t *part = lay_out_model(runs, place);

    *size =
        2 * runs->size - (size_t)(part - place) - GUARD_SIZE - (SEGMENTS_MAX + 1) * RANKS_OVERHEAD;
    poison(part + *size, GUARD_SIZE);
    return part;
}

/* The segments' ranks lie in order just before the BWT and its slack. */
static void lay_out_ranks(const struct zpz_segments *whole, unsigned count,
                          struct segment *segments)
{
    uint8_t *gap = whole->transform - RANKS_OVERHEAD;

    poison(gap, GUARD_SIZE);
    while (count-- > 0) {
        segments[count].runs.ranks_end = gap;
        gap -= segments[count].runs.size + RANKS_OVERHEAD;
        poison(gap, GUARD_SIZE);
    }
}

/* Encoding */

/*
 * After sorting n bytes, the BWT lies at 3n to 4n in the scratch space, and its ranks take the n
 * bytes before it. The model goes into the first 2n bytes if it fits, or else after the BWT.
 */
static size_t model_offset(size_t size)
{
    return 2 * size >= qlfc_model_scratch(size) ? 0 : 4 * size + KIB;
}

size_t zpz_segments_encode_scratch(size_t size)
{
    return model_offset(min_size(size, qlfc_model_scratch(size) / 2 - 1)) +
           qlfc_model_scratch(size) + GUARD_SIZE;
}

static size_t list_size(const struct zpz_mtf_list *list)
{
    return 1 + (size_t)list->count;
}

static uint8_t *put_list(uint8_t *out, const struct zpz_mtf_list *list)
{
    *out = (uint8_t)(list->count - 1);
    memcpy(out + 1, list->bytes, list->count);
    return out + list_size(list);
}

static size_t encode_whole(const struct zpz_segments *whole, struct zpz_qlfc *runs, uint8_t *out,
                           size_t capacity)
{
    lay_out_model(runs, whole->scratch + model_offset(whole->size));
    whole->kernel->rank(runs);

    size_t used = list_size(&runs->list);

    if (used >= capacity)
        return capacity + 1;
    return used + whole->kernel->encode(runs, put_list(out, &runs->list), capacity - used);
}

static void encode_segment(void *context, unsigned part)
{
    struct work *work = context;
    struct segment *segment = &work->segments[part];
    size_t capacity = segment->coded_size;

    work->kernel->rank(&segment->runs);
    segment->coded_size = work->kernel->encode(&segment->runs, segment->coded, capacity);
    segment->failed = segment->coded_size > capacity;
}

static size_t encode_apart(const struct zpz_segments *whole, struct work *work, unsigned count,
                           uint8_t *out, size_t capacity)
{
    uint8_t *next = out + 1;

    for (struct segment *segment = work->segments; segment < work->segments + count; segment++)
        segment->coded =
            lay_out_segment(whole, (size_t)(segment->runs.transform - whole->transform),
                            &segment->runs, &segment->coded_size);
    zpz_team_run(whole->team, encode_segment, work, count);
    *out = (uint8_t)count;
    for (const struct segment *segment = work->segments; segment < work->segments + count;
         segment++) {
        size_t size = list_size(&segment->runs.list) + segment->coded_size;

        if (segment->failed || (size_t)(next - out) + 2 * (size_t)VARINT_MAX_SIZE + size > capacity)
            return capacity + 1;
        next = put_list(put_varint(put_varint(next, segment->runs.size), segment->coded_size),
                        &segment->runs.list);
        next = (uint8_t *)memcpy(next, segment->coded, segment->coded_size) + segment->coded_size;
    }
    return (size_t)(next - out);
}

size_t zpz_encode_segments(const struct zpz_segments *whole, unsigned count, uint8_t *out,
                           size_t capacity)
{
    struct work work = {.kernel = whole->kernel};

    cut(whole, count, work.segments);
    lay_out_ranks(whole, count, work.segments);

    size_t size = count == 1 ? encode_whole(whole, &work.segments->runs, out, capacity)
                             : encode_apart(whole, &work, count, out, capacity);

    unpoison(whole->scratch, max_size((size_t)(whole->transform - whole->scratch),
                                      zpz_segments_encode_scratch(whole->size)));
    return size;
}

/* Decoding */

static bool read_list(struct cursor *cursor, struct zpz_mtf_list *list)
{
    *list = (struct zpz_mtf_list){.count = cursor_byte(cursor) + 1U};
    for (unsigned i = 0; i < list->count; i++)
        list->bytes[i] = cursor_byte(cursor);
    return cursor_is_good(cursor);
}

/* A kernel writes past its BWT, so a segment is decoded apart from its neighbours. */
static void decode_segment(void *context, unsigned part)
{
    struct work *work = context;
    struct segment *segment = &work->segments[part];

    segment->failed = !work->kernel->decode(&segment->runs, segment->coded, segment->coded_size);
    if (!segment->failed)
        memcpy(segment->place, segment->runs.transform, segment->runs.size);
}

static bool read_segments(const struct zpz_segments *whole, struct cursor *cursor,
                          struct segment *segments, unsigned count)
{
    size_t start = 0;

    for (struct segment *segment = segments; segment < segments + count;
         start += segment++->runs.size) {
        uint64_t size = cursor_varint(cursor);
        uint64_t coded_size = cursor_varint(cursor);
        size_t room = 0;

        if (size < SEGMENT_SIZE_MIN || size > whole->size - start)
            return false;
        segment->runs = (struct zpz_qlfc){.model = whole->model, .size = (size_t)size};
        segment->runs.transform = lay_out_segment(whole, start, &segment->runs, &room);
        read_list(cursor, &segment->runs.list);
        segment->coded = (uint8_t *)cursor_skip(cursor, coded_size);
        segment->coded_size = (size_t)coded_size;
        segment->place = whole->transform + start;
    }
    return cursor_is_good(cursor) && cursor->position == cursor->size && start == whole->size;
}

bool zpz_decode_segments(const struct zpz_segments *whole, bool is_cut, const uint8_t *in,
                         size_t in_size)
{
    struct cursor cursor = {.data = in, .size = in_size};

    if (!is_cut) {
        struct zpz_qlfc runs = {.model = whole->model,
                                .scratch = whole->scratch,
                                .transform = whole->transform,
                                .size = whole->size};

        return read_list(&cursor, &runs.list) &&
               whole->kernel->decode(&runs, in + cursor.position, in_size - cursor.position);
    }

    struct work work = {.kernel = whole->kernel};
    unsigned count = cursor_byte(&cursor);
    bool failed =
        count < 2 || count > SEGMENTS_MAX || !read_segments(whole, &cursor, work.segments, count);

    if (!failed)
        zpz_team_run(whole->team, decode_segment, &work, count);
    for (unsigned i = 0; i < count && !failed; i++)
        failed = work.segments[i].failed;
    unpoison(whole->scratch, 2 * whole->size);
    return !failed;
}
