/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A branch/call/jump filter for ARM64, as in xz: the targets of BL and the pages of ADRP are made
 * absolute.
 *
 * ADRP counts in pages of 4 KiB, and a program in an archive need not start on one. So the one
 * parameter is an origin, which is added to every position. It also aligns the instructions.
 */

#include "support/caps.h"
#include "transforms/kinds.h"
#include "transforms/operand_repeats.h"

#define WORD_SIZE      ((size_t)4)
#define PAGE_BITS      12
#define PAGE_SIZE_MASK ((1U << PAGE_BITS) - 1)

#define BL        UINT32_C(0x94000000)
#define BL_MASK   UINT32_C(0xFC000000)
#define ADRP      UINT32_C(0x90000000)
#define ADRP_MASK UINT32_C(0x9F000000)

/* Origins are tried in the steps in which tar aligns its members. */
#define ORIGIN_STEP       512U
#define ORIGIN_TRIAL_SIZE CAP(64 * KIB, 8 * KIB)

/* Code has at least so many typical words in a probe, and no longer gap without such a probe. */
#define TYPICAL_LEAST 64
#define GAP_MAX       (4 * KIB)

/* The page number has its two low bits at 29, and the other 19 at 5. */
static uint32_t add_to_page(uint32_t word, uint32_t pages)
{
    uint32_t page = ((word >> 29 & 3) | (word >> 3 & 0x1FFFFC)) + pages;

    return (word & 0x9F00001F) | (page & 3) << 29 | (page & 0x1FFFFC) << 3;
}

static ALWAYS_INLINE uint32_t converted(uint32_t word, uint32_t position, bool undoing)
{
    if ((word & BL_MASK) == BL)
        return BL | ((word + (undoing ? -(position / 4) : position / 4)) & ~BL_MASK);
    if ((word & ADRP_MASK) == ADRP)
        return add_to_page(word, undoing ? -(position >> PAGE_BITS) : position >> PAGE_BITS);
    return word;
}

static void convert(struct zpz_transform_task *task, uint8_t *code, uint32_t origin, bool undoing)
{
    for (size_t start = 0, size = 0; start < task->size; start += size) {
        size = stretch_at(task->stretches, task->offset + start, task->size - start);

        uint32_t base = origin + (uint32_t)(task->offset + task->stretches->copied);

        for (size_t at = start + (-(base + start) & 3); at + WORD_SIZE <= start + size;
             at += WORD_SIZE)
            store_le32(code + at, converted(load_le32(code + at), base + (uint32_t)at, undoing));
    }
}

static bool read_origin(struct zpz_transform_task *task, uint32_t *origin)
{
    *origin = cursor_little_endian(&task->parameters, 2);
    return task_is_well_formed(task, 1) && *origin <= PAGE_SIZE_MASK;
}

static bool split(struct zpz_transform_task *task)
{
    uint8_t *code = stream_extend(task->streams, task->size);
    uint32_t origin = 0;

    if (!read_origin(task, &origin))
        return false;
    if (code != NULL)
        convert(task, memcpy(code, task->data, task->size), origin, false);
    return true;
}

static bool join(struct zpz_transform_task *task)
{
    uint32_t origin = 0;

    if (!read_origin(task, &origin) || !stream_read(task->streams, task->data, task->size))
        return false;
    convert(task, task->data, origin, true);
    return true;
}

/* Recognising */

/* The high bytes of the commonest instructions: moves, sums, loads, stores and branches. */
static bool is_typical(uint8_t byte)
{
    static const bool table[256] = {
        [0x11] = true, [0x14] = true, [0x17] = true, [0x2A] = true, [0x34] = true, [0x35] = true,
        [0x39] = true, [0x51] = true, [0x52] = true, [0x54] = true, [0x6B] = true, [0x71] = true,
        [0x8B] = true, [0x90] = true, [0x91] = true, [0x94] = true, [0x97] = true, [0xA8] = true,
        [0xA9] = true, [0xAA] = true, [0xB0] = true, [0xB4] = true, [0xB5] = true, [0xB9] = true,
        [0xCB] = true, [0xD0] = true, [0xD1] = true, [0xD2] = true, [0xD5] = true, [0xD6] = true,
        [0xEB] = true, [0xF0] = true, [0xF1] = true, [0xF8] = true, [0xF9] = true};

    return table[byte];
}

