/* SPDX-License-Identifier: BSD-2-Clause */

/* The .zpz format, as the stream layer sees it. */

#ifndef ZPZ_CONTAINER_CONTAINER_H
#define ZPZ_CONTAINER_CONTAINER_H

#include "support/codec.h"

extern const struct zpz_codec zpz_container_encoder;
extern const struct zpz_codec zpz_container_decoder;

const char *zpz_container_options(zpz_options *options, zpz_direction direction);

/* The input size must be below 2^63. */
uint64_t zpz_container_bound(uint64_t input_size, const zpz_options *options);

#endif
