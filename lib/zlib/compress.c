/* SPDX-License-Identifier: BSD-2-Clause */

/* Whole buffers. */

#include "bridge.h"

/* A full buffer and the memory limit are one error to libzpz. */
static int status_of(zpz_status status, size_t written, size_t capacity)
{
    return status == ZPZ_E_LIMIT && written == capacity ? Z_BUF_ERROR : zpz_z_status(status);
}

int compress(Bytef *dest, uLongf *destLen, const Bytef *source, uLong sourceLen)
{
    return compress2(dest, destLen, source, sourceLen, Z_DEFAULT_COMPRESSION);
}

int compress2(Bytef *dest, uLongf *destLen, const Bytef *source, uLong sourceLen, int level)
{
    const struct zpz_z_settings *settings = zpz_z_settings();
    const size_t capacity = *destLen;
    size_t size = capacity;

    if (settings->complaint == NULL && !zpz_z_writes_zpz(settings))
        return zpz_z_real()->compress2(dest, destLen, source, sourceLen, level);
    *destLen = 0;
    if (settings->complaint != NULL)
        return Z_STREAM_ERROR;

    zpz_options options = zpz_z_options(settings, level, 0);
    zpz_status status = zpz_compress(dest, &size, source, sourceLen, &options);

    *destLen = size;
    return status_of(status, size, capacity);
}

int uncompress(Bytef *dest, uLongf *destLen, const Bytef *source, uLong sourceLen)
{
    return uncompress2(dest, destLen, source, &sourceLen);
}

/* Given no room at all, zlib decodes into one byte of its own, and takes more for bad data. */
int uncompress2(Bytef *dest, uLongf *destLen, const Bytef *source, uLong *sourceLen)
{
    const struct zpz_z_settings *settings = zpz_z_settings();

    if (settings->complaint != NULL)
        return Z_STREAM_ERROR;
    if (source == NULL || *sourceLen == 0 || *source != FIRST_ZPZ_BYTE)
        return zpz_z_real()->uncompress2(dest, destLen, source, sourceLen);

    const bool has_room = *destLen > 0;
    const size_t capacity = has_room ? *destLen : 1;
    uint8_t spare = 0;
    size_t size = capacity;
    size_t used = 0;
    zpz_status verdict = zpz_decompress(has_room ? dest : &spare, &size, source, *sourceLen, &used,
                                        &settings->options);
    int status = verdict == ZPZ_E_TRUNCATED && size == capacity
                     ? Z_BUF_ERROR
                     : status_of(verdict, size, capacity);

    *destLen = has_room ? size : 0;
    *sourceLen = used;
    return status == Z_NEED_DICT || (status == Z_BUF_ERROR && !has_room) ? Z_DATA_ERROR : status;
}
