/* SPDX-License-Identifier: BSD-2-Clause */

/* The settings of the process, from zpz_zlib_configure() or the environment. */

#ifndef ZPZ_ZLIB_SETTINGS_H
#define ZPZ_ZLIB_SETTINGS_H

#include <stdbool.h>

#include <zpz.h>

enum zpz_z_write {
    WRITE_AS_USUAL,
    WRITE_DEFLATE,
    WRITE_ZPZ
};

struct zpz_z_settings {
    const char *complaint; /* If it is not NULL, nothing may start. */
    enum zpz_z_write write;
    zpz_options options;
    const struct zpz_z_settings *replaced;
};

/* They last for ever, and never change. */
const struct zpz_z_settings *zpz_z_settings(void);

/* Those that have ever been in force and lie at this address, or NULL. */
const struct zpz_z_settings *zpz_z_settings_at(uintptr_t address);

int zpz_z_configure(const char *text);

/* For a stream in zlib's wrapper, or a file whose name and content leave the format open. */
bool zpz_z_writes_zpz(const struct zpz_z_settings *settings);

/* Whether two of zlib's levels are one level of zpz. */
bool zpz_z_same_level(int a, int b);

/* For zlib's level, from -1 to 9. A block size other than 0 is a request for little memory. */
zpz_options zpz_z_options(const struct zpz_z_settings *settings, int level, uint64_t block_size);

#endif
