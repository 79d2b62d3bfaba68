/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Runs a stream with its input and output cut into pieces, each in a heap block of exactly its
 * size. After every call it checks the rules that hold for all formats: pointers, counts and totals
 * move together, the status matches the buffers, and an error has a message.
 */

#ifndef TESTS_DRIVER_H
#define TESTS_DRIVER_H

#include <zpz.h>

#include "allocator.h"
#include "bytes.h"
#include "rng.h"

/* Piece sizes with a special meaning. Output is given 64 KiB at a time for SPLIT_NONE. */
#define SPLIT_NONE   SIZE_MAX
#define SPLIT_RANDOM ((size_t)0)

struct splits {
    size_t input;
    size_t output;
    uint64_t seed;
};

#define UNSPLIT             ((struct splits){SPLIT_NONE, SPLIT_NONE, 0})
#define BYTEWISE            ((struct splits){1, 1, 0})
#define RANDOM_SPLITS(seed) ((struct splits){SPLIT_RANDOM, SPLIT_RANDOM, seed})

struct driver {
    zpz_stream stream;
    struct splits splits;
    struct rng rng;
    struct bytes output; /* All that the stream has written. */
};

/* Returns the status of zpz_init(). The allocator may be NULL. */
zpz_status driver_try_start(struct driver *driver, zpz_direction direction,
                            const zpz_options *options, struct splits splits,
                            struct allocator *allocator);
void driver_start(struct driver *driver, zpz_direction direction, const zpz_options *options,
                  struct splits splits);

/* Returns the status of zpz_copy(). The copy starts with the source's output so far. */
zpz_status driver_copy(struct driver *copy, struct driver *source);
void driver_reset(struct driver *driver);
void driver_end(struct driver *driver);

/* Calls zpz_process() until the input is taken, the stream ends, or it fails. */
zpz_status driver_process(struct driver *driver, struct bytes input);

/* The same, but the last piece of input goes to zpz_flush(). */
zpz_status driver_flush(struct driver *driver, struct bytes input, zpz_flush_mode mode);

/* One call of zpz_process(), which may leave input untaken and output waiting. */
zpz_status driver_step(struct driver *driver, struct bytes input, size_t output_size);

/* What became of a whole stream. The caller frees the output. */
struct outcome {
    zpz_status status;
    const char *msg;
    size_t input_used;
    uint64_t memory_wanted;
    struct bytes output;
};

/* From zpz_init() through ZPZ_FINISH to zpz_end(). A given allocator must end up empty. */
struct outcome run_stream(zpz_direction direction, const zpz_options *options, struct bytes input,
                          struct splits splits, struct allocator *allocator);

/* These two must succeed. */
struct bytes encode(const zpz_options *options, struct bytes data);
void expect_decodes_to(const zpz_options *options, struct bytes coded, struct bytes data);

/*
 * Encodes with a flush after every interval bytes and after the last. If cuts is not NULL, it
 * receives the coded size after each flush.
 */
struct bytes encode_flushed(const zpz_options *options, struct bytes data, size_t interval,
                            zpz_flush_mode mode, size_t *cuts);

#endif
