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
#include "support/memory.h"

#define HASH_FACTOR UINT64_C(0x9E3779B97F4A7C15)

/* No LMS substring starts with 0xFF, so this keeps hashes apart from short substrings. */
#define LONG_TAG (UINT64_C(0xFF) << 56)

#define BATCH ((size_t)256)

struct substring {
    uint32_t position;
    uint32_t length;
};

struct substring_table {
    const uint8_t *text;
    struct zpz_item *slots; /* A tag of 0 marks a free one. */
    unsigned slot_bits;
    struct substring *substrings; /* By id. Id 0 is the last substring. */
    size_t count;
    size_t capacity;
    ptrdiff_t probe_budget; /* For collisions, so that no text can make them costly. */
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

static ALWAYS_INLINE size_t first_slot_for(const struct substring_table *table, uint64_t tag)
{
    return (size_t)((tag ^ tag >> 32) * HASH_FACTOR >> (64 - table->slot_bits));
}

/* Returns the substring's id, or 0 if the table gives up. */
static NEVER_INLINE uint32_t find_or_add(struct substring_table *table, uint64_t tag,
                                         struct substring substring)
{
    size_t mask = ((size_t)1 << table->slot_bits) - 1;

    for (size_t at = first_slot_for(table, tag); table->probe_budget-- > 0; at = (at + 1) & mask) {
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
        table->probe_budget -= (ptrdiff_t)substring.length;
    }
    return 0;
}

/* Replaces LMS positions by the ids of their substrings. lms[count] must be the next position. */
static bool look_up_batch(struct substring_table *table, uint32_t *lms, size_t count)
{
    uint64_t tags[BATCH];

    for (size_t i = 0; i < count; i++) {
        const uint8_t *bytes = table->text + lms[i];
        size_t length = lms[i + 1] - lms[i] + 1;

        tags[i] = LIKELY(length <= 8) ? padded_word(bytes, length) : tag_of_long(bytes, length);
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
 * A group of substrings that agree so far is sorted by its next eight bytes, and splits into groups
 * that are taken in turn. The first item of a group keeps the depth of it in `length`, and all the
 * others have 0 there.
 */
static void sort_distinct(const struct substring_table *table, struct zpz_item *items,
                          struct zpz_item *spare)
{
    for (size_t id = 0; id < table->count; id++)
        items[id] = (struct zpz_item){0, (uint32_t)id, id == 0};
    for (size_t start = 0; start < table->count;) {
        uint32_t depth = items[start].length;
        size_t end = start + 1;

        while (end < table->count && items[end].length == 0)
            end++;
        if (end - start == 1) {
            start++;
            continue;
        }
        for (size_t i = start; i < end; i++)
            items[i].tag = word_at_depth(table, items[i].id, depth - 1);
        sort_items(items + start, spare, end - start);
        for (size_t i = start; i < end; i++)
            items[i].length = i == start || items[i].tag != items[i - 1].tag ? depth + 8 : 0;
    }
}

size_t zpz_name_lms_by_hashing(const uint8_t *text, size_t size, uint32_t *lms, size_t count,
                               uint8_t *scratch, size_t scratch_size)
{
    const size_t for_each_slot = sizeof(struct zpz_item) + sizeof(struct substring) / 2;
    struct substring_table table = {.text = text, .count = 1, .probe_budget = 4 * (ptrdiff_t)count};

    if (scratch_size < 4 * KIB)
        return 0;
    table.slot_bits = floor_log2((uint32_t)min_size(
        (scratch_size - 2 * SCRATCH_ALIGNMENT) / for_each_slot, max_size(count / 2, 64)));
    table.capacity = (size_t)1 << (table.slot_bits - 1);
    table.slots = scratch_take(&scratch, 2 * table.capacity * sizeof *table.slots);
    table.substrings = scratch_take(&scratch, table.capacity * sizeof *table.substrings);
    memset(table.slots, 0, 2 * table.capacity * sizeof *table.slots);

    table.substrings[0] = (struct substring){lms[count - 1], (uint32_t)size - lms[count - 1]};
    for (size_t done = 0; done < count - 1; done += BATCH)
        if (!look_up_batch(&table, lms + done, min_size(count - 1 - done, BATCH)))
            return 0;
    lms[count - 1] = 0;
    sort_distinct(&table, table.slots, table.slots + table.capacity);

    uint32_t *ranks = (uint32_t *)table.substrings;

    for (size_t rank = 0; rank < table.count; rank++)
        ranks[table.slots[rank].id] = (uint32_t)rank;
    for (size_t i = 0; i < count; i++)
        lms[i] = ranks[lms[i]];
    return table.count;
}
