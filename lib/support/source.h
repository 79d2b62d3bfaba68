/* SPDX-License-Identifier: BSD-2-Clause */

/* Reading by position, through a caller's function. */

#ifndef ZPZ_SUPPORT_SOURCE_H
#define ZPZ_SUPPORT_SOURCE_H

#include "support/codec.h"

/* Reads exactly `size` bytes. */
struct zpz_fault zpz_source_read(const zpz_source *source, uint8_t *buffer, size_t size,
                                 uint64_t position);

#define REFERENCE_FAULT fault_of(ZPZ_E_IO, "the reference cannot be read")

#endif
