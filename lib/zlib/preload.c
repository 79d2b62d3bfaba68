/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * libzpz-preload takes zlib's names, and finds the real functions behind its own. zlib calls some
 * of its functions by name too, and so comes back here with a stream or a file of its own, which
 * passes through.
 */

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

#include "bridge.h"

const bool zpz_z_prefers_zpz = false;

static struct zpz_z_functions functions;

/* Naming a function of zlib's makes the linker load it. A program may open it later, or privately.
 */
extern __typeof__(zlibVersion) real_zlibVersion ZPZ_Z_SYMBOL("zlibVersion");
__attribute__((used)) static __typeof__(zlibVersion) *const needs_zlib = real_zlibVersion;

/* Changes nothing if there is no such function. ISO C cannot cast a data pointer to one. */
static void look_up(void *function, const char *name)
{
    void *address = dlsym(RTLD_NEXT, name);

    if (address != NULL)
        memcpy(function, (const void *)&address, sizeof address);
}

static void look_up_all(void)
{
#define LOOK_UP(name)      look_up((void *)&functions.name, #name);
#define LOOK_UP_WIDE(name) look_up((void *)&functions.name, #name WIDE_SUFFIX);
    EACH_REAL_FUNCTION(LOOK_UP)
    EACH_REAL_WIDE_FUNCTION(LOOK_UP_WIDE)
    LOOK_UP(deflateUsed)

    /* Where zlib has these, its older functions call them by name, and would come back for ever. */
    look_up((void *)&functions.compress2, "compress2_z");
    look_up((void *)&functions.compressBound, "compressBound_z");
    look_up((void *)&functions.deflateBound, "deflateBound_z");
    look_up((void *)&functions.uncompress2, "uncompress2_z");
}

const struct zpz_z_functions *zpz_z_real(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;

    pthread_once(&once, look_up_all);
    return &functions;
}

/* This hides the function of libzpz-zlib, if a program has that too. */
int zpz_zlib_configure(const char *settings)
{
    int (*hidden)(const char *) = NULL;

    look_up((void *)&hidden, "zpz_zlib_configure");
    if (hidden != NULL)
        hidden(settings);
    return zpz_z_configure(settings);
}

/* Only a program that has zlib's functions from dlsym() has such a file. */
static bool is_zlibs(gzFile handle)
{
    const void *tag = &zpz_z_tag;

    if (handle != NULL)
        memcpy((void *)&tag, handle + 1, sizeof tag);
    return tag != &zpz_z_tag;
}

/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define EXPORT_AS(symbol, result, name, parameters, arguments)                                     \
    ZEXTERN result exported_##symbol parameters ZPZ_Z_SYMBOL(#symbol);                             \
    result exported_##symbol parameters                                                            \
    {                                                                                              \
        return name arguments;                                                                     \
    }
#define EXPORT(result, name, parameters, arguments)                                                \
    EXPORT_AS(name, result, name, parameters, arguments)

