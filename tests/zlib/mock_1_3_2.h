/* SPDX-License-Identifier: BSD-2-Clause */

/* The functions that zlib 1.3.2 added, for a system whose zlib.h is older. */

#ifndef TESTS_MOCK_1_3_2_H
#define TESTS_MOCK_1_3_2_H

#include <zlib.h>

int compress_z(Bytef *dest, z_size_t *destLen, const Bytef *source, z_size_t sourceLen);
int compress2_z(Bytef *dest, z_size_t *destLen, const Bytef *source, z_size_t sourceLen, int level);
z_size_t compressBound_z(z_size_t sourceLen);
int uncompress_z(Bytef *dest, z_size_t *destLen, const Bytef *source, z_size_t sourceLen);
int uncompress2_z(Bytef *dest, z_size_t *destLen, const Bytef *source, z_size_t *sourceLen);
z_size_t deflateBound_z(z_streamp strm, z_size_t sourceLen);
int deflateUsed(z_streamp strm, int *bits);

#endif
