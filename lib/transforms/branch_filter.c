/* SPDX-License-Identifier: BSD-2-Clause */

/* Runs a branch filter over the stretches of a region, and finds regions of aligned code. */

#include "transforms/branch_filter.h"

#include "support/caps.h"

#define ORIGIN_TRIAL_SIZE CAP(64 * KIB, 8 * KIB)

static bool read_parameter(const struct zpz_branch_filter *filter, struct zpz_transform_task *task,
                           uint32_t *parameter)
{
    *parameter = cursor_little_endian(&task->parameters, filter->parameter_size);
    return task_is_well_formed(task, 1) && *parameter <= filter->parameter_max;
}

static void convert_stretches(const struct zpz_branch_filter *filter,
                              struct zpz_transform_task *task, uint8_t *code, uint32_t parameter,
                              bool undoing)
{
    for (size_t at = 0, size = 0; at < task->size; at += size) {
        size = stretch_at(task->stretches, task->offset + at, task->size - at);
        filter->convert(code + at, size, (uint32_t)(task->offset + at + task->stretches->copied),
                        parameter, undoing);
    }
}

bool zpz_branch_filter_split(const struct zpz_branch_filter *filter,
                             struct zpz_transform_task *task)
{
    uint8_t *code = stream_extend(task->streams, task->size);
    uint32_t parameter = 0;

    if (!read_parameter(filter, task, &parameter))
        return false;
    if (code != NULL)
        convert_stretches(filter, task, memcpy(code, task->data, task->size), parameter, false);
    return true;
}

bool zpz_branch_filter_join(const struct zpz_branch_filter *filter, struct zpz_transform_task *task)
{
    uint32_t parameter = 0;

    if (!read_parameter(filter, task, &parameter) ||
        !stream_read(task->streams, task->data, task->size))
        return false;
    convert_stretches(filter, task, task->data, parameter, true);
    return true;
}

/* Recognising */

/* Three quarters of the least count must be reached with no byte making up more than a sixth. */
static bool is_varied(const struct zpz_opcodes *opcodes, const uint8_t *probe, size_t place)
{
    uint16_t counts[256] = {0};
    unsigned capped_count = 0;
    unsigned nibbles = 0;
    unsigned spread = 0;

    for (size_t i = place; i < PROBE_SIZE; i += opcodes->alignment) {
        unsigned is_typical = opcodes->is_typical[probe[i]];

        capped_count += is_typical & (counts[probe[i]]++ < opcodes->count_least / 6);
        nibbles |= is_typical << (probe[i] >> 4);
    }
    for (; nibbles != 0; nibbles &= nibbles - 1)
        spread++;
    return spread >= opcodes->spread_least && capped_count >= opcodes->count_least / 4 * 3;
}

bool zpz_has_opcodes(const struct zpz_opcodes *opcodes, const uint8_t *probe)
{
    unsigned total = 0;
    unsigned most = 0;
    size_t best = 0;

    for (size_t place = 0; place < opcodes->alignment; place++) {
        unsigned count = 0;

        for (size_t i = place; i < PROBE_SIZE; i += opcodes->alignment)
            count += opcodes->is_typical[probe[i]];
        total += count;
        best = count > most ? place : best;
        most = count > most ? count : most;
    }
    return most >= opcodes->count_least && 2 * most > total &&
           (opcodes->spread_least == 0 || is_varied(opcodes, probe, best));
}

/* The least origin that puts most of the probe's typical bytes in their place. */
static uint32_t first_origin(const struct zpz_opcodes *opcodes, const struct zpz_scan *scan)
{
    struct zpz_stretches stretches = scan->stretches;
    unsigned counts[WORD_SIZE] = {0};
    uint32_t best = 0;

    for (size_t at = scan->probe; at < scan->probe + PROBE_SIZE; at++) {
        stretch_at(&stretches, at, 1);
        counts[(opcodes->place - at - stretches.copied) & (opcodes->alignment - 1)] +=
            opcodes->is_typical[scan->data[at]];
    }
    for (uint32_t origin = 1; origin < opcodes->alignment; origin++)
        best = counts[origin] > counts[best] ? origin : best;
    return best;
}

static size_t end_of_code(const struct zpz_aligned_code *code, const struct zpz_scan *scan)
{
    size_t end = scan->probe + PROBE_SIZE;

    for (size_t at = end; at + PROBE_SIZE <= min_size(scan->size, end + CODE_GAP_MAX);
         at += PROBE_SIZE)
        end = code->extends_region(scan->data + at) ? at + PROBE_SIZE : end;
    return end;
}

/* How often absolute operands repeat in so many bytes from the probe on, or 0 if they lose. */
static size_t try_origin(const struct zpz_aligned_code *code, const struct zpz_scan *scan,
                         size_t tried, uint32_t origin)
{
    struct zpz_stretches stretches = scan->stretches;
    struct operand_repeats repeats = {0};
    size_t end = scan->probe + tried;

    for (size_t at = scan->probe, size = 0; at < end; at += size) {
        size = stretch_at(&stretches, at, end - at);
        code->count(scan->data + at, size, origin + (uint32_t)(at + stretches.copied), &repeats);
    }
    return absolute_wins(&repeats, tried) ? repeats.counts[1] : 0;
}

enum zpz_recognition zpz_recognise_aligned_code(const struct zpz_aligned_code *code,
                                                const struct zpz_scan *scan,
                                                struct zpz_candidate *found)
{
    if (!code->starts_region(scan->data + scan->probe))
        return NOT_RECOGNISED;

    size_t end = end_of_code(code, scan);
    size_t tried = min_size(end - scan->probe, ORIGIN_TRIAL_SIZE);
    size_t most = 0;

    for (uint32_t origin = first_origin(code->opcodes, scan); origin <= code->filter->parameter_max;
         origin += code->origin_step) {
        size_t count = try_origin(code, scan, tried, origin);

        if (count == 0)
            break;
        if (count > most)
            *found =
                (struct zpz_candidate){.start = scan->probe,
                                       .end = end,
                                       .stream_count = 1,
                                       .parameter_size = code->filter->parameter_size,
                                       .parameters = {(uint8_t)origin, (uint8_t)(origin >> 8)}};
        most = max_size(most, count);
    }
    if (most > 0)
        return RECOGNISED;

    found->end = end;
    return end - scan->probe > CODE_GAP_MAX ? RECOGNISED_UNSUITED : NOT_RECOGNISED;
}
