/* SPDX-License-Identifier: BSD-2-Clause */

/* The inner loops of `cm` and `lpc`, for each kind of processor. All give the same bytes. */

#ifndef ZPZ_METHODS_MODELS_MODELS_H
#define ZPZ_METHODS_MODELS_MODELS_H

#include "support/memory.h"
#include "support/system/cpu.h"
#include "transforms/samples.h"

/* Encoding reads `data` and writes `coded`, of which coded_size is the capacity. */
struct zpz_model_task {
    uint8_t *data;
    size_t size;
    uint8_t *coded;
    size_t coded_size;
    uint8_t *scratch;
    struct zpz_sample_layout layout; /* For samples, of which the data holds a whole number. */
};

/* An encoder returns the coded size, which is above the capacity if the message did not fit. */
struct zpz_model_kernel {
    size_t (*encode_bytes)(const struct zpz_model_task *task);
    bool (*decode_bytes)(const struct zpz_model_task *task);
    size_t (*encode_samples)(const struct zpz_model_task *task);
    bool (*decode_samples)(const struct zpz_model_task *task);
};

extern const struct zpz_model_kernel zpz_portable_model_kernel;
extern const struct zpz_model_kernel zpz_avx2_model_kernel;
extern const struct zpz_model_kernel zpz_neon_model_kernel;

static inline const struct zpz_model_kernel *model_kernel_for(unsigned cpu_features)
{
    return KERNEL_FOR(cpu_features, model_kernel);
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
