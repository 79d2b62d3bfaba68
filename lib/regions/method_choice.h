/* SPDX-License-Identifier: BSD-2-Clause */

/* Chooses the method for a piece of a byte stream, and codes the piece with it. */

#ifndef ZPZ_REGIONS_METHOD_CHOICE_H
#define ZPZ_REGIONS_METHOD_CHOICE_H

#include "regions/method_rules.h"

struct zpz_coded_piece {
    unsigned method;
    size_t coded_size; /* As zpz_encode_piece() gives it. */
};

/* The payload goes to piece->task->out. */
struct zpz_coded_piece zpz_code_piece(const struct zpz_piece *piece);

#endif
