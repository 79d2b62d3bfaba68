/* SPDX-License-Identifier: BSD-2-Clause */

/* Runs methods and transforms by themselves. */

#include "internals.h"

#include "container/block/levels.h"
#include "container/format/methods.h"
#include "container/format/record.h"
#include "support/system/cpu.h"
#include "transforms/numbers.h"
#include "transforms/stride.h"

#include "expect.h"
#include "samples.h"
#include "structured.h"

/* The content, and then dirt up to the size. */
static struct bytes dirty_buffer(struct bytes content, size_t size, uint8_t dirt)
{
    struct bytes buffer = bytes_new(size);
    memset(buffer.data, dirt, size);
    if (content.size > 0)
        memcpy(buffer.data, content.data, content.size);
    return buffer;
}

/* Methods */

static bool is_poisoned(struct bytes buffer)
{
#ifdef HAS_POISON
    return __asan_region_is_poisoned(buffer.data, buffer.size) != NULL;
#else
    (void)buffer;
    return false;
#endif
}

static struct bytes call(zpz_method id, zpz_direction direction, struct zpz_block_task task,
                         bool is_portable)
{
    const struct zpz_block_method *method = zpz_method_of((unsigned)id);
    uint8_t dirt = is_portable ? 0xFF : 0x11;
    struct bytes input = {task.in, task.in_size, 0};
    struct bytes in = dirty_buffer(input, task.in_size + BLOCK_SLACK, dirt);
    struct bytes out = dirty_buffer(NO_BYTES, task.out_size + BLOCK_SLACK, dirt);
    struct bytes scratch = dirty_buffer(
        NO_BYTES, zpz_method_scratch(direction, (unsigned)id, task.out_size) + 1, dirt);

    task.in = in.data;
    task.out = out.data;
    task.scratch = scratch.data + 1;
    task.scratch_size = scratch.size - 1;
    task.cpu_features = is_portable ? 0 : zpz_cpu_features();
    if (direction == ZPZ_ENCODE) {
        size_t size = method->encode(&task);
        out.size = size < task.in_size ? size : 0;
    } else {
        out.size = method->decode(&task) ? task.out_size : 0;
    }
    EXPECT_BYTES(bytes_head(in, input.size), input);
    EXPECT(!is_poisoned(scratch) &&
           !is_poisoned((struct bytes){out.data, task.out_size + BLOCK_SLACK, 0}));
    bytes_free(&scratch);
    bytes_free(&in);
    return out;
}

struct bytes run_method(zpz_method id, zpz_direction direction, int level, struct bytes input,
                        size_t size, const struct bytes *models)
{
    struct zpz_block_task task = {.in = input.data,
                                  .in_size = input.size,
                                  .out_size = size,
                                  .settings = zpz_level_of(level, 2, false)->settings,
                                  .version = FORMAT_VERSION_NEWEST};

    /* Data of an even size gets the model for long transforms, which tests could not afford. */
    task.settings.qlfc_models[0] = task.settings.qlfc_models[size % 2 == 0];
    task.model = models != NULL ? models[0].data : NULL;
    struct bytes native = call(id, direction, task, false);
    task.model = models != NULL ? models[1].data : NULL;
    struct bytes portable = call(id, direction, task, true);
    EXPECT_BYTES(portable, native);
    bytes_free(&portable);
    return native;
}

size_t expect_method_round_trip(zpz_method id, int level, struct bytes data)
{
    struct bytes payload = run_method(id, ZPZ_ENCODE, level, data, data.size, NULL);
    size_t size = payload.size > 0 ? payload.size : data.size;
    if (payload.size > 0) {
        struct bytes decoded = run_method(id, ZPZ_DECODE, level, payload, data.size, NULL);
        EXPECT_BYTES(decoded, data);
        bytes_free(&decoded);
    }
    bytes_free(&payload);
    return size;
}

/* Transforms */

static void put_byte(struct setup *setup, size_t byte)
{
    setup->parameters[setup->parameter_size++] = (uint8_t)byte;
}

