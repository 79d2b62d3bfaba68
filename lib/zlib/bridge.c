/* SPDX-License-Identifier: BSD-2-Clause */

/* The life cycle of the layer's state, its hooks and its buffers. */

#include "bridge.h"

#include <stdlib.h>
#include <string.h>

const char zpz_z_tag;

int zpz_z_status(zpz_status status)
{
    switch (status) {
    case ZPZ_STREAM_END:
        return Z_STREAM_END;
    case ZPZ_E_DICTIONARY:
        return Z_NEED_DICT;
    case ZPZ_E_MEMORY:
    case ZPZ_E_LIMIT:
        return Z_MEM_ERROR;
    case ZPZ_E_USAGE:
        return Z_STREAM_ERROR;
    default:
        return status < 0 ? Z_DATA_ERROR : Z_OK;
    }
}

zpz_status zpz_z_encode(zpz_stream *stream, int flush)
{
    if (flush == Z_NO_FLUSH)
        return zpz_process(stream);
    if (flush == Z_FINISH)
        return zpz_flush(stream, ZPZ_FINISH);
    return zpz_flush(stream, flush == Z_FULL_FLUSH ? ZPZ_FULL : ZPZ_SYNC);
}

int zpz_z_check_start(z_streamp strm, const char *version, int stream_size)
{
    if (version == NULL || version[0] != ZLIB_VERSION[0] || stream_size != sizeof(z_stream))
        return Z_VERSION_ERROR;
    if (strm == NULL)
        return Z_STREAM_ERROR;
    strm->state = NULL;
    strm->msg = (char *)zpz_z_settings()->complaint;
    return strm->msg == NULL ? Z_OK : Z_STREAM_ERROR;
}

/* Hooks */

static voidpf default_zalloc(voidpf opaque, uInt items, uInt size)
{
    (void)opaque;
    if (items == 0 || size == 0)
        return malloc(1);
    return items > SIZE_MAX / size ? NULL : malloc((size_t)items * size);
}

static void default_zfree(voidpf opaque, voidpf address)
{
    (void)opaque;
    free(address);
}

void zpz_z_fill_hooks(z_streamp strm)
{
    if (strm->zalloc == NULL) {
        strm->zalloc = default_zalloc;
        strm->opaque = NULL;
    }
    if (strm->zfree == NULL)
        strm->zfree = default_zfree;
}

void *zpz_z_allocate(const struct zpz_z_state *state, size_t size)
{
    if (state->zalloc == NULL)
        return malloc(size);
    return size == (uInt)size ? state->zalloc(state->opaque, 1, (uInt)size) : NULL;
}

void zpz_z_release(const struct zpz_z_state *state, void *address)
{
    if (state->zfree == NULL)
        free(address);
    else if (address != NULL)
        state->zfree(state->opaque, address);
}

static void *allocate_for_codec(void *state, size_t size)
{
    return zpz_z_allocate(state, size);
}

static void release_for_codec(void *state, void *address)
{
    zpz_z_release(state, address);
}

/* States */

struct zpz_z_state zpz_z_new_state(z_streamp strm, zpz_direction direction,
                                   const struct zpz_z_settings *settings)
{
    return (struct zpz_z_state){.tag = &zpz_z_tag,
                                .direction = direction,
                                .settings = settings,
                                .at.adler = 1,
                                .zalloc = strm->zalloc == default_zalloc ? NULL : strm->zalloc,
                                .zfree = strm->zfree == default_zfree ? NULL : strm->zfree,
                                .opaque = strm->opaque};
}

struct zpz_z_state *zpz_z_attach(z_streamp strm, const struct zpz_z_state *pattern)
{
    struct zpz_z_state *state = zpz_z_allocate(pattern, sizeof *pattern);

    if (state == NULL)
        return NULL;
    *state = *pattern;
    state->owner = strm;
    state->stream = (zpz_stream){0};
    state->dictionary = NULL;
    strm->state = state;
    return state;
}

void zpz_z_detach(struct zpz_z_state *state)
{
    state->owner->state = NULL;
    zpz_end(&state->stream);
    zpz_z_release(state, state->dictionary);
    zpz_z_release(state, state);
}

/* zlib calls hooks in the caller's thread alone, so other threads must not use them. */
int zpz_z_start_codec(struct zpz_z_state *state, const zpz_options *options)
{
    if ((state->zalloc != NULL || state->zfree != NULL) && options->threads == 1)
        state->stream =
            (zpz_stream){.alloc = allocate_for_codec, .free = release_for_codec, .opaque = state};

    int status = zpz_z_status(zpz_init(&state->stream, state->direction, options));

    state->owner->msg = (char *)state->stream.msg;
    return status;
}

int zpz_z_copy_codec(struct zpz_z_state *copy, struct zpz_z_state *original)
{
    /* The copy's hooks must not lead to a state that may be freed first. */
    original->stream.opaque = copy;

    int status = zpz_z_status(zpz_copy(&copy->stream, &original->stream));

    original->stream.opaque = original;
    return status;
}

/* Buffers */

zpz_stream *zpz_z_lend(struct zpz_z_state *state)
{
    state->stream.next_in = state->owner->next_in;
    state->stream.avail_in = state->owner->avail_in;
    state->stream.next_out = state->owner->next_out;
    state->stream.avail_out = state->owner->avail_out;
    return &state->stream;
}

void zpz_z_take_back(struct zpz_z_state *state)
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
}
