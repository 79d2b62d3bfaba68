/* SPDX-License-Identifier: BSD-2-Clause */

/* Walks the extents of a block. Its copies must have been checked to fit it. */

#include "dedup/window/extents.h"

#include "support/crc32c.h"
#include "support/source.h"

static bool is_at_copy(const struct zpz_extents *extents)
{
    return extents->step % 2 == 1;
}

/* The copy or the run of literals at hand. The last run is cut to the span. */
static struct zpz_extent peek(const struct zpz_extents *extents)
{
    struct zpz_extent run = {extents->place, extents->to - extents->place,
                             extents->position + extents->literals};

    if (extents->step / 2 == extents->copies.count)
        return run;

    const struct zpz_copy *copy = &extents->copies.items[extents->step / 2];

    run.length = copy->literals;
    return is_at_copy(extents) ? (struct zpz_extent){run.place, copy->length,
                                                     copy->source - extents->reference_size}
                               : run;
}

static void pass(struct zpz_extents *extents, size_t length)
{
    extents->literals += is_at_copy(extents) ? 0 : length;
    extents->place += length;
    extents->step++;
}

static void drop_start(struct zpz_extent *extent, size_t count)
{
    extent->place += count;
    extent->length -= count;
    extent->source += count;
}

void zpz_extents_select(struct zpz_extents *extents, size_t from, size_t to)
{
    if (from < extents->place)
        extents->step = extents->place = extents->literals = 0;
    extents->from = from;
    extents->to = to;
    while (extents->step / 2 < extents->copies.count &&
           extents->place + peek(extents).length <= from)
        pass(extents, peek(extents).length);
}

bool zpz_extents_next(struct zpz_extents *extents, struct zpz_extent *extent)
{
    while (extents->place < extents->to) {
        bool is_wanted = is_at_copy(extents) ? extents->copies.items[extents->step / 2].source >=
                                                   extents->reference_size
                                             : extents->with_literals;

        *extent = peek(extents);
        pass(extents, extent->length);
        extent->length = min_size(extent->length, extents->to - extent->place);
        if (extent->place < extents->from)
            drop_start(extent, extents->from - extent->place);
        if (is_wanted && extent->length > 0)
            return true;
    }
    return false;
}

struct zpz_fault zpz_extents_fill(struct zpz_extents extents, const struct zpz_window *window,
                                  uint8_t *data, bool *is_complete)
{
    struct zpz_extent extent = {0};

    *is_complete = true;
    while (extent.length > 0 || zpz_extents_next(&extents, &extent)) {
        bool is_held = false;
        size_t count = zpz_window_run(window, extent.source, extent.length, &is_held);

        if (!is_held)
            *is_complete = false;
        else if (!zpz_window_get(window, extent.source, data + extent.place, count))
            return STORE_FAULT;
        drop_start(&extent, count);
    }
    return NO_FAULT;
}

struct zpz_extent zpz_extents_first_missing(struct zpz_extents extents,
                                            const struct zpz_window *window)
{
    struct zpz_extent extent = {0};

    while (extent.length > 0 || zpz_extents_next(&extents, &extent)) {
        bool is_held = false;
        size_t count = zpz_window_run(window, extent.source, extent.length, &is_held);

        if (!is_held)
            return (struct zpz_extent){extent.place, count, extent.source};
        drop_start(&extent, count);
    }
    return (struct zpz_extent){.place = extents.to};
}

void zpz_spread_literals(uint8_t *data, size_t size, size_t literal_count, struct zpz_copies copies)
{
    size_t run = literal_count;

    for (size_t i = 0; i < copies.count; i++)
        run -= copies.items[i].literals;

    /* Back to front, since literals only move up. Those before the first copy stay. */
    for (size_t i = copies.count; i-- > 0; run = copies.items[i].literals) {
        literal_count -= run;
        size -= run;
        memmove(data + size, data + literal_count, run);
        size -= copies.items[i].length;
    }
}

struct zpz_fault zpz_fill_from_reference(uint8_t *data, struct zpz_copies copies,
                                         const zpz_source *reference, uint32_t *crc)
{
    *crc = 0;
    for (size_t i = 0; i < copies.count; i++) {
        const struct zpz_copy *copy = &copies.items[i];

        data += copy->literals;
        if (copy->source < reference->size) {
            if (zpz_source_read(reference, data, copy->length, copy->source).status != ZPZ_OK)
                return REFERENCE_FAULT;
            *crc = zpz_crc32c(*crc, data, copy->length);
        }
        data += copy->length;
    }
    return NO_FAULT;
}

uint32_t zpz_sum_copy_crcs(const uint8_t *data, struct zpz_copies copies, uint32_t *crcs)
{
    unsigned cpu_features = zpz_cpu_features();
    uint32_t sum = 0;

    for (size_t i = 0; i < copies.count; i++) {
        const struct zpz_copy *copy = &copies.items[i];
        uint32_t crc =
            zpz_crc32c_with(cpu_features, copy_crc_seed(copy), data + copy->literals, copy->length);

        if (crcs != NULL)
            crcs[i] = crc;
        sum += crc;
        data += (size_t)copy->literals + copy->length;
    }
    return sum;
}
