/* SPDX-License-Identifier: BSD-2-Clause */

/* Holds each block against the decoder's memory limit, before anything is allocated for it. */

#ifndef ZPZ_CONTAINER_DECODE_ADMISSION_H
#define ZPZ_CONTAINER_DECODE_ADMISSION_H

#include "container/decode/decoder_state.h"

/* The most that a decoder allocates for the stream that these options describe. */
uint64_t zpz_decoder_memory(const zpz_options *options);

/* As zpz_pipeline_admit(), for decoder->record, with the model and the window that it needs. */
struct zpz_fault zpz_decoder_admit(struct decoder *decoder);

#endif
