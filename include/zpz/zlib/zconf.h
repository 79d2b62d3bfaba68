/* SPDX-License-Identifier: BSD-2-Clause */

/* The types of the zlib-compatible layer, and the prefix that keeps its symbols apart from zlib's.
 */

#ifndef ZPZ_ZLIB_ZCONF_H
#define ZPZ_ZLIB_ZCONF_H

#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>
#include <unistd.h>

#ifndef STDC
#define STDC
#endif
#ifndef FAR
#define FAR
#endif
#ifndef OF
#define OF(arguments) arguments
#endif

#ifdef ZLIB_CONST
#define z_const const
#else
#define z_const
#endif

#if defined(__GNUC__)
#define ZEXTERN extern __attribute__((visibility("default")))
#else
#define ZEXTERN extern
#endif
#define ZEXPORT
#define ZEXPORTVA

#define MAX_WBITS     15
#define MAX_MEM_LEVEL 9

typedef unsigned char Byte;
typedef unsigned int uInt;
typedef unsigned long uLong;
typedef Byte Bytef;
typedef char charf;
typedef int intf;
typedef uInt uIntf;
typedef uLong uLongf;
typedef void *voidp;
typedef void *voidpf;
typedef const void *voidpc;
typedef size_t z_size_t;
typedef unsigned int z_crc_t;

/* Always 64 bits, so that the program and the library agree whatever off_t is. */
typedef int64_t z_off_t;
typedef int64_t z_off64_t;

#define adler32              zpz_z_adler32
#define adler32_combine      zpz_z_adler32_combine
#define adler32_z            zpz_z_adler32_z
#define compress             zpz_z_compress
#define compress2            zpz_z_compress2
#define compressBound        zpz_z_compressBound
#define crc32                zpz_z_crc32
#define crc32_combine        zpz_z_crc32_combine
#define crc32_combine_gen    zpz_z_crc32_combine_gen
#define crc32_combine_op     zpz_z_crc32_combine_op
#define crc32_z              zpz_z_crc32_z
#define deflate              zpz_z_deflate
#define deflateBound         zpz_z_deflateBound
#define deflateCopy          zpz_z_deflateCopy
#define deflateEnd           zpz_z_deflateEnd
#define deflateInit2_        zpz_z_deflateInit2_
#define deflateInit_         zpz_z_deflateInit_
#define deflateParams        zpz_z_deflateParams
#define deflatePending       zpz_z_deflatePending
#define deflateReset         zpz_z_deflateReset
#define deflateSetDictionary zpz_z_deflateSetDictionary
#define deflateSetHeader     zpz_z_deflateSetHeader
#define get_crc_table        zpz_z_get_crc_table
#define gzbuffer             zpz_z_gzbuffer
#define gzclearerr           zpz_z_gzclearerr
#define gzclose              zpz_z_gzclose
#define gzclose_r            zpz_z_gzclose_r
#define gzclose_w            zpz_z_gzclose_w
#define gzdirect             zpz_z_gzdirect
#define gzdopen              zpz_z_gzdopen
#define gzeof                zpz_z_gzeof
#define gzerror              zpz_z_gzerror
#define gzflush              zpz_z_gzflush
#define gzfread              zpz_z_gzfread
#define gzfwrite             zpz_z_gzfwrite
#define gzgetc               zpz_z_gzgetc
#define gzgets               zpz_z_gzgets
#define gzoffset             zpz_z_gzoffset
#define gzopen               zpz_z_gzopen
#define gzprintf             zpz_z_gzprintf
#define gzputc               zpz_z_gzputc
#define gzputs               zpz_z_gzputs
#define gzread               zpz_z_gzread
#define gzrewind             zpz_z_gzrewind
#define gzseek               zpz_z_gzseek
#define gzsetparams          zpz_z_gzsetparams
#define gztell               zpz_z_gztell
#define gzungetc             zpz_z_gzungetc
#define gzvprintf            zpz_z_gzvprintf
#define gzwrite              zpz_z_gzwrite
#define inflate              zpz_z_inflate
#define inflateBack          zpz_z_inflateBack
#define inflateBackEnd       zpz_z_inflateBackEnd
#define inflateBackInit_     zpz_z_inflateBackInit_
#define inflateCopy          zpz_z_inflateCopy
#define inflateEnd           zpz_z_inflateEnd
#define inflateGetHeader     zpz_z_inflateGetHeader
#define inflateInit2_        zpz_z_inflateInit2_
#define inflateInit_         zpz_z_inflateInit_
#define inflateReset         zpz_z_inflateReset
#define inflateReset2        zpz_z_inflateReset2
#define inflateSetDictionary zpz_z_inflateSetDictionary
#define inflateSync          zpz_z_inflateSync
#define inflateValidate      zpz_z_inflateValidate
#define uncompress           zpz_z_uncompress
#define uncompress2          zpz_z_uncompress2
#define zError               zpz_z_zError
#define zlibCompileFlags     zpz_z_zlibCompileFlags
#define zlibVersion          zpz_z_zlibVersion

#define gzgetc_             gzgetc
#define adler32_combine64   adler32_combine
#define crc32_combine64     crc32_combine
#define crc32_combine_gen64 crc32_combine_gen
#define gzoffset64          gzoffset
#define gzopen64            gzopen
#define gzseek64            gzseek
#define gztell64            gztell

/* These need deflate itself. Their names lead nowhere, so that a call cannot reach the real zlib.
 */
#define deflateGetDictionary zpz_z_cannot_offer_deflateGetDictionary
#define deflatePrime         zpz_z_cannot_offer_deflatePrime
#define deflateResetKeep     zpz_z_cannot_offer_deflateResetKeep
#define deflateTune          zpz_z_cannot_offer_deflateTune
#define inflateCodesUsed     zpz_z_cannot_offer_inflateCodesUsed
#define inflateGetDictionary zpz_z_cannot_offer_inflateGetDictionary
#define inflateMark          zpz_z_cannot_offer_inflateMark
#define inflatePrime         zpz_z_cannot_offer_inflatePrime
#define inflateResetKeep     zpz_z_cannot_offer_inflateResetKeep
#define inflateSyncPoint     zpz_z_cannot_offer_inflateSyncPoint
#define inflateUndermine     zpz_z_cannot_offer_inflateUndermine

#endif
