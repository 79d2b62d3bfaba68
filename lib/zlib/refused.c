/* SPDX-License-Identifier: BSD-2-Clause */

/* Calls whose whole point is gzip's header or raw deflate data. */

#include <zpz/zlib/zlib.h>

int deflateSetHeader(z_streamp strm, gz_headerp head)
{
    (void)strm;
    (void)head;
    return Z_STREAM_ERROR;
}

int inflateBackInit_(z_streamp strm, int windowBits, const unsigned char *window,
                     const char *version, int stream_size)
{
    (void)windowBits;
    (void)window;
    (void)version;
    (void)stream_size;
    if (strm != NULL)
        strm->msg = "zpz cannot read raw deflate data";
    return Z_STREAM_ERROR;
}

int inflateBack(z_streamp strm, in_func in, void *in_desc, out_func out, void *out_desc)
{
    (void)in;
    (void)in_desc;
    (void)out;
    (void)out_desc;
    return inflateBackEnd(strm);
}

int inflateBackEnd(z_streamp strm)
{
    (void)strm;
    return Z_STREAM_ERROR;
}
