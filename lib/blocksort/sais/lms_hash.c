/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Names LMS substrings through a hash table, in place of the first stage of SA-IS.
 *
 * In ordinary data few LMS substrings are distinct. So one pass over the text looks each up in a
 * table with linear probing, and only the distinct ones are sorted, by MSD radix sort. To get the
 * order that induction would give, a substring sorts as if bytes of 0xFF followed it, and the last
 * one as if zeros did. A substring of up to eight bytes is its own key, and needs no comparison
 * with the text.
 */

#include "blocksort/sais/lms_hash.h"

#include "blocksort/sais/radix_sort.h"
#include "support/caps.h"
#include "support/memory.h"

#define HASH_FACTOR UINT64_C(0x9E3779B97F4A7C15)

/* No LMS substring starts with 0xFF, so this keeps hashes apart from short substrings. */
#define LONG_TAG (UINT64_C(0xFF) << 56)

#define BATCH ((size_t)256)

/* The table starts within the cache, and grows when it is half full. The largest gets fuller. */
#define FIRST_SLOT_COUNT CAP((size_t)1 << 15, (size_t)1 << 10)
#define GROWTH           8

/* A slot, and three quarters of a substring. */
#define BYTES_PER_SLOT (sizeof(struct zpz_item) + sizeof(struct substring) / 4 * 3)

struct substring {
    uint32_t position;
    uint32_t length;
};

struct substring_table {
    const uint8_t *text;
    struct zpz_item *slots; /* A tag of 0 marks a free one. */
    size_t slot_count;
    size_t slot_count_max;
    struct substring *substrings; /* By id. Id 0 is the last substring. */
    size_t count;
    size_t capacity;       /* Of the largest table. */
    ptrdiff_t step_budget; /* For collisions, so that no text can make them costly. */
};

/* Eight bytes of a substring, from a position with `left` of them to go. */
static ALWAYS_INLINE uint64_t padded_word(const uint8_t *bytes, size_t left)
{
    return load_be64(bytes) | UINT64_MAX >> (8 * min_size(left, 8) - 1) >> 1;
}

static uint64_t tag_of_long(const uint8_t *bytes, size_t length)
{
    uint64_t hash = load_le64(bytes + length - 8) + length;

    for (size_t i = 0; i + 8 < length; i += 8) {
        hash *= HASH_FACTOR;
        hash = (hash << 32 | hash >> 32) ^ load_le64(bytes + i);
    }
    return hash * HASH_FACTOR >> 8 | LONG_TAG;
}

static ALWAYS_INLINE uint64_t tag_of(const uint8_t *bytes, size_t length)
{
    return LIKELY(length <= 8) ? padded_word(bytes, length) : tag_of_long(bytes, length);
}

static ALWAYS_INLINE size_t first_slot_for(const struct substring_table *table, uint64_t tag)
{
    return (size_t)(((tag ^ tag >> 32) * HASH_FACTOR >> 32) * table->slot_count >> 32);
}

static ALWAYS_INLINE size_t slot_after(const struct substring_table *table, size_t at)
{
    return at + 1 == table->slot_count ? 0 : at + 1;
}

/* Enters the substrings so far into an empty table of about this size. */
static void rebuild(struct substring_table *table, size_t slot_count)
{
    table->slot_count = 2 * slot_count > table->slot_count_max ? table->slot_count_max : slot_count;
    memset(table->slots, 0, table->slot_count * sizeof *table->slots);
    for (size_t first = 1; first < table->count; first += BATCH) {
        const struct substring *substrings = table->substrings + first;
        size_t count = min_size(table->count - first, BATCH);
        uint64_t tags[BATCH];

        for (size_t i = 0; i < count; i++) {
            tags[i] = tag_of(table->text + substrings[i].position, substrings[i].length);
            __builtin_prefetch(&table->slots[first_slot_for(table, tags[i])]);
        }
        for (size_t i = 0; i < count; i++) {
            size_t at = first_slot_for(table, tags[i]);

            for (; table->slots[at].tag != 0 && table->step_budget > 0; table->step_budget--)
                at = slot_after(table, at);
            table->slots[at] =
                (struct zpz_item){tags[i], (uint32_t)(first + i), substrings[i].length};
        }
    }
}

/* Returns the substring's id, or 0 if the table gives up. */
static NEVER_INLINE uint32_t find_or_add(struct substring_table *table, uint64_t tag,
                                         struct substring substring)
{
    for (size_t at = first_slot_for(table, tag); table->step_budget-- > 0;
         at = slot_after(table, at)) {
        struct zpz_item *slot = &table->slots[at];

        if (slot->tag == 0) {
            if (table->count == table->capacity)
                break;
            *slot = (struct zpz_item){tag, (uint32_t)table->count, substring.length};
            table->substrings[table->count++] = substring;
            return slot->id;
        }
        if (slot->tag != tag || slot->length != substring.length)
            continue;
        if (tag < LONG_TAG || memcmp(table->text + table->substrings[slot->id].position,
                                     table->text + substring.position, substring.length) == 0)
            return slot->id;
        table->step_budget -= (ptrdiff_t)substring.length;
    }
    return 0;
}

