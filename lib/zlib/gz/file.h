/* SPDX-License-Identifier: BSD-2-Clause */

/* An open gzFile. Its *members* are gzip's members and .zpz streams, in any mixture. */

#ifndef ZPZ_ZLIB_GZ_FILE_H
#define ZPZ_ZLIB_GZ_FILE_H

#include <sys/types.h>

#include <zpz/reader.h>

#include "../bridge.h"
#include "claim.h"
#include "trailer.h"

#define GZ_BUFFER_SIZE ((size_t)65536)

#define GZIP_WINDOW_BITS (16 + MAX_WBITS)

enum gz_format {
    GZ_PLAIN,
    GZ_GZIP,
    GZ_ZPZ
};

enum gz_stage {
    GZ_UNSEEN,  /* Nothing has been read or written yet. */
    GZ_MEMBER,  /* Within a member, or in a plain file. */
    GZ_BETWEEN, /* After a member. */
    GZ_INDEXED, /* Reading .zpz through its index, after a seek. */
    GZ_TRAILER  /* Reading: at other data after a member, which is ignored. */
};

/* A writer's hold on a regular file of .zpz data. */
struct gz_turn {
    int fd; /* The descriptor that has the locks, or -1 for any other file. */
    bool appends;
    bool is_locked; /* As a writer. */
    bool is_paused;
    z_off_t size; /* Of the file, as an appender has left it; or -1 if it has no turn. */
};

/* Coded bytes that a non-blocking descriptor has not yet taken. */
struct gz_backlog {
    uint8_t *data;
    size_t start;
    size_t end; /* 0 if there are none. */
    size_t capacity;
};

struct gz_file {
    /* Reading: the decoded bytes at hand. The position does not count the gap. */
    struct gzFile_s shown;
    const void *tag; /* Right behind `shown`, where it tells the layer's files from zlib's. */
    z_off_t gap;     /* What a seek has left to skip, or to fill with zeros. */

    int fd;
    bool writing;
    bool was_used;
    char *path;
    z_off_t start; /* Of the descriptor, or -1 if it cannot seek. */
    const struct zpz_z_settings *settings;

    int error;
    char *message;
    bool is_stalled; /* The last call met EAGAIN. Unlike an error, that does not stop the next. */

    enum gz_format format; /* Of the member at hand, or of the last. */
    enum gz_stage stage;
    zpz_stream zpz; /* When reading, each of these two is started by its first member. */
    z_stream gzip;

    uint8_t *plain; /* Decoded bytes, or those that wait to be written. */
    size_t plain_capacity;

    /* Writing */
    size_t waiting;
    int level;
    int strategy;
    bool is_begun;    /* The stream's first byte is in the file. */
    bool holds_input; /* The .zpz encoder has taken some since its last flush. */
    int second_fd;    /* For reading, or -1. Closing it sooner would drop the caller's locks. */
    struct gz_turn turn;
    struct gz_claim claim;
    struct gz_backlog backlog;

    /* Reading */
    const uint8_t *input; /* What is left of `coded`. */
    size_t input_size;
    bool input_ended;
    bool read_past_end;
    bool refuses_plain;
    struct gz_trailer trailer;
    const uint8_t *true_from; /* In `plain`: from here on, the bytes are those of the data. */
    zpz_reader index;
    z_off_t indexed_size; /* Of the file, when its index was last sought. */

    uint8_t coded[GZ_BUFFER_SIZE];
};

static inline struct gz_file *gz_file_of(gzFile handle)
{
    return (struct gz_file *)(void *)handle;
}

/* Records an error, and returns false. */
bool zpz_z_gz_fail(struct gz_file *file, int error, const char *cause);

/* What the caller is told. */
static inline int gz_status(const struct gz_file *file)
{
    return file->is_stalled ? Z_ERRNO : file->error;
}

/* Truncation does not stop a file, which may yet grow. */
static inline bool gz_is_usable(const struct gz_file *file)
{
    return file != NULL && (file->error == Z_OK || file->error == Z_BUF_ERROR);
}

static inline size_t at_most(size_t size, uint64_t limit)
{
    return size < limit ? size : (size_t)limit;
}

/* Forgets the decoded bytes at hand. */
static inline void gz_drop_plain(struct gz_file *file)
{
    file->shown.have = 0;
    file->true_from = file->shown.next = file->plain + file->plain_capacity;
}

#endif
