/* SPDX-License-Identifier: BSD-2-Clause */

/* What the ways of reading share. */

#ifndef ARCHIVE_FILTER_ADAPTER_READ_H
#define ARCHIVE_FILTER_ADAPTER_READ_H

#include <zpz/archive.h>

#include "../zpz_pump.h"

/* Whether the close that is under way must read on to the end of the stream. */
bool zpz_adapter_is_closing_strictly(void);

/* zpz_archive_read_open(), for callbacks that read this descriptor, or -1. */
int zpz_adapter_open_stream(struct archive *archive, void *client_data,
                            archive_open_callback *opener, archive_read_callback *reader,
                            archive_close_callback *closer, int fd, const zpz_options *options);

/* Takes over an open reader, and with it the call of the closer. */
int zpz_adapter_open_indexed(struct archive *archive, zpz_reader *reader, zpz_source source,
                             archive_close_callback *closer, void *client_data);

static inline zpz_format format_of(const zpz_options *options, const uint8_t *magic, size_t size)
{
    return options != NULL && options->format != ZPZ_FORMAT_ZPZ ? options->format
                                                                : zpz_detect(magic, size);
}

static inline int refuse(struct archive *archive, int error_number, const char *cause)
{
    archive_set_error(archive, error_number, "zpz: %s", cause);
    return ARCHIVE_FATAL;
}

#endif
