/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A block method by itself, on one block or on a chain, in buffers of exactly the size that it is
 * promised. Its results must not depend on the kernel, or on what its scratch space and the slack
 * held before.
 */

#include <string.h>

#include "../lib/support/internals.h"
#include "container/format/methods.h"
#include "fuzz.h"

/* The portable kernel of the two models is very slow with the fuzzer's instruments. */
#define MODELLED_SIZE_MAX ((size_t)6000)

static void run(int id, struct bytes tape)
{
    unsigned flags = tape_byte(&tape);
    struct bytes data = NO_BYTES;
    if (flags & ROUND_TRIP) {
        data = tape_data(tape);
        if (id == ZPZ_METHOD_CM || id == ZPZ_METHOD_LPC)
            data.size = min_size(data.size, MODELLED_SIZE_MAX);
        if (data.size > 0)
            expect_method_round_trip(id, ZPZ_LEVEL_MIN + (int)flags % ZPZ_LEVEL_MAX, data);
    } else {
        size_t size = (size_t)(flags & 1) << 16 | tape_byte(&tape) << 8;
        size |= tape_byte(&tape);
        if (tape.size > 0 && tape.size < size)
            data = run_method(id, ZPZ_DECODE, ZPZ_LEVEL_MIN, tape, size, NULL);
    }
    bytes_free(&data);
}

/* Enough of each kind of data for its transform to be chosen, as a payload and for a round trip. */
static struct bytes structured_seed(int id, unsigned number)
{
    enum structure kind = number / 2 % STRUCTURE_COUNT;
    size_t size_to_choose = structure_transform(kind) == ZPZ_TRANSFORM_SAMPLES ? 17000 : 9000;
    size_t size = id == ZPZ_METHOD_REGIONS ? size_to_choose : 1000;
    struct bytes input = NO_BYTES;
    if (number % 2 == 1) {
        bytes_append_byte(&input, (uint8_t)(ROUND_TRIP + number / 2));
        tape_ask_for(&input, kind, size, number / 2);
        return input;
    }

    struct bytes data = structured(kind, size, number / 2);
    struct bytes payload = run_method(id, ZPZ_ENCODE, ZPZ_LEVEL_DEFAULT, data, size, NULL);
    const uint8_t choices[] = {0, (uint8_t)(size >> 8), (uint8_t)size};
    bytes_append(&input, (struct bytes){(uint8_t *)choices, sizeof choices, 0});
    bytes_append(&input, payload);
    bytes_free(&payload);
    bytes_free(&data);
    return input;
}

static struct bytes seed(int id, unsigned number)
{
    if (id >= ZPZ_METHOD_CM && number < 2 * STRUCTURE_COUNT)
        return structured_seed(id, number);

    struct bytes data = number % 2 == 0 || zpz_method_of((unsigned)id)->takes_rasters
                            ? sample_for(id, 300 + 60 * number, number)
                            : sample(SAMPLE_MIXED, 20 * (size_t)number * number + 300, number);
    struct bytes input = NO_BYTES;
    if (number % 4 == 3) {
        const uint8_t choices[] = {(uint8_t)(ROUND_TRIP + number / 4), 239};
        bytes_append(&input, (struct bytes){(uint8_t *)choices, sizeof choices, 0});
        bytes_append(&input, bytes_head(data, 300));
    } else {
        const uint8_t choices[] = {0, (uint8_t)(data.size >> 8), (uint8_t)data.size};
        struct bytes payload = run_method(
            id, ZPZ_ENCODE, ZPZ_LEVEL_MIN + (int)number % ZPZ_LEVEL_MAX, data, data.size, NULL);
        bytes_append(&input, (struct bytes){(uint8_t *)choices, sizeof choices, 0});
        bytes_append(&input, payload);
        bytes_free(&payload);
    }
    bytes_free(&data);
    return input;
}

const struct target method_target = {.run = run, .seed = seed};

/* Chains: some true blocks, and then any payload. */

#define TRUE_BLOCKS        6
#define CHAIN_CHOICES_SIZE (1 + 2 * TRUE_BLOCKS)

struct chain {
    zpz_method id;
    int level;
    size_t size;
    struct bytes encoders[2];
    struct bytes decoders[2];
};

static const struct zpz_carried_model *carried_of(const struct chain *chain)
{
    return zpz_method_of((unsigned)chain->id)->carried;
}

