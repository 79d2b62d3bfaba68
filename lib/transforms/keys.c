/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Splits JSON into a column for each key, as XMill does for the elements of XML. The first column
 * holds the keys and the brackets. After the `":` that ends a key, one value goes to that key's
 * column. No nesting is followed, so a region can start anywhere.
 */

#include "transforms/cells.h"
#include "transforms/key_list.h"
#include "transforms/kinds.h"

#define KEYS_MAX 63U

/* JSON has at least so many keys in a probe, and no longer gap without any. */
#define KEYS_LEAST        3
#define GAP_MAX           (2 * KIB)
#define REGION_SIZE_LEAST (8 * KIB)

/* Up to the end of the next key, whose hash covers the bytes since the quote before. */
static ALWAYS_INLINE size_t structure_size(const uint8_t *bytes, size_t most, uint32_t *key_hash)
{
    uint32_t hash = 0;

    for (size_t at = 0; at + 1 < most; at++) {
        if (bytes[at] == '"' && bytes[at + 1] == ':') {
            *key_hash = hash;
            return at + 2;
        }
        hash = bytes[at] == '"' ? 0 : hash * 33 + bytes[at];
    }
    return most;
}

static ALWAYS_INLINE size_t value_size(const uint8_t *bytes, size_t most)
{
    bool is_quoted = false;

    for (size_t at = 0; at < most; at++) {
        uint8_t byte = bytes[at];

        if (byte == '\n' || (!is_quoted && (byte == ',' || byte == '{' || byte == '}')))
            return at + 1;
        is_quoted ^= byte == '"';
        at += byte == '\\';
    }
    return most;
}

static ALWAYS_INLINE size_t read_cell(void *state, const uint8_t *bytes, size_t most,
                                      unsigned *column)
{
    uint32_t hash = 0;

    if (*column > 0) {
        *column = 0;
        return value_size(bytes, most);
    }

    size_t size = structure_size(bytes, most, &hash);

    *column = 1 + place_of_key(state, hash);
    return size;
}

static bool start_keys(struct key_list *keys, const struct zpz_transform_task *task)
{
    *keys = (struct key_list){.most = task->stream_count - 1};
    return task_is_well_formed(task, task->stream_count) && keys->most - 1 < KEYS_MAX;
}

static bool split(struct zpz_transform_task *task)
{
    struct key_list keys;

    if (!start_keys(&keys, task))
        return false;
    split_cells(task, read_cell, &keys);
    return true;
}

static bool join(struct zpz_transform_task *task)
{
    struct key_list keys;

    return start_keys(&keys, task) && join_cells(task, read_cell, &keys);
}

/* Recognising */

static unsigned count_keys(const uint8_t *probe)
{
    uint16_t count = 0;

    for (size_t i = 0; i < PROBE_SIZE; i++)
        count = (uint16_t)(count + ((probe[i] == '"') & (probe[i + 1] == ':')));

    /* The byte after the probe may be slack, which must not count. */
    return count - (probe[PROBE_SIZE - 1] == '"' && probe[PROBE_SIZE] == ':' ? 1U : 0U);
}

static enum zpz_recognition recognise(const struct zpz_scan *scan, struct zpz_candidate *found)
{
    struct key_list keys = {.most = KEYS_MAX};
    size_t end = scan->probe;

    if (count_keys(scan->data + end) < KEYS_LEAST)
        return NOT_RECOGNISED;
    for (size_t at = end; at + PROBE_SIZE <= min_size(scan->size, end + GAP_MAX); at += PROBE_SIZE)
        end = count_keys(scan->data + at) > 0 ? at + PROBE_SIZE : end;
    if (end - scan->probe < REGION_SIZE_LEAST)
        return NOT_RECOGNISED;
    if (scan->size - end < PROBE_SIZE)
        end = scan->size;

    unsigned column = 0;

    for (size_t at = scan->probe; at < end && keys.count < KEYS_MAX;)
        at += read_cell(&keys, scan->data + at, end - at, &column);
    *found = (struct zpz_candidate){
        .start = scan->probe, .end = end, .stream_count = 1 + keys.count, .separator = ','};
    return RECOGNISED;
}

const struct zpz_region_transform zpz_keys_transform = {
    .name = "keys",
    .listed_as = ZPZ_TRANSFORM_COLUMNS,
    .first_version = 2,
    .takes_text = true,
    .is_fallback = true,
    .sharing = SHARE_NEVER,
    .other_content = CONTENT_COLUMN,
    .recognise = recognise,
    .split = split,
    .join = join,
};
