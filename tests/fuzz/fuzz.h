/* SPDX-License-Identifier: BSD-2-Clause */

/* What the fuzzer's targets share. A target aborts where a promise is broken. */

#ifndef TESTS_FUZZ_H
#define TESTS_FUZZ_H

#include "../lib/support/suite.h"

struct target {
    /* The kind is a format, a method or a transform, for targets that come in families. */
    void (*run)(int kind, struct bytes tape);

    /* A valid input to start from, for each number below SEED_COUNT. The caller frees it. */
    struct bytes (*seed)(int kind, unsigned number);

    /* Otherwise every CRC is 0, so that changed input passes every checksum. */
    bool has_true_crcs;
};

#define SEED_COUNT 36

extern const struct target calls_target;
extern const struct target chain_target;
extern const struct target decoder_target;
extern const struct target index_target;
extern const struct target messages_target;
extern const struct target method_target;
extern const struct target numbers_target;
extern const struct target parity_damage_target;
extern const struct target parity_target;
extern const struct target patch_damage_target;
extern const struct target patch_decoding_target;
extern const struct target patch_target;
extern const struct target pbm_target;
extern const struct target rebuilding_target;
extern const struct target structured_target;
extern const struct target tar_target;
extern const struct target trainer_target;
extern const struct target transform_target;
extern const struct target unpacking_target;

/* In the first byte of a tape for a method or a transform: the rest is data, and not a payload. */
#define ROUND_TRIP 0x80

/* Limits that keep each run short. */
#define FUZZ_DATA_MAX   ((size_t)1 << 18)
#define FUZZ_MEMORY_MAX ((uint64_t)6 << 20)

#define FUZZ_DICTIONARY TEXT("the dictionary of every stream that names one")

/* An input is read as a tape of choices, which gives zeros once it has run out. */
unsigned tape_byte(struct bytes *tape);

/* A view of the next bytes, or of as many as are left. */
struct bytes tape_take(struct bytes *tape, size_t count);

/* From 0 to 2^bits, in two bytes, with every order of magnitude about as likely. */
size_t tape_size(struct bytes *tape, unsigned bits);

/* Within 16 of a power of two up to 2^bits, as most limits are. In two bytes. */
size_t tape_near_power(struct bytes *tape, unsigned bits);

/* Makes up to FUZZ_DATA_MAX bytes from the rest: literal stretches, repeats and samples. */
struct bytes tape_data(struct bytes tape);

/* Appends what tape_data() reads as structured data, of a size below 32 KiB. */
void tape_ask_for(struct bytes *tape, enum structure kind, size_t size, unsigned seed);

/* Joined .zpz streams with blocks, windows, chains, skippable records, short frames and padding. */
struct bytes seed_container(unsigned number);

/* Puts `count` bytes of choices, which vary with the number, before the body, and frees that. */
struct bytes seed_with_choices(unsigned number, size_t count, struct bytes body);

#endif
