/* SPDX-License-Identifier: BSD-2-Clause */

/* DjVu's BZZ format, as the stream layer sees it. */

#ifndef ZPZ_BZZ_BZZ_H
#define ZPZ_BZZ_BZZ_H

#include "support/codec.h"

extern const struct zpz_codec zpz_bzz_encoder;
extern const struct zpz_codec zpz_bzz_decoder;

const char *zpz_bzz_options(zpz_options *options, zpz_direction direction);
uint64_t zpz_bzz_bound(uint64_t input_size, const zpz_options *options);

#endif
