/* SPDX-License-Identifier: BSD-2-Clause */

/* A chain keeps all its data as the window, so its memory grows with that data. */

#include "lz77/chain_model.h"

#include "lz77/lz77.h"
#include "support/caps.h"

/* Room for the longest dictionary and a block. A chain's memory doubles, and then jumps to this. */
#define CHAIN_DATA_MAX     (576 * KIB)
#define CHAIN_DOUBLES_FROM ((size_t)512)
#define CHAIN_DOUBLES_TO   CAP(64 * KIB, 4 * KIB)

#define DICTIONARY_KEY_SIZE 4

_Static_assert(CHAIN_DATA_MAX <= FIXED_CODES_WINDOW_MAX, "a sequence must fit a group of bits");

static size_t chain_capacity(size_t data_size)
{
    if (data_size > CHAIN_DOUBLES_TO)
        return CHAIN_DATA_MAX;
    return (size_t)1 << ceil_log2((uint32_t)max_size(data_size, CHAIN_DOUBLES_FROM));
}

static unsigned chain_table_bits(size_t capacity)
{
    return min_unsigned(table_bits_for(capacity), 17);
}

/* From the start of the window. A gap comes before it. */
static size_t chain_table_offset(size_t capacity)
{
    return capacity + BLOCK_SLACK + GUARD_SIZE;
}

static size_t chain_size(zpz_direction direction, size_t capacity)
{
    size_t table_size = sizeof(uint32_t) << chain_table_bits(capacity);

    return sizeof(struct chain) + chain_table_offset(capacity) +
           (direction == ZPZ_ENCODE ? table_size : 0);
}

static void start_chain(void *memory)
{
    struct chain *chain = memory;

    zpz_token_model_start(&chain->model, true);
    chain->size = chain->table_capacity = chain->dictionary_size = 0;
    chain->can_rewind = false;
}

static void append_to_window(void *memory, const uint8_t *data, size_t size)
{
    struct chain *chain = memory;

    memcpy(chain->window + chain->size, data, size);
    chain->size += size;
}

static size_t capacity_of(const struct chain *chain)
{
    size_t least = chain->dictionary_size > 0 ? chain->dictionary_size + SHORT_MESSAGE_MAX : 0;

    return chain_capacity(max_size(chain->size, least));
}

static struct zpz_parser chain_parser(struct chain *chain, size_t start, struct zpz_search search)
{
    size_t capacity = capacity_of(chain);

    return (struct zpz_parser){.data = chain->window,
                               .size = chain->size,
                               .anchor = start,
                               .position = start,
                               .search = search,
                               .table = (void *)(chain->window + chain_table_offset(capacity)),
                               .table_bits = chain_table_bits(capacity),
                               .tag_mask = tag_mask_for(capacity),
                               .hashed = chain->hashed};
}

/* When the chain has grown, a larger table is filled from the window. */
static struct zpz_parser resume_parser(struct chain *chain, size_t start, struct zpz_search search)
{
    struct zpz_parser parser = chain_parser(chain, start, search);
    size_t capacity = capacity_of(chain);

    if (chain->table_capacity != capacity || chain->hashed_bytes != search.hashed_bytes)
        parser_set_table(&parser, parser.table, parser.table_bits, capacity);
    chain->table_capacity = capacity;
    chain->hashed_bytes = search.hashed_bytes;
    chain->can_rewind = false;
    return parser;
}

/* Dictionaries */

/* A large dictionary has only some of its positions entered, so that none pushes its start out. */
static void prime_chain(void *memory, zpz_direction direction, const uint8_t *data, size_t size)
{
    struct chain *chain = memory;

    append_to_window(chain, data, size);
    chain->dictionary_size = chain->hashed = size;
    chain->can_rewind = true;
    if (direction == ZPZ_DECODE)
        return;

    struct zpz_parser parser =
        resume_parser(chain, size, (struct zpz_search){.hashed_bytes = DICTIONARY_KEY_SIZE});

    lz77_kernel_for(zpz_cpu_features())->enter_dictionary(&parser, 1 + (size >> parser.table_bits));
    chain->can_rewind = true;
}

static bool rewind_chain(void *memory)
{
    struct chain *chain = memory;

    if (!chain->can_rewind)
        return false;

    /* Only the adaptive codes count sequences, and learn. */
    zpz_token_model_start(&chain->model, chain->model.sequence_count > 0);
    chain->size = chain->hashed = chain->dictionary_size;
    return true;
}

static bool is_short_message(const struct chain *chain, size_t start, struct zpz_search search)
{
    return chain->can_rewind && start == chain->dictionary_size &&
           chain->size - start <= SHORT_MESSAGE_MAX && search.hashed_bytes == chain->hashed_bytes;
}

/* The message gets a small table of its own, so that the dictionary's stays as it is. */
static struct zpz_parser message_parser(struct chain *chain, size_t start, struct zpz_search search,
                                        uint32_t *table)
{
    struct zpz_parser parser = chain_parser(chain, start, search);

    parser.dictionary_table = parser.table;
    parser.dictionary_bits = parser.table_bits;
    parser_set_table(&parser, table, table_bits_for(chain->size - start), capacity_of(chain));
    parser.hashed = start;
    return parser;
}

/* Encoding */

/* A decoder learns nothing from a block that is stored, so the encoder must not either. */
size_t zpz_lz77_encode_in_chain(const struct zpz_block_task *task, bool adaptive)
{
    struct chain *chain = task->model;
    struct zpz_token_model before;
    size_t learning_size = adaptive ? sizeof before : offsetof(struct zpz_token_model, cdfs);
    size_t start = chain->size;
    struct zpz_search search = task->settings.short_search;
    _Alignas(SCRATCH_ALIGNMENT) uint32_t message_table[SHORT_MESSAGE_MAX / 2];

    memcpy(&before, &chain->model, learning_size);
    append_to_window(chain, task->in, task->in_size);

    bool is_message = is_short_message(chain, start, search);
    struct zpz_parser parser = is_message ? message_parser(chain, start, search, message_table)
                                          : resume_parser(chain, start, search);
    uint8_t *gap = chain->window + chain_table_offset(capacity_of(chain)) - GUARD_SIZE;

    poison(gap, GUARD_SIZE);

    size_t size = encode_short_tokens(task, adaptive, &chain->model, &parser);

    unpoison(gap, GUARD_SIZE);
    chain->hashed = is_message ? start : parser.hashed;
    if (size >= task->in_size)
        memcpy(&chain->model, &before, learning_size);
    return size;
}

const struct zpz_carried_model zpz_lz77_carried_model = {
    .data_max = CHAIN_DATA_MAX,
    .capacity = chain_capacity,
    .size = chain_size,
    .start = start_chain,
    .restart = start_chain,
    .train = append_to_window,
    .prime = prime_chain,
    .rewind = rewind_chain,
};
