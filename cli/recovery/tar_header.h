/* SPDX-License-Identifier: BSD-2-Clause */

/* The few things about a tar header that <zpz/tar.h> does not tell, and the header of a filler. */

#ifndef CLI_RECOVERY_TAR_HEADER_H
#define CLI_RECOVERY_TAR_HEADER_H

#include <stdbool.h>

#include <zpz/tar.h>

#define SECTOR_SIZE ((size_t)ZPZ_TAR_SECTOR_SIZE)

#define TAR_TYPE_HARD_LINK '1'
#define TAR_TYPE_GLOBAL    'g'

#define FILLER_PREFIX "zpz-lost-"

/* Whether the next sector goes on with the latest header. */
bool tar_header_goes_on(const zpz_tar *tar);

/* The size field, as far as it is octal. A pax record may overrule it. */
uint64_t tar_header_size(const uint8_t *sector);

/* Whether a member's header, which `tar` has just taken, may rely on an extension that is lost. */
bool tar_header_may_lack_extension(const zpz_tar *tar, const uint8_t *sector, bool has_extension);

/*
 * Writes the header of a plain file that takes the data from `start` up to `end`, the header
 * included. The sector starts with its name, as a string.
 */
void tar_header_write_filler(uint8_t *sector, uint64_t start, uint64_t end);

#endif
