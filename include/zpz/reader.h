/* SPDX-License-Identifier: BSD-2-Clause */

/* Reading a .zpz file through its index, across joined streams and padding. */

#ifndef ZPZ_READER_H
#define ZPZ_READER_H

#include <zpz.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Where a reader gets its bytes. Start from all zeros. */
typedef struct zpz_source {
    /* Reads up to size bytes at position. Returns the count, 0 at the end, or -1 on failure. */
    ptrdiff_t (*read_at)(void *handle, uint8_t *buffer, size_t size, uint64_t position);
    void *handle;
    uint64_t size;
} zpz_source;

/* Start from all zeros. Only the hooks are the caller's to set. */
typedef struct zpz_reader {
    uint64_t coded_size; /* The whole file, padding included. */
    uint64_t decoded_size;
    uint64_t stream_count;
    uint64_t block_count; /* The blocks that can be decoded alone. */

    /* The cause of the last error, or NULL. A constant string. */
    const char *msg;

    zpz_alloc_func alloc;
    zpz_free_func free;
    void *opaque;

    /* Private. */
    struct zpz_reader_state *state;
    void *reserved[4];
} zpz_reader;

/*
 * Reads and checks every stream's header, index and end record, and fills in the counts. No block
 * is decoded. NULL options mean the defaults; memory_limit bounds the index too.
 *
 * Returns ZPZ_OK or an error, after which there is nothing to free. With ZPZ_E_IO, errno is as
 * the failed read left it.
 */
ZPZ_API zpz_status zpz_reader_open(zpz_reader *reader, const zpz_source *source,
                                   const zpz_options *options);

/* The same for a seekable descriptor, which stays open and keeps its position. */
ZPZ_API zpz_status zpz_reader_open_fd(zpz_reader *reader, int fd, const zpz_options *options);

/* Frees the reader. Leaves the counts and msg. Safe to repeat, and on NULL. */
ZPZ_API void zpz_reader_close(zpz_reader *reader);

#ifdef __cplusplus
}
#endif

#endif
