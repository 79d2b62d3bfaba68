/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * zpz under the stock libarchive. Change the call that opens an archive.
 *
 * All return libarchive's codes and set its error. NULL options mean zpz's defaults, with the
 * level's own window, and a thread for each processor, up to 8.
 */

#ifndef ZPZ_ARCHIVE_H
#define ZPZ_ARCHIVE_H

#include <archive.h>

#include <zpz/reader.h>

#ifdef __cplusplus
extern "C" {
#endif

/*
 * Reading decodes .zpz and .Z, and passes anything else on to libarchive. Another format in the
 * options is taken at its word. A NULL or empty path means standard input. A descriptor stays open.
 *
 * In a .zpz file, memory or source, libarchive can skip and seek; through a pipe or callbacks it
 * cannot.
 */
ZPZ_API int zpz_archive_read_open_filename(struct archive *archive, const char *path,
                                           const zpz_options *options);
ZPZ_API int zpz_archive_read_open_fd(struct archive *archive, int fd, const zpz_options *options);
ZPZ_API int zpz_archive_read_open_memory(struct archive *archive, const void *buffer, size_t size,
                                         const zpz_options *options);
ZPZ_API int zpz_archive_read_open_source(struct archive *archive, const zpz_source *source,
                                         const zpz_options *options);
ZPZ_API int zpz_archive_read_open(struct archive *archive, void *client_data,
                                  archive_open_callback *opener, archive_read_callback *reader,
                                  archive_close_callback *closer, const zpz_options *options);

/* archive_read_close(), after checking the end of the stream. */
ZPZ_API int zpz_archive_read_close(struct archive *archive);

/* A NULL or empty path means standard output. *used is kept up to date, and may be NULL. */
ZPZ_API int zpz_archive_write_open_filename(struct archive *archive, const char *path,
                                            const zpz_options *options);
ZPZ_API int zpz_archive_write_open_fd(struct archive *archive, int fd, const zpz_options *options);
ZPZ_API int zpz_archive_write_open_memory(struct archive *archive, void *buffer, size_t size,
                                          size_t *used, const zpz_options *options);
ZPZ_API int zpz_archive_write_open(struct archive *archive, void *client_data,
                                   archive_open_callback *opener, archive_write_callback *writer,
                                   archive_close_callback *closer, const zpz_options *options);

/* archive_write_close(), which in rare cases can only print a failure of the last write. */
ZPZ_API int zpz_archive_write_close(struct archive *archive);

#ifdef __cplusplus
}
#endif

#endif
