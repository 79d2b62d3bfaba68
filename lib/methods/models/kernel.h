/* SPDX-License-Identifier: BSD-2-Clause */

/* The body of a kernel. A kernel's file defines its operations and KERNEL, and includes this. */

#ifndef ZPZ_METHODS_MODELS_KERNEL_H
#define ZPZ_METHODS_MODELS_KERNEL_H

#include "methods/models/context_mixing.h"
#include "methods/models/linear_prediction.h"

const struct zpz_model_kernel KERNEL = {encode_bytes, decode_bytes, encode_samples, decode_samples};

#endif