/* For the functions on a file `f` that zlib calls itself. */
#define EXPORT_OR_PASS(symbol, result, name, parameters, arguments)                                \
    ZEXTERN result exported_##symbol parameters ZPZ_Z_SYMBOL(#symbol);                             \
    result exported_##symbol parameters                                                            \
    {                                                                                              \
        result(*function) parameters = name;                                                       \
                                                                                                   \
        if (is_zlibs(f))                                                                           \
            look_up((void *)&function, #symbol);                                                   \
        return function arguments;                                                                 \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

#define EXPORT_FOR_STREAM(result, name) EXPORT(result, name, (z_streamp s), (s))
#define EXPORT_FOR_FILE(result, name)   EXPORT_OR_PASS(name, result, name, (gzFile f), (f))

/* clang-format off */

EXPORT(int, deflateInit_, (z_streamp s, int a, const char *b, int c), (s, a, b, c))
EXPORT(int, deflateInit2_, (z_streamp s, int a, int b, int c, int d, int e, const char *f, int g),
       (s, a, b, c, d, e, f, g))
EXPORT(int, deflate, (z_streamp s, int a), (s, a))
EXPORT_FOR_STREAM(int, deflateEnd)
EXPORT_FOR_STREAM(int, deflateReset)
EXPORT_FOR_STREAM(int, deflateResetKeep)
EXPORT(int, deflateCopy, (z_streamp s, z_streamp a), (s, a))
EXPORT(int, deflateParams, (z_streamp s, int a, int b), (s, a, b))
EXPORT(int, deflateTune, (z_streamp s, int a, int b, int c, int d), (s, a, b, c, d))
EXPORT(int, deflateSetDictionary, (z_streamp s, const Bytef *a, uInt b), (s, a, b))
EXPORT(int, deflateGetDictionary, (z_streamp s, Bytef *a, uInt *b), (s, a, b))
EXPORT(int, deflatePending, (z_streamp s, unsigned *a, int *b), (s, a, b))
EXPORT(int, deflatePrime, (z_streamp s, int a, int b), (s, a, b))
EXPORT(int, deflateSetHeader, (z_streamp s, gz_headerp a), (s, a))
EXPORT(uLong, deflateBound, (z_streamp s, uLong a), (s, a))
EXPORT(z_size_t, deflateBound_z, (z_streamp s, z_size_t a), (s, a))
EXPORT(int, deflateUsed, (z_streamp s, int *a), (s, a))

EXPORT(int, inflateInit_, (z_streamp s, const char *a, int b), (s, a, b))
EXPORT(int, inflateInit2_, (z_streamp s, int a, const char *b, int c), (s, a, b, c))
EXPORT(int, inflate, (z_streamp s, int a), (s, a))
EXPORT_FOR_STREAM(int, inflateEnd)
EXPORT_FOR_STREAM(int, inflateReset)
EXPORT(int, inflateReset2, (z_streamp s, int a), (s, a))
EXPORT_FOR_STREAM(int, inflateResetKeep)
EXPORT(int, inflateCopy, (z_streamp s, z_streamp a), (s, a))
EXPORT(int, inflateSetDictionary, (z_streamp s, const Bytef *a, uInt b), (s, a, b))
EXPORT(int, inflateGetDictionary, (z_streamp s, Bytef *a, uInt *b), (s, a, b))
EXPORT_FOR_STREAM(int, inflateSync)
EXPORT_FOR_STREAM(int, inflateSyncPoint)
EXPORT(int, inflatePrime, (z_streamp s, int a, int b), (s, a, b))
EXPORT_FOR_STREAM(long, inflateMark)
EXPORT(int, inflateGetHeader, (z_streamp s, gz_headerp a), (s, a))
EXPORT(int, inflateValidate, (z_streamp s, int a), (s, a))
EXPORT(int, inflateUndermine, (z_streamp s, int a), (s, a))
EXPORT_FOR_STREAM(unsigned long, inflateCodesUsed)

EXPORT(int, compress, (Bytef *a, uLongf *b, const Bytef *c, uLong d), (a, b, c, d))
EXPORT(int, compress2, (Bytef *a, uLongf *b, const Bytef *c, uLong d, int e), (a, b, c, d, e))
EXPORT(uLong, compressBound, (uLong a), (a))
EXPORT(int, uncompress, (Bytef *a, uLongf *b, const Bytef *c, uLong d), (a, b, c, d))
EXPORT(int, uncompress2, (Bytef *a, uLongf *b, const Bytef *c, uLong *d), (a, b, c, d))
EXPORT(int, compress_z, (Bytef *a, z_size_t *b, const Bytef *c, z_size_t d), (a, b, c, d))
EXPORT(int, compress2_z, (Bytef *a, z_size_t *b, const Bytef *c, z_size_t d, int e),
       (a, b, c, d, e))
EXPORT(z_size_t, compressBound_z, (z_size_t a), (a))
EXPORT(int, uncompress_z, (Bytef *a, z_size_t *b, const Bytef *c, z_size_t d), (a, b, c, d))
EXPORT(int, uncompress2_z, (Bytef *a, z_size_t *b, const Bytef *c, z_size_t *d), (a, b, c, d))

EXPORT(gzFile, gzopen, (const char *a, const char *b), (a, b))
EXPORT_AS(gzopen64, gzFile, gzopen, (const char *a, const char *b), (a, b))
EXPORT(gzFile, gzdopen, (int a, const char *b), (a, b))
EXPORT(int, gzbuffer, (gzFile f, unsigned a), (f, a))
EXPORT(int, gzsetparams, (gzFile f, int a, int b), (f, a, b))
EXPORT(int, gzread, (gzFile f, voidp a, unsigned b), (f, a, b))
EXPORT(z_size_t, gzfread, (voidp a, z_size_t b, z_size_t c, gzFile f), (a, b, c, f))
EXPORT(char *, gzgets, (gzFile f, char *a, int b), (f, a, b))
EXPORT_FOR_FILE(int, gzgetc)
EXPORT_FOR_FILE(int, gzgetc_)
EXPORT(int, gzungetc, (int a, gzFile f), (a, f))
EXPORT(int, gzwrite, (gzFile f, voidpc a, unsigned b), (f, a, b))
EXPORT(z_size_t, gzfwrite, (voidpc a, z_size_t b, z_size_t c, gzFile f), (a, b, c, f))
EXPORT_OR_PASS(gzvprintf, int, gzvprintf, (gzFile f, const char *a, va_list b), (f, a, b))
EXPORT(int, gzputs, (gzFile f, const char *a), (f, a))
EXPORT(int, gzputc, (gzFile f, int a), (f, a))
EXPORT(int, gzflush, (gzFile f, int a), (f, a))
EXPORT_OR_PASS(gzseek64, z_off_t, gzseek, (gzFile f, z_off_t a, int b), (f, a, b))
EXPORT_OR_PASS(gztell64, z_off_t, gztell, (gzFile f), (f))
EXPORT_OR_PASS(gzoffset64, z_off_t, gzoffset, (gzFile f), (f))
EXPORT_FOR_FILE(int, gzrewind)
EXPORT_FOR_FILE(int, gzeof)
EXPORT_FOR_FILE(int, gzdirect)
EXPORT_FOR_FILE(int, gzclose)
EXPORT_FOR_FILE(int, gzclose_r)
EXPORT_FOR_FILE(int, gzclose_w)
EXPORT(const char *, gzerror, (gzFile f, int *a), (f, a))

/* Without the 64 in its name, an offset is a long. */
static long narrowed(z_off_t offset)
{
    return offset == (long)offset ? (long)offset : -1;
}

EXPORT_AS(gzseek, long, narrowed, (gzFile f, long a, int b), (gzseek(f, a, b)))
EXPORT_AS(gztell, long, narrowed, (gzFile f), (gztell(f)))
EXPORT_AS(gzoffset, long, narrowed, (gzFile f), (gzoffset(f)))

/* clang-format on */

ZEXTERN void exported_gzclearerr(gzFile file) ZPZ_Z_SYMBOL("gzclearerr");
ZEXTERN int exported_gzprintf(gzFile file, const char *format, ...) ZPZ_Z_SYMBOL("gzprintf");

void exported_gzclearerr(gzFile file)
{
    gzclearerr(file);
}

int exported_gzprintf(gzFile file, const char *format, ...)
{
    va_list va;

    va_start(va, format);

    int result = gzvprintf(file, format, va);

    va_end(va);
    return result;
}
