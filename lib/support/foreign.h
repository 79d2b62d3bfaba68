/* SPDX-License-Identifier: BSD-2-Clause */

/* Names the format of data that was given to the wrong decoder. */

#ifndef ZPZ_SUPPORT_FOREIGN_H
#define ZPZ_SUPPORT_FOREIGN_H

#include "support/system/compiler.h"

/*
 * The message for data that starts this way: one that names a well-known format, or else
 * `otherwise`. Returns NULL if more bytes could tell, unless `ended` says that none will come.
 */
const char *zpz_foreign_message(const uint8_t *data, size_t size, bool ended,
                                const char *otherwise);

#endif
