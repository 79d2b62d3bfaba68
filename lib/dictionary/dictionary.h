/* SPDX-License-Identifier: BSD-2-Clause */

/* A dictionary, and the models that a prepared one has primed. */

#ifndef ZPZ_DICTIONARY_DICTIONARY_H
#define ZPZ_DICTIONARY_DICTIONARY_H

#include "methods/method.h"

#define DICTIONARY_SIZE_MAX (512 * KIB)

/* A fingerprint, which tells dictionaries apart. It is all zeros for none. */
struct dictionary_fingerprint {
    uint32_t id; /* The Adler-32 of all its bytes. */
    uint32_t crc;
    size_t size; /* These two are of the bytes that are used: the last DICTIONARY_SIZE_MAX. */
};

/* An encoder's model, as it stands after the dictionary. A decoder's model is a prefix of it. */
struct primed_model {
    const struct zpz_carried_model *carried;
    struct zpz_buffer memory;
};

struct zpz_dictionary {
    struct dictionary_fingerprint fingerprint;
    struct zpz_buffer bytes; /* Those that are used. */
    struct primed_model models[2];
};

struct dictionary_fingerprint zpz_dictionary_fingerprint(const uint8_t *data, size_t size);

static inline bool are_same_fingerprints(struct dictionary_fingerprint a,
                                         struct dictionary_fingerprint b)
{
    return a.id == b.id && a.crc == b.crc && a.size == b.size;
}

/* The dictionary must not be empty. */
const uint8_t *zpz_primed_model(const struct zpz_dictionary *dictionary,
                                const struct zpz_carried_model *carried);

#endif
