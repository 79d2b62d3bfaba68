/* SPDX-License-Identifier: BSD-2-Clause */

/* What an encoder's options mean for its jobs and its memory. */

#ifndef ZPZ_CONTAINER_ENCODE_ENCODER_PLAN_H
#define ZPZ_CONTAINER_ENCODE_ENCODER_PLAN_H

#include "container/encode/verifier.h"
#include "parallel/input_buffer.h"

/* The lowest levels decode fast only by their own methods. Their `regions` would choose sorting. */
static inline const struct zpz_level *level_of(const zpz_options *options)
{
    int level = options->level;

    if (options->fast_decode && options->method == ZPZ_METHOD_REGIONS &&
        level < FAST_DECODE_LEVEL_MIN)
        level = FAST_DECODE_LEVEL_MIN;
    return zpz_level_of(level, (unsigned)options->format_version, options->fast_decode != 0);
}

static inline size_t chain_count(const zpz_options *options)
{
    return options->verify ? CHAIN_ROLES : 1;
}

/* What an encoder holds beside its pipeline, until the window has taken in so many literals. */
uint64_t zpz_encoder_reserved(const zpz_options *options, uint64_t literal_count);

/* For the first job. */
struct zpz_input_plan zpz_encoder_plan(const zpz_options *options);

uint64_t zpz_encoder_memory(const zpz_options *options);

/* Returns a complaint, or NULL. */
const char *zpz_encoder_check_method(const zpz_options *options, zpz_method method);

/* Whether the headers of a tar are kept apart from its contents. */
bool zpz_encoder_keeps_tar_tables(const zpz_options *options);

/* Whether it looks for deflate streams. */
bool zpz_encoder_unpacks(const zpz_options *options);

/* Makes sure of a window, and shares the memory limit with it. Returns the reference's budget. */
uint64_t zpz_encoder_share_with_reference(zpz_options *options, uint64_t size);

#endif