/* The high bytes in a table of numbers may be typical too, but they are near each other. */
static bool is_code(const uint8_t *probe)
{
    uint8_t moves = 0;
    uint8_t loads = 0;
    unsigned counts[WORD_SIZE] = {0};

    for (size_t i = 0; i < PROBE_SIZE; i++) {
        moves = (uint8_t)(moves + (probe[i] == 0x91 || probe[i] == 0xAA));
        loads = (uint8_t)(loads + ((probe[i] | 0x40) == 0xF9));
    }
    if (moves < 3 || loads < 3 || moves + loads < TYPICAL_LEAST / 4)
        return false;
    for (size_t i = 0; i < PROBE_SIZE; i++)
        counts[i % WORD_SIZE] += is_typical(probe[i]);

    size_t most = max_size(max_size(counts[0], counts[1]), max_size(counts[2], counts[3]));

    return most >= TYPICAL_LEAST && 2 * most > counts[0] + counts[1] + counts[2] + counts[3];
}

/* The origin, from 0 to 3, that makes most of the probe's typical bytes the last of a word. */
static uint32_t alignment_at(const struct zpz_scan *scan)
{
    struct zpz_stretches stretches = scan->stretches;
    unsigned counts[WORD_SIZE] = {0};
    uint32_t best = 0;

    for (size_t at = scan->probe; at < scan->probe + PROBE_SIZE; at++) {
        stretch_at(&stretches, at, 1);
        counts[~(at + stretches.copied) % WORD_SIZE] += is_typical(scan->data[at]);
    }
    for (uint32_t origin = 1; origin < WORD_SIZE; origin++)
        best = counts[origin] > counts[best] ? origin : best;
    return best;
}

static void count_operands(const struct zpz_scan *scan, size_t end, uint32_t origin,
                           struct operand_repeats *repeats)
{
    struct zpz_stretches stretches = scan->stretches;

    for (size_t start = scan->probe, size = 0; start < end; start += size) {
        size = stretch_at(&stretches, start, end - start);

        uint32_t base = origin + (uint32_t)stretches.copied;

        for (size_t at = start + (-(base + start) & 3); at + WORD_SIZE <= start + size;
             at += WORD_SIZE) {
            uint32_t word = load_le32(scan->data + at);

            if ((word & BL_MASK) == BL || (word & ADRP_MASK) == ADRP)
                count_operand(repeats, word, converted(word, base + (uint32_t)at, false));
        }
    }
}

static enum zpz_recognition recognise(const struct zpz_scan *scan, struct zpz_candidate *found)
{
    size_t end = scan->probe;
    size_t most = 0;

    if (!is_code(scan->data + end))
        return NOT_RECOGNISED;
    for (size_t at = end; at + PROBE_SIZE <= min_size(scan->size, end + GAP_MAX); at += PROBE_SIZE)
        end = is_code(scan->data + at) ? at + PROBE_SIZE : end;

    size_t tried = min_size(end - scan->probe, ORIGIN_TRIAL_SIZE);

    for (uint32_t origin = alignment_at(scan); origin <= PAGE_SIZE_MASK; origin += ORIGIN_STEP) {
        struct operand_repeats repeats = {0};

        count_operands(scan, scan->probe + tried, origin, &repeats);
        if (!absolute_wins(&repeats, tried))
            break;
        if (repeats.counts[1] > most)
            *found =
                (struct zpz_candidate){.start = scan->probe,
                                       .end = end,
                                       .stream_count = 1,
                                       .parameter_size = 2,
                                       .parameters = {(uint8_t)origin, (uint8_t)(origin >> 8)}};
        most = max_size(most, repeats.counts[1]);
    }
    if (most > 0)
        return RECOGNISED;

    found->end = end;
    return end - scan->probe > GAP_MAX ? RECOGNISED_UNSUITED : NOT_RECOGNISED;
}

const struct zpz_region_transform zpz_arm64_transform = {
    .name = "arm64",
    .listed_as = ZPZ_TRANSFORM_ARM64,
    .first_version = 2,
    .skips_trial = true,
    .claims = is_code,
    .recognise = recognise,
    .split = split,
    .join = join,
};
