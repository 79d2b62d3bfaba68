/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A shared library that makes an older zlib look like 1.3.2 to the loader. As in that release, four
 * of the older functions call their new forms by name. Those find the older zlib behind this file.
 */

#include "mock_1_3_2.h"

#include <dlfcn.h>
#include <stdlib.h>

#define OLDER(name) (__extension__(__typeof__(name) *) dlsym(RTLD_NEXT, #name))

int compress2(Bytef *dest, uLongf *destLen, const Bytef *source, uLong sourceLen, int level)
{
    return compress2_z(dest, (z_size_t *)destLen, source, sourceLen, level);
}

int compress2_z(Bytef *dest, z_size_t *destLen, const Bytef *source, z_size_t sourceLen, int level)
{
    return OLDER(compress2)(dest, (uLongf *)destLen, source, sourceLen, level);
}

uLong compressBound(uLong sourceLen)
{
    return compressBound_z(sourceLen);
}

z_size_t compressBound_z(z_size_t sourceLen)
{
    return OLDER(compressBound)(sourceLen);
}

int uncompress2(Bytef *dest, uLongf *destLen, const Bytef *source, uLong *sourceLen)
{
    return uncompress2_z(dest, (z_size_t *)destLen, source, (z_size_t *)sourceLen);
}

int uncompress2_z(Bytef *dest, z_size_t *destLen, const Bytef *source, z_size_t *sourceLen)
{
    return OLDER(uncompress2)(dest, (uLongf *)destLen, source, (uLong *)sourceLen);
}

uLong deflateBound(z_streamp strm, uLong sourceLen)
{
    return deflateBound_z(strm, sourceLen);
}

z_size_t deflateBound_z(z_streamp strm, z_size_t sourceLen)
{
    return OLDER(deflateBound)(strm, sourceLen);
}

/* Right for the one stream of new_in_1_3_2.c, whose flushes end at 12 bytes and after them. */
int deflateUsed(z_streamp strm, int *bits)
{
    if (strm == NULL || strm->state == NULL)
        return Z_STREAM_ERROR;
    if (bits != NULL)
        *bits = strm->total_out < 12 ? 0 : strm->total_out == 12 ? 5 : 2;
    return Z_OK;
}

/* The preloaded library must hide these, and has no use for them. */

/* NOLINTBEGIN(readability-non-const-parameter) */
int compress_z(Bytef *dest, z_size_t *destLen, const Bytef *source, z_size_t sourceLen)
{
    (void)dest, (void)destLen, (void)source, (void)sourceLen;
    abort();
}

int uncompress_z(Bytef *dest, z_size_t *destLen, const Bytef *source, z_size_t sourceLen)
{
    (void)dest, (void)destLen, (void)source, (void)sourceLen;
    abort();
}
/* NOLINTEND(readability-non-const-parameter) */
