/* SPDX-License-Identifier: BSD-2-Clause */

/* Finds out whether an image codes better as pixels or as filtered rows. */

#ifndef ZPZ_DEFLATE_PNG_TRIAL_H
#define ZPZ_DEFLATE_PNG_TRIAL_H

#include "deflate/syntax/png_filters.h"

size_t zpz_png_trial_scratch(size_t size);

/* If it pays, `pixels` holds the data with its filters undone. Both have BLOCK_SLACK. */
bool zpz_png_unfiltering_pays(struct png_layout image, uint8_t *data, size_t size, uint8_t *pixels,
                              uint8_t *scratch, unsigned cpu_features);

#endif
