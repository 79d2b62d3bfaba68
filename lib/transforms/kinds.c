/* SPDX-License-Identifier: BSD-2-Clause */

/* Lists the transforms, and sends text and binary data to their recognisers. */

#include "transforms/kinds.h"

#include "transforms/text.h"

static bool split_plain(struct zpz_transform_task *task)
{
    stream_write(task->streams, task->data, task->size);
    return task_is_well_formed(task, 1);
}

static bool join_plain(struct zpz_transform_task *task)
{
    return task_is_well_formed(task, 1) && stream_read(task->streams, task->data, task->size);
}

const struct zpz_region_transform zpz_plain_transform = {
    .name = "plain",
    .split = split_plain,
    .join = join_plain,
};

#define KIND_ADDRESS(kind, transform) &(transform),

const struct zpz_region_transform *const zpz_region_transforms[REGION_KIND_COUNT] = {
    REGION_KINDS(KIND_ADDRESS)};

static enum zpz_recognition ask_recognisers(const struct zpz_scan *scan, bool in_text,
                                            bool fallbacks, struct zpz_candidate *found,
                                            enum zpz_region_kind *kind)
{
    for (*kind = REGION_PLAIN + 1; *kind < REGION_KIND_COUNT; ++*kind) {
        const struct zpz_region_transform *transform = zpz_region_transforms[*kind];

        if (transform->takes_text != in_text || transform->is_fallback != fallbacks ||
            transform->first_version > scan->version)
            continue;

        enum zpz_recognition verdict = transform->recognise(scan, found);

        if (verdict != NOT_RECOGNISED)
            return verdict;
    }
    return NOT_RECOGNISED;
}

enum zpz_recognition zpz_recognise_region(const struct zpz_scan *scan, struct zpz_candidate *found,
                                          enum zpz_region_kind *kind)
{
    bool in_text = is_text(scan->data + scan->probe);

    if (in_text && (scan->probe - scan->floor) % TEXT_PROBE_SPACING != 0)
        return NOT_RECOGNISED;

    enum zpz_recognition verdict = ask_recognisers(scan, in_text, false, found, kind);

    return verdict != NOT_RECOGNISED ? verdict : ask_recognisers(scan, in_text, true, found, kind);
}

bool zpz_is_claimed(const struct zpz_scan *scan, size_t offset)
{
    for (unsigned kind = 0; kind < REGION_KIND_COUNT; kind++) {
        const struct zpz_region_transform *transform = zpz_region_transforms[kind];

        if (transform->claims != NULL && transform->first_version <= scan->version &&
            transform->claims(scan->data + offset))
            return true;
    }
    return false;
}
