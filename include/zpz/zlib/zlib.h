/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * zlib's functions, which here read .zpz data as well as deflate. They write .zpz where zlib would
 * use its own wrapper, so PNG, PDF and the like need zpz_zlib_configure("write=deflate").
 * zpz-zlib(3) has the rules, and lists how the layer differs from zlib.
 */

#ifndef ZPZ_ZLIB_ZLIB_H
#define ZPZ_ZLIB_ZLIB_H
#define ZLIB_H

#include "zconf.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Defined by this layer and not by zlib. */
#define ZPZ_ZLIB 1

/* The level of zlib's interface that is offered. CMake's FindZLIB allows only one space here. */
/* clang-format off */
#define ZLIB_VERSION "1.3.2-zpz"
#define ZLIB_VERNUM 0x1320
#define ZLIB_VER_MAJOR 1
#define ZLIB_VER_MINOR 3
#define ZLIB_VER_REVISION 2
#define ZLIB_VER_SUBREVISION 0
/* clang-format on */

#define zlib_version zlibVersion()

#define Z_NO_FLUSH      0
#define Z_PARTIAL_FLUSH 1
#define Z_SYNC_FLUSH    2
#define Z_FULL_FLUSH    3
#define Z_FINISH        4
#define Z_BLOCK         5
#define Z_TREES         6

#define Z_OK            0
#define Z_STREAM_END    1
#define Z_NEED_DICT     2
#define Z_ERRNO         (-1)
#define Z_STREAM_ERROR  (-2)
#define Z_DATA_ERROR    (-3)
#define Z_MEM_ERROR     (-4)
#define Z_BUF_ERROR     (-5)
#define Z_VERSION_ERROR (-6)

#define Z_NO_COMPRESSION      0
#define Z_BEST_SPEED          1
#define Z_BEST_COMPRESSION    9
#define Z_DEFAULT_COMPRESSION (-1)

#define Z_DEFAULT_STRATEGY 0
#define Z_FILTERED         1
#define Z_HUFFMAN_ONLY     2
#define Z_RLE              3
#define Z_FIXED            4

#define Z_BINARY  0
#define Z_TEXT    1
#define Z_ASCII   Z_TEXT
#define Z_UNKNOWN 2

#define Z_DEFLATED 8
#define Z_NULL     0

typedef voidpf (*alloc_func)(voidpf opaque, uInt items, uInt size);
typedef void (*free_func)(voidpf opaque, voidpf address);
typedef unsigned (*in_func)(void *descriptor, z_const unsigned char **data);
typedef int (*out_func)(void *descriptor, unsigned char *data, unsigned size);

typedef struct z_stream_s {
    z_const Bytef *next_in;
    uInt avail_in;
    uLong total_in;

    Bytef *next_out;
    uInt avail_out;
    uLong total_out;

    z_const char *msg;
    struct zpz_z_state *state;

    alloc_func zalloc;
    free_func zfree;
    voidpf opaque;

    int data_type;
    uLong adler; /* The Adler-32 of the data so far, or of a dictionary. */
    uLong reserved;
} z_stream, *z_streamp;

/* Of gzip data. For a .zpz stream, inflate() sets only `done`, to -1. */
typedef struct gz_header_s {
    int text;
    uLong time;
    int xflags;
    int os;
    Bytef *extra;
    uInt extra_len;
    uInt extra_max;
    Bytef *name;
    uInt name_max;
    Bytef *comment;
    uInt comm_max;
    int hcrc;
    int done;
} gz_header, *gz_headerp;

/* The start of an open file, as in zlib. It is here for gzgetc() alone. */
typedef struct gzFile_s {
    unsigned have;
    unsigned char *next;
    z_off64_t pos;
} * gzFile;

#define ZPZ_Z_CALLER             ZLIB_VERSION, (int)sizeof(z_stream)
#define deflateInit(strm, level) deflateInit_(strm, level, ZPZ_Z_CALLER)
#define deflateInit2(strm, level, method, windowBits, memLevel, strategy)                          \
    deflateInit2_(strm, level, method, windowBits, memLevel, strategy, ZPZ_Z_CALLER)
#define inflateInit(strm)              inflateInit_(strm, ZPZ_Z_CALLER)
#define inflateInit2(strm, windowBits) inflateInit2_(strm, windowBits, ZPZ_Z_CALLER)
#define inflateBackInit(strm, windowBits, window)                                                  \
    inflateBackInit_(strm, windowBits, window, ZPZ_Z_CALLER)

