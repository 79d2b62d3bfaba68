/* SPDX-License-Identifier: BSD-2-Clause */

/* Whole buffers, and the facts about the layer. */

#include "bridge.h"

int compress(Bytef *dest, uLongf *destLen, const Bytef *source, uLong sourceLen)
{
    return compress2(dest, destLen, source, sourceLen, Z_DEFAULT_COMPRESSION);
}

int compress2(Bytef *dest, uLongf *destLen, const Bytef *source, uLong sourceLen, int level)
{
    zpz_options options = zpz_z_options(level);
    size_t size = *destLen;
    zpz_status status = zpz_compress(dest, &size, source, sourceLen, &options);

    *destLen = size;
    return zpz_z_status(status);
}

int uncompress(Bytef *dest, uLongf *destLen, const Bytef *source, uLong sourceLen)
{
    return uncompress2(dest, destLen, source, &sourceLen);
}

int uncompress2(Bytef *dest, uLongf *destLen, const Bytef *source, uLong *sourceLen)
{
    size_t size = *destLen;
    size_t used = 0;
    int status = zpz_z_status(zpz_decompress(dest, &size, source, *sourceLen, &used, NULL));

    *destLen = size;
    *sourceLen = used;
    return status == Z_NEED_DICT ? Z_DATA_ERROR : status;
}

const char *zlibVersion(void)
{
    return ZLIB_VERSION;
}

/* Two bits for the size of each of four types. */
uLong zlibCompileFlags(void)
{
    return sizeof(uInt) / 4 | sizeof(uLong) / 4 << 2 | sizeof(voidpf) / 4 << 4 |
           sizeof(z_off_t) / 4 << 6;
}

const char *zError(int status)
{
    static const char *const texts[] = {
        "need dictionary",     "stream end",   "",
        "file error",          "stream error", "data error",
        "insufficient memory", "buffer error", "incompatible version"};

    return status > Z_NEED_DICT || status < Z_VERSION_ERROR ? "" : texts[Z_NEED_DICT - status];
}
