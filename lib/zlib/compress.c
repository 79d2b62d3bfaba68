/* SPDX-License-Identifier: BSD-2-Clause */

/* Whole buffers. */

#include "bridge.h"

/* A full buffer and the memory limit are one error to libzpz. */
static int status_of(zpz_status status, size_t written, size_t capacity)
{
    return status == ZPZ_E_LIMIT && written == capacity ? Z_BUF_ERROR : zpz_z_status(status);
}

static bool is_buffer(const Bytef *data, const z_size_t *size)
{
    return size != NULL && (data != NULL || *size == 0);
}

/* Compressing */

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

int compress_z(Bytef *dest, z_size_t *destLen, const Bytef *source, z_size_t sourceLen)
{
    return compress2_z(dest, destLen, source, sourceLen, Z_DEFAULT_COMPRESSION);
}

int compress2_z(Bytef *dest, z_size_t *destLen, const Bytef *source, z_size_t sourceLen, int level)
{
    if (dest == NULL || destLen == NULL || !is_buffer(source, &sourceLen))
        return Z_STREAM_ERROR;

    uLong size = *destLen;
    int status = compress2(dest, &size, source, sourceLen, level);

    *destLen = size;
    return status;
}

/* Decompressing */

static bool is_zpz(const Bytef *source, size_t size)
{
    return source != NULL && size > 0 && *source == FIRST_ZPZ_BYTE;
}

/* Needs room for a byte. The last argument is the result if data that is cut short fills it. */
static int uncompress_zpz(Bytef *dest, uLongf *destLen, const Bytef *source, uLong *sourceLen,
                          int if_cut_and_full)
{
    const size_t capacity = *destLen;
    size_t size = capacity;
    size_t used = 0;
    zpz_status verdict =
        zpz_decompress(dest, &size, source, *sourceLen, &used, &zpz_z_settings()->options);
    int status = verdict == ZPZ_E_TRUNCATED && size == capacity
                     ? if_cut_and_full
                     : status_of(verdict, size, capacity);

    *destLen = size;
    *sourceLen = used;
    return status == Z_NEED_DICT ? Z_DATA_ERROR : status;
}

int uncompress(Bytef *dest, uLongf *destLen, const Bytef *source, uLong sourceLen)
{
    return uncompress2(dest, destLen, source, &sourceLen);
}

/* Given no room, zlib up to 1.3.1 decodes into one byte of its own, and takes more for bad data. */
int uncompress2(Bytef *dest, uLongf *destLen, const Bytef *source, uLong *sourceLen)
{
    if (zpz_z_settings()->complaint != NULL)
        return Z_STREAM_ERROR;
    if (!is_zpz(source, *sourceLen))
        return zpz_z_real()->uncompress2(dest, destLen, source, sourceLen);
    if (*destLen > 0)
        return uncompress_zpz(dest, destLen, source, sourceLen, Z_BUF_ERROR);

    uint8_t spare = 0;
    uLong size = 1;
    int status = uncompress_zpz(&spare, &size, source, sourceLen, Z_BUF_ERROR);

    return status == Z_BUF_ERROR ? Z_DATA_ERROR : status;
}

/* From 1.3.2 on, Z_BUF_ERROR always means too little room. Needs room for a byte. */
static int uncompress_strictly(Bytef *dest, uLongf *destLen, const Bytef *source, uLong *sourceLen)
{
    const uLong offered = *sourceLen;

    if (is_zpz(source, offered))
        return uncompress_zpz(dest, destLen, source, sourceLen, Z_DATA_ERROR);

    int status = zpz_z_real()->uncompress2(dest, destLen, source, sourceLen);

    return status == Z_BUF_ERROR && *sourceLen == offered ? Z_DATA_ERROR : status;
}

int uncompress_z(Bytef *dest, z_size_t *destLen, const Bytef *source, z_size_t sourceLen)
{
    return uncompress2_z(dest, destLen, source, &sourceLen);
}

int uncompress2_z(Bytef *dest, z_size_t *destLen, const Bytef *source, z_size_t *sourceLen)
{
    if (!is_buffer(dest, destLen) || !is_buffer(source, sourceLen) ||
        zpz_z_settings()->complaint != NULL)
        return Z_STREAM_ERROR;

    const bool has_room = *destLen > 0;
    uint8_t spare = 0;
    uLong size = has_room ? *destLen : 1;
    uLong used = *sourceLen;
    int status = uncompress_strictly(has_room ? dest : &spare, &size, source, &used);

    *destLen = has_room ? size : 0;
    *sourceLen = used;
    return size > *destLen ? Z_BUF_ERROR : status;
}
