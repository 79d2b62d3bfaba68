/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The average magnitude difference function, as pitch detectors use it: for each lag, the sum of
 * the differences between bytes that far apart. In a table it dips at the size of a record, and at
 * its multiples. The table goes on for as long as that lag stays among the best.
 */

#include "transforms/stride.h"

#include "support/byte_vector.h"
#include "support/caps.h"
#include "transforms/file_headers.h"
#include "transforms/kinds.h"

#define COMPARED_SIZE ((size_t)256)

/* Every probe tries the short lags. The others are tried before a long table, and now and then. */
#define SHORT_LAG_MAX       ((size_t)48)
#define FIT_LAG_MAX         ((size_t)16)
#define LONG_PROBE_INTERVAL 16

/* The data of other transforms can have a stride too, so one probe in so many is offered to them.
 */
#define OTHER_KIND_INTERVAL 4

/* Where most bytes are noise, the one byte in five that is not makes a dip this deep. */
#define DIP_LEAST (11 * (uint32_t)COMPARED_SIZE)

/* A region ends after about this much, so that each part of a long one gets its own trial. */
#define REGION_SIZE_MAX CAP(2 * MIB, 16 * KIB)

struct lag_profile {
    uint32_t differences[STRIDE_MAX + 1];
    uint32_t least;
    uint32_t mean;
};

/* Bytes wrap, so that a small number is as near to a negative one as it is. */
static uint32_t difference_at(const uint8_t *data, size_t lag)
{
    sum_vector sums = {0};

#pragma GCC unroll 4
    for (size_t i = 0; i < COMPARED_SIZE; i += sizeof(byte_vector)) {
        byte_vector earlier;
        byte_vector later;

        LOAD_BYTES(earlier, data + i);
        LOAD_BYTES(later, data + i + lag);

        byte_vector up = later - earlier;
        byte_vector is_down = (byte_vector)(up > 127);

        sums += PAIR_SUMS((up ^ is_down) - is_down);
    }
    return total_of(&sums);
}

static void measure_lags(struct lag_profile *profile, const uint8_t *data, size_t most)
{
    uint32_t total = 0;

    profile->least = UINT32_MAX;
    for (size_t lag = 1; lag <= most; lag++) {
        total += profile->differences[lag] = difference_at(data, lag);
        profile->least = min_unsigned(profile->least, profile->differences[lag]);
    }
    profile->mean = total / (uint32_t)most;
}

/* The shortest lag that is nearly the best, if that stands out; or else 0. */
static size_t best_lag(const struct lag_profile *profile)
{
    size_t lag = 1;

    if (profile->mean - profile->least <= min_unsigned(profile->mean * 2 / 5, DIP_LEAST))
        return 0;
    while (profile->differences[lag] > profile->least + (profile->mean - profile->least) / 5)
        lag++;
    return lag;
}

static bool still_fits(const uint8_t *data, size_t stride)
{
    struct lag_profile profile;
    uint32_t difference = difference_at(data, stride);

    measure_lags(&profile, data, FIT_LAG_MAX);
    return difference + min_unsigned(profile.mean / 4, DIP_LEAST * 2 / 3) <=
               profile.mean + COMPARED_SIZE &&
           difference <= profile.least + (profile.mean - profile.least) / 2 + 2 * COMPARED_SIZE;
}

static size_t stride_at(const struct zpz_scan *scan)
{
    const uint8_t *data = scan->data + scan->probe;
    struct lag_profile profile;

    measure_lags(&profile, data, SHORT_LAG_MAX);

    size_t stride = best_lag(&profile);
    uint32_t short_least = profile.least;

    if (scan->size - scan->probe < 16 * STRIDE_MAX)
        return stride;
    if (scan->probe / PROBE_SIZE % LONG_PROBE_INTERVAL != 0 &&
        (stride == 0 || !still_fits(data + 4 * STRIDE_MAX, stride) ||
         !still_fits(data + 8 * STRIDE_MAX, stride)))
        return stride;
    measure_lags(&profile, data, STRIDE_MAX);

    size_t long_stride = best_lag(&profile);

    /* Among so many lags one may dip by chance, but not again further on. */
    if (long_stride > SHORT_LAG_MAX &&
        difference_at(data + 8 * STRIDE_MAX, long_stride) < short_least - short_least / 3 &&
        profile.least < short_least - short_least / 3)
        return long_stride;
    return stride;
}

/* A copy of a part of a record shifts the fields, and an archive's header starts another file. */
static size_t first_break(const struct zpz_scan *scan, struct zpz_stretches *stretches, size_t from,
                          size_t stride)
{
    size_t end = min_size(from + PROBE_SIZE, scan->size);

    for (size_t at = from;
         (at += stretch_at(stretches, at, end - at + 1)) <= end && at < scan->size;)
        if (stretches->rest.items->length % stride != 0)
            return at;
    return first_file_header(scan, from, end);
}

size_t zpz_find_stride(const struct zpz_scan *scan, struct zpz_candidate *found)
{
    struct zpz_stretches stretches = scan->stretches;
    size_t stride = stride_at(scan);
    size_t at = scan->probe;

    found->start = found->end = at;
    for (; stride > 0 && at <= found->end + stride_gap_max(found->end - found->start);
         at += PROBE_SIZE) {
        size_t limit = first_break(scan, &stretches, at, stride);

        if (limit != SIZE_MAX || at + PROBE_SIZE + stride > scan->size) {
            found->end = at > found->end ? found->end : min_size(limit, scan->size);
            found->ends_at_break = true;
            break;
        }
        if (at / PROBE_SIZE % OTHER_KIND_INTERVAL == 0 && at > found->start &&
            zpz_is_claimed(scan, at))
            break;
        if (still_fits(scan->data + at, stride))
            found->end = at + PROBE_SIZE;
        if (found->end - found->start >= REGION_SIZE_MAX && scan->size - at > REGION_SIZE_MAX / 4)
            break;
    }
    return stride;
}
