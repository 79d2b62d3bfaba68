/* SPDX-License-Identifier: BSD-2-Clause */

/* The methods that predict each byte or sample from those before, and need no sort. */

#ifndef ZPZ_METHODS_MODEL_METHODS_H
#define ZPZ_METHODS_MODEL_METHODS_H

#include "methods/method.h"

extern const struct zpz_block_method zpz_cm_method;
extern const struct zpz_block_method zpz_lpc_method;

#endif
