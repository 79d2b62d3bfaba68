/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Random access to a .zpz file through its index, across joined streams and padding.
 *
 *     zpz_reader r = {0};
 *     zpz_reader_open_fd(&r, fd, NULL);
 *     zpz_reader_seek(&r, offset);
 *     zpz_reader_read(&r, buffer, size, &count);
 *     zpz_reader_close(&r);
 */

#ifndef ZPZ_READER_H
#define ZPZ_READER_H

#include <zpz.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Start from all zeros. Only the hooks are the caller's to set. */
typedef struct zpz_reader {
    uint64_t coded_size; /* The whole file, padding included. */
    uint64_t decoded_size;
    uint64_t stream_count;
    uint64_t block_count; /* The blocks at which decoding can start. */
    uint64_t offset;      /* Of the next byte to be read. */

    /* After ZPZ_E_LIMIT: the memory_limit that would have let the reader go on, or else 0. */
    uint64_t memory_wanted;

    /* The cause of the last error, or NULL. A constant string. */
    const char *msg;

    zpz_alloc_func alloc;
    zpz_free_func free;
    void *opaque;

    /* Private. */
    struct zpz_reader_state *state;
    void *reserved[4];
} zpz_reader;

#define ZPZ_NEEDS_DICTIONARY 1
#define ZPZ_NEEDS_REFERENCE  2

/*
 * A block at which decoding can start, with any that continue it and any skippable records that
 * follow; or a short frame. Both places are in the file.
 */
typedef struct zpz_block {
    uint64_t position; /* Among the coded bytes. */
    uint64_t coded_size;
    uint64_t offset; /* Among the decoded bytes. */
    uint64_t decoded_size;
    zpz_method method; /* ZPZ_METHOD_UNKNOWN if the block's header is damaged or too new. */

    unsigned transforms; /* The zpz_transform values that it uses, joined by |. */
    int needs;           /* ZPZ_NEEDS_DICTIONARY and ZPZ_NEEDS_REFERENCE, joined by |. */
    int reserved_int[1];
    uint64_t copied_size; /* The part of decoded_size that comes from the window or a reference. */
    uint64_t reserved_size[1];
} zpz_block;

/*
 * Reads and checks every stream's header, index and end record, and fills in the counts. No block
 * is decoded. Of the options, which may be NULL, the threads and the limits count: memory_limit
 * bounds the index too, and output_limit the sum of all reads.
 *
 * Returns ZPZ_OK or an error, after which there is nothing to free. With ZPZ_E_IO, errno is as
 * the failed read left it.
 *
 * A short frame counts as a stream. To find one, the heads of all records before it are read.
 */
ZPZ_API zpz_status zpz_reader_open(zpz_reader *reader, const zpz_source *source,
                                   const zpz_options *options);

/* The same for a seekable descriptor, which stays open and keeps its position. */
ZPZ_API zpz_status zpz_reader_open_fd(zpz_reader *reader, int fd, const zpz_options *options);

/* The same for bytes in memory. They are not copied, and must last as long as the reader. */
ZPZ_API zpz_status zpz_reader_open_memory(zpz_reader *reader, const uint8_t *data, size_t size,
                                          const zpz_options *options);

/*
 * Reads on from reader->offset, and sets *count. Returns ZPZ_OK if that filled the buffer,
 * ZPZ_STREAM_END if the data ended first, or an error, which sticks until the next seek. Only data
 * whose check has passed is counted.
 *
 * A read at a new place decodes only the blocks that its bytes lie in or are copied from. As
 * reading goes on from there, threads work further ahead. Up to a window of what was decoded is
 * kept for later copies, as far as memory_limit allows.
 */
ZPZ_API zpz_status zpz_reader_read(zpz_reader *reader, uint8_t *buffer, size_t size, size_t *count);

/*
 * Reads on as far as the bytes are headers of a tar that a block keeps apart from its contents, and
 * returns their number. This takes a small part of the time of decoding the block. If it gives 0,
 * for whatever reason, use zpz_reader_read(), which gives the same bytes.
 */
ZPZ_API size_t zpz_reader_read_tar_headers(zpz_reader *reader, uint8_t *buffer, size_t size);

