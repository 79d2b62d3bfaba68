/* SPDX-License-Identifier: BSD-2-Clause */

/* The option sets that tests loop over. They follow the library, so a new method joins by itself.
 */

#ifndef TESTS_VARIANTS_H
#define TESTS_VARIANTS_H

#include <zpz.h>

/* The block size of every set but the defaults, so that little data makes several blocks. */
#define SMALL_BLOCK ((size_t)ZPZ_BLOCK_SIZE_MIN)

/* The highest method value that is probed. */
#define METHOD_VALUE_MAX 28

zpz_options default_options(void);

/* The defaults, but never a short frame. */
zpz_options full_header_options(void);

zpz_options small_blocks(zpz_method method);

/* Each method that has a name, from ZPZ_METHOD_STORED up. */
int method_count(void);
zpz_options method_options(int index);

/* Each method, then ZPZ_METHOD_AUTO at each level. */
int variant_count(void);
zpz_options variant_options(int index);

/* The formats besides .zpz, in several settings. BZZ gets its smallest blocks. */
#define BZZ_SMALL_BLOCK ((size_t)10240)
#define FORMAT_SETTINGS 8
zpz_options format_options(zpz_format format);
zpz_options format_setting(int index);

#endif
