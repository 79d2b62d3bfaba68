/* SPDX-License-Identifier: BSD-2-Clause */

/* Writing coded bytes to a gzFile's descriptor. Each call records its error, and returns false. */

#ifndef ZPZ_ZLIB_GZ_OUTPUT_H
#define ZPZ_ZLIB_GZ_OUTPUT_H

#include "file.h"

bool zpz_z_gz_fail_by_errno(struct gz_file *file);

/* What a non-blocking descriptor does not take joins the backlog, and that is no failure. */
bool zpz_z_gz_output(struct gz_file *file, const uint8_t *data, size_t size);

/* For a backlog that is not empty. Also returns false if the file stalls. */
bool zpz_z_gz_send_backlog(struct gz_file *file);

#endif
