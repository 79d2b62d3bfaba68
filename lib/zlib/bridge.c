/* SPDX-License-Identifier: BSD-2-Clause */

/* The life cycle of a z_stream, its hooks and its buffers. */

#include "bridge.h"

#include <stdlib.h>

zpz_options zpz_z_options(int level)
{
    zpz_options options;

    zpz_options_init(&options);
    if (level != Z_DEFAULT_COMPRESSION)
        options.level = level == Z_NO_COMPRESSION ? ZPZ_LEVEL_MIN : level;
    if (level == Z_NO_COMPRESSION)
        options.method = ZPZ_METHOD_STORED;
    return options;
}

/* Sorting and the model of `zp` need hundreds of KiB for blocks of any size. */
zpz_options zpz_z_options_within(int level, uint64_t block_size)
{
    zpz_options options = zpz_z_options(level);

    options.block_size = block_size;
    if (block_size > 0 && options.method == ZPZ_METHOD_AUTO)
        options.method = ZPZ_METHOD_LZ77_ZP;
    return options;
}

int zpz_z_status(zpz_status status)
{
    switch (status) {
    case ZPZ_STREAM_END:
        return Z_STREAM_END;
    case ZPZ_E_DICTIONARY:
        return Z_NEED_DICT;
    case ZPZ_E_MEMORY:
        return Z_MEM_ERROR;
    case ZPZ_E_USAGE:
        return Z_STREAM_ERROR;
    case ZPZ_E_LIMIT:
        return Z_BUF_ERROR;
    default:
        return status < 0 ? Z_DATA_ERROR : Z_OK;
    }
}

bool zpz_z_is_compatible(const char *version, int stream_size)
{
    return version != NULL && version[0] == ZLIB_VERSION[0] && stream_size == sizeof(z_stream);
}

struct zpz_z_state *zpz_z_state_of(z_streamp strm, zpz_direction direction)
{
    struct zpz_z_state *state = strm == NULL ? NULL : strm->state;

    return state != NULL && state->owner == strm && state->direction == direction ? state : NULL;
}

static void *allocate(void *opaque, size_t size)
{
    const struct zpz_z_state *state = opaque;

    if (state->zalloc == NULL)
        return malloc(size);
    return size == (uInt)size ? state->zalloc(state->opaque, 1, (uInt)size) : NULL;
}

static void release(void *opaque, void *address)
{
    const struct zpz_z_state *state = opaque;

    if (state->zfree == NULL)
        free(address);
    else
        state->zfree(state->opaque, address);
}

/* Gives the stream a state like the pattern. */
static struct zpz_z_state *attach(z_streamp strm, struct zpz_z_state *pattern)
{
    strm->state = allocate(pattern, sizeof *pattern);
    if (strm->state != NULL) {
        *strm->state = *pattern;
        strm->state->owner = strm;
    }
    return strm->state;
}

static void clear_progress(z_streamp strm)
{
    strm->total_in = strm->total_out = 0;
    strm->msg = NULL;
    strm->data_type = strm->state->direction == ZPZ_ENCODE ? Z_UNKNOWN : 0;
    strm->adler = 1;
    strm->state->at = (struct zpz_z_progress){.adler = 1, .last_flush = -1};
}

int zpz_z_start(z_streamp strm, zpz_direction direction, int level, uint64_t block_size)
{
    struct zpz_z_state pattern = {.direction = direction,
                                  .zalloc = strm->zalloc,
                                  .zfree = strm->zfree,
                                  .opaque = strm->opaque,
                                  .level = level,
                                  .block_size = block_size};
    struct zpz_z_state *state = attach(strm, &pattern);
    zpz_options options = zpz_z_options_within(level, block_size);

    if (state == NULL)
        return Z_MEM_ERROR;
    if (strm->zalloc != NULL || strm->zfree != NULL)
        state->stream = (zpz_stream){.alloc = allocate, .free = release, .opaque = state};
    clear_progress(strm);

    int status = zpz_z_status(zpz_init(&state->stream, direction, &options));

    if (status != Z_OK)
        zpz_z_stop(strm, direction);
    return status;
}

int zpz_z_restart(z_streamp strm, zpz_direction direction)
{
    if (zpz_z_state_of(strm, direction) == NULL)
        return Z_STREAM_ERROR;
    clear_progress(strm);
    return zpz_z_status(zpz_reset(&strm->state->stream));
}

int zpz_z_clone(z_streamp dest, z_streamp source, zpz_direction direction)
{
    struct zpz_z_state *original = zpz_z_state_of(source, direction);

    if (original == NULL || dest == NULL || dest == source)
        return Z_STREAM_ERROR;
    *dest = *source;
    if (attach(dest, original) == NULL)
        return Z_MEM_ERROR;

    /* The copy's hooks must not lead to a state that may be freed first. */
    original->stream.opaque = dest->state;

    int status = zpz_z_status(zpz_copy(&dest->state->stream, &original->stream));

    original->stream.opaque = original;
    if (status != Z_OK)
        zpz_z_stop(dest, direction);
    return status;
}

int zpz_z_stop(z_streamp strm, zpz_direction direction)
{
    struct zpz_z_state *state = zpz_z_state_of(strm, direction);

    if (state == NULL)
        return Z_STREAM_ERROR;
    zpz_end(&state->stream);
    release(state, state);
    strm->state = NULL;
    return Z_OK;
}

zpz_stream *zpz_z_lend(struct zpz_z_state *state)
{
    state->stream.next_in = state->owner->next_in;
    state->stream.avail_in = state->owner->avail_in;
    state->stream.next_out = state->owner->next_out;
    state->stream.avail_out = state->owner->avail_out;
    return &state->stream;
}

bool zpz_z_take_back(struct zpz_z_state *state)
{
    z_streamp strm = state->owner;
    uInt taken = strm->avail_in - (uInt)state->stream.avail_in;
    uInt written = strm->avail_out - (uInt)state->stream.avail_out;
    bool encoding = state->direction == ZPZ_ENCODE;

    if ((encoding ? taken : written) > 0) {
        state->at.adler = encoding ? zpz_adler32(state->at.adler, strm->next_in, taken)
                                   : zpz_adler32(state->at.adler, strm->next_out, written);
    }
    strm->adler = state->at.adler;
    strm->next_in = (Bytef *)state->stream.next_in;
    strm->avail_in -= taken;
    strm->total_in += taken;
    strm->next_out = state->stream.next_out;
    strm->avail_out -= written;
    strm->total_out += written;
    strm->msg = (char *)state->stream.msg;
    return taken > 0 || written > 0;
}
