/* SPDX-License-Identifier: BSD-2-Clause */

/* Compares a job with the window, and adds copies to its parse or takes them back. */

#include "dedup/search/parse.h"

#include "dedup/copy_list/copy_list.h"
#include "support/caps.h"

/* Copies may be denser than their allowance for a while, by this much of the job. */
#define ALLOWANCE_SAVED_MAX CAP(32 * KIB, KIB)

/* The window is counted at the job's end, and all that remains may turn out to be literals. */
static uint64_t earliest_source(const struct zpz_parse *parse, size_t more_copied)
{
    uint64_t latest_end = position_of(parse, parse->job.size) - more_copied;

    return min_u64(parse->first, latest_end - min_u64(latest_end, parse->window));
}

void zpz_parse_append(struct zpz_parse *parse, size_t end)
{
    struct zpz_history *history = parse->history;
    uint64_t position = position_of(parse, end);

    if (position > history->end) {
        size_t count = (size_t)(position - history->end);

        zpz_history_append(history, parse->job.data + end - count, count);
    }
    parse->floor = max_u64(earliest_source(parse, 0), history->start);
}

static size_t common_prefix(const uint8_t *a, const uint8_t *b, size_t most)
{
    size_t length = 0;

    for (; length + 8 <= most; length += 8) {
        uint64_t differing = load_le64(a + length) ^ load_le64(b + length);

        if (differing != 0)
            return length + trailing_zeros(differing) / 8;
    }
    while (length < most && a[length] == b[length])
        length++;
    return length;
}

static size_t common_suffix(const uint8_t *a_end, const uint8_t *b_end, size_t most)
{
    size_t length = 0;

    for (; length + 8 <= most; length += 8) {
        uint64_t differing = load_be64(a_end - length - 8) ^ load_be64(b_end - length - 8);

        if (differing != 0)
            return length + trailing_zeros(differing) / 8;
    }
    while (length < most && *(a_end - length - 1) == *(b_end - length - 1))
        length++;
    return length;
}

size_t zpz_parse_length_after(struct zpz_parse *parse, size_t at, uint64_t source, uint64_t most)
{
    size_t length = 0;

    if (source < floor_for(parse, source) || source >= parse->history->end)
        return 0;
    for (size_t left =
             clamp_size(parse->job.size - at, min_u64(most, end_for(parse, source) - source));
         left > 0;) {
        struct zpz_contiguous held = bytes_at(parse, source + length);
        size_t part = min_size(held.after, left);
        size_t same = common_prefix(parse->job.data + at + length, held.at, part);

        length += same;
        left = same == part ? left - part : 0;
    }
    parse->work += length;
    return length;
}

size_t zpz_parse_length_before(struct zpz_parse *parse, size_t at, uint64_t source, size_t most)
{
    size_t length = 0;

    if (source < floor_for(parse, source) || source > parse->history->end)
        return 0;
    for (size_t left = clamp_size(most, source - floor_for(parse, source)); left > 0;) {
        struct zpz_contiguous held = bytes_at(parse, source - length - 1);
        size_t part = min_size(held.before + 1, left);
        size_t same = common_suffix(parse->job.data + at - length, held.at + 1, part);

        length += same;
        left = same == part ? left - part : 0;
    }
    parse->work += length;
    return length;
}

size_t zpz_parse_run_length(const struct zpz_parse *parse, size_t start, size_t period)
{
    return common_prefix(parse->job.data + start, parse->job.data + start - period,
                         parse->job.size - start);
}

/* The floor is not enough: a match that absorbs a copy and is then trimmed can add literals. */
static bool is_within_reach(const struct zpz_parse *parse, struct match match)
{
    return match.source < parse->reference_size
               ? position_of(parse, match.start) - match.source <= COPY_DISTANCE_MAX
               : match.source >= earliest_source(parse, match.length);
}

/* A short copy takes more memory than the bytes that it stands for. */
static bool fits_in_job(const struct zpz_parse *parse, struct match match)
{
    size_t literals = (size_t)(position_of(parse, parse->job.size) - parse->first) - match.length;

    return literals + (parse->copy_count + 1) * JOB_BYTES_PER_COPY <=
           deduplicated_size_max(parse->job.size);
}

/* A leaky bucket keeps copies from being dense anywhere. */
static bool use_allowance(struct zpz_parse *parse, struct match match)
{
    size_t end = match_end(match);
    size_t used_up =
        max_size(parse->used_up, end - min_size(end, ALLOWANCE_SAVED_MAX)) + BYTES_PER_COPY;

    if (used_up > end)
        return false;
    parse->used_up = used_up;
    return true;
}

static struct match trimmed(const struct zpz_prepared_job *job, struct match match)
{
    struct zpz_job_span span =
        job->trim(job->trim_context, (struct zpz_job_span){match.start, match_end(match)});

    return (struct match){span.start, span.end - span.start,
                          match.source + (span.start - match.start)};
}

bool zpz_parse_take(struct zpz_parse *parse, struct match match)
{
    if (parse->job.trim != NULL)
        match = trimmed(&parse->job, match);

    struct zpz_copy copy = {(uint32_t)(match.start - parse->copied), (uint32_t)match.length,
                            match.source};

    if (match.length == 0 || !is_within_reach(parse, match) || !fits_in_job(parse, match) ||
        !use_allowance(parse, match))
        return false;
    parse->copies[parse->copy_count++] = copy;
    zpz_parse_append(parse, match.start);
    parse->position += copy.literals;
    parse->copied = match_end(match);
    zpz_history_truncate(parse->history, parse->position);
    note_recent(&parse->recents, match.source, match.start, match.length);
    return true;
}

struct match zpz_parse_absorb_copies(struct zpz_parse *parse, struct match match)
{
    while (match.start == parse->copied && parse->copy_count > 0) {
        struct zpz_copy last = parse->copies[parse->copy_count - 1];
        size_t span = (size_t)last.literals + last.length;
        size_t length = zpz_parse_length_before(parse, match.start, match.source, span);

        if (length < last.length || match.source + match.length + last.literals > parse->position)
            break;
        parse->copy_count--;
        zpz_history_truncate(parse->history, parse->position);
        parse->position -= last.literals;
        parse->copied -= span;
        match = (struct match){match.start - length, match.length + length, match.source - length};
    }
    return match;
}
