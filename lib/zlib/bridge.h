/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The layer's state behind a z_stream: what both directions share.
 *
 * A stream that writes deflate has zlib's state alone. One that has inflated .zpz data has both,
 * since either format may come after each reset.
 */

#ifndef ZPZ_ZLIB_BRIDGE_H
#define ZPZ_ZLIB_BRIDGE_H

#include <string.h>

#include "real.h"
#include "settings.h"

/* No zlib or gzip data starts with it. */
#define FIRST_ZPZ_BYTE 0x8F

#define DEFAULT_MEM_LEVEL 8

struct zpz_z_state {
    const void *tag; /* Where zlib's states point back to their stream. */
    z_streamp owner;
    zpz_direction direction;
    const struct zpz_z_settings *settings;
    zpz_stream stream;

    /* The caller's hooks, as they were at the start. */
    alloc_func zalloc;
    free_func zfree;
    voidpf opaque;

    /* Cleared by a reset. */
    struct zpz_z_progress {
        uint32_t adler;

        /* Deflating */
        int last_flush;
        bool started;
        bool has_flushed;
        bool finishing;

        /* Inflating */
        bool reads_zpz;
        bool waits_for_dictionary;
        bool holds_byte; /* The decoder has taken the next byte of input already. */
    } at;

    /* Deflating */
    int level;
    bool level_is_owed;  /* The encoder gets it when its flush is out. */
    uint64_t block_size; /* Other than 0 if the caller asks for little memory. */
    uint8_t *dictionary; /* So far, until the stream starts. */
    size_t dictionary_size;

    /* Inflating */
    void *zlib_state;
};

int zpz_z_status(zpz_status status);

/* Runs an encoder with one of zlib's flushes. */
zpz_status zpz_z_encode(zpz_stream *stream, int flush);

/* Checks what every start needs, and says in the stream if the settings are bad. */
int zpz_z_check_start(z_streamp strm, const char *version, int stream_size);

extern const char zpz_z_tag;

/*
 * NULL unless the stream has the layer's state. As in zlib, a stream without hooks was never
 * started, and its state may be anything.
 */
static inline struct zpz_z_state *zpz_z_state_of(z_streamp strm)
{
    const void *tag = NULL;

    if (strm == NULL || strm->zalloc == NULL || strm->state == NULL)
        return NULL;
    memcpy((void *)&tag, strm->state, sizeof tag);
    return tag == &zpz_z_tag && strm->state->owner == strm ? strm->state : NULL;
}

/* Gives a stream without hooks the layer's, which can later be told from a caller's. */
void zpz_z_fill_hooks(z_streamp strm);

/* A state with the stream's hooks, that is not yet the stream's. */
struct zpz_z_state zpz_z_new_state(z_streamp strm, zpz_direction direction,
                                   const struct zpz_z_settings *settings);

/* Gives the stream a state like the pattern. Leaves it alone, and gives NULL, if memory is short.
 */
struct zpz_z_state *zpz_z_attach(z_streamp strm, const struct zpz_z_state *pattern);

/* Frees the state, with what it holds of zpz. */
void zpz_z_detach(struct zpz_z_state *state);

void *zpz_z_allocate(const struct zpz_z_state *state, size_t size);
void zpz_z_release(const struct zpz_z_state *state, void *address);

int zpz_z_start_codec(struct zpz_z_state *state, const zpz_options *options);
int zpz_z_copy_codec(struct zpz_z_state *copy, struct zpz_z_state *original);

/* Around a call of libzpz. */
zpz_stream *zpz_z_lend(struct zpz_z_state *state);
void zpz_z_take_back(struct zpz_z_state *state);

#endif
