/* SPDX-License-Identifier: BSD-2-Clause */

/* The table of transforms. A region's kind, which is part of the format, is the number of its row.
 */

#ifndef ZPZ_TRANSFORMS_KINDS_H
#define ZPZ_TRANSFORMS_KINDS_H

#include "transforms/transform.h"

/* clang-format off */
#define REGION_KINDS(ROW)                      \
    ROW(REGION_PLAIN, zpz_plain_transform)     \
    ROW(REGION_X86, zpz_x86_transform)         \
    ROW(REGION_ARM64, zpz_arm64_transform)     \
    ROW(REGION_RECORDS, zpz_records_transform) \
    ROW(REGION_LINES, zpz_lines_transform)     \
    ROW(REGION_COLUMNS, zpz_columns_transform) \
    ROW(REGION_KEYS, zpz_keys_transform)       \
    ROW(REGION_ARM, zpz_arm_transform)         \
    ROW(REGION_THUMB, zpz_thumb_transform)     \
    ROW(REGION_RISCV, zpz_riscv_transform)     \
    ROW(REGION_TEMPLATES, zpz_templates_transform)
/* clang-format on */

#define KIND_CONSTANT(kind, transform)    kind,
#define KIND_DECLARATION(kind, transform) extern const struct zpz_region_transform transform;

enum zpz_region_kind {
    REGION_KINDS(KIND_CONSTANT) REGION_KIND_COUNT
};

REGION_KINDS(KIND_DECLARATION)

extern const struct zpz_region_transform *const zpz_region_transforms[REGION_KIND_COUNT];

/* Runs the recognisers that suit the data at the probe. The kind is set unless none finds any. */
enum zpz_recognition zpz_recognise_region(const struct zpz_scan *scan, struct zpz_candidate *found,
                                          enum zpz_region_kind *kind);

/* Whether any transform claims the probe that starts at this offset. */
bool zpz_is_claimed(const struct zpz_scan *scan, size_t offset);

#endif
