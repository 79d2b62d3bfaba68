/* SPDX-License-Identifier: BSD-2-Clause */

/* The steps of the .zpz decoder, for a caller that drives its pipeline itself. */

#ifndef ZPZ_CONTAINER_DECODE_DECODER_H
#define ZPZ_CONTAINER_DECODE_DECODER_H

#include "container/decode/decoder_state.h"

/* Takes a step through the input. */
zpz_reading zpz_decoder_advance;

#endif
