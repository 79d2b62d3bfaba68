/* SPDX-License-Identifier: BSD-2-Clause */

/* The compressing side of the layer. */

#include <string.h>

#include "bridge.h"

static struct zpz_z_state *encoder_of(z_streamp strm)
{
    struct zpz_z_state *state = zpz_z_state_of(strm);

    return state != NULL && state->direction == ZPZ_ENCODE ? state : NULL;
}

/* zlib answers NULL with the right error for each call, and leaves the stream as it was. */
static z_streamp if_zlibs(z_streamp strm)
{
    return zpz_z_state_of(strm) == NULL ? strm : NULL;
}

/* Life cycle */

static bool parameters_are_valid(int level, int strategy)
{
    return level >= Z_DEFAULT_COMPRESSION && level <= Z_BEST_COMPRESSION && strategy >= 0 &&
           strategy <= Z_FIXED;
}

/* zlib's defaults leave the block size to the level. Anything less asks for little memory. */
static uint64_t block_size_for(int windowBits, int memLevel)
{
    if (windowBits == MAX_WBITS && memLevel >= DEFAULT_MEM_LEVEL)
        return 0;
    return UINT64_C(4) << (windowBits < memLevel + 8 ? windowBits : memLevel + 8);
}

static void drop_dictionary(struct zpz_z_state *state)
{
    zpz_z_release(state, state->dictionary);
    state->dictionary = NULL;
    state->dictionary_size = 0;
}

static void clear_progress(struct zpz_z_state *state)
{
    z_streamp strm = state->owner;

    strm->total_in = strm->total_out = 0;
    strm->msg = NULL;
    strm->data_type = Z_UNKNOWN;
    strm->adler = 1;
    state->at = (struct zpz_z_progress){.adler = 1, .last_flush = -1};
    drop_dictionary(state);
}

static int start(z_streamp strm, int level, uint64_t block_size)
{
    zpz_z_fill_hooks(strm);

    struct zpz_z_state pattern = zpz_z_new_state(strm, ZPZ_ENCODE, zpz_z_settings());
    struct zpz_z_state *state = zpz_z_attach(strm, &pattern);
    zpz_options options = zpz_z_options(pattern.settings, level, block_size);

    if (state == NULL)
        return Z_MEM_ERROR;
    state->level = level;
    state->block_size = block_size;
    clear_progress(state);

    int status = zpz_z_start_codec(state, &options);

    if (status != Z_OK)
        zpz_z_detach(state);
    return status;
}

int deflateInit_(z_streamp strm, int level, const char *version, int stream_size)
{
    return deflateInit2_(strm, level, Z_DEFLATED, MAX_WBITS, DEFAULT_MEM_LEVEL, Z_DEFAULT_STRATEGY,
                         version, stream_size);
}

int deflateInit2_(z_streamp strm, int level, int method, int windowBits, int memLevel, int strategy,
                  const char *version, int stream_size)
{
    int status = zpz_z_check_start(strm, version, stream_size);

    if (status != Z_OK)
        return status;
    if (windowBits < 0 || windowBits > MAX_WBITS || !zpz_z_writes_zpz(zpz_z_settings()))
        return zpz_z_real()->deflateInit2_(strm, level, method, windowBits, memLevel, strategy,
                                           version, stream_size);
    if (!parameters_are_valid(level, strategy) || method != Z_DEFLATED || windowBits < 8 ||
        memLevel < 1 || memLevel > MAX_MEM_LEVEL)
        return Z_STREAM_ERROR;
    return start(strm, level, block_size_for(windowBits, memLevel));
}

int deflateEnd(z_streamp strm)
{
    struct zpz_z_state *state = encoder_of(strm);

    if (state == NULL)
        return zpz_z_real()->deflateEnd(if_zlibs(strm));

    bool is_premature = state->at.started && !state->at.finishing;

    zpz_z_detach(state);
    return is_premature ? Z_DATA_ERROR : Z_OK;
}

int deflateReset(z_streamp strm)
{
    struct zpz_z_state *state = encoder_of(strm);

    if (state == NULL)
        return zpz_z_real()->deflateReset(if_zlibs(strm));
    clear_progress(state);
    return zpz_z_status(zpz_reset(&state->stream));
}

int deflateResetKeep(z_streamp strm)
{
    return encoder_of(strm) != NULL ? deflateReset(strm)
                                    : zpz_z_real()->deflateResetKeep(if_zlibs(strm));
}

/* Replaces the state's dictionary by these two parts. */
static bool keep_dictionary(struct zpz_z_state *state, const uint8_t *first, size_t first_size,
                            const uint8_t *second, size_t second_size)
{
    uint8_t *joined = zpz_z_allocate(state, first_size + second_size);

    if (joined == NULL)
        return false;
    if (first_size > 0)
        memcpy(joined, first, first_size);
    memcpy(joined + first_size, second, second_size);
    drop_dictionary(state);
    state->dictionary = joined;
    state->dictionary_size = first_size + second_size;
    return true;
}

