/* SPDX-License-Identifier: BSD-2-Clause */

/* The interface of libzpz-archive. */

#include <zpz/archive.h>

#include "frozen.h"

/* <zpz/archive.h> */

FUNCTION(zpz_archive_read_open_filename, int,
         (struct archive *, const char *, const zpz_options *));
FUNCTION(zpz_archive_read_open_fd, int, (struct archive *, int, const zpz_options *));
FUNCTION(zpz_archive_read_open_memory, int,
         (struct archive *, const void *, size_t, const zpz_options *));
FUNCTION(zpz_archive_read_open_source, int,
         (struct archive *, const zpz_source *, const zpz_options *));
FUNCTION(zpz_archive_read_open, int,
         (struct archive *, void *, archive_open_callback *, archive_read_callback *,
          archive_close_callback *, const zpz_options *));
FUNCTION(zpz_archive_read_close, int, (struct archive *));
FUNCTION(zpz_archive_write_open_filename, int,
         (struct archive *, const char *, const zpz_options *));
FUNCTION(zpz_archive_write_open_fd, int, (struct archive *, int, const zpz_options *));
FUNCTION(zpz_archive_write_open_memory, int,
         (struct archive *, void *, size_t, size_t *, const zpz_options *));
FUNCTION(zpz_archive_write_open, int,
         (struct archive *, void *, archive_open_callback *, archive_write_callback *,
          archive_close_callback *, const zpz_options *));
FUNCTION(zpz_archive_write_close, int, (struct archive *));
