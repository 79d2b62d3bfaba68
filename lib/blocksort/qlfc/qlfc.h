/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Codes a Burrows-Wheeler transform as runs and QLFC ranks (quantized local frequency coding:
 * Ghido, 2004, as in Grebnov's libbsc).
 *
 * Plain move-to-front gives each run the number of distinct bytes since its byte last occurred.
 * QLFC gives the number until it next occurs, which is move-to-front applied from the end. So the
 * decoder's list holds the bytes in the order of their next runs. Its front is the byte of the
 * current run, and the run's rank is the position where that byte goes back in. The byte is thus
 * known before the run's rank and length, and is a context for both.
 *
 * runs.h finds the runs and ranks. rans_model.h, mixing_model.h or slice_model.h codes them. All
 * are written over a few operations on 16 lanes, which each kernel_*.c defines for its processor.
 */

#ifndef ZPZ_BLOCKSORT_QLFC_QLFC_H
#define ZPZ_BLOCKSORT_QLFC_QLFC_H

#include "support/memory.h"
#include "support/system/cpu.h"

/* Kernels read and write this far around a BWT, and read this far past what they decode. */
#define QLFC_SLACK ((size_t)32)

/*
 * Model 0 is rANS. Models 1 to 5 are the mixing model, with more and more inputs, and so are models
 * 6 to 8 of the slice model. Format version 1 lacks those.
 */
#define QLFC_MODEL_COUNT       9U
#define QLFC_FIRST_SLICE_MODEL 6U

struct zpz_mtf_list {
    _Alignas(32) uint8_t bytes[256 + 32];
    unsigned count; /* The distinct bytes in the BWT. */
};

struct zpz_qlfc {
    unsigned model;
    uint8_t *scratch;
    uint8_t *transform;
    size_t size;
    struct zpz_mtf_list list; /* Before the first run. */
    uint8_t *ranks_end;       /* Encoding: size + QLFC_SLACK bytes before this are free. */
    const uint8_t *ranks;     /* Encoding: one for each run. They can be encoded once. */
};

/* All kernels give the same bytes. */
struct zpz_qlfc_kernel {
    /* Sets the list and the ranks. */
    void (*rank)(struct zpz_qlfc *runs);

    /* Returns the coded size, which is above the capacity if the runs did not fit. */
    size_t (*encode)(const struct zpz_qlfc *runs, uint8_t *out, size_t capacity);

    /* Returns false for bytes that no encoder writes. */
    bool (*decode)(const struct zpz_qlfc *runs, const uint8_t *in, size_t in_size);
};

extern const struct zpz_qlfc_kernel zpz_portable_qlfc_kernel;
extern const struct zpz_qlfc_kernel zpz_avx2_qlfc_kernel;
extern const struct zpz_qlfc_kernel zpz_neon_qlfc_kernel;

static inline const struct zpz_qlfc_kernel *qlfc_kernel_for(unsigned cpu_features)
{
    return KERNEL_FOR(cpu_features, qlfc_kernel);
}

/* For any model, and a BWT of this size. */
static inline size_t qlfc_model_scratch(size_t size)
{
    return 272 * KIB + 32 * min_size(size, 16 * KIB);
}

#endif
