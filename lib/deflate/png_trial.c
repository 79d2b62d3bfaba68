/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * PNG's row filters help a photograph, but in a drawing or a screenshot they hide repeats, all the
 * more as each row has its own. So LZ77 codes the middle of the image in both forms.
 */

#include "deflate/png_trial.h"

#include "lz77/lz77_method.h"

#define SAMPLE_SIZE_MAX (256 * KIB)

/* In percent. The stronger methods gain more on pixels than LZ77 does. */
#define PIXELS_BONUS 10

size_t zpz_png_trial_scratch(size_t size)
{
    size = min_size(size, SAMPLE_SIZE_MAX);
    return scratch_cost(size + BLOCK_SLACK) + zpz_lz77_method.encode_scratch(size);
}

static size_t coded_size_of(uint8_t *data, size_t size, uint8_t *scratch, unsigned cpu_features)
{
    size_t taken = min_size(size, SAMPLE_SIZE_MAX);
    uint8_t *out = scratch_take(&scratch, taken + BLOCK_SLACK);
    struct zpz_block_task task = {.in_size = taken,
                                  .out = out,
                                  .out_size = taken,
                                  .scratch = scratch,
                                  .scratch_size = zpz_lz77_method.encode_scratch(taken),
                                  .settings = {.short_search = {3, 0, 4}},
                                  .cpu_features = cpu_features};

    task.in = data + (size - taken) / 2;

    size_t coded_size = zpz_lz77_method.encode(&task);

    unpoison(out, (size_t)(scratch - out));
    return coded_size == 0 ? taken : min_size(coded_size, taken);
}

static bool has_filters(struct png_layout image, const uint8_t *data, size_t size)
{
    unsigned highest = 0;

    for (size_t at = 0; image.row_size <= size - at; at += image.row_size)
        highest = max_unsigned(highest, data[at]);
    return highest > 0 && highest < FILTER_TYPE_COUNT;
}

bool zpz_png_unfiltering_pays(struct png_layout image, uint8_t *data, size_t size, uint8_t *pixels,
                              uint8_t *scratch, unsigned cpu_features)
{
    if (image.row_size == 0 || !has_filters(image, data, size))
        return false;
    zpz_png_unfilter(image, memcpy(pixels, data, size), size);
    return coded_size_of(pixels, size, scratch, cpu_features) * 100 <
           coded_size_of(data, size, scratch, cpu_features) * (100 + PIXELS_BONUS);
}