int deflateCopy(z_streamp dest, z_streamp source)
{
    struct zpz_z_state *original = encoder_of(source);

    if (original == NULL)
        return zpz_z_real()->deflateCopy(dest, if_zlibs(source));
    if (dest == NULL || dest == source)
        return Z_STREAM_ERROR;
    *dest = *source;
    dest->state = NULL;

    struct zpz_z_state *copy = zpz_z_attach(dest, original);

    if (copy == NULL)
        return Z_MEM_ERROR;

    int status =
        original->dictionary == NULL ||
                keep_dictionary(copy, NULL, 0, original->dictionary, original->dictionary_size)
            ? zpz_z_copy_codec(copy, original)
            : Z_MEM_ERROR;

    if (status != Z_OK)
        zpz_z_detach(copy);
    return status;
}

/* Compressing */

static int refuse(z_streamp strm, int status)
{
    strm->msg = (char *)zError(status);
    return status;
}

/* Z_BLOCK is the weakest flush, though it has the highest number. */
static int flush_rank(int flush)
{
    return flush == Z_BLOCK ? 1 : 2 * flush;
}

static void try_owed_level(struct zpz_z_state *state)
{
    zpz_options options = zpz_z_options(state->settings, state->level, state->block_size);

    state->level_is_owed = zpz_set_level(&state->stream, options.level, options.method) != ZPZ_OK;
}

/* What was taken before deflateParams() goes out at the old level. */
static zpz_status settle_level(struct zpz_z_state *state)
{
    zpz_stream *stream = &state->stream;
    size_t later = stream->avail_in;
    zpz_status status = ZPZ_OK;

    stream->avail_in = 0;
    if (state->at.started)
        status = zpz_flush(stream, ZPZ_SYNC);
    stream->avail_in = later;
    if (status == ZPZ_OK) {
        try_owed_level(state);
        state->level_is_owed = false;
    }
    return status;
}

static zpz_status run(struct zpz_z_state *state, int flush)
{
    zpz_stream *stream = zpz_z_lend(state);
    zpz_status status = state->level_is_owed ? settle_level(state) : ZPZ_OK;

    if (status != ZPZ_OK)
        return status;
    state->at.started = true;
    status = zpz_z_encode(stream, flush);
    state->at.has_flushed |= flush != Z_NO_FLUSH;
    state->at.finishing = flush == Z_FINISH && stream->avail_in == 0;
    return status;
}

int deflate(z_streamp strm, int flush)
{
    struct zpz_z_state *state = encoder_of(strm);

    if (state == NULL)
        return zpz_z_real()->deflate(if_zlibs(strm), flush);
    if (flush < 0 || flush > Z_BLOCK)
        return Z_STREAM_ERROR;

    struct zpz_z_progress *at = &state->at;

    if (strm->next_out == NULL || (strm->avail_in > 0 && strm->next_in == NULL) ||
        (at->finishing && flush != Z_FINISH))
        return refuse(strm, Z_STREAM_ERROR);
    if (strm->avail_out == 0 || (at->finishing && strm->avail_in > 0))
        return refuse(strm, Z_BUF_ERROR);

    bool is_idle =
        strm->avail_in == 0 && flush != Z_FINISH && flush_rank(flush) <= flush_rank(at->last_flush);

    at->last_flush = flush;
    if (is_idle)
        return refuse(strm, Z_BUF_ERROR);
    if (state->dictionary != NULL)
        drop_dictionary(state);

    zpz_status status = run(state, flush);

    zpz_z_take_back(state);

    /* The caller cannot know whether more is waiting, so asking again is no mistake. */
    if (strm->avail_out == 0)
        at->last_flush = -1;
    return zpz_z_status(status);
}

/* Parameters */

/* A flush can be far larger than zlib's, so what does not fit is left for the next deflate(). */
int deflateParams(z_streamp strm, int level, int strategy)
{
    struct zpz_z_state *state = encoder_of(strm);

    if (state == NULL)
        return zpz_z_real()->deflateParams(if_zlibs(strm), level, strategy);
    if (!parameters_are_valid(level, strategy))
        return Z_STREAM_ERROR;
    if (zpz_z_same_level(level, state->level))
        return Z_OK;
    if (state->at.started) {
        int status = deflate(strm, Z_BLOCK);

        if (status != Z_OK && status != Z_BUF_ERROR)
            return status;
        if (strm->avail_in > 0)
            return Z_BUF_ERROR;
    }
    state->level = level;
    try_owed_level(state);
    return Z_OK;
}

