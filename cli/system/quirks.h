/* SPDX-License-Identifier: BSD-2-Clause */

/* All that the command does in another way on some system, apart from access control lists. */

#ifndef CLI_SYSTEM_QUIRKS_H
#define CLI_SYSTEM_QUIRKS_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/stat.h>

#ifdef __APPLE__
#define st_atim st_atimespec
#define st_mtim st_mtimespec
#endif

/* Elsewhere, a signal of this name is ignored by default. */
#ifdef __linux__
#define SYSTEM_DIES_OF_SIGPWR
#endif

/* Whether a file is known to be open for writing. */
bool system_has_writer(int fd);

/* Whether a read has failed for damage to the medium. */
bool system_means_damage(int error);

/* As fsync(), all the way to the medium. */
int system_sync(int fd);

/* Returns false if the new name is taken, or the system has no such call. */
bool system_rename_exclusively(int directory, const char *from, const char *to);

void system_share_one_arena(void);

/* The most memory that has been resident in this process, or UINT64_MAX if that is unknown. */
uint64_t system_peak_memory(void);

#endif
