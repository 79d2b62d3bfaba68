/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Where recent copies ended: the repeat distances of LZ77, in a move-to-front list.
 *
 * A window position does not count copied bytes, so each entry predicts two sources. If the bytes
 * since the copy replace as many bytes of its source, the next source lies on the same *diagonal*.
 * If they were inserted, or were themselves a copy when the source was new, the next source
 * *resumes* where the last one ended.
 */

#ifndef ZPZ_DEDUP_COPY_LIST_RECENTS_H
#define ZPZ_DEDUP_COPY_LIST_RECENTS_H

#include "support/system/compiler.h"

#define RECENT_COUNT 16U

/* A copy replaces an entry if its source starts this near to where that one ended. */
#define REPLACE_WITHIN UINT64_C(256)

/* The encoder's choice: an offset from a prediction must be below this. */
#define NEAR_OFFSET_LIMIT UINT64_C(4096)

struct recent {
    uint64_t source_end;
    size_t end; /* In the data. */
};

/* The latest is first. */
struct recents {
    struct recent entries[RECENT_COUNT];
};

/* A source, as the nearest prediction and an offset from that. */
struct nearest {
    unsigned rank;
    bool resumes;
    bool is_below;
    uint64_t offset;
};

/* The search can ask about a start before the entry's end, so the result may wrap below 0. */
static inline uint64_t predicted_source(struct recent recent, bool resumes, size_t start)
{
    return recent.source_end + (resumes ? 0 : (uint64_t)start - recent.end);
}

static inline struct nearest nearest_recent(const struct recents *recents, uint64_t source,
                                            size_t start)
{
    struct nearest best = {.offset = UINT64_MAX};

    for (unsigned i = 0; i < 2 * RECENT_COUNT && best.offset > 0; i++) {
        uint64_t predicted = predicted_source(recents->entries[i / 2], i % 2, start);
        uint64_t offset = source < predicted ? predicted - source : source - predicted;

        /* A later entry costs more to name. */
        if (offset < best.offset - best.offset / 2)
            best = (struct nearest){i / 2, i % 2, source < predicted, offset};
    }
    return best;
}

/* A copy goes to the front. It replaces the first entry that is near it, or else the last. */
static inline void note_recent(struct recents *recents, uint64_t source, size_t start,
                               size_t length)
{
    struct recent moved = {source + length, start + length};

    for (unsigned rank = 0; rank < RECENT_COUNT; rank++) {
        struct recent displaced = recents->entries[rank];

        recents->entries[rank] = moved;
        if (source - displaced.source_end + REPLACE_WITHIN < 2 * REPLACE_WITHIN)
            break;
        moved = displaced;
    }
}

#endif