static void put_pair(struct setup *setup, size_t value)
{
    put_byte(setup, value);
    put_byte(setup, value >> 8);
}

static void put_x86(struct setup *setup, bool suits, struct rng *rng)
{
    put_byte(setup, suits ? 3 : rng_below(rng, 4));
}

static void put_origin(struct setup *setup, bool suits, struct rng *rng)
{
    put_pair(setup, suits ? -setup->offset % 4096 : rng_below(rng, 4096));
}

static void put_word_origin(struct setup *setup, bool suits, struct rng *rng)
{
    put_byte(setup, suits ? -setup->offset % 4 : rng_below(rng, 4));
}

static void put_halfword_origin(struct setup *setup, bool suits, struct rng *rng)
{
    put_byte(setup, suits ? -setup->offset % 2 : rng_below(rng, 2));
}

static void put_layout(struct setup *setup, bool suits, struct rng *rng)
{
    size_t stride = suits ? 20 : rng_size(rng, floor_log2(STRIDE_MAX));
    uint8_t *forms = put_varint(setup->parameters, 2 * stride + rng_below(rng, 2));
    for (size_t lane = 0; lane < stride; lane++)
        forms[lane / 4] |= (uint8_t)(rng_below(rng, 3) << 2 * (lane % 4));
    setup->parameter_size = (size_t)(forms - setup->parameters) + (stride + 3) / 4;
}

static void put_table(struct setup *setup, bool suits, struct rng *rng)
{
    static const uint8_t odd_separators[] = {'"', ' ', '\n', '\r', '0', '.', 0};
    size_t choice = rng_below(rng, 2 * COUNT_OF(odd_separators));
    size_t lines = rng_size(rng, 2);
    put_byte(setup, suits                               ? ','
                    : choice < COUNT_OF(odd_separators) ? odd_separators[choice]
                                                        : rng_byte(rng));
    put_byte(setup, lines);
    setup->stream_count = (unsigned)(lines * rng_size(rng, 4));
}

static void put_wrapping(struct setup *setup, bool suits, struct rng *rng)
{
    put_pair(setup, suits ? 2 * 60 + rng_below(rng, 2) : rng_size(rng, 16) - 1);
    setup->stream_count = 2;
}

static void put_keys(struct setup *setup, bool suits, struct rng *rng)
{
    setup->stream_count = suits ? 10 : 2 + (unsigned)rng_below(rng, SETUP_STREAMS_MAX - 1);
}

static void put_templates(struct setup *setup, bool suits, struct rng *rng)
{
    setup->stream_count = suits ? 8 : 4 + (unsigned)rng_below(rng, SETUP_STREAMS_MAX - 3);
}

/* All that the tests and the fuzzer know of each transform. */
static const struct fixture {
    enum structure structure; /* Data that its recogniser accepts. */
    bool uses_positions;      /* Its output depends on where in the block each byte stood. */

    /* Sets legal parameters, which may have to suit that data. NULL for none, and one stream. */
    void (*put_parameters)(struct setup *setup, bool suits, struct rng *rng);
} fixtures[] = {
    [REGION_PLAIN] = {STRUCTURE_READS, false, NULL},
    [REGION_X86] = {STRUCTURE_X86, true, put_x86},
    [REGION_ARM64] = {STRUCTURE_ARM64, true, put_origin},
    [REGION_RECORDS] = {STRUCTURE_RECORDS, false, put_layout},
    [REGION_LINES] = {STRUCTURE_WRAPPED, false, put_wrapping},
    [REGION_COLUMNS] = {STRUCTURE_TABLE, false, put_table},
    [REGION_KEYS] = {STRUCTURE_JSON, false, put_keys},
    [REGION_ARM] = {STRUCTURE_ARM, true, put_word_origin},
    [REGION_THUMB] = {STRUCTURE_THUMB, true, put_word_origin},
    [REGION_RISCV] = {STRUCTURE_RISCV, true, put_halfword_origin},
    [REGION_TEMPLATES] = {STRUCTURE_LOG, false, put_templates},
};