/* Moves to any offset, also past the end. Does no I/O. Returns ZPZ_OK or ZPZ_E_USAGE. */
ZPZ_API zpz_status zpz_reader_seek(zpz_reader *reader, uint64_t offset);

/*
 * The same, and until the next seek the data ends after `length` bytes. Threads work on all of this
 * range from the start, and on no block that it does not need.
 */
ZPZ_API zpz_status zpz_reader_select(zpz_reader *reader, uint64_t offset, uint64_t length);

/* Describes a block, counted from 0. Returns ZPZ_OK, ZPZ_E_USAGE or the error of a failed read. */
ZPZ_API zpz_status zpz_reader_block(zpz_reader *reader, uint64_t number, zpz_block *block);

/*
 * Verifies a block's CRC at the speed of reading, without decoding it. That proves its head and
 * payload, but not its prior CRC, the records after it, or the data that it copies. It works on the
 * blocks of version 3 that have copies or keep tar headers apart, as most large ones do. Any other
 * gives ZPZ_E_UNSUPPORTED, and must be read.
 */
ZPZ_API zpz_status zpz_reader_check_block(zpz_reader *reader, uint64_t number);

/* For streams that need it. It is not copied, and must last as long as the reader. */
ZPZ_API zpz_status zpz_reader_set_dictionary(zpz_reader *reader, const uint8_t *dictionary,
                                             size_t size);

/* As zpz_set_reference(), at any time. It clears ZPZ_E_REFERENCE. */
ZPZ_API zpz_status zpz_reader_set_reference(zpz_reader *reader, const zpz_source *reference);

/*
 * As zpz_allow_window_file() and zpz_set_window_store(), before the first read. With neither, a
 * reader whose memory_limit has no room for the window still works, but may decode a block many
 * times.
 */
ZPZ_API zpz_status zpz_reader_allow_window_file(zpz_reader *reader);
ZPZ_API zpz_status zpz_reader_set_window_store(zpz_reader *reader, const zpz_window_store *store);

/* Frees the reader. Leaves the counts and msg. Safe to repeat, and on NULL. */
ZPZ_API void zpz_reader_close(zpz_reader *reader);

/*
 * Makes a file fit to append to after its writer has died. If the last stream is cut short, this
 * decodes it, drops the bytes of an unfinished record, and writes the stream's end. The descriptor
 * must be open to read and write. Of the options, which may be NULL, memory_limit counts.
 *
 * The stream of a live writer of zpz-zlib(3) is left alone, with ZPZ_E_IO and errno EBUSY. Other
 * writers take no lock, and the caller must know that none is alive.
 *
 * Returns ZPZ_OK if the file now ends with a whole stream, or is empty. With any error but
 * ZPZ_E_IO, the file is unchanged.
 */
ZPZ_API zpz_status zpz_repair_fd(int fd, const zpz_options *options);

/* Whether a file, which may be damaged, shows parity at its start or near its end: 1 or 0. */
ZPZ_API int zpz_source_has_parity(const zpz_source *source);

/* A file that is to be mended. Start from all zeros, and set the first two fields. */
typedef struct zpz_parity_repair {
    zpz_source source; /* Its size grows if a missing end is restored. */

    /* Takes the source's handle. Writes all `size` bytes and returns 0, or else returns -1. */
    int (*write_at)(void *handle, const uint8_t *data, size_t size, uint64_t position);

    /* How many of the file's bytes now agree with their parity. */
    uint64_t sound_size;

    /* As in zpz_reader. */
    uint64_t memory_wanted;
    const char *msg;

    void *reserved[4];
} zpz_parity_repair;

/*
 * Mends a file in place from the records that the option `parity` wrote. It writes only where it
 * finds damage. Of the options, which may be NULL, memory_limit counts.
 *
 * ZPZ_OK does not say that the file is whole: a part with no parity, or with too much damage, is
 * passed over, and sound_size is then less than the size. ZPZ_E_DATA says that a repair was begun
 * and has failed. So mend a copy, and check that before it replaces the file.
 */
ZPZ_API zpz_status zpz_repair_by_parity(zpz_parity_repair *repair, const zpz_options *options);

#ifdef __cplusplus
}
#endif

#endif
