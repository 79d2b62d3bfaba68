/* SPDX-License-Identifier: BSD-2-Clause */

/* The block method `lpc`: linear prediction of samples. */

#ifndef ZPZ_METHODS_LPC_LPC_METHOD_H
#define ZPZ_METHODS_LPC_LPC_METHOD_H

#include "methods/method.h"

extern const struct zpz_block_method zpz_lpc_method;

#endif