_Static_assert(COUNT_OF(fixtures) == REGION_KIND_COUNT, "each transform needs a fixture");

bool uses_positions(enum zpz_region_kind kind)
{
    return fixtures[kind].uses_positions;
}

struct setup suited_setup(enum zpz_region_kind kind)
{
    struct setup setup = {.kind = kind, .stream_count = 1};
    if (fixtures[kind].put_parameters != NULL)
        fixtures[kind].put_parameters(&setup, true, &(struct rng){1});
    return setup;
}

struct setup random_setup(enum zpz_region_kind kind, size_t size, struct rng *rng)
{
    struct setup setup = {.kind = kind, .stream_count = 1};
    bool suits = rng_below(rng, 2) == 0;
    setup.offset = rng_size(rng, 26) - 1;
    setup.copy_count = rng_below(rng, SETUP_COPIES_MAX + 1);
    for (size_t i = 0; i < setup.copy_count; i++) {
        setup.copies[i].literals =
            (uint32_t)((i == 0 ? setup.offset : 0) + rng_below(rng, size / 2 + 1));
        setup.copies[i].length = (uint32_t)rng_size(rng, 25);
    }

    if (fixtures[kind].put_parameters != NULL)
        fixtures[kind].put_parameters(&setup, suits, rng);
    return setup;
}

struct bytes sample_to_fit(enum zpz_region_kind kind, size_t size, uint64_t seed)
{
    return structured(fixtures[kind].structure, size, seed);
}

/* Splits the region, or else joins it. */
static bool transform(const struct setup *setup, struct bytes region,
                      struct zpz_byte_stream *streams, bool joining)
{
    struct zpz_stretches stretches = {.rest = {setup->copies, setup->copy_count}};
    struct zpz_transform_task task = {
        .data = region.data,
        .size = region.size,
        .offset = setup->offset,
        .stretches = &stretches,
        .parameters = {.data = setup->parameters, .size = setup->parameter_size},
        .streams = streams,
        .stream_count = setup->stream_count};
    if (joining)
        return zpz_region_transforms[setup->kind]->join(&task);
    EXPECT(zpz_region_transforms[setup->kind]->split(&task));
    return true;
}

/* The dirt after a stream shows a write past what was counted. */
static void split_once(const struct setup *setup, struct bytes region, struct bytes *outputs,
                       uint8_t dirt)
{
    struct zpz_byte_stream streams[SETUP_STREAMS_MAX] = {0};
    struct bytes input = dirty_buffer(region, region.size + TRANSFORM_SLACK, dirt);
    transform(setup, bytes_head(input, region.size), streams, false);
    for (unsigned i = 0; i < setup->stream_count; i++) {
        outputs[i] = dirty_buffer(NO_BYTES, streams[i].position + TRANSFORM_SLACK, dirt);
        outputs[i].size = streams[i].position;
        streams[i] = (struct zpz_byte_stream){outputs[i].data, 0, streams[i].position};
    }
    transform(setup, bytes_head(input, region.size), streams, false);
    for (unsigned i = 0; i < setup->stream_count; i++)
        EXPECT(stream_left(&streams[i]) == 0 && streams[i].data[streams[i].size] == dirt);
    EXPECT_BYTES(bytes_head(input, region.size), region);
    bytes_free(&input);
}

void split_region(const struct setup *setup, struct bytes region, struct bytes *streams)
{
    struct bytes outputs[2][SETUP_STREAMS_MAX] = {0};
    split_once(setup, region, outputs[0], 0xE8);
    split_once(setup, region, outputs[1], '\n');
    for (unsigned i = 0; i < setup->stream_count; i++) {
        EXPECT_BYTES(outputs[1][i], outputs[0][i]);
        bytes_append(&streams[i], outputs[0][i]);
        bytes_free(&outputs[0][i]);
        bytes_free(&outputs[1][i]);
    }
}

