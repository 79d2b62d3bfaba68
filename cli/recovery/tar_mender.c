/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A member's headers are held back until all of them have come. If one is lost, a gap starts at the
 * first, so that no long name goes to another member. The gap is held until the search has found
 * where the tar goes on. Its first sector then becomes the header of a filler: a plain file whose
 * contents are the rest of the gap. So every byte keeps its offset.
 */

#include "recovery/tar_mender.h"

#include <stdlib.h>
#include <string.h>

#include "files/path.h"
#include "report/message.h"

/* Far beyond what archivers write. */
#define NAME_CAPACITY ((size_t)1 << 20)

#define END_SIZE (2 * SECTOR_SIZE)

static const uint8_t zeros[16 * SECTOR_SIZE] = {0};

static uint64_t up_to_sector(uint64_t offset)
{
    return offset + -offset % SECTOR_SIZE;
}

static uint64_t distance_to(const struct tar_mender *mender, uint64_t offset)
{
    return offset > mender->offset ? offset - mender->offset : 0;
}

static bool is_name_of_tar(const char *path)
{
    const char *name = path_base(path);

    return strstr(name, ".tar.zpz") != NULL || strstr(name, ".tzpz") != NULL;
}

/* The input's name counts only if the first header is lost. */
bool tar_mender_open(struct tar_mender *mender, struct range_writer *output,
                     struct member_writer *members)
{
    *mender = (struct tar_mender){.output = output,
                                  .members = members,
                                  .first_header = ZPZ_SIZE_UNKNOWN,
                                  .is_tar = members != NULL || is_name_of_tar(output->shown),
                                  .held = {.shown = output->shown},
                                  .tar = {.path = malloc(NAME_CAPACITY),
                                          .link_target = malloc(NAME_CAPACITY),
                                          .name_capacity = NAME_CAPACITY}};
    if (mender->tar.path != NULL && mender->tar.link_target != NULL)
        return true;
    message_error(output->shown, "out of memory");
    return false;
}

void tar_mender_close(struct tar_mender *mender)
{
    free(mender->tar.path);
    free(mender->tar.link_target);
    spool_close(&mender->held);
    member_report_close(&mender->report);
}

/* Output */

static bool emit(void *context, struct stretch stretch)
{
    const struct tar_mender *mender = context;

    if (mender->members == NULL)
        return stretch.data == NULL
                   ? range_writer_write_zeros(mender->output, stretch.size)
                   : range_writer_write(mender->output, stretch.data, (size_t)stretch.size);

    /* The input states the size of a loss, and even passing over it takes time. */
    if (stretch.data == NULL && stretch.size > mender->output->room) {
        message_error(mender->output->shown, "a loss is larger than the output limit");
        return false;
    }
    while (stretch.size > 0) {
        struct stretch part =
            stretch_split(&stretch, stretch.data != NULL ? stretch.size : sizeof zeros);

        if (!member_writer_write(mender->members, part.data != NULL ? part.data : zeros,
                                 (size_t)part.size))
            return false;
    }
    return true;
}

static bool emit_held(struct tar_mender *mender)
{
    return spool_empty_into(&mender->held, emit, mender);
}

static bool pass_the_rest(struct tar_mender *mender)
{
    mender->state = MENDER_PASSING;
    return emit_held(mender);
}

/* Gaps */

static void start_gap(struct tar_mender *mender, bool starts_with_zeros)
{
    bool is_blank =
        mender->held.size == SECTOR_SIZE && memcmp(mender->sector, zeros, SECTOR_SIZE) == 0;

    mender->state = MENDER_SEARCHING;
    mender->search = (struct header_search){.last_lost = mender->offset - SECTOR_SIZE};
    mender->gap_starts_with_zeros = starts_with_zeros;
    mender->gap_data_end = is_blank ? 0 : mender->offset;
    mender->has_member = false;
}

static const char *purpose_of_filler(const struct tar_mender *mender, enum search_result result)
{
    if (mender->gap_starts_with_zeros)
        return "covers the end of a tar; the members before it may be those of a tar within a "
               "member";
    if (result == SEARCH_UNTESTED)
        return "stands for the members whose headers are lost here; those after it may be of a "
               "tar within one of them";
    return "stands for the members whose headers are lost here";
}

static bool emit_filler(struct tar_mender *mender, uint64_t start, uint64_t end,
                        enum search_result result)
{
    uint8_t header[SECTOR_SIZE];
    uint64_t written = mender->output->offset;

    tar_header_write_filler(header, start, end);
    if (!emit(mender, (struct stretch){header, SECTOR_SIZE}))
        return false;
    member_report_add_filler(&mender->report, (const char *)header,
                             mender->output->offset > written, purpose_of_filler(mender, result));
    return true;
}

/* The held bytes are the filler's header, then its contents, and then the tar again. */
struct closing_gap {
    struct tar_mender *mender;
    uint64_t header_left;
    uint64_t contents_left;
};

