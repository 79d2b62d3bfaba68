/* SPDX-License-Identifier: BSD-2-Clause */

/* The kernels of `cm`, which all give the same bytes, and the layout of their scratch space. */

#ifndef ZPZ_METHODS_CM_KERNEL_H
#define ZPZ_METHODS_CM_KERNEL_H

#include "methods/model.h"
#include "support/bytes.h"
#include "support/system/cpu.h"

struct zpz_cm_kernel {
    size_t (*encode)(const struct zpz_model_task *task);
    bool (*decode)(const struct zpz_model_task *task);
};

extern const struct zpz_cm_kernel zpz_portable_cm_kernel;
extern const struct zpz_cm_kernel zpz_avx2_cm_kernel;
extern const struct zpz_cm_kernel zpz_neon_cm_kernel;

static inline const struct zpz_cm_kernel *cm_kernel_for(unsigned cpu_features)
{
    return KERNEL_FOR(cpu_features, cm_kernel);
}

/* Context mixing has tables of a fixed size, and hash tables that grow with the data. */

#define CM_FIXED_TABLES_SIZE (268 * KIB)

/* With this, they take less scratch space than block sorting does. */
static inline int cm_size_bits(size_t size)
{
    return (int)ceil_log2((uint32_t)(size - size / 4));
}

/* The logarithm of the entries in the table of contexts, 32 bytes each. */
static inline unsigned cm_context_bits(size_t size)
{
    int bits = cm_size_bits(size);

    return (unsigned)(bits <= 18 ? clamp_int(bits - 1, 4, 13) : clamp_int(bits - 5, 14, 17));
}

/* The same for each of the two tables of positions, 4 bytes each. */
static inline unsigned cm_position_bits(size_t size)
{
    return (unsigned)clamp_int(cm_size_bits(size) - 3, 8, 21);
}

struct cm_space {
    void *tables;
    void *contexts;
    uint32_t *positions;
};

static inline struct cm_space lay_out_cm(struct zpz_scratch *scratch, size_t size)
{
    struct cm_space space;

    space.tables = scratch_add(scratch, CM_FIXED_TABLES_SIZE);
    space.contexts = scratch_add(scratch, (size_t)32 << cm_context_bits(size));
    space.positions = scratch_add(scratch, 2 * sizeof *space.positions << cm_position_bits(size));
    return space;
}

static inline size_t cm_scratch(size_t size)
{
    struct zpz_scratch scratch = {0};

    lay_out_cm(&scratch, size);
    return scratch.size;
}

#endif
