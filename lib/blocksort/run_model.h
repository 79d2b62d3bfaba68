/* SPDX-License-Identifier: BSD-2-Clause */

/* Codes the ranks and lengths of runs by the ZP coder, driven by adaptive counters. */

#ifndef ZPZ_BLOCKSORT_RUN_MODEL_H
#define ZPZ_BLOCKSORT_RUN_MODEL_H

#include "blocksort/runs.h"

size_t zpz_run_model_scratch(void);

/* Returns the coded size, which is above the capacity if the runs did not fit. */
size_t zpz_run_model_encode(const uint8_t *transform, size_t size, const uint8_t *ranks,
                            uint8_t *out, size_t capacity, uint8_t *scratch);

/* Returns false if a run would pass the end of the transform. */
bool zpz_run_model_decode(const uint8_t *in, size_t in_size, struct zpz_run_queue *queue,
                          uint8_t *transform, size_t size, uint8_t *scratch);

#endif
