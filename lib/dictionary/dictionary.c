/* SPDX-License-Identifier: BSD-2-Clause */

/* Primes each kind of model once. A stream then starts from a copy, and never changes the original.
 */

#include "dictionary/dictionary.h"

#include "lz77/lz77_method.h"
#include "methods/classic/zp_method.h"
#include "support/crc32c.h"

static const struct zpz_allocator own_allocator = {0};

struct dictionary_fingerprint zpz_dictionary_fingerprint(const uint8_t *data, size_t size)
{
    size_t used = min_size(size, DICTIONARY_SIZE_MAX);

    return (struct dictionary_fingerprint){zpz_adler32(1, data, size),
                                           zpz_crc32c(0, data + size - used, used), used};
}

const uint8_t *zpz_primed_model(const struct zpz_dictionary *dictionary,
                                const struct zpz_carried_model *carried)
{
    return dictionary->models[dictionary->models[0].carried != carried].memory.data;
}

static bool prime(struct primed_model *model, const struct zpz_carried_model *carried,
                  const struct zpz_buffer *bytes)
{
    size_t size = carried->size(ZPZ_ENCODE, primed_capacity(carried, bytes->size));

    model->carried = carried;
    if (!zpz_buffer_reserve(&model->memory, &own_allocator, size, size))
        return false;
    memset(model->memory.data, 0, size);
    carried->start(model->memory.data);
    carried->prime(model->memory.data, ZPZ_ENCODE, bytes->data, bytes->size);
    return true;
}

static bool prepare(zpz_dictionary *dictionary, const uint8_t *data, size_t size)
{
    struct zpz_buffer *bytes = &dictionary->bytes;

    dictionary->fingerprint = zpz_dictionary_fingerprint(data, size);
    if (dictionary->fingerprint.size == 0)
        return true;
    if (!zpz_buffer_reserve(bytes, &own_allocator, dictionary->fingerprint.size,
                            dictionary->fingerprint.size))
        return false;
    bytes->size = dictionary->fingerprint.size;
    memcpy(bytes->data, data + size - bytes->size, bytes->size);
    return prime(&dictionary->models[0], zpz_lz77_method.carried, bytes) &&
           prime(&dictionary->models[1], zpz_zp_method.carried, bytes);
}

zpz_dictionary *zpz_dictionary_create(const uint8_t *data, size_t size)
{
    zpz_dictionary *dictionary =
        data == NULL ? NULL : zpz_allocate_zeroed(&own_allocator, sizeof *dictionary);

    if (dictionary == NULL || prepare(dictionary, data, size))
        return dictionary;
    zpz_dictionary_free(dictionary);
    return NULL;
}

void zpz_dictionary_free(zpz_dictionary *dictionary)
{
    if (dictionary == NULL)
        return;
    for (size_t i = 0; i < COUNT_OF(dictionary->models); i++)
        zpz_buffer_release(&dictionary->models[i].memory, &own_allocator);
    zpz_buffer_release(&dictionary->bytes, &own_allocator);
    zpz_release(&own_allocator, dictionary, sizeof *dictionary);
}
