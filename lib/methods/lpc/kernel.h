/* SPDX-License-Identifier: BSD-2-Clause */

/* The kernels of `lpc`, which all give the same bytes, and the layout of their scratch space. */

#ifndef ZPZ_METHODS_LPC_KERNEL_H
#define ZPZ_METHODS_LPC_KERNEL_H

#include "methods/model.h"
#include "support/system/cpu.h"
#include "transforms/samples.h"

/* The data is a whole number of samples. */
struct zpz_lpc_kernel {
    size_t (*encode)(const struct zpz_model_task *task, struct zpz_sample_layout layout);
    bool (*decode)(const struct zpz_model_task *task, struct zpz_sample_layout layout);
};

extern const struct zpz_lpc_kernel zpz_portable_lpc_kernel;
extern const struct zpz_lpc_kernel zpz_avx2_lpc_kernel;
extern const struct zpz_lpc_kernel zpz_neon_lpc_kernel;

static inline const struct zpz_lpc_kernel *lpc_kernel_for(unsigned cpu_features)
{
    return KERNEL_FOR(cpu_features, lpc_kernel);
}

/* Linear prediction looks back a row and a little more, in buffers that slide now and then. */

static inline size_t lpc_history_size(size_t row)
{
    return row + 32;
}

static inline size_t lpc_buffer_size(size_t row)
{
    return lpc_history_size(row) + 4096 + row / 2;
}

#define LPC_TABLES_SIZE (8 * KIB)

struct lpc_space {
    void *tables;
    int16_t *differences;
    uint16_t *errors;
};

static inline struct lpc_space lay_out_lpc(struct zpz_scratch *scratch, size_t row)
{
    struct lpc_space space;

    space.tables = scratch_add(scratch, LPC_TABLES_SIZE);
    space.differences = scratch_add(scratch, lpc_buffer_size(row) * sizeof *space.differences);
    space.errors = scratch_add(scratch, lpc_buffer_size(row) * sizeof *space.errors);
    return space;
}

static inline size_t lpc_scratch(size_t size)
{
    struct zpz_scratch scratch = {0};

    lay_out_lpc(&scratch, sample_row_max(size));
    return scratch.size;
}

#endif
