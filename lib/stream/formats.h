/* SPDX-License-Identifier: BSD-2-Clause */

/* The table of formats, and the checking of options against it. */

#ifndef ZPZ_STREAM_FORMATS_H
#define ZPZ_STREAM_FORMATS_H

#include "support/codec.h"

#define ONE_HOOK "both allocator hooks must be set, or neither"

struct zpz_format_entry {
    const char *name;
    bool (*detect)(const uint8_t *data, size_t size); /* NULL for a format without a magic. */
    const struct zpz_codec *encoder;
    const struct zpz_codec *decoder;

    /* Returns 0 if the result does not fit. */
    uint64_t (*bound)(uint64_t input_size, const zpz_options *options);

    /* Fills in what the options leave to the format. Returns a message if they do not suit it. */
    const char *(*complete_options)(zpz_options *options, zpz_direction direction);
};

/* NULL for an unknown format. */
const struct zpz_format_entry *zpz_format_entry(zpz_format format);

/* Copies the options, or the defaults for NULL, and completes them. Returns a message if bad. */
const char *zpz_options_resolve(zpz_options *resolved, const zpz_options *given,
                                zpz_direction direction);

static inline const struct zpz_codec *codec_for(const zpz_options *resolved,
                                                zpz_direction direction)
{
    const struct zpz_format_entry *entry = zpz_format_entry(resolved->format);

    return direction == ZPZ_ENCODE ? entry->encoder : entry->decoder;
}

#endif
