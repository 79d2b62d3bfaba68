/* SPDX-License-Identifier: BSD-2-Clause */

/* Lists the transforms, and sends text and binary data to their recognisers. */

#include "transforms/kinds.h"

#include "transforms/columns.h"
#include "transforms/lines.h"
#include "transforms/machine_code.h"
#include "transforms/records.h"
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

static const struct zpz_region_transform plain = {.split = split_plain, .join = join_plain};

const struct zpz_region_transform *const zpz_region_transforms[REGION_KIND_COUNT] = {
    [REGION_PLAIN] = &plain,
    [REGION_X86] = &zpz_x86_transform,
    [REGION_ARM64] = &zpz_arm64_transform,
    [REGION_RECORDS] = &zpz_records_transform,
    [REGION_LINES] = &zpz_lines_transform,
    [REGION_COLUMNS] = &zpz_columns_transform,
    [REGION_KEYS] = &zpz_keys_transform,
};

enum zpz_recognition zpz_recognise_region(const struct zpz_survey *survey,
                                          struct zpz_candidate *found, enum zpz_region_kind *kind)
{
    bool in_text = is_text(survey->data + survey->probe);

    if (in_text && (survey->probe - survey->floor) % TEXT_PROBE_SPACING != 0)
        return NOT_RECOGNISED;
    for (*kind = in_text ? REGION_LINES : REGION_X86;
         *kind < (in_text ? REGION_KIND_COUNT : REGION_LINES); ++*kind) {
        enum zpz_recognition verdict = zpz_region_transforms[*kind]->recognise(survey, found);

        if (verdict != NOT_RECOGNISED)
            return verdict;
    }
    return NOT_RECOGNISED;
}