static void grow_model(const struct chain *chain, zpz_direction direction, struct bytes *model,
                       int dirt)
{
    const struct zpz_carried_model *carried = carried_of(chain);
    size_t size = carried->size(direction, carried->capacity(chain->size));
    if (size == model->size)
        return;

    struct bytes larger = bytes_new(size);
    memset(larger.data, dirt, size);
    if (model->size > 0)
        memcpy(larger.data, model->data, model->size);
    else
        carried->start(larger.data);
    bytes_free(model);
    *model = larger;
}

static void make_room(struct chain *chain, size_t size)
{
    chain->size += size;
    for (int kernel = 0; kernel < 2; kernel++) {
        grow_model(chain, ZPZ_ENCODE, &chain->encoders[kernel], 0xFF * kernel);
        grow_model(chain, ZPZ_DECODE, &chain->decoders[kernel], 0xFF * kernel);
    }
}

static struct bytes encode_in_chain(struct chain *chain, struct bytes data)
{
    make_room(chain, data.size);
    return run_method(chain->id, ZPZ_ENCODE, chain->level, data, data.size, chain->encoders);
}

static void add_true_block(struct chain *chain, struct bytes data)
{
    struct bytes payload = encode_in_chain(chain, data);
    if (payload.size > 0) {
        struct bytes decoded =
            run_method(chain->id, ZPZ_DECODE, ZPZ_LEVEL_MIN, payload, data.size, chain->decoders);
        EXPECT_BYTES(decoded, data);
        bytes_free(&decoded);
    } else {
        for (int kernel = 0; kernel < 2; kernel++)
            carried_of(chain)->train(chain->decoders[kernel].data, data.data, data.size);
    }
    bytes_free(&payload);
}

/* The tape has the level, the blocks' sizes, the size of a tape of their data, and that tape. */
static struct chain start_chain(zpz_method id, struct bytes *tape)
{
    struct bytes choices = bytes_head(*tape, CHAIN_CHOICES_SIZE);
    struct chain chain = {.id = id,
                          .level = ZPZ_LEVEL_MIN + (int)tape_byte(&choices) % ZPZ_LEVEL_MAX};
    *tape = bytes_tail(*tape, CHAIN_CHOICES_SIZE);

    size_t data_tape_size = tape_byte(tape);
    struct bytes data = tape_data(bytes_head(*tape, data_tape_size));
    *tape = bytes_tail(*tape, data_tape_size);
    while (choices.size > 0 && chain.size < data.size) {
        size_t end = chain.size + 1 + tape_size(&choices, 16);
        add_true_block(&chain, bytes_range(data, chain.size, end));
    }
    bytes_free(&data);
    return chain;
}

static void end_chain(struct chain *chain)
{
    for (int kernel = 0; kernel < 2; kernel++) {
        bytes_free(&chain->encoders[kernel]);
        bytes_free(&chain->decoders[kernel]);
    }
}

static void run_chain(int id, struct bytes tape)
{
    struct chain chain = start_chain(id, &tape);
    size_t size = (size_t)tape_byte(&tape) << 8;
    size |= tape_byte(&tape);
    if (tape.size > 0 && tape.size < size) {
        make_room(&chain, size);
        struct bytes data = run_method(id, ZPZ_DECODE, ZPZ_LEVEL_MIN, tape, size, chain.decoders);
        bytes_free(&data);
    }
    end_chain(&chain);
}

static struct bytes seed_chain(int id, unsigned number)
{
    /* A tape of data that asks for one sample, of a kind and a size that vary. */
    const uint8_t history[] = {4, (uint8_t)(248 + number % 8), (uint8_t)(224 + 6 + number % 10), 0,
                               (uint8_t)number};
    struct bytes input =
        seed_with_choices(number, CHAIN_CHOICES_SIZE,
                          bytes_clone((struct bytes){(uint8_t *)history, sizeof history, 0}));
    struct bytes tape = bytes_tail(input, 0);
    struct chain chain = start_chain(id, &tape);
    struct bytes data = sample(SAMPLE_TEXT, 50 + 20 * number, number);
    struct bytes payload = encode_in_chain(&chain, data);
    bytes_append_byte(&input, (uint8_t)(data.size >> 8));
    bytes_append_byte(&input, (uint8_t)data.size);
    bytes_append(&input, payload);
    bytes_free(&payload);
    bytes_free(&data);
    end_chain(&chain);
    return input;
}

const struct target chain_target = {.run = run_chain, .seed = seed_chain};
