/* SPDX-License-Identifier: BSD-2-Clause */

/* The structures of libzpz-zlib. Its functions and constants are fixed by zlib. */

#include <zpz/zlib/zlib.h>

#include "frozen.h"

/* <zlib.h> */

struct frozen_z_stream {
    Bytef *next_in;
    uInt avail_in;
    uLong total_in;
    Bytef *next_out;
    uInt avail_out;
    uLong total_out;
    char *msg;
    struct zpz_z_state *state;
    alloc_func zalloc;
    free_func zfree;
    voidpf opaque;
    int data_type;
    uLong adler;
    uLong reserved;
};
SIZE(z_stream);
FIELD(z_stream, next_in);
FIELD(z_stream, avail_in);
FIELD(z_stream, total_in);
FIELD(z_stream, next_out);
FIELD(z_stream, avail_out);
FIELD(z_stream, total_out);
FIELD(z_stream, msg);
FIELD(z_stream, state);
FIELD(z_stream, zalloc);
FIELD(z_stream, zfree);
FIELD(z_stream, opaque);
FIELD(z_stream, data_type);
FIELD(z_stream, adler);

struct frozen_gz_header {
    int text;
    uLong time;
    int xflags;
    int os;
    Bytef *extra;
    uInt extra_len;
    uInt extra_max;
    Bytef *name;
    uInt name_max;
    Bytef *comment;
    uInt comm_max;
    int hcrc;
    int done;
};
SIZE(gz_header);
FIELD(gz_header, text);
FIELD(gz_header, time);
FIELD(gz_header, xflags);
FIELD(gz_header, os);
FIELD(gz_header, extra);
FIELD(gz_header, extra_len);
FIELD(gz_header, extra_max);
FIELD(gz_header, name);
FIELD(gz_header, name_max);
FIELD(gz_header, comment);
FIELD(gz_header, comm_max);
FIELD(gz_header, hcrc);
FIELD(gz_header, done);