/* As in zlib, a further dictionary goes after those before it. */
int deflateSetDictionary(z_streamp strm, const Bytef *dictionary, uInt dictLength)
{
    struct zpz_z_state *state = encoder_of(strm);

    if (state == NULL)
        return zpz_z_real()->deflateSetDictionary(if_zlibs(strm), dictionary, dictLength);
    if (dictionary == NULL || state->at.started)
        return Z_STREAM_ERROR;
    if (dictLength == 0)
        return Z_OK;
    if (!keep_dictionary(state, state->dictionary, state->dictionary_size, dictionary, dictLength))
        return Z_MEM_ERROR;

    zpz_status status =
        zpz_set_dictionary(&state->stream, state->dictionary, state->dictionary_size);

    strm->adler = zpz_dictionary_id(&state->stream);
    return zpz_z_status(status);
}

int deflatePending(z_streamp strm, unsigned *pending, int *bits)
{
    struct zpz_z_state *state = encoder_of(strm);

    if (state == NULL)
        return zpz_z_real()->deflatePending(if_zlibs(strm), pending, bits);
    if (pending != NULL)
        *pending = (unsigned)zpz_pending(&state->stream);
    if (bits != NULL)
        *bits = 0;
    return Z_OK;
}

/* A flush of zpz's ends with a whole byte. */
int deflateUsed(z_streamp strm, int *bits)
{
    const struct zpz_z_state *state = encoder_of(strm);

    if (state == NULL)
        return zpz_z_real()->deflateUsed == NULL ? Z_STREAM_ERROR
                                                 : zpz_z_real()->deflateUsed(if_zlibs(strm), bits);
    if (bits != NULL)
        *bits = state->at.has_flushed ? 8 : 0;
    return Z_OK;
}

/* These have a meaning for deflate alone. */

int deflateGetDictionary(z_streamp strm, Bytef *dictionary, uInt *dictLength)
{
    return zpz_z_real()->deflateGetDictionary(if_zlibs(strm), dictionary, dictLength);
}

int deflateTune(z_streamp strm, int good_length, int max_lazy, int nice_length, int max_chain)
{
    return zpz_z_real()->deflateTune(if_zlibs(strm), good_length, max_lazy, nice_length, max_chain);
}

int deflatePrime(z_streamp strm, int bits, int value)
{
    return zpz_z_real()->deflatePrime(if_zlibs(strm), bits, value);
}

int deflateSetHeader(z_streamp strm, gz_headerp head)
{
    return zpz_z_real()->deflateSetHeader(if_zlibs(strm), head);
}

/* Bounds */

/* The smallest blocks have the most framing. Only a limit can put them above the lowest level. */
static uLong bound_at_any_level(const struct zpz_z_settings *settings, uLong sourceLen,
                                uint64_t block_size)
{
    int last = settings->options.memory_limit == ZPZ_NO_LIMIT ? Z_BEST_SPEED : Z_BEST_COMPRESSION;
    size_t most = 0;

    for (int level = Z_BEST_SPEED; level <= last; level++) {
        zpz_options options = zpz_z_options(settings, level, block_size);
        size_t bound = zpz_bound(sourceLen, &options);

        if (bound == 0)
            return ULONG_MAX;
        most = bound > most ? bound : most;
    }
    return most;
}

/* Before version 1.3.2, zlib's bounds wrap around. */
static uLong saturated(uLong bound, uLong sourceLen)
{
    return bound < sourceLen ? ULONG_MAX : bound;
}

uLong compressBound(uLong sourceLen)
{
    const struct zpz_z_settings *settings = zpz_z_settings();

    return settings->complaint == NULL && zpz_z_writes_zpz(settings)
               ? bound_at_any_level(settings, sourceLen, 0)
               : saturated(zpz_z_real()->compressBound(sourceLen), sourceLen);
}

z_size_t compressBound_z(z_size_t sourceLen)
{
    return compressBound(sourceLen);
}

uLong deflateBound(z_streamp strm, uLong sourceLen)
{
    const struct zpz_z_settings *settings = zpz_z_settings();
    const struct zpz_z_state *state = encoder_of(strm);

    if (state != NULL)
        return bound_at_any_level(state->settings, sourceLen, state->block_size);

    uLong zlibs = saturated(zpz_z_real()->deflateBound(if_zlibs(strm), sourceLen), sourceLen);
    bool is_started = strm != NULL && strm->zalloc != NULL && strm->state != NULL;

    if (is_started || settings->complaint != NULL || !zpz_z_writes_zpz(settings))
        return zlibs;

    uLong own = bound_at_any_level(settings, sourceLen, ZPZ_BLOCK_SIZE_MIN);

    return own > zlibs ? own : zlibs;
}

z_size_t deflateBound_z(z_streamp strm, z_size_t sourceLen)
{
    return deflateBound(strm, sourceLen);
}
