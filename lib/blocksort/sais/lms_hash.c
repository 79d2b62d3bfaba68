/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * One pass over the text looks each phrase up in a hash table, and only the distinct ones are
 * sorted. A phrase sorts as if bytes of 0xFF followed it; the last one, as if zeros did.
 */

#include "blocksort/sais/lms_hash.h"

#include "blocksort/sais/radix_sort.h"
#include "support/memory.h"

#define HASH_FACTOR UINT64_C(0x9E3779B97F4A7C15)

/* No phrase starts with 0xFF, so this keeps the tags of long phrases apart from short phrases. */
#define LONG_TAG (UINT64_C(0xFF) << 56)

#define BATCH ((size_t)256)

struct phrase {
    uint32_t place;
    uint32_t length;
};

struct lexicon {
    const uint8_t *text;
    struct zpz_item *slots; /* A tag of 0 marks a free one. */
    unsigned slot_bits;
    struct phrase *phrases; /* By id. Id 0 is the last phrase. */
    size_t count;
    size_t capacity;
    ptrdiff_t credit; /* For collisions, so that no text can make them costly. */
};

/* Eight bytes of a phrase, from a place with `left` of them to go. */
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

static ALWAYS_INLINE size_t home_of(const struct lexicon *lexicon, uint64_t tag)
{
    return (size_t)((tag ^ tag >> 32) * HASH_FACTOR >> (64 - lexicon->slot_bits));
}

/* Returns the phrase's id, or 0 if the lexicon gives up. */
static NEVER_INLINE uint32_t find_or_add(struct lexicon *lexicon, uint64_t tag,
                                         struct phrase phrase)
{
    size_t mask = ((size_t)1 << lexicon->slot_bits) - 1;

    for (size_t at = home_of(lexicon, tag); lexicon->credit-- > 0; at = (at + 1) & mask) {
        struct zpz_item *slot = &lexicon->slots[at];

        if (slot->tag == 0) {
            if (lexicon->count == lexicon->capacity)
                break;
            *slot = (struct zpz_item){tag, (uint32_t)lexicon->count, phrase.length};
            lexicon->phrases[lexicon->count++] = phrase;
            return slot->id;
        }
        if (slot->tag != tag || slot->length != phrase.length)
            continue;
        if (tag < LONG_TAG || memcmp(lexicon->text + lexicon->phrases[slot->id].place,
                                     lexicon->text + phrase.place, phrase.length) == 0)
            return slot->id;
        lexicon->credit -= (ptrdiff_t)phrase.length;
    }
    return 0;
}

/* valleys[count] must follow. */
static bool identify_batch(struct lexicon *lexicon, uint32_t *valleys, size_t count)
{
    uint64_t tags[BATCH];

    for (size_t i = 0; i < count; i++) {
        const uint8_t *bytes = lexicon->text + valleys[i];
        size_t length = valleys[i + 1] - valleys[i] + 1;

        tags[i] = LIKELY(length <= 8) ? padded_word(bytes, length) : tag_of_long(bytes, length);
        __builtin_prefetch(&lexicon->slots[home_of(lexicon, tags[i])]);
    }
    for (size_t i = 0; i < count; i++) {
        const struct zpz_item *slot = &lexicon->slots[home_of(lexicon, tags[i])];
        struct phrase phrase = {valleys[i], valleys[i + 1] - valleys[i] + 1};

        if (LIKELY(slot->tag == tags[i] && tags[i] < LONG_TAG))
            valleys[i] = slot->id;
        else if ((valleys[i] = find_or_add(lexicon, tags[i], phrase)) == 0)
            return false;
    }
    return true;
}

/* Sorting the distinct phrases */

static uint64_t word_at_depth(const struct lexicon *lexicon, uint32_t id, size_t depth)
{
    struct phrase phrase = lexicon->phrases[id];

    if (depth >= phrase.length)
        return id == 0 ? 0 : UINT64_MAX;

    const uint8_t *bytes = lexicon->text + phrase.place + depth;
    uint64_t word = padded_word(bytes, phrase.length - depth);

    if (id == 0 && phrase.length - depth < 8)
        word ^= UINT64_MAX >> (8 * (phrase.length - depth));
    return word;
}

/*
 * A group of phrases that agree so far is sorted by its next eight bytes, and splits into groups
 * that are taken in turn. The first item of a group keeps the depth of it in `length`, and all the
 * others have 0 there.
 */
static void sort_lexicon(const struct lexicon *lexicon, struct zpz_item *items,
                         struct zpz_item *spare)
{
    for (size_t id = 0; id < lexicon->count; id++)
        items[id] = (struct zpz_item){0, (uint32_t)id, id == 0};
    for (size_t start = 0; start < lexicon->count;) {
        uint32_t depth = items[start].length;
        size_t end = start + 1;

        while (end < lexicon->count && items[end].length == 0)
            end++;
        if (end - start == 1) {
            start++;
            continue;
        }
        for (size_t i = start; i < end; i++)
            items[i].tag = word_at_depth(lexicon, items[i].id, depth - 1);
        sort_items(items + start, spare, end - start);
        for (size_t i = start; i < end; i++)
            items[i].length = i == start || items[i].tag != items[i - 1].tag ? depth + 8 : 0;
    }
}

size_t zpz_name_lms_by_hashing(const uint8_t *text, size_t size, uint32_t *valleys, size_t count,
                               uint8_t *scratch, size_t scratch_size)
{
    const size_t for_each_slot = sizeof(struct zpz_item) + sizeof(struct phrase) / 2;
    struct lexicon lexicon = {.text = text, .count = 1, .credit = 4 * (ptrdiff_t)count};

    if (scratch_size < 4 * KIB)
        return 0;
    lexicon.slot_bits = floor_log2((uint32_t)min_size(
        (scratch_size - 2 * SCRATCH_ALIGNMENT) / for_each_slot, max_size(count / 2, 64)));
    lexicon.capacity = (size_t)1 << (lexicon.slot_bits - 1);
    lexicon.slots = scratch_take(&scratch, 2 * lexicon.capacity * sizeof *lexicon.slots);
    lexicon.phrases = scratch_take(&scratch, lexicon.capacity * sizeof *lexicon.phrases);
    memset(lexicon.slots, 0, 2 * lexicon.capacity * sizeof *lexicon.slots);

    lexicon.phrases[0] = (struct phrase){valleys[count - 1], (uint32_t)size - valleys[count - 1]};
    for (size_t done = 0; done < count - 1; done += BATCH)
        if (!identify_batch(&lexicon, valleys + done, min_size(count - 1 - done, BATCH)))
            return 0;
    valleys[count - 1] = 0;
    sort_lexicon(&lexicon, lexicon.slots, lexicon.slots + lexicon.capacity);

    uint32_t *ranks = (uint32_t *)lexicon.phrases;

    for (size_t rank = 0; rank < lexicon.count; rank++)
        ranks[lexicon.slots[rank].id] = (uint32_t)rank;
    for (size_t i = 0; i < count; i++)
        valleys[i] = ranks[valleys[i]];
    return lexicon.count;
}
