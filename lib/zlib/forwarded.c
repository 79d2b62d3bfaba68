/* SPDX-License-Identifier: BSD-2-Clause */

/* What has nothing to do with .zpz data, and is left to zlib. */

#include "bridge.h"

const char *zlibVersion(void)
{
    return ZLIB_VERSION;
}

/* Bits 6 and 7 give the size of z_off_t. */
uLong zlibCompileFlags(void)
{
    return (zpz_z_real()->zlibCompileFlags() & ~0xC0UL) | sizeof(z_off_t) / 4 << 6;
}

/* Before version 1.3.1, zlib does not check the range. */
const char *zError(int status)
{
    return status > Z_NEED_DICT || status < Z_VERSION_ERROR ? "" : zpz_z_real()->zError(status);
}

/* Raw deflate by callbacks. zlib would take any state for its own here. */

int inflateBackInit_(z_streamp strm, int windowBits, const unsigned char *window,
                     const char *version, int stream_size)
{
    return zpz_z_real()->inflateBackInit_(strm, windowBits, window, version, stream_size);
}

int inflateBack(z_streamp strm, in_func in, void *in_desc, out_func out, void *out_desc)
{
    return zpz_z_state_of(strm) != NULL
               ? Z_STREAM_ERROR
               : zpz_z_real()->inflateBack(strm, in, in_desc, out, out_desc);
}

int inflateBackEnd(z_streamp strm)
{
    return zpz_z_state_of(strm) != NULL ? Z_STREAM_ERROR : zpz_z_real()->inflateBackEnd(strm);
}

/* Checksums */

uLong adler32(uLong adler, const Bytef *buf, uInt len)
{
    return zpz_z_real()->adler32_z(adler, buf, len);
}

uLong adler32_z(uLong adler, const Bytef *buf, z_size_t len)
{
    return zpz_z_real()->adler32_z(adler, buf, len);
}

uLong adler32_combine(uLong adler1, uLong adler2, z_off_t len2)
{
    return zpz_z_real()->adler32_combine(adler1, adler2, len2);
}

uLong crc32(uLong crc, const Bytef *buf, uInt len)
{
    return zpz_z_real()->crc32_z(crc, buf, len);
}

uLong crc32_z(uLong crc, const Bytef *buf, z_size_t len)
{
    return zpz_z_real()->crc32_z(crc, buf, len);
}

/* Before version 1.3.2, zlib never returns from a negative length. */
uLong crc32_combine(uLong crc1, uLong crc2, z_off_t len2)
{
    return len2 < 0 ? 0 : zpz_z_real()->crc32_combine(crc1, crc2, len2);
}

uLong crc32_combine_gen(z_off_t len2)
{
    return len2 < 0 ? 0 : zpz_z_real()->crc32_combine_gen(len2);
}

uLong crc32_combine_op(uLong crc1, uLong crc2, uLong op)
{
    return zpz_z_real()->crc32_combine_op(crc1, crc2, op);
}

const z_crc_t *get_crc_table(void)
{
    return zpz_z_real()->get_crc_table();
}
