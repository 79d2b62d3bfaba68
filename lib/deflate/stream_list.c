/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Deduplication comes before unpacking, so that a file that is there twice costs nothing the second
 * time. But a stream cannot be parsed past a copy, and many copies overlap a stream by chance. So
 * those are cut back to its edge, until they would have saved more than unpacking does.
 */

#include "deflate/stream_list.h"

/* Copies are let in once they cover one part in so many of a stream. */
#define COPIED_SHARE 3

/* The first stream that ends after this place. */
static size_t stream_after(const struct zpz_stream_list *list, size_t at)
{
    size_t first = 0;

    for (size_t count = list->count; count > 0;) {
        size_t half = count / 2;
        bool is_before = list->streams[first + half].end <= at;

        first += is_before ? half + 1 : 0;
        count = is_before ? count - half - 1 : half;
    }
    return first;
}

/* Counts the copy's overlap with a stream. Returns whether there is one, and it must stay out. */
static bool note_overlap(struct zpz_copy_trimming *trimming, struct zpz_job_span copy, size_t index)
{
    if (index == trimming->list->count || trimming->list->streams[index].start >= copy.end)
        return false;

    const struct deflate_stream *stream = &trimming->list->streams[index];
    size_t end = min_size(copy.end, stream->end);

    if (index != trimming->stream)
        *trimming = (struct zpz_copy_trimming){trimming->list, index, 0, 0};
    trimming->wanted +=
        end - min_size(end, max_size(max_size(copy.start, stream->start), trimming->counted_end));
    trimming->counted_end = max_size(trimming->counted_end, end);
    return trimming->wanted < (stream->end - stream->start) / COPIED_SHARE;
}

struct zpz_job_span zpz_trim_to_streams(void *context, struct zpz_job_span copy)
{
    struct zpz_copy_trimming *trimming = context;
    const struct zpz_stream_list *list = trimming->list;
    size_t first = stream_after(list, copy.start);
    size_t last = stream_after(list, copy.end - 1);

    if (note_overlap(trimming, copy, first)) {
        if (list->streams[first].start > copy.start)
            return (struct zpz_job_span){copy.start, list->streams[first].start};
        copy.start = min_size(list->streams[first].end, copy.end);
    }
    if (last != first && note_overlap(trimming, copy, last))
        copy.end = list->streams[last].start;
    return copy;
}

static void move_stream(struct zpz_stream_list *list, size_t index, size_t copied)
{
    struct deflate_stream *stream = &list->streams[index];

    stream->start -= (uint32_t)copied;
    stream->end -= (uint32_t)copied;
    if (stream->chunk_end > 0)
        stream->chunk_end -= (uint32_t)copied;
    if (index == 0 && list->is_resumed)
        move_back(&list->resume.state.place, copied);
}

/* A stream that starts within a copy becomes empty. */
static void take_out_copies(struct zpz_stream_list *list, struct zpz_copies copies)
{
    size_t copied = 0;
    size_t passed = 0; /* Where the last copy that is counted ends in the job. */

    for (size_t i = 0; i < list->count; i++) {
        struct deflate_stream *stream = &list->streams[i];

        for (; copies.count > 0 && passed + copies.items->literals <= stream->start;
             copies.count--, copies.items++) {
            passed += (size_t)copies.items->literals + copies.items->length;
            copied += copies.items->length;
        }
        if (passed > stream->start) {
            stream->end = stream->start;
            continue;
        }
        if (copies.count > 0)
            stream->end = (uint32_t)min_size(stream->end, passed + copies.items->literals);
        move_stream(list, i, copied);
    }
}

static void drop_empty(struct zpz_stream_list *list)
{
    size_t kept = 0;

    list->is_resumed = list->is_resumed && list->streams[0].end > list->streams[0].start;
    for (size_t i = 0; i < list->count; i++)
        if (list->streams[i].end > list->streams[i].start)
            list->streams[kept++] = list->streams[i];
    list->count = kept;
}

void zpz_fit_streams_to_literals(struct zpz_stream_list *list, struct zpz_copies copies,
                                 size_t literal_count, size_t gap_max)
{
    struct deflate_stream *streams = list->streams;
    size_t first = 0;
    size_t bytes = 0;

    take_out_copies(list, copies);
    drop_empty(list);
    for (size_t i = 0; i < list->count; i++) {
        bytes += streams[i].end - streams[i].start;
        if (i + 1 < list->count && streams[i + 1].start - streams[i].end < gap_max)
            continue;
        for (; first <= i; first++)
            if (!is_worth_unpacking(bytes, literal_count))
                streams[first].end = streams[first].start;
        bytes = 0;
    }
    drop_empty(list);
}
