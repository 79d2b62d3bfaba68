/* SPDX-License-Identifier: BSD-2-Clause */

/* The decompressing side of the layer. */

#include "bridge.h"

#define DETECTS_GZIP 32

/* Only the wrapper of zlib can stand for .zpz, alone or beside the detection of gzip. */
static bool window_is_valid(z_streamp strm, int windowBits)
{
    int size_bits = windowBits >= DETECTS_GZIP ? windowBits - DETECTS_GZIP : windowBits;

    strm->msg = NULL;
    if (size_bits < 0 || size_bits > MAX_WBITS)
        strm->msg = "zpz cannot read raw deflate or gzip data";
    return strm->msg == NULL && (size_bits == 0 || size_bits >= 8);
}

int inflateInit_(z_streamp strm, const char *version, int stream_size)
{
    return inflateInit2_(strm, MAX_WBITS, version, stream_size);
}

int inflateInit2_(z_streamp strm, int windowBits, const char *version, int stream_size)
{
    if (!zpz_z_is_compatible(version, stream_size))
        return Z_VERSION_ERROR;
    if (strm == NULL)
        return Z_STREAM_ERROR;
    strm->state = NULL;
    if (!window_is_valid(strm, windowBits))
        return Z_STREAM_ERROR;

    int status = zpz_z_start(strm, ZPZ_DECODE, Z_DEFAULT_COMPRESSION, 0);

    return status == Z_OK ? inflateReset2(strm, windowBits) : status;
}

int inflateReset(z_streamp strm)
{
    return zpz_z_restart(strm, ZPZ_DECODE);
}

int inflateReset2(z_streamp strm, int windowBits)
{
    if (zpz_z_state_of(strm, ZPZ_DECODE) == NULL || !window_is_valid(strm, windowBits))
        return Z_STREAM_ERROR;
    strm->state->detects_gzip = windowBits >= DETECTS_GZIP;
    return inflateReset(strm);
}

/* zlib's Z_FINISH is a hint and no promise that the input has ended, so none is passed on. */
int inflate(z_streamp strm, int flush)
{
    struct zpz_z_state *state = zpz_z_state_of(strm, ZPZ_DECODE);

    if (state == NULL || strm->next_out == NULL || (strm->avail_in > 0 && strm->next_in == NULL))
        return Z_STREAM_ERROR;
    if (flush == Z_BLOCK || flush == Z_TREES) {
        strm->msg = "zpz has no deflate blocks to stop at";
        return Z_STREAM_ERROR;
    }

    int status = zpz_z_status(zpz_process(zpz_z_lend(state)));
    bool progressed = zpz_z_take_back(state);

    state->at.waits_for_dictionary = status == Z_NEED_DICT;
    if (status == Z_NEED_DICT) {
        strm->adler = zpz_dictionary_id(&state->stream);
        strm->msg = NULL;
    }
    return status == Z_OK && (!progressed || flush == Z_FINISH) ? Z_BUF_ERROR : status;
}

int inflateEnd(z_streamp strm)
{
    return zpz_z_stop(strm, ZPZ_DECODE);
}

int inflateCopy(z_streamp dest, z_streamp source)
{
    return zpz_z_clone(dest, source, ZPZ_DECODE);
}

int inflateSetDictionary(z_streamp strm, const Bytef *dictionary, uInt dictLength)
{
    struct zpz_z_state *state = zpz_z_state_of(strm, ZPZ_DECODE);

    if (state == NULL || !state->at.waits_for_dictionary)
        return Z_STREAM_ERROR;

    int status = zpz_z_status(zpz_set_dictionary(&state->stream, dictionary, dictLength));

    state->at.waits_for_dictionary = status != Z_OK;
    return status == Z_NEED_DICT ? Z_DATA_ERROR : status;
}

/* The start of the data is no flush point, so the search goes past it. */
int inflateSync(z_streamp strm)
{
    struct zpz_z_state *state = zpz_z_state_of(strm, ZPZ_DECODE);
    zpz_status status = ZPZ_OK;

    if (state == NULL)
        return Z_STREAM_ERROR;
    if (strm->avail_in == 0)
        return Z_BUF_ERROR;
    zpz_z_lend(state);
    for (uint64_t offset = 0; status == ZPZ_OK && offset == 0;)
        status = zpz_resync(&state->stream, &offset);
    zpz_z_take_back(state);
    if (status == ZPZ_OK || status == ZPZ_E_MEMORY)
        return zpz_z_status(status);
    return Z_DATA_ERROR;
}

int inflateGetHeader(z_streamp strm, gz_headerp head)
{
    if (zpz_z_state_of(strm, ZPZ_DECODE) == NULL || !strm->state->detects_gzip || head == NULL)
        return Z_STREAM_ERROR;
    head->done = -1;
    return Z_OK;
}

/* No block is handed out unchecked. */
int inflateValidate(z_streamp strm, int check)
{
    return zpz_z_state_of(strm, ZPZ_DECODE) != NULL && check != 0 ? Z_OK : Z_STREAM_ERROR;
}