/*
 * Sets what the layer writes, and its threads and limits, for all that is started from now on. The
 * settings, such as "write=deflate,memory-limit=64M", take the place of ZPZ_ZLIB_OPTIONS; NULL goes
 * back to that variable. Returns Z_OK, or Z_STREAM_ERROR or Z_MEM_ERROR with nothing changed.
 */
ZEXTERN int zpz_zlib_configure(const char *settings);

/* Information */
ZEXTERN const char *zlibVersion(void) ZPZ_Z_NAME(zlibVersion);
ZEXTERN uLong zlibCompileFlags(void) ZPZ_Z_NAME(zlibCompileFlags);
ZEXTERN const char *zError(int status) ZPZ_Z_NAME(zError);

/* Compressing. A negative windowBits, or one above 15, always gives deflate. */
ZEXTERN int deflateInit_(z_streamp strm, int level, const char *version, int stream_size)
    ZPZ_Z_NAME(deflateInit_);
ZEXTERN int deflateInit2_(z_streamp strm, int level, int method, int windowBits, int memLevel,
                          int strategy, const char *version, int stream_size)
    ZPZ_Z_NAME(deflateInit2_);
ZEXTERN int deflate(z_streamp strm, int flush) ZPZ_Z_NAME(deflate);
ZEXTERN int deflateEnd(z_streamp strm) ZPZ_Z_NAME(deflateEnd);
ZEXTERN int deflateReset(z_streamp strm) ZPZ_Z_NAME(deflateReset);
ZEXTERN int deflateResetKeep(z_streamp strm) ZPZ_Z_NAME(deflateResetKeep);
ZEXTERN int deflateCopy(z_streamp dest, z_streamp source) ZPZ_Z_NAME(deflateCopy);
ZEXTERN int deflateParams(z_streamp strm, int level, int strategy) ZPZ_Z_NAME(deflateParams);
ZEXTERN int deflateSetDictionary(z_streamp strm, const Bytef *dictionary, uInt dictLength)
    ZPZ_Z_NAME(deflateSetDictionary);
ZEXTERN int deflatePending(z_streamp strm, unsigned *pending, int *bits) ZPZ_Z_NAME(deflatePending);
ZEXTERN uLong deflateBound(z_streamp strm, uLong sourceLen) ZPZ_Z_NAME(deflateBound);
ZEXTERN z_size_t deflateBound_z(z_streamp strm, z_size_t sourceLen) ZPZ_Z_NAME(deflateBound_z);

/* For deflate data, this gives Z_STREAM_ERROR unless the real zlib is 1.3.2 or later. */
ZEXTERN int deflateUsed(z_streamp strm, int *bits) ZPZ_Z_NAME(deflateUsed);

/* Decompressing */
ZEXTERN int inflateInit_(z_streamp strm, const char *version, int stream_size)
    ZPZ_Z_NAME(inflateInit_);
ZEXTERN int inflateInit2_(z_streamp strm, int windowBits, const char *version, int stream_size)
    ZPZ_Z_NAME(inflateInit2_);
ZEXTERN int inflate(z_streamp strm, int flush) ZPZ_Z_NAME(inflate);
ZEXTERN int inflateEnd(z_streamp strm) ZPZ_Z_NAME(inflateEnd);
ZEXTERN int inflateReset(z_streamp strm) ZPZ_Z_NAME(inflateReset);
ZEXTERN int inflateReset2(z_streamp strm, int windowBits) ZPZ_Z_NAME(inflateReset2);
ZEXTERN int inflateResetKeep(z_streamp strm) ZPZ_Z_NAME(inflateResetKeep);
ZEXTERN int inflateCopy(z_streamp dest, z_streamp source) ZPZ_Z_NAME(inflateCopy);
ZEXTERN int inflateSetDictionary(z_streamp strm, const Bytef *dictionary, uInt dictLength)
    ZPZ_Z_NAME(inflateSetDictionary);
ZEXTERN int inflateSync(z_streamp strm) ZPZ_Z_NAME(inflateSync);
ZEXTERN int inflateGetHeader(z_streamp strm, gz_headerp head) ZPZ_Z_NAME(inflateGetHeader);
ZEXTERN int inflateValidate(z_streamp strm, int check) ZPZ_Z_NAME(inflateValidate);

/* For deflate data. On a .zpz stream, these give an error and change nothing. */
ZEXTERN int deflateGetDictionary(z_streamp strm, Bytef *dictionary, uInt *dictLength)
    ZPZ_Z_NAME(deflateGetDictionary);
ZEXTERN int deflateTune(z_streamp strm, int good_length, int max_lazy, int nice_length,
                        int max_chain) ZPZ_Z_NAME(deflateTune);
