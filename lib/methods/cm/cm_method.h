/* SPDX-License-Identifier: BSD-2-Clause */

/* The block method `cm`: context mixing. */

#ifndef ZPZ_METHODS_CM_CM_METHOD_H
#define ZPZ_METHODS_CM_CM_METHOD_H

#include "methods/method.h"

extern const struct zpz_block_method zpz_cm_method;

#endif
