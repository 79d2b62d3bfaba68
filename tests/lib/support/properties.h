/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Promises of the stream API, each checked for the given options and data. The same options go to
 * the encoder and the decoder, so these serve any format, method, level and thread count.
 */

#ifndef TESTS_PROPERTIES_H
#define TESTS_PROPERTIES_H

#include <zpz.h>

#include "bytes.h"
#include "driver.h"

/* coding.c */

/* The data comes back, and the coded size is within zpz_bound(). Returns the coded size. */
size_t expect_round_trip(const zpz_options *options, struct bytes data);

/* Both directions give the bytes that one thread gives without splits. */
void expect_same_bytes(const zpz_options *options, struct bytes data, struct splits splits);

/*
 * With flushes at random points, a decoder has all the data after each, a repeated flush writes
 * nothing, and the bytes are those that one thread gives without splits.
 */
void expect_flushes_deliver(const zpz_options *options, struct bytes data, struct splits splits);

/* Whatever the split, a decoder stops at the first byte of the trailer. */
void expect_stop_before(const zpz_options *options, struct bytes data, struct bytes trailer);

/* An output buffer of just the right size reaches the end, in both directions. */
void expect_exact_output_suffices(const zpz_options *options, struct bytes data);

/* damage.c */

/* Decoding fails for a fault in the input, after a prefix of data. Returns that prefix's size. */
size_t expect_rejected(const zpz_options *options, struct bytes damaged, struct bytes data);

/* Decoding ends in just this error, after just this output. Returns the message. */
const char *expect_error(const zpz_options *options, struct bytes coded, zpz_status error,
                         struct bytes output);

/* Every proper prefix of a stream is ZPZ_E_TRUNCATED, and a longer one never yields less. */
void expect_prefixes_truncated(const zpz_options *options, struct bytes coded, struct bytes data);

/* A changed bit is noticed, for every stride-th bit. */
void expect_flips_rejected(const zpz_options *options, struct bytes coded, struct bytes data,
                           size_t stride);

/* lifecycle.c */

/* A copy made after any call goes on as its source does, whichever is freed first. */
void expect_copies_agree(const zpz_options *options, zpz_direction direction, struct bytes data);

/* A reset after any call gives a stream as good as new. */
void expect_reset_starts_over(const zpz_options *options, zpz_direction direction,
                              struct bytes data);

/* zpz_end() after any call frees everything. */
void expect_end_frees_all(const zpz_options *options, zpz_direction direction, struct bytes data);

/* resources.c */

/* Refusing any allocation gives ZPZ_E_MEMORY or the right result, and leaks nothing. */
void expect_refusals_handled(const zpz_options *options, zpz_direction direction,
                             struct bytes data);

/* The same for the allocations of zpz_copy(), after which the source is unharmed. */
void expect_copy_refusals_handled(const zpz_options *options, zpz_direction direction,
                                  struct bytes data);

/* The peak allocation is within zpz_memory_estimate(). Returns the peak. */
uint64_t expect_estimate_holds(const zpz_options *options, zpz_direction direction,
                               struct bytes data);

/*
 * From a memory limit far too low, zpz_memory_wanted() leads to one that works, and no limit on
 * the way is passed. Returns the one that works.
 */
uint64_t expect_memory_limit_holds(const zpz_options *options, zpz_direction direction,
                                   struct bytes data);

/* An output limit of the output's size is enough; any lower is ZPZ_E_LIMIT and is not passed. */
void expect_output_limit_holds(const zpz_options *options, zpz_direction direction,
                               struct bytes data);

#endif
