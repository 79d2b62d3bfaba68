/* SPDX-License-Identifier: BSD-2-Clause */

/* The real zlib, and what else differs between libzpz-zlib (linked.c) and libzpz-preload. */

#ifndef ZPZ_ZLIB_REAL_H
#define ZPZ_ZLIB_REAL_H

#include <limits.h>
#include <stdbool.h>

#include <zpz/zlib/zlib.h>

/* clang-format off */

/* The functions of zlib that the layer calls. */
#define EACH_REAL_FUNCTION(F) \
    F(deflateInit2_) F(deflate) F(deflateEnd) F(deflateReset) F(deflateResetKeep) F(deflateCopy) \
    F(deflateParams) F(deflateTune) F(deflateSetDictionary) F(deflateGetDictionary) \
    F(deflatePending) F(deflatePrime) F(deflateSetHeader) F(deflateBound) \
    F(inflateInit2_) F(inflate) F(inflateEnd) F(inflateReset) F(inflateReset2) \
    F(inflateResetKeep) F(inflateCopy) F(inflateSetDictionary) F(inflateGetDictionary) \
    F(inflateSync) F(inflateSyncPoint) F(inflatePrime) F(inflateMark) F(inflateGetHeader) \
    F(inflateValidate) F(inflateUndermine) F(inflateCodesUsed) \
    F(inflateBackInit_) F(inflateBack) F(inflateBackEnd) \
    F(compress2) F(compressBound) F(uncompress2) F(zError) F(zlibCompileFlags) \
    F(adler32_z) F(crc32_z) F(crc32_combine_op) F(get_crc_table)

/* Those that take a length of 64 bits, which have other names where a long is shorter. */
#define EACH_REAL_WIDE_FUNCTION(F) F(adler32_combine) F(crc32_combine) F(crc32_combine_gen)

/* clang-format on */

#if LONG_MAX > INT32_MAX
#define WIDE_SUFFIX ""
#else
#define WIDE_SUFFIX "64"
#endif

struct zpz_z_functions {
#define REAL_MEMBER(name) __typeof__(name) *(name);
    EACH_REAL_FUNCTION(REAL_MEMBER)
    EACH_REAL_WIDE_FUNCTION(REAL_MEMBER)
    REAL_MEMBER(deflateUsed) /* NULL before zlib 1.3.2. */
};

/* So zlib's functions that take a uLong can do the work of those that end in _z, and vice versa. */
_Static_assert(sizeof(uLong) == sizeof(z_size_t), "a uLong must be as wide as a size_t");

const struct zpz_z_functions *zpz_z_real(void);

/* Where neither the format nor a setting decides. */
extern const bool zpz_z_prefers_zpz;

#endif
