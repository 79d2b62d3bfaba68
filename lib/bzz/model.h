/* SPDX-License-Identifier: BSD-2-Clause */

/* The syntax of a BZZ block: its size, its speed, and the ranks that spell its BWT. */

#ifndef ZPZ_BZZ_MODEL_H
#define ZPZ_BZZ_MODEL_H

#include <zpz/zp.h>

#include "parallel/pipeline.h"
#include "support/bytes.h"

/* A block's size counts its marker too. */
#define BZZ_BLOCK_SIZE_MAX (4096 * KIB)

/* A rank takes at most 16 decisions, and a decision at most 16 bits. A block's head takes less. */
#define BZZ_RANK_BYTES_MAX ((size_t)32)

#define BZZ_WEIGHTED 4

struct zpz_bzz_job {
    struct zpz_job job;
    uint32_t text_row; /* The marker follows the first text_row + 1 bytes of the BWT. */
};

/* The weighted front of the move-to-front list. Hot loops keep a copy in registers. */
struct zpz_bzz_front {
    uint64_t items[BZZ_WEIGHTED]; /* Each is weight << 8 | byte, the heaviest first. */
    uint32_t increment;
    unsigned speed;
    unsigned last_rank; /* At most 2. */
};

/* Start from all zeros. */
struct zpz_bzz_model {
    struct zpz_bzz_front front;
    uint8_t rest[256 + 16];
    uint8_t contexts[260]; /* Only these carry over from block to block. */
};

/* A size of 0 ends the stream. */
void zpz_bzz_encode_head(struct zpz_bzz_model *model, zpz_zp_encoder *encoder, size_t size);
size_t zpz_bzz_decode_head(struct zpz_bzz_model *model, zpz_zp_decoder *decoder);

void zpz_bzz_encode_bytes(struct zpz_bzz_model *model, zpz_zp_encoder *encoder,
                          const uint8_t *bytes, size_t count);
void zpz_bzz_encode_marker(struct zpz_bzz_model *model, zpz_zp_encoder *encoder);

/* Decodes `count` ranks, or up to a marker. Returns the number of bytes before that marker. */
size_t zpz_bzz_decode_bytes(struct zpz_bzz_model *model, zpz_zp_decoder *decoder, uint8_t *bytes,
                            size_t count);

#endif
