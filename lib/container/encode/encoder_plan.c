/* SPDX-License-Identifier: BSD-2-Clause */

/* Completes the options, and works out the memory and the output that they can take. */

#include "container/encode/encoder_plan.h"

#include "container/container.h"
#include "container/encode/encoder_job.h"
#include "container/encode/parity_writer.h"
#include "container/format/methods.h"
#include "container/format/stream_summary.h"
#include "deflate/scanner.h"

/* A change costs rsync its block, and each later block's head. This keeps both at a few percent. */
#define RSYNCABLE_BLOCK_SIZE (2 * MIB)

static uint64_t bound_without_parity(uint64_t input_size, const zpz_options *options)
{
    /* Each job may be cut, and once more where its raster ends. */
    uint64_t job_size =
        options->rsyncable ? least_cut_size((size_t)options->block_size) : options->block_size;
    uint64_t blocks = 2 * (input_size / job_size + 1) + input_size / PIECE_SIZE_MIN;
    uint64_t index_records = blocks / INDEX_ENTRIES_MAX + 1;
    uint64_t bound = input_size + 2 * END_RECORD_MAX +
                     blocks * (BLOCK_FRAMING_MAX + 2 * VARINT_MAX_SIZE) +
                     index_records * (BLOCK_FRAMING_MAX + VARINT_MAX_SIZE);

    /* Nothing but deduplicated_size_max() keeps copy lists from outgrowing what they stand for. */
    if (options->window > 0)
        bound += input_size / 8 + blocks * (WINDOW_FRAMING_MAX + COPY_LIST_MAX(0));
    if (options->window > 0 && options->block_size > CHAINED_SIZE_MAX)
        bound += input_size / 16 + blocks * tar_room(0, 0);
    return bound;
}

static uint64_t parity_memory(const zpz_options *options)
{
    return options->parity == 0
               ? 0
               : zpz_parity_writer_memory((unsigned)options->parity,
                                          bound_without_parity(options->block_size, options));
}

static uint64_t reserved_without_scanner(const zpz_options *options, uint64_t literal_count)
{
    uint64_t verified_window = options->verify ? zpz_stated_window(options) : 0;

    return SUMMARY_MEMORY + chain_count(options) * zpz_largest_carried_model() +
           zpz_deduplicator_memory(options, literal_count) + parity_memory(options) +
           (verified_window > 0 ? zpz_window_memory(verified_window, literal_count) : 0);
}

static struct zpz_demand demand_without_tar(const zpz_options *options, size_t block_size)
{
    struct zpz_demand demand =
        zpz_level_demand(ZPZ_ENCODE, level_of(options), (unsigned)options->method, block_size);

    if (options->window == 0)
        return demand;
    return zpz_with_deduplication(demand, level_of(options), (unsigned)options->method, block_size);
}

static struct zpz_demand demand_with_tar(const zpz_options *options, size_t block_size)
{
    return zpz_with_tar_table(demand_without_tar(options, block_size), block_size,
                              tar_table_size_max(block_size));
}

/* The tables give way to a limit that was set for zpz 0.1, which had neither them nor a window. */
bool zpz_encoder_keeps_tar_tables(const zpz_options *options)
{
    size_t block_size = (size_t)options->block_size;

    if (options->format_version == 1 || options->transforms == ZPZ_TRANSFORMS_NONE ||
        options->rsyncable || !zpz_method_uses_window((unsigned)options->method) ||
        block_size <= CHAINED_SIZE_MAX)
        return false;
    return options->window > 0 || options->memory_limit == ZPZ_NO_LIMIT ||
           reserved_without_scanner(options, 0) +
                   zpz_pipeline_memory(1, sizeof(struct zpz_block_job),
                                       demand_with_tar(options, block_size)) <=
               options->memory_limit;
}

static struct zpz_demand demand_for(const zpz_options *options, size_t block_size)
{
    bool has_tar = zpz_encoder_keeps_tar_tables(options);
    struct zpz_demand demand =
        has_tar ? demand_with_tar(options, block_size) : demand_without_tar(options, block_size);

    if (options->verify && options->window > 0)
        demand.buffer += zpz_verifier_room(block_size, zpz_finder_copies_max(block_size),
                                           has_tar ? tar_table_size_max(block_size) : 0);
    return demand;
}

/* Unpacking takes the memory of a full job, so it gives way to a limit that has no room for one. */
bool zpz_encoder_unpacks(const zpz_options *options)
{
    return level_of(options)->settings.unpacks && options->format_version >= 3 &&
           options->method == ZPZ_METHOD_AUTO && zpz_encoder_keeps_tar_tables(options) &&
           (options->memory_limit == ZPZ_NO_LIMIT ||
            reserved_without_scanner(options, UINT64_MAX) + sizeof(struct zpz_deflate_scanner) +
                    zpz_pipeline_memory(1, sizeof(struct zpz_block_job),
                                        demand_for(options, (size_t)options->block_size)) <=
                options->memory_limit);
}

