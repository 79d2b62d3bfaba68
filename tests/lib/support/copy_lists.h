/* SPDX-License-Identifier: BSD-2-Clause */

/* The round trip of a copy list. */

#ifndef TESTS_COPY_LISTS_H
#define TESTS_COPY_LISTS_H

#include "dedup/copy_list/copy_list.h"

#include "bytes.h"

/* Returns the coded list, which the caller frees. */
struct bytes expect_list_round_trip(struct zpz_copies copies, uint64_t position, size_t size);

#endif
