/* SPDX-License-Identifier: BSD-2-Clause */

/* Versions of a file, and streams that are coded against a reference. */

#ifndef TESTS_PATCHING_H
#define TESTS_PATCHING_H

#include <zpz/reader.h>

#include "driver.h"

/* Unlike memory_source(), it counts nothing, so threads may share it. The bytes must last. */
zpz_source shared_source(struct bytes *content);

/* About every `interval` bytes, a few are changed, added or left out. */
struct bytes edited(struct bytes old, size_t interval, uint64_t seed);

/* As run_stream(). The reference and the allocator may be NULL. */
struct outcome run_with_reference(zpz_direction direction, const zpz_options *options,
                                  const zpz_source *reference, struct bytes input,
                                  struct allocator *allocator);

/* These two must succeed. */
struct bytes make_patch(const zpz_options *options, struct bytes old, struct bytes data);
void expect_patch_gives(const zpz_options *options, struct bytes old, struct bytes patch,
                        struct bytes data);

/* Whatever the read gives must be the bytes of `wanted`, and with ZPZ_OK all of them. */
zpz_status read_checked(zpz_reader *reader, uint64_t offset, struct bytes wanted);

#endif
