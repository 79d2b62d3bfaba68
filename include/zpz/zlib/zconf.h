/* SPDX-License-Identifier: BSD-2-Clause */

/* The types of the zlib-compatible layer, and the prefix that keeps its symbols apart from zlib's.
 */

#ifndef ZPZ_ZLIB_ZCONF_H
#define ZPZ_ZLIB_ZCONF_H
#define ZCONF_H

#include <limits.h>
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
#ifndef Z_ARG
#define Z_ARG(arguments) arguments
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

/*
 * The functions keep zlib's names in C, and are renamed for the linker alone. A macro would also
 * rename a program's own members and variables.
 */
#define ZPZ_Z_QUOTED(text)   #text
#define ZPZ_Z_EXPANDED(text) ZPZ_Z_QUOTED(text)
#ifdef __USER_LABEL_PREFIX__
/* NOLINTNEXTLINE(bugprone-macro-parentheses): the two strings are joined. */
#define ZPZ_Z_SYMBOL(symbol) __asm__(ZPZ_Z_EXPANDED(__USER_LABEL_PREFIX__) symbol)
#else
#define ZPZ_Z_SYMBOL(symbol) __asm__(symbol)
#endif
#define ZPZ_Z_NAME(name) ZPZ_Z_SYMBOL("zpz_z_" #name)

#endif
