/* SPDX-License-Identifier: BSD-2-Clause */

/* The compressing side of the layer. */

#include <limits.h>

#include "bridge.h"

#define DEFAULT_MEM_LEVEL 8

static bool parameters_are_valid(int level, int strategy)
{
    return level >= Z_DEFAULT_COMPRESSION && level <= Z_BEST_COMPRESSION && strategy >= 0 &&
           strategy <= Z_FIXED;
}

/* zlib's defaults leave the block size to the level. Anything less is a wish for little memory. */
static uint64_t block_size_for(int windowBits, int memLevel)
{
    if (windowBits == MAX_WBITS && memLevel >= DEFAULT_MEM_LEVEL)
        return 0;
    return UINT64_C(4) << (windowBits < memLevel + 8 ? windowBits : memLevel + 8);
}

int deflateInit_(z_streamp strm, int level, const char *version, int stream_size)
{
    return deflateInit2_(strm, level, Z_DEFLATED, MAX_WBITS, MAX_MEM_LEVEL, Z_DEFAULT_STRATEGY,
                         version, stream_size);
}

int deflateInit2_(z_streamp strm, int level, int method, int windowBits, int memLevel, int strategy,
                  const char *version, int stream_size)
{
    if (!zpz_z_is_compatible(version, stream_size))
        return Z_VERSION_ERROR;
    if (strm == NULL)
        return Z_STREAM_ERROR;
    strm->state = NULL;
    strm->msg = NULL;
    if (windowBits < 0 || windowBits > MAX_WBITS)
        strm->msg = "zpz cannot write raw deflate or gzip data";
    if (strm->msg != NULL || !parameters_are_valid(level, strategy) || method != Z_DEFLATED ||
        windowBits < 8 || memLevel < 1 || memLevel > MAX_MEM_LEVEL)
        return Z_STREAM_ERROR;
    return zpz_z_start(strm, ZPZ_ENCODE, level, block_size_for(windowBits, memLevel));
}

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

static zpz_status run(zpz_stream *stream, int flush)
{
    if (flush == Z_NO_FLUSH)
        return zpz_process(stream);
    if (flush == Z_FINISH)
        return zpz_flush(stream, ZPZ_FINISH);
    return zpz_flush(stream, flush == Z_FULL_FLUSH ? ZPZ_FULL : ZPZ_SYNC);
}

int deflate(z_streamp strm, int flush)
{
    struct zpz_z_state *state = zpz_z_state_of(strm, ZPZ_ENCODE);

    if (state == NULL || flush < 0 || flush > Z_BLOCK)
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

    zpz_status status = run(zpz_z_lend(state), flush);

    zpz_z_take_back(state);
    at->started = true;
    at->finishing = flush == Z_FINISH && strm->avail_in == 0;

    /* The caller cannot know whether more is waiting, so asking again is no mistake. */
    if (strm->avail_out == 0)
        at->last_flush = -1;
    return zpz_z_status(status);
}

int deflateEnd(z_streamp strm)
{
    const struct zpz_z_state *state = zpz_z_state_of(strm, ZPZ_ENCODE);
    bool is_premature = state != NULL && state->at.started && !state->at.finishing;
    int status = zpz_z_stop(strm, ZPZ_ENCODE);

    return is_premature ? Z_DATA_ERROR : status;
}

int deflateReset(z_streamp strm)
{
    return zpz_z_restart(strm, ZPZ_ENCODE);
}

int deflateCopy(z_streamp dest, z_streamp source)
{
    return zpz_z_clone(dest, source, ZPZ_ENCODE);
}

int deflateParams(z_streamp strm, int level, int strategy)
{
    struct zpz_z_state *state = zpz_z_state_of(strm, ZPZ_ENCODE);

    if (state == NULL || !parameters_are_valid(level, strategy))
        return Z_STREAM_ERROR;

    zpz_options options = zpz_z_options_within(level, state->block_size);
    zpz_options old = zpz_z_options_within(state->level, state->block_size);

    if (options.level == old.level && options.method == old.method)
        return Z_OK;
    if (state->at.started) {
        int status = deflate(strm, Z_BLOCK);

        if (status != Z_OK && status != Z_BUF_ERROR)
            return status;
        if (strm->avail_in > 0)
            return Z_BUF_ERROR;
    }
    if (zpz_set_level(&state->stream, options.level, options.method) != ZPZ_OK)
        return Z_BUF_ERROR;
    state->level = level;
    return Z_OK;
}

int deflateSetDictionary(z_streamp strm, const Bytef *dictionary, uInt dictLength)
{
    struct zpz_z_state *state = zpz_z_state_of(strm, ZPZ_ENCODE);

    if (state == NULL || dictionary == NULL || state->at.started)
        return Z_STREAM_ERROR;
    if (dictLength == 0)
        return Z_OK;

    zpz_status status = zpz_set_dictionary(&state->stream, dictionary, dictLength);

    strm->adler = zpz_dictionary_id(&state->stream);
    return zpz_z_status(status);
}

int deflatePending(z_streamp strm, unsigned *pending, int *bits)
{
    struct zpz_z_state *state = zpz_z_state_of(strm, ZPZ_ENCODE);

    if (state == NULL)
        return Z_STREAM_ERROR;
    if (pending != NULL)
        *pending = (unsigned)zpz_pending(&state->stream);
    if (bits != NULL)
        *bits = 0;
    return Z_OK;
}

/* The lowest level has the smallest blocks, and so the most framing. */
static uLong bound_within(uLong sourceLen, uint64_t block_size)
{
    zpz_options options = zpz_z_options_within(Z_BEST_SPEED, block_size);
    size_t bound = zpz_bound(sourceLen, &options);

    return bound == 0 ? ULONG_MAX : bound;
}

uLong compressBound(uLong sourceLen)
{
    return bound_within(sourceLen, 0);
}

uLong deflateBound(z_streamp strm, uLong sourceLen)
{
    const struct zpz_z_state *state = zpz_z_state_of(strm, ZPZ_ENCODE);

    return bound_within(sourceLen, state != NULL ? state->block_size : ZPZ_BLOCK_SIZE_MIN);
}