ZEXTERN int deflatePrime(z_streamp strm, int bits, int value) ZPZ_Z_NAME(deflatePrime);
ZEXTERN int inflateGetDictionary(z_streamp strm, Bytef *dictionary, uInt *dictLength)
    ZPZ_Z_NAME(inflateGetDictionary);
ZEXTERN int inflatePrime(z_streamp strm, int bits, int value) ZPZ_Z_NAME(inflatePrime);
ZEXTERN long inflateMark(z_streamp strm) ZPZ_Z_NAME(inflateMark);
ZEXTERN int inflateSyncPoint(z_streamp strm) ZPZ_Z_NAME(inflateSyncPoint);
ZEXTERN int inflateUndermine(z_streamp strm, int subvert) ZPZ_Z_NAME(inflateUndermine);
ZEXTERN unsigned long inflateCodesUsed(z_streamp strm) ZPZ_Z_NAME(inflateCodesUsed);
ZEXTERN int deflateSetHeader(z_streamp strm, gz_headerp head) ZPZ_Z_NAME(deflateSetHeader);
ZEXTERN int inflateBackInit_(z_streamp strm, int windowBits, const unsigned char *window,
                             const char *version, int stream_size) ZPZ_Z_NAME(inflateBackInit_);
ZEXTERN int inflateBack(z_streamp strm, in_func in, void *in_desc, out_func out, void *out_desc)
    ZPZ_Z_NAME(inflateBack);
ZEXTERN int inflateBackEnd(z_streamp strm) ZPZ_Z_NAME(inflateBackEnd);

/* Whole buffers */
ZEXTERN int compress(Bytef *dest, uLongf *destLen, const Bytef *source, uLong sourceLen)
    ZPZ_Z_NAME(compress);
ZEXTERN int compress2(Bytef *dest, uLongf *destLen, const Bytef *source, uLong sourceLen, int level)
    ZPZ_Z_NAME(compress2);
ZEXTERN uLong compressBound(uLong sourceLen) ZPZ_Z_NAME(compressBound);
ZEXTERN int uncompress(Bytef *dest, uLongf *destLen, const Bytef *source, uLong sourceLen)
    ZPZ_Z_NAME(uncompress);
ZEXTERN int uncompress2(Bytef *dest, uLongf *destLen, const Bytef *source, uLong *sourceLen)
    ZPZ_Z_NAME(uncompress2);
ZEXTERN int compress_z(Bytef *dest, z_size_t *destLen, const Bytef *source, z_size_t sourceLen)
    ZPZ_Z_NAME(compress_z);
ZEXTERN int compress2_z(Bytef *dest, z_size_t *destLen, const Bytef *source, z_size_t sourceLen,
                        int level) ZPZ_Z_NAME(compress2_z);
ZEXTERN z_size_t compressBound_z(z_size_t sourceLen) ZPZ_Z_NAME(compressBound_z);
ZEXTERN int uncompress_z(Bytef *dest, z_size_t *destLen, const Bytef *source, z_size_t sourceLen)
    ZPZ_Z_NAME(uncompress_z);
ZEXTERN int uncompress2_z(Bytef *dest, z_size_t *destLen, const Bytef *source, z_size_t *sourceLen)
    ZPZ_Z_NAME(uncompress2_z);

/* Files */
ZEXTERN gzFile gzopen(const char *path, const char *mode) ZPZ_Z_NAME(gzopen);
ZEXTERN gzFile gzdopen(int fd, const char *mode) ZPZ_Z_NAME(gzdopen);
ZEXTERN int gzbuffer(gzFile file, unsigned size) ZPZ_Z_NAME(gzbuffer);
ZEXTERN int gzsetparams(gzFile file, int level, int strategy) ZPZ_Z_NAME(gzsetparams);
ZEXTERN int gzread(gzFile file, voidp buf, unsigned len) ZPZ_Z_NAME(gzread);
ZEXTERN z_size_t gzfread(voidp buf, z_size_t size, z_size_t nitems, gzFile file)
    ZPZ_Z_NAME(gzfread);
ZEXTERN char *gzgets(gzFile file, char *buf, int len) ZPZ_Z_NAME(gzgets);
ZEXTERN int gzgetc(gzFile file) ZPZ_Z_NAME(gzgetc);
ZEXTERN int gzgetc_(gzFile file) ZPZ_Z_NAME(gzgetc_);
ZEXTERN int gzungetc(int c, gzFile file) ZPZ_Z_NAME(gzungetc);
ZEXTERN int gzwrite(gzFile file, voidpc buf, unsigned len) ZPZ_Z_NAME(gzwrite);
ZEXTERN z_size_t gzfwrite(voidpc buf, z_size_t size, z_size_t nitems, gzFile file)
    ZPZ_Z_NAME(gzfwrite);
