/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Runs methods and transforms by themselves, in heap blocks of exactly the size that they are
 * promised. Each runs twice, with other bytes in its slack and scratch space, and a method with
 * another kernel. The results must agree.
 */

#ifndef TESTS_INTERNALS_H
#define TESTS_INTERNALS_H

#include <zpz.h>

#include "bytes.h"
#include "rng.h"
#include "transforms/kinds.h"

/*
 * Returns the output, which is empty if the method declined. `size` is that of the data. In a
 * chain, `models` has one for each kernel. Otherwise it is NULL.
 */
struct bytes run_method(zpz_method id, zpz_direction direction, int level, struct bytes input,
                        size_t size, const struct bytes *models);

/* Returns the size of the payload, or that of the data if the method declined. */
size_t expect_method_round_trip(zpz_method id, int level, struct bytes data);

#define SETUP_STREAMS_MAX 64U
#define SETUP_COPIES_MAX  4U

/* A transform with its parameters, and the place of its region among a block's copies. */
struct setup {
    enum zpz_region_kind kind;
    unsigned stream_count;
    uint8_t parameters[PARAMETERS_MAX];
    size_t parameter_size;
    size_t offset;
    struct zpz_copy copies[SETUP_COPIES_MAX];
    size_t copy_count;
};

/* Any legal setup, and often one that suits sample_to_fit(). Copies fall within about `size`. */
struct setup random_setup(enum zpz_region_kind kind, size_t size, struct rng *rng);

/* A setup that suits sample_to_fit(), at the start of a block with no copies. */
struct setup suited_setup(enum zpz_region_kind kind);

/* Whether the transform depends on where in the block each byte stood, as machine code does. */
bool uses_positions(enum zpz_region_kind kind);

/* Data of the sort that the transform is for. */
struct bytes sample_to_fit(enum zpz_region_kind kind, size_t size, uint64_t seed);

/* Appends to the streams. */
void split_region(const struct setup *setup, struct bytes region, struct bytes *streams);

/* Returns the region, or nothing if it is refused. Moves the views past what was read. */
struct bytes join_region(const struct setup *setup, struct bytes *views, size_t size);

/* The data is cut into two regions, which share their streams. Either may be empty. */
void expect_transform_round_trip(struct setup setup, struct bytes data, size_t cut);

/* Both return nothing if the function declines. */
struct bytes parse_numbers(struct bytes text, uint8_t separator, size_t capacity);
struct bytes print_numbers(struct bytes parsed, size_t size);

/* Returns whether the text had enough numbers to be parsed. */
bool expect_numbers_round_trip(struct bytes text, uint8_t separator);

#endif
