/* SPDX-License-Identifier: BSD-2-Clause */

/* What -dcf does with data that is not compressed: it passes it on, as gzip does. */

#ifndef CLI_OPERATIONS_PLAIN_DATA_H
#define CLI_OPERATIONS_PLAIN_DATA_H

#include "files/range_writer.h"
#include "files/source.h"

/* The whole source, within the range and the output limit. */
bool plain_data_copy(const struct settings *settings, struct source *source, struct sink *sink);

/* Gives ZPZ_OK at the start of a further stream, ZPZ_STREAM_END at the end, or else ZPZ_E_IO. */
zpz_status plain_data_copy_after_stream(struct source *source, struct range_writer *writer);

#endif
