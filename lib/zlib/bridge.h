/* SPDX-License-Identifier: BSD-2-Clause */

/* A zpz_stream behind a z_stream: what both directions share. */

#ifndef ZPZ_ZLIB_BRIDGE_H
#define ZPZ_ZLIB_BRIDGE_H

#include <stdbool.h>

#include <zpz.h>
#include <zpz/zlib/zlib.h>

struct zpz_z_state {
    z_streamp owner;
    zpz_direction direction;
    zpz_stream stream;

    /* The caller's hooks, as they were at the start. */
    alloc_func zalloc;
    free_func zfree;
    voidpf opaque;

    /* Cleared by a reset. */
    struct zpz_z_progress {
        uint32_t adler;
        int last_flush;
        bool started;
        bool finishing;
        bool waits_for_dictionary;
    } at;

    int level;
    uint64_t block_size; /* Other than 0 if the caller wishes for little memory. */
    bool detects_gzip;
};

/* zlib's level, from -1 to 9, as options. */
zpz_options zpz_z_options(int level);

/* The same for a stream whose blocks are kept small, unless the size is 0. */
zpz_options zpz_z_options_within(int level, uint64_t block_size);

int zpz_z_status(zpz_status status);
bool zpz_z_is_compatible(const char *version, int stream_size);

/* NULL unless the stream was started in this direction. */
struct zpz_z_state *zpz_z_state_of(z_streamp strm, zpz_direction direction);

int zpz_z_start(z_streamp strm, zpz_direction direction, int level, uint64_t block_size);
int zpz_z_restart(z_streamp strm, zpz_direction direction);
int zpz_z_clone(z_streamp dest, z_streamp source, zpz_direction direction);
int zpz_z_stop(z_streamp strm, zpz_direction direction);

/* Around a call of libzpz. The second returns whether any byte moved. */
zpz_stream *zpz_z_lend(struct zpz_z_state *state);
bool zpz_z_take_back(struct zpz_z_state *state);

#endif