ZEXTERN int gzprintf(gzFile file, const char *format, ...) ZPZ_Z_NAME(gzprintf);
ZEXTERN int gzvprintf(gzFile file, const char *format, va_list va) ZPZ_Z_NAME(gzvprintf);
ZEXTERN int gzputs(gzFile file, const char *s) ZPZ_Z_NAME(gzputs);
ZEXTERN int gzputc(gzFile file, int c) ZPZ_Z_NAME(gzputc);
ZEXTERN int gzflush(gzFile file, int flush) ZPZ_Z_NAME(gzflush);
ZEXTERN z_off_t gzseek(gzFile file, z_off_t offset, int whence) ZPZ_Z_NAME(gzseek);
ZEXTERN int gzrewind(gzFile file) ZPZ_Z_NAME(gzrewind);
ZEXTERN z_off_t gztell(gzFile file) ZPZ_Z_NAME(gztell);
ZEXTERN z_off_t gzoffset(gzFile file) ZPZ_Z_NAME(gzoffset);
ZEXTERN int gzeof(gzFile file) ZPZ_Z_NAME(gzeof);
ZEXTERN int gzdirect(gzFile file) ZPZ_Z_NAME(gzdirect);
ZEXTERN int gzclose(gzFile file) ZPZ_Z_NAME(gzclose);
ZEXTERN int gzclose_r(gzFile file) ZPZ_Z_NAME(gzclose_r);
ZEXTERN int gzclose_w(gzFile file) ZPZ_Z_NAME(gzclose_w);
ZEXTERN const char *gzerror(gzFile file, int *errnum) ZPZ_Z_NAME(gzerror);
ZEXTERN void gzclearerr(gzFile file) ZPZ_Z_NAME(gzclearerr);

/* Checksums, which are zlib's own */
ZEXTERN uLong adler32(uLong adler, const Bytef *buf, uInt len) ZPZ_Z_NAME(adler32);
ZEXTERN uLong adler32_z(uLong adler, const Bytef *buf, z_size_t len) ZPZ_Z_NAME(adler32_z);
ZEXTERN uLong adler32_combine(uLong adler1, uLong adler2, z_off_t len2) ZPZ_Z_NAME(adler32_combine);
ZEXTERN uLong crc32(uLong crc, const Bytef *buf, uInt len) ZPZ_Z_NAME(crc32);
ZEXTERN uLong crc32_z(uLong crc, const Bytef *buf, z_size_t len) ZPZ_Z_NAME(crc32_z);
ZEXTERN uLong crc32_combine(uLong crc1, uLong crc2, z_off_t len2) ZPZ_Z_NAME(crc32_combine);
ZEXTERN uLong crc32_combine_gen(z_off_t len2) ZPZ_Z_NAME(crc32_combine_gen);
ZEXTERN uLong crc32_combine_op(uLong crc1, uLong crc2, uLong op) ZPZ_Z_NAME(crc32_combine_op);
ZEXTERN const z_crc_t *get_crc_table(void) ZPZ_Z_NAME(get_crc_table);

/* Every offset has 64 bits, so these are other names for the same functions. */
ZEXTERN gzFile gzopen64(const char *path, const char *mode) ZPZ_Z_NAME(gzopen);
ZEXTERN z_off_t gzseek64(gzFile file, z_off_t offset, int whence) ZPZ_Z_NAME(gzseek);
ZEXTERN z_off_t gztell64(gzFile file) ZPZ_Z_NAME(gztell);
ZEXTERN z_off_t gzoffset64(gzFile file) ZPZ_Z_NAME(gzoffset);
ZEXTERN uLong adler32_combine64(uLong adler1, uLong adler2, z_off_t len2)
    ZPZ_Z_NAME(adler32_combine);
ZEXTERN uLong crc32_combine64(uLong crc1, uLong crc2, z_off_t len2) ZPZ_Z_NAME(crc32_combine);
ZEXTERN uLong crc32_combine_gen64(z_off_t len2) ZPZ_Z_NAME(crc32_combine_gen);

#if defined(__GNUC__) && !defined(ZPZ_Z_NO_INLINE)
extern __inline__ __attribute__((__gnu_inline__)) int gzgetc(gzFile file)
{
    if (!file || file->have == 0)
        return gzgetc_(file);
    file->have--;
    file->pos++;
    return *file->next++;
}
#endif

#ifdef __cplusplus
}
#endif

#endif
