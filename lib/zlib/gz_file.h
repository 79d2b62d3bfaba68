/* SPDX-License-Identifier: BSD-2-Clause */

/* An open gzFile. */

#ifndef ZPZ_ZLIB_GZ_FILE_H
#define ZPZ_ZLIB_GZ_FILE_H

#include "bridge.h"

#define GZ_BUFFER_SIZE ((size_t)65536)

/* Room for gzungetc() ahead of the decoded bytes. */
#define GZ_PUSH_BACK ((size_t)16384)

enum gz_content {
    GZ_UNSEEN,  /* Nothing has been read or written yet. */
    GZ_DIRECT,  /* The file is not compressed. */
    GZ_STREAM,  /* Within a stream. */
    GZ_BETWEEN, /* After a stream. */
    GZ_TRAILER  /* Reading: at other data after a stream, which is ignored. */
};

struct gzFile_s {
    int fd;
    bool writing;
    bool was_used;
    char *path;
    z_off_t start;    /* Of the descriptor, for gzrewind(). */
    z_off_t position; /* In the data, counting the gap. */
    z_off_t gap;      /* What a seek has left to skip, or to fill with zeros. */

    int error;
    char *message;

    enum gz_content content;
    zpz_stream stream; /* Reading: its input is what is left of `coded`. */

    bool is_begun; /* Writing: the stream's first byte is in the file. */

    /* Reading */
    bool input_ended;
    bool read_past_end;
    size_t plain_start;
    size_t plain_end;

    uint8_t coded[GZ_BUFFER_SIZE];
    uint8_t plain[]; /* Only when reading. */
};

/* Records an error, and returns false. */
bool zpz_z_gz_fail(gzFile file, int error, const char *cause);

/* Truncation does not stop a file, which may yet grow. */
static inline bool gz_is_usable(gzFile file)
{
    return file != NULL && (file->error == Z_OK || file->error == Z_BUF_ERROR);
}

#endif