static bool take_from_gap(void *context, struct stretch stretch)
{
    struct closing_gap *gap = context;

    gap->header_left -= stretch_split(&stretch, gap->header_left).size;

    struct stretch contents = stretch_split(&stretch, gap->contents_left);

    gap->contents_left -= contents.size;
    return (contents.size == 0 || emit(gap->mender, contents)) &&
           tar_mender_write(gap->mender, stretch);
}

/* What is held beyond `end` is one series of headers, so at most its last sector starts a gap. */
static bool close_gap(struct tar_mender *mender, uint64_t end, enum search_result result)
{
    uint64_t start = mender->offset - mender->held.size;
    struct closing_gap gap = {mender, SECTOR_SIZE, end - start - SECTOR_SIZE};

    mender->state = MENDER_FOLLOWING;
    mender->offset = mender->members_end = end;
    mender->tar = (zpz_tar){.path = mender->tar.path,
                            .link_target = mender->tar.link_target,
                            .name_capacity = NAME_CAPACITY,
                            .next = end};
    mender->is_tar = mender->follows_gap = true;
    mender->is_uncertain = result != SEARCH_CERTAIN;
    mender->has_extension = mender->has_ended = false;
    return emit_filler(mender, start, end, result) &&
           spool_empty_into(&mender->held, take_from_gap, &gap);
}

static bool needs_filler(const struct tar_mender *mender)
{
    return mender->is_tar && !mender->has_ended;
}

/* `sector` has the bytes that survive of the last, and zeros for the others. */
static bool search_sector(struct tar_mender *mender)
{
    struct header_search *search = &mender->search;
    enum search_result result =
        mender->sector_is_lost
            ? header_search_pass_loss(search, mender->offset)
            : header_search_take(search, mender->sector, mender->offset - SECTOR_SIZE,
                                 mender->first_header);

    if (memcmp(mender->sector, zeros, SECTOR_SIZE) != 0)
        mender->gap_data_end = mender->offset;

    /* Zeros that lead up to the archive's own are its end, and no gap. */
    if (result == SEARCH_CERTAIN && search->has_ended && mender->gap_data_end == 0 &&
        (mender->gap_starts_with_zeros || mender->has_ended)) {
        mender->state = MENDER_FOLLOWING;
        mender->tar.next = mender->offset;
        mender->is_uncertain = false;
        mender->has_ended = true;
        return emit_held(mender);
    }
    if (result != SEARCH_GOES_ON)
        return close_gap(mender, search->start, result);
    return search->has_series || needs_filler(mender) ||
           mender->held.data_size < SEARCH_DISTANCE_MAX || pass_the_rest(mender);
}

/* Members */

static void end_member(struct tar_mender *mender)
{
    if (mender->has_member && mender->offset == mender->tar.next) {
        member_report_add(&mender->report, &mender->member, &mender->tar);
        mender->has_member = false;
    }
}

static void start_member(struct tar_mender *mender)
{
    uint64_t end = mender->offset + tar_header_size(mender->sector);

    mender->member = (struct member){
        .may_lack_extension =
            mender->follows_gap &&
            tar_header_may_lack_extension(&mender->tar, mender->sector, mender->has_extension),
        .end = up_to_sector(end) == mender->tar.next ? end : UINT64_MAX};
    mender->has_member = true;
    mender->follows_gap = mender->has_extension = false;
}

/* The member writer shows by its output whether it has chosen the member. */
static bool emit_headers(struct tar_mender *mender)
{
    uint64_t written = mender->output->offset;

    if (!emit_held(mender))
        return false;
    mender->member.is_chosen = mender->output->offset > written;
    mender->members_end = mender->tar.next;
    end_member(mender);
    return true;
}

static bool follow_sector(struct tar_mender *mender)
{
    bool is_first = mender->offset == SECTOR_SIZE;

    if (mender->sector_is_lost) {
        start_gap(mender, false);
        return true;
    }
    if (mender->offset - SECTOR_SIZE == mender->first_header)
        mender->is_uncertain = false;

    zpz_tar_part part = zpz_tar_take(&mender->tar, mender->sector);

    if (is_first)
        mender->is_tar = part == ZPZ_TAR_EXTENSION || part == ZPZ_TAR_MEMBER;
    if (!mender->is_tar || (part == ZPZ_TAR_INVALID && (!mender->has_damage || mender->has_ended)))
        return pass_the_rest(mender);
    if (part == ZPZ_TAR_INVALID || (part == ZPZ_TAR_ZEROS && mender->is_uncertain)) {
        start_gap(mender, part == ZPZ_TAR_ZEROS);
        return true;
    }
    mender->has_ended = part == ZPZ_TAR_ZEROS;
    if (mender->has_ended)
        return emit_held(mender);
    if (part == ZPZ_TAR_MEMBER)
        start_member(mender);
    else if (part == ZPZ_TAR_EXTENSION && mender->tar.type != TAR_TYPE_GLOBAL)
        mender->has_extension = true;
    return mender->has_extension || tar_header_goes_on(&mender->tar) || emit_headers(mender);
}

static bool take_contents(struct tar_mender *mender, struct stretch *stretch)
{
    struct stretch part = stretch_split(stretch, distance_to(mender, mender->tar.next));
    uint64_t left = distance_to(mender, mender->member.end);

    if (part.data == NULL)
        mender->member.lost_size += part.size < left ? part.size : left;
    mender->offset += part.size;
    end_member(mender);
    return emit(mender, part);
}

