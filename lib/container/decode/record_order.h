/* SPDX-License-Identifier: BSD-2-Clause */

/* The rules for which record may stand where. */

#ifndef ZPZ_CONTAINER_DECODE_RECORD_ORDER_H
#define ZPZ_CONTAINER_DECODE_RECORD_ORDER_H

#include "container/decode/decoder_state.h"

/* Takes decoder->record, whose head is whole, and sets the stage for the rest of it. */
struct zpz_fault zpz_decoder_accept(struct decoder *decoder);

#endif
