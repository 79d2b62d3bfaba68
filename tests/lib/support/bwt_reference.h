/* SPDX-License-Identifier: BSD-2-Clause */

/* A plain decoder for the bwt method, made from docs/methods.md and docs/zp.md. */

#ifndef TESTS_BWT_REFERENCE_H
#define TESTS_BWT_REFERENCE_H

#include "bytes.h"

/* Fails the test on a payload that breaks the specification. */
struct bytes bwt_reference_decode(struct bytes payload, size_t size);

#endif