/* Input */

/* A long loss is taken in one step, but no further than the header that a series expects. */
static uint64_t size_to_hold(const struct tar_mender *mender, struct stretch stretch)
{
    const struct header_search *search = &mender->search;
    uint64_t whole_sectors = stretch.size - stretch.size % SECTOR_SIZE;
    uint64_t most = search->has_series && !search->has_ended
                        ? distance_to(mender, search->tar.next) + SECTOR_SIZE
                        : whole_sectors;

    if (mender->state != MENDER_SEARCHING || stretch.data != NULL || whole_sectors == 0 ||
        mender->offset % SECTOR_SIZE != 0)
        return SECTOR_SIZE - mender->offset % SECTOR_SIZE;
    return whole_sectors < most ? whole_sectors : most;
}

static bool take_sector(struct tar_mender *mender, struct stretch *stretch)
{
    size_t place = (size_t)(mender->offset % SECTOR_SIZE);
    struct stretch part = stretch_split(stretch, size_to_hold(mender, *stretch));

    if (place == 0) {
        memset(mender->sector, 0, SECTOR_SIZE);
        mender->sector_is_lost = false;
    }
    if (part.data == NULL)
        mender->sector_is_lost = true;
    else
        memcpy(mender->sector + place, part.data, (size_t)part.size);
    mender->offset += part.size;
    if (!spool_add(&mender->held, part))
        return false;
    if (mender->offset % SECTOR_SIZE != 0)
        return true;
    return mender->state == MENDER_SEARCHING ? search_sector(mender) : follow_sector(mender);
}

static bool is_in_contents(const struct tar_mender *mender)
{
    return mender->state == MENDER_FOLLOWING && mender->offset < mender->tar.next;
}

uint64_t tar_mender_wanted_size(const struct tar_mender *mender)
{
    if (mender->state != MENDER_SEARCHING && !mender->is_uncertain)
        return UINT64_MAX;
    if (is_in_contents(mender))
        return distance_to(mender, mender->tar.next);
    return mender->state == MENDER_PASSING ? UINT64_MAX
                                           : SECTOR_SIZE - mender->offset % SECTOR_SIZE;
}

bool tar_mender_write(struct tar_mender *mender, struct stretch stretch)
{
    mender->has_damage |= stretch.data == NULL && stretch.size > 0;
    mender->is_tar |= mender->state != MENDER_PASSING && mender->first_header != ZPZ_SIZE_UNKNOWN;
    while (stretch.size > 0 && mender->state != MENDER_PASSING)
        if (!(is_in_contents(mender) ? take_contents : take_sector)(mender, &stretch))
            return false;
    mender->offset += stretch.size;
    return stretch.size == 0 || emit(mender, stretch);
}

/* What comes next may be from anywhere in the tar. */
void tar_mender_note_jump(struct tar_mender *mender)
{
    mender->has_damage = true;
    mender->is_uncertain |= !mender->has_ended;
    mender->member.may_have_moved = true;
    if (mender->state == MENDER_SEARCHING)
        mender->search.has_series = false;
}

/* The end */

static bool write_loss_up_to(struct tar_mender *mender, uint64_t offset)
{
    return tar_mender_write(mender, (struct stretch){NULL, distance_to(mender, offset)});
}

/* Headers without their member are made a gap. */
static bool complete_member(struct tar_mender *mender)
{
    if (mender->state != MENDER_FOLLOWING || !needs_filler(mender))
        return true;
    return write_loss_up_to(mender, mender->tar.next + (mender->held.size > 0 ? SECTOR_SIZE : 0));
}

/* A gap of nothing but zeros needs no filler, since it ends the tar as it is. */
static bool close_last_gap(struct tar_mender *mender)
{
    if (mender->state != MENDER_SEARCHING || !needs_filler(mender))
        return true;
    if (!write_loss_up_to(mender, up_to_sector(mender->offset)))
        return false;
    if (mender->gap_data_end == 0) {
        mender->report.may_lack_last_members = !mender->gap_starts_with_zeros;
        return true;
    }
    return close_gap(mender, mender->gap_data_end, SEARCH_CERTAIN);
}

/* A series that lasts to the end of the data is the tar's own. */
bool tar_mender_finish(struct tar_mender *mender, bool lacks_end)
{
    mender->has_damage |= lacks_end;
    if (!mender->has_damage)
        return emit_held(mender);
    if (mender->state == MENDER_SEARCHING && mender->search.has_series &&
        !close_gap(mender, mender->search.start, lacks_end ? SEARCH_UNTESTED : SEARCH_LIKELY))
        return false;
    mender->report.may_lack_last_members = lacks_end && !mender->has_ended;
    if (!complete_member(mender) || !close_last_gap(mender))
        return false;

    bool is_whole_tar = mender->is_tar && mender->state != MENDER_PASSING;

    return pass_the_rest(mender) &&
           (!is_whole_tar || write_loss_up_to(mender, mender->members_end + END_SIZE));
}