uint64_t zpz_encoder_reserved(const zpz_options *options, uint64_t literal_count)
{
    return reserved_without_scanner(options, literal_count) +
           (zpz_encoder_unpacks(options) ? sizeof(struct zpz_deflate_scanner) : 0);
}

struct zpz_input_plan zpz_encoder_plan(const zpz_options *options)
{
    size_t block_size = (size_t)options->block_size;

    return (struct zpz_input_plan){.options = *options,
                                   .block_size = block_size,
                                   .job_struct_size = sizeof(struct zpz_block_job),
                                   .reserved = zpz_encoder_reserved(options, block_size),
                                   .margin = block_buffer_size(block_size) - block_size,
                                   .demand = demand_for,
                                   .work = zpz_encode_job};
}

uint64_t zpz_encoder_memory(const zpz_options *options)
{
    struct zpz_input_plan plan = zpz_encoder_plan(options);

    plan.reserved = zpz_encoder_reserved(options, UINT64_MAX);
    return zpz_input_memory(&plan);
}

uint64_t zpz_encoder_share_with_reference(zpz_options *options, uint64_t size)
{
    uint64_t wanted = zpz_reference_memory(size, UINT64_MAX);
    zpz_options alone = *options;

    alone.threads = 1;
    for (alone.window = max_u64(alone.window, ZPZ_WINDOW_MIN);; alone.window /= 2) {
        uint64_t spare =
            alone.memory_limit - min_u64(alone.memory_limit, zpz_encoder_memory(&alone));

        options->window = alone.window;
        if (spare >= wanted)
            return UINT64_MAX;

        /* The cache's table comes on top of the budget. */
        if (spare >= alone.window || alone.window < 2 * ZPZ_WINDOW_MIN)
            return spare - spare / 16;
    }
}

/* `regions` follows the level's settings, which then allow its pieces only LZ77. */
static bool suits_fast_decode(zpz_method method)
{
    return method == ZPZ_METHOD_REGIONS || method == ZPZ_METHOD_LZ77 ||
           method == ZPZ_METHOD_LZ77_OPT || method == ZPZ_METHOD_STORED;
}

const char *zpz_encoder_check_method(const zpz_options *options, zpz_method method)
{
    if (method == ZPZ_METHOD_AUTO)
        return NULL;
    if (options->fast_decode && !suits_fast_decode(method))
        return "fast decoding allows only the methods regions, lz77, lz77-opt and stored";
    if (zpz_method_exists_in((unsigned)method, (unsigned)options->format_version))
        return NULL;
    return first_version_of((unsigned)method) == 2 ? "this method needs format version 2 or 3"
                                                   : "this method needs format version 3";
}

static const char *complete_window(zpz_options *options, zpz_direction direction)
{
    if (options->window == ZPZ_WINDOW_AUTO)
        options->window = options->format_version > 1 && !options->rsyncable &&
                                  zpz_method_uses_window((unsigned)options->method)
                              ? zpz_level_window(options->level)
                              : 0;
    if (options->window == 0)
        return NULL;
    if (options->window < ZPZ_WINDOW_MIN || options->window > ZPZ_WINDOW_MAX)
        return "the window must be from 1 KiB to 16 GiB, or 0 for none";
    if (direction == ZPZ_ENCODE && options->format_version == 1)
        return "a window needs format version 2 or 3";
    if (direction == ZPZ_ENCODE && options->rsyncable)
        return "an rsyncable stream can have no window";
    return NULL;
}

const char *zpz_container_options(zpz_options *options, zpz_direction direction)
{
    const struct zpz_block_method *method = zpz_method_of((unsigned)options->method);

    if (options->format_version == 0)
        options->format_version = FORMAT_VERSION_NEWEST;
    if (options->block_size == 0 && method != NULL)
        options->block_size = method->block_size;
    if (options->block_size == 0)
        options->block_size = min_size(level_of(options)->block_size,
                                       options->rsyncable ? RSYNCABLE_BLOCK_SIZE : SIZE_MAX);
    if (options->block_size < ZPZ_BLOCK_SIZE_MIN || options->block_size > ZPZ_BLOCK_SIZE_MAX)
        return "the block size must be from 1 KiB to 256 MiB";

    const char *complaint = complete_window(options, direction);

    if (complaint != NULL || direction == ZPZ_DECODE)
        return complaint;
    if (options->fast_decode && options->format_version == 1)
        return "fast decoding needs format version 2 or 3";
    if (options->parity > 0 && options->format_version == 1)
        return "parity needs format version 2 or 3";
    return zpz_encoder_check_method(options, options->method);
}

uint64_t zpz_container_bound(uint64_t input_size, const zpz_options *options)
{
    uint64_t bound = bound_without_parity(input_size, options);
    uint64_t parity = zpz_parity_bound((unsigned)options->parity, bound);

    return parity <= UINT64_MAX - bound ? bound + parity : 0;
}
