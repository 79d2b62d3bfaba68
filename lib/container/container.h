/* SPDX-License-Identifier: BSD-2-Clause */

/* The .zpz format, as the stream layer sees it. */

#ifndef ZPZ_CONTAINER_CONTAINER_H
#define ZPZ_CONTAINER_CONTAINER_H

#include "support/codec.h"

extern const struct zpz_codec zpz_container_encoder;
extern const struct zpz_codec zpz_container_decoder;

bool zpz_container_detect(const uint8_t *data, size_t size);

const char *zpz_container_options(zpz_options *options, zpz_direction direction);

/* The input size must be below 2^63. */
uint64_t zpz_container_bound(uint64_t input_size, const zpz_options *options);

/* These take a codec's state, and do what the public functions of like name describe. */

#define TOO_LATE_FOR_DICTIONARY fault_of(ZPZ_E_USAGE, "it is too late for a dictionary")

/* A prepared dictionary, or else bytes. */
struct zpz_given_dictionary {
    const zpz_dictionary *prepared;
    const uint8_t *data;
    size_t size;
};

struct zpz_fault zpz_container_encoder_prime(void *state, struct zpz_given_dictionary dictionary);
struct zpz_fault zpz_container_decoder_prime(void *state, struct zpz_given_dictionary dictionary);
uint32_t zpz_container_encoder_dictionary(const void *state);
uint32_t zpz_container_decoder_dictionary(const void *state);

#define TOO_LATE_FOR_REFERENCE fault_of(ZPZ_E_USAGE, "it is too late for a reference")
#define BAD_REFERENCE          "the reference lacks its function, or is too large"

static inline bool is_reference(const zpz_source *source)
{
    return source != NULL && source->read_at != NULL && source->size <= ZPZ_REFERENCE_MAX;
}

struct zpz_fault zpz_container_encoder_set_reference(void *state, const zpz_source *reference);
struct zpz_fault zpz_container_decoder_set_reference(void *state, const zpz_source *reference);

void zpz_container_allow_window_file(void *state);
bool zpz_container_has_parity(const void *state);

/* These two return a complaint, or NULL. */
const char *zpz_container_set_window_store(void *state, const zpz_window_store *store);
const char *zpz_container_set_level(void *state, int level, zpz_method method);

size_t zpz_container_pending(void *state);

/* Gives ZPZ_NEED_INPUT, or else ZPZ_OK, with a message if the offset is a guess. */
struct zpz_fault zpz_container_resync(void *state, struct zpz_io *io, bool after_error,
                                      uint64_t *offset);

uint64_t zpz_container_first_tar_header(const void *state);

#endif
