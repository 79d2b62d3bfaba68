/* SPDX-License-Identifier: BSD-2-Clause */

/* The table of transforms. A region's kind is its row. */

#ifndef ZPZ_TRANSFORMS_KINDS_H
#define ZPZ_TRANSFORMS_KINDS_H

#include "transforms/transform.h"

enum zpz_region_kind {
    REGION_PLAIN,
    REGION_X86,
    REGION_ARM64,
    REGION_RECORDS,
    REGION_LINES,
    REGION_COLUMNS,
    REGION_KEYS,
    REGION_KIND_COUNT
};

extern const struct zpz_region_transform *const zpz_region_transforms[REGION_KIND_COUNT];

/* Runs the recognisers that suit the data at the probe. The kind is set unless none finds any. */
enum zpz_recognition zpz_recognise_region(const struct zpz_survey *survey,
                                          struct zpz_candidate *found, enum zpz_region_kind *kind);

#endif
