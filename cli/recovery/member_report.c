/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A hard link to a damaged member is damaged too. The paths of those are kept in a Bloom filter,
 * which has a fixed size, and can err only by naming a link too many.
 */

#include "recovery/member_report.h"

#include <inttypes.h>
#include <stdlib.h>

#include "report/message.h"

#define FILTER_BITS   (UINT32_C(1) << 24)
#define BITS_PER_PATH 4

/* FNV-1a. */
static uint64_t hash_of(const char *path)
{
    uint64_t hash = UINT64_C(0xCBF29CE484222325);

    for (; *path != '\0'; path++)
        hash = (hash ^ (uint8_t)*path) * UINT64_C(0x100000001B3);
    return hash;
}

static size_t bit_of(uint64_t hash, unsigned number)
{
    return (size_t)((hash + number * (hash >> 32)) % FILTER_BITS);
}

static void remember(struct member_report *report, const char *path)
{
    uint64_t hash = hash_of(path);

    if (report->damaged_paths == NULL)
        report->damaged_paths = calloc(FILTER_BITS / 8, 1);
    report->lacks_memory |= report->damaged_paths == NULL;
    for (unsigned i = 0; i < BITS_PER_PATH && report->damaged_paths != NULL; i++)
        report->damaged_paths[bit_of(hash, i) / 8] |= (uint8_t)(1U << bit_of(hash, i) % 8);
}

static bool is_remembered(const struct member_report *report, const char *path)
{
    uint64_t hash = hash_of(path);
    bool has_all = report->damaged_paths != NULL;

    for (unsigned i = 0; i < BITS_PER_PATH && has_all; i++)
        has_all = report->damaged_paths[bit_of(hash, i) / 8] >> bit_of(hash, i) % 8 & 1;
    return has_all || report->lacks_memory;
}

/* Gives NULL if there is none. */
static const char *other_trouble(const struct member_report *report, const struct member *member,
                                 const zpz_tar *tar)
{
    if (member->may_have_moved)
        return "may be damaged: an unknown amount of it is missing or repeated";
    if (tar->type == TAR_TYPE_HARD_LINK && is_remembered(report, tar->link_target))
        return "is a hard link to a damaged member";
    if (member->may_lack_extension)
        return "follows lost headers, which may have held its full name or its attributes";
    return NULL;
}

void member_report_add(struct member_report *report, const struct member *member,
                       const zpz_tar *tar)
{
    const char *trouble = other_trouble(report, member, tar);

    report->member_count += member->is_chosen;
    if (member->lost_size > 0 || member->may_have_moved)
        remember(report, tar->path);
    if (!member->is_chosen || (member->lost_size == 0 && trouble == NULL))
        return;
    report->named_count++;
    if (member->lost_size > 0)
        message_error(tar->path, "is damaged: %" PRIu64 " of its bytes are lost%s",
                      member->lost_size,
                      member->may_lack_extension ? ", and its name may be cut short" : "");
    else
        message_error(tar->path, "%s", trouble);
}

void member_report_add_filler(struct member_report *report, const char *name, bool is_chosen,
                              const char *cause)
{
    report->filler_count++;
    if (is_chosen)
        message_error(name, "%s", cause);
}

void member_report_summarise(const struct member_report *report, const char *shown)
{
    uint64_t whole_count = report->member_count - report->named_count;

    if (report->may_lack_last_members)
        message_error(shown, "the end of the tar is lost, with any members there");
    if (report->filler_count == 0)
        message_error(shown, "%" PRIu64 " of %" PRIu64 " members are whole", whole_count,
                      report->member_count);
    else
        message_error(shown,
                      "%" PRIu64 " of the %" PRIu64 " members found are whole; the headers of "
                      "others are lost in %" PRIu64 " place%s",
                      whole_count, report->member_count, report->filler_count,
                      report->filler_count == 1 ? "" : "s");
}

void member_report_close(struct member_report *report)
{
    free(report->damaged_paths);
}
