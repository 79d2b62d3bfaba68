/* SPDX-License-Identifier: BSD-2-Clause */

/* The real zlib and the layer behind one table, and a record of what each did. */

#ifndef TESTS_LIBRARIES_H
#define TESTS_LIBRARIES_H

#include <zpz/zlib/zlib.h>

#include "../lib/support/suite.h"

/* clang-format off */
#define EACH_FUNCTION(F) \
    F(deflateInit_) F(deflate) F(deflateEnd) F(deflateReset) F(deflateCopy) F(deflateParams) \
    F(deflateSetDictionary) F(deflatePending) F(inflateInit_) F(inflate) F(inflateEnd) \
    F(inflateReset) F(inflateCopy) F(inflateSetDictionary) F(compress2) F(compressBound) \
    F(uncompress2) F(zError) F(gzopen) F(gzread) F(gzgets) F(gzgetc) F(gzungetc) F(gzwrite) \
    F(gzprintf) F(gzputc) F(gzflush) F(gzsetparams) F(gzseek) F(gzrewind) F(gztell) F(gzeof) \
    F(gzdirect) F(gzerror) F(gzclose) F(adler32) F(adler32_combine) F(crc32) F(crc32_combine) \
    F(get_crc_table) F(deflateInit2_) F(deflateResetKeep) F(deflateSetHeader) F(deflateBound) \
    F(deflatePrime) F(deflateTune) F(deflateGetDictionary) F(inflateReset2) F(inflateResetKeep) \
    F(inflateGetHeader) F(inflateSync) F(inflateMark) F(inflateSyncPoint) F(inflateCodesUsed) \
    F(inflateGetDictionary) F(inflateValidate) F(inflateUndermine) F(inflatePrime) F(gzbuffer) \
    F(gzclearerr)
/* clang-format on */

struct library {
#define MEMBER(name) __typeof__(name) *(name);
    EACH_FUNCTION(MEMBER)
};

/* One library's run of a scenario. */
struct run {
    const struct library *library;
    struct rng choices; /* The same for both libraries. */
    struct rng buffers; /* Drawn from as often as the coded sizes demand. */
    struct bytes record;
};

bool real_is_1_3_2_or_later(void);

void note(struct run *run, const char *what, long long value);
void note_data(struct run *run, const char *what, struct bytes data);

/* Runs the scenario on both libraries with each seed, and compares the records. */
void expect_same_behaviour(void (*scenario)(struct run *), unsigned seed_count);

#endif
