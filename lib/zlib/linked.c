/* SPDX-License-Identifier: BSD-2-Clause */

/* libzpz-zlib has names of its own, so it can link zlib's. */

#include "real.h"
#include "settings.h"

#define DECLARE(name)      extern __typeof__(name) real_##name ZPZ_Z_SYMBOL(#name);
#define DECLARE_WIDE(name) extern __typeof__(name) real_##name ZPZ_Z_SYMBOL(#name WIDE_SUFFIX);
#define ENTRY(name)        .name = real_##name,

EACH_REAL_FUNCTION(DECLARE)
EACH_REAL_WIDE_FUNCTION(DECLARE_WIDE)

/* The zlib that is loaded may be newer than the one that was linked. */
#ifdef __ELF__
extern __typeof__(deflateUsed) real_deflateUsed ZPZ_Z_SYMBOL("deflateUsed") __attribute__((weak));
#else
#define real_deflateUsed NULL
#endif

const bool zpz_z_prefers_zpz = true;

const struct zpz_z_functions *zpz_z_real(void)
{
    static const struct zpz_z_functions functions = {ENTRY(deflateUsed) EACH_REAL_FUNCTION(ENTRY)
                                                         EACH_REAL_WIDE_FUNCTION(ENTRY)};

    return &functions;
}

int zpz_zlib_configure(const char *settings)
{
    return zpz_z_configure(settings);
}