/* Replaces LMS positions by the ids of their substrings. lms[count] must be the next position. */
static bool look_up_batch(struct substring_table *table, uint32_t *lms, size_t count)
{
    uint64_t tags[BATCH];

    if (2 * table->count > table->slot_count && table->slot_count < table->slot_count_max)
        rebuild(table, GROWTH * table->slot_count);
    for (size_t i = 0; i < count; i++) {
        tags[i] = tag_of(table->text + lms[i], lms[i + 1] - lms[i] + 1);
        __builtin_prefetch(&table->slots[first_slot_for(table, tags[i])]);
    }
    for (size_t i = 0; i < count; i++) {
        const struct zpz_item *slot = &table->slots[first_slot_for(table, tags[i])];
        struct substring substring = {lms[i], lms[i + 1] - lms[i] + 1};

        if (LIKELY(slot->tag == tags[i] && tags[i] < LONG_TAG))
            lms[i] = slot->id;
        else if ((lms[i] = find_or_add(table, tags[i], substring)) == 0)
            return false;
    }
    return true;
}

/* Sorting the distinct substrings */

static uint64_t word_at_depth(const struct substring_table *table, uint32_t id, size_t depth)
{
    struct substring substring = table->substrings[id];

    if (depth >= substring.length)
        return id == 0 ? 0 : UINT64_MAX;

    const uint8_t *bytes = table->text + substring.position + depth;
    uint64_t word = padded_word(bytes, substring.length - depth);

    if (id == 0 && substring.length - depth < 8)
        word ^= UINT64_MAX >> (8 * (substring.length - depth));
    return word;
}

/*
 * Groups the substrings by their first bytes, so that the sort needs little spare room. Returns the
 * size of the largest group.
 */
static size_t group_by_first_byte(const struct substring_table *table, struct zpz_item *items)
{
    uint32_t next[256 + 1] = {0};
    uint32_t largest = 0;

    for (size_t id = 0; id < table->count; id++)
        next[table->text[table->substrings[id].position] + 1]++;
    for (unsigned byte = 0; byte < 256; byte++) {
        largest = next[byte + 1] > largest ? next[byte + 1] : largest;
        next[byte + 1] += next[byte];
    }
    for (uint32_t id = 0; id < table->count; id++)
        items[next[table->text[table->substrings[id].position]]++] =
            (struct zpz_item){word_at_depth(table, id, 0), id, 0};
    for (unsigned byte = 0, start = 0; start < table->count; start = next[byte++])
        items[start].length = 1;
    return largest;
}

/*
 * A group of substrings that agree so far is sorted by its next eight bytes, and splits into groups
 * that are taken in turn. The first item of a group keeps 1 more than its depth in `length`, and
 * all the others have 0 there.
 */
static void sort_distinct(const struct substring_table *table, struct zpz_item *items,
                          struct zpz_item *spare)
{
    for (size_t start = 0; start < table->count;) {
        uint32_t depth = items[start].length;
        size_t end = start + 1;

        while (end < table->count && items[end].length == 0)
            end++;
        if (end - start == 1) {
            start++;
            continue;
        }
        for (size_t i = start; i < end && depth > 1; i++)
            items[i].tag = word_at_depth(table, items[i].id, depth - 1);
        sort_items(items + start, spare, end - start);
        for (size_t i = start; i < end; i++)
            items[i].length = i == start || items[i].tag != items[i - 1].tag ? depth + 8 : 0;
    }
}

static void lay_out(struct substring_table *table, struct zpz_scratch *scratch, size_t scratch_size,
                    size_t count)
{
    table->slot_count_max =
        min_size((scratch_size - 2 * scratch_cost(0)) / BYTES_PER_SLOT, max_size(count, 64));
    table->capacity = table->slot_count_max / 4 * 3;
    table->slots = scratch_add(scratch, table->slot_count_max * sizeof *table->slots);
    table->substrings = scratch_add(scratch, table->capacity * sizeof *table->substrings);
}

static size_t name_substrings(struct substring_table *table, size_t size, uint32_t *lms,
                              size_t count)
{
    rebuild(table, FIRST_SLOT_COUNT);
    table->substrings[0] = (struct substring){lms[count - 1], (uint32_t)size - lms[count - 1]};
    for (size_t done = 0; done < count - 1; done += BATCH)
        if (!look_up_batch(table, lms + done, min_size(count - 1 - done, BATCH)))
            return 0;
    lms[count - 1] = 0;
    if (table->count + group_by_first_byte(table, table->slots) > table->slot_count_max)
        return 0;
    sort_distinct(table, table->slots, table->slots + table->count);

    uint32_t *ranks = (uint32_t *)table->substrings;

    for (size_t rank = 0; rank < table->count; rank++)
        ranks[table->slots[rank].id] = (uint32_t)rank;
    for (size_t i = 0; i < count; i++)
        lms[i] = ranks[lms[i]];
    return table->count;
}

size_t zpz_name_lms_by_hashing(const uint8_t *text, size_t size, uint32_t *lms, size_t count,
                               uint8_t *scratch, size_t scratch_size)
{
    struct substring_table table = {.text = text, .count = 1, .step_budget = 4 * (ptrdiff_t)count};
    struct zpz_scratch layout = scratch_at(scratch);

    if (scratch_size < 4 * KIB)
        return 0;
    lay_out(&table, &layout, scratch_size, count);

    size_t name_count = name_substrings(&table, size, lms, count);

    scratch_clear(&layout);
    return name_count;
}
