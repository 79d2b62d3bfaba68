/* SPDX-License-Identifier: BSD-2-Clause */

/* What release 0.3 adds to libzpz. It only has to compile. */

#include "libzpz-0.2.c" /* NOLINT(bugprone-suspicious-include) */

FUNCTION(zpz_allow_window_file, zpz_status, (zpz_stream *));
FUNCTION(zpz_reader_allow_window_file, zpz_status, (zpz_reader *));