static struct bytes join_once(const struct setup *setup, struct bytes *views, size_t size,
                              uint8_t dirt)
{
    struct zpz_byte_stream streams[SETUP_STREAMS_MAX] = {0};
    struct bytes region = dirty_buffer(NO_BYTES, size + TRANSFORM_SLACK, dirt);
    for (unsigned i = 0; i < setup->stream_count; i++)
        streams[i] = (struct zpz_byte_stream){
            dirty_buffer(views[i], views[i].size + TRANSFORM_SLACK, dirt).data, 0,
            (uint32_t)views[i].size};

    bool is_joined = transform(setup, bytes_head(region, size), streams, true);
    for (size_t at = size; at < region.size; at++)
        EXPECT_EQ(region.data[at], dirt);
    for (unsigned i = 0; i < setup->stream_count; i++) {
        EXPECT_AT_MOST(streams[i].position, streams[i].size);
        views[i] = bytes_tail(views[i], streams[i].position);
        bytes_free(&(struct bytes){.data = streams[i].data});
    }
    region.size = is_joined ? size : 0;
    return region;
}

struct bytes join_region(const struct setup *setup, struct bytes *views, size_t size)
{
    struct bytes others[SETUP_STREAMS_MAX] = {0};
    memcpy(others, views, setup->stream_count * sizeof *views);
    struct bytes region = join_once(setup, views, size, 0xE8);
    struct bytes again = join_once(setup, others, size, '\n');
    EXPECT_BYTES(again, region);
    bytes_free(&again);
    return region;
}

void expect_transform_round_trip(struct setup setup, struct bytes data, size_t cut)
{
    const struct bytes regions[2] = {bytes_head(data, cut), bytes_tail(data, cut)};
    struct setup setups[2] = {setup, setup};
    struct bytes streams[SETUP_STREAMS_MAX] = {0};
    struct bytes views[SETUP_STREAMS_MAX];
    setups[1].offset += regions[0].size;
    for (size_t i = 0; i < 2; i++)
        if (regions[i].size > 0)
            split_region(&setups[i], regions[i], streams);
    memcpy(views, streams, sizeof views);
    for (size_t i = 0; i < 2; i++) {
        struct bytes joined =
            regions[i].size > 0 ? join_region(&setups[i], views, regions[i].size) : NO_BYTES;
        EXPECT_BYTES(joined, regions[i]);
        bytes_free(&joined);
    }
    for (unsigned i = 0; i < setup.stream_count; i++) {
        EXPECT_EQ(views[i].size, 0);
        bytes_free(&streams[i]);
    }
}

/* Numbers, which need no slack */

struct bytes parse_numbers(struct bytes text, uint8_t separator, size_t capacity)
{
    struct bytes input = bytes_clone(text);
    struct bytes parsed = bytes_new(capacity);
    size_t values_start = 0;
    parsed.size =
        zpz_parse_numbers(input.data, input.size, separator, parsed.data, capacity, &values_start);
    EXPECT(parsed.size == 0 || (values_start <= parsed.size && parsed.size <= capacity));
    bytes_free(&input);
    return parsed;
}

struct bytes print_numbers(struct bytes parsed, size_t size)
{
    struct bytes input = bytes_clone(parsed);
    struct bytes text = bytes_new(size);
    text.size = zpz_print_numbers(input.data, input.size, text.data, size) ? size : 0;
    bytes_free(&input);
    return text;
}

bool expect_numbers_round_trip(struct bytes text, uint8_t separator)
{
    struct bytes parsed = parse_numbers(text, separator, 16 + (2 + VARINT_MAX_SIZE) * text.size);
    bool is_parsed = parsed.size > 0;
    if (is_parsed) {
        struct bytes printed = print_numbers(parsed, text.size);
        EXPECT_BYTES(printed, text);
        bytes_free(&printed);
    }
    bytes_free(&parsed);
    return is_parsed;
}
