# SPDX-License-Identifier: BSD-2-Clause

AC_PREREQ([2.69])
AC_INIT([zpz], m4_esyscmd_s([sed -n 's/^#define ZPZ_VERSION  *"\(.*\)"$/\1/p' include/zpz.h]))
AC_CONFIG_SRCDIR([include/zpz.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AC_CONFIG_HEADERS([config.h])

AM_INIT_AUTOMAKE([1.15 foreign no-define subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_USE_SYSTEM_EXTENSIONS
AC_SYS_LARGEFILE
AC_PROG_LN_S
AC_PROG_AWK
AM_PROG_AR
LT_INIT([win32-dll])

m4_ifndef([PKG_PROG_PKG_CONFIG], [m4_fatal([pkg.m4 is missing: install pkgconf or pkg-config])])
PKG_PROG_PKG_CONFIG
PKG_INSTALLDIR

# Compiler and linker

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat compiler warnings as errors])])

ZPZ_ADD_CFLAGS([WARNING_CFLAGS], [-Wall -Wextra -Wconversion -Wshadow -Wvla -Wundef
                                  -Wstrict-prototypes -Wmissing-prototypes])
AS_IF([test "$enable_werror" = yes], [WARNING_CFLAGS="$WARNING_CFLAGS -Werror"])
ZPZ_ADD_CFLAGS([VISIBILITY_CFLAGS], [-fvisibility=hidden])

AC_ARG_ENABLE([threads], [AS_HELP_STRING([--disable-threads], [do all work in the calling thread])])
AS_IF([test "$enable_threads" != no], [ZPZ_CHECK_PTHREADS])
AM_CONDITIONAL([HAVE_THREADS], [test "$enable_threads" != no])

# Windows gets libzpz alone. GCC does not align its stack for AVX there, so the assembler must cope.
AS_CASE([$host_os], [mingw*], [is_windows=yes with_libarchive=no with_zlib=no
    zpz_unaligned_moves=-Wa,-muse-unaligned-vector-move
    ZPZ_ADD_CFLAGS([SYSTEM_CFLAGS], [$zpz_unaligned_moves])
    AS_IF([test -z "$SYSTEM_CFLAGS" && test "$host_cpu" = x86_64 && ! $CC --version | grep -q clang],
        [AC_MSG_ERROR([GCC needs binutils 2.38 or later to build for Windows])])])
AM_CONDITIONAL([WINDOWS], [test "$is_windows" = yes])

ZPZ_CHECK_CPU_SUPPORTS
ZPZ_CHECK_X86_EMULATION
ZPZ_CHECK_VERSION_SCRIPT
ZPZ_CHECK_WRAP

AC_ARG_ENABLE([fuzzing], [AS_HELP_STRING([--enable-fuzzing],
    [build for "make fuzz", with Clang's libFuzzer and sanitizers])])
AS_IF([test "$enable_fuzzing" = yes], [
    CFLAGS="$CFLAGS -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all"
    AC_DEFINE([ZPZ_FUZZING], [1], [Define to take every CRC by a call, which the fuzzer replaces.])
    with_check=standalone])
AM_CONDITIONAL([FUZZING], [test "$enable_fuzzing" = yes])

AC_ARG_ENABLE([tiny-caps], [AS_HELP_STRING([--enable-tiny-caps],
    [for testing: make the encoder's own limits so small that short inputs reach them])])
AS_IF([test "$enable_tiny_caps" = yes],
    [AC_DEFINE([ZPZ_TINY_CAPS], [1], [Define to make every cap tiny; see lib/support/caps.h.])])

# Libraries

AC_ARG_WITH([libarchive], [AS_HELP_STRING([--without-libarchive], [leave out libzpz-archive])])
have_libarchive=no
AS_IF([test "$with_libarchive" != no],
    [PKG_CHECK_MODULES([LIBARCHIVE], [libarchive >= 3.5], [have_libarchive=yes], [:])])
AS_IF([test "$with_libarchive/$have_libarchive" = yes/no],
    [AC_MSG_ERROR([--with-libarchive was given, but libarchive 3.5 or later was not found])])
AM_CONDITIONAL([HAVE_LIBARCHIVE], [test "$have_libarchive" = yes])

AC_ARG_WITH([zlib], [AS_HELP_STRING([--without-zlib], [leave out libzpz-zlib and libzpz-preload])])
have_zlib=no
AS_IF([test "$with_zlib" != no], [PKG_CHECK_MODULES([ZLIB], [zlib >= 1.2.12], [have_zlib=yes], [:])])
AS_IF([test "$with_zlib/$have_zlib" = yes/no],
    [AC_MSG_ERROR([--with-zlib was given, but zlib 1.2.12 or later was not found])])
AM_CONDITIONAL([HAVE_ZLIB], [test "$have_zlib" = yes])
AC_CHECK_FUNCS([secure_getenv])
ZPZ_CHECK_PRELOAD

AC_ARG_WITH([check], [AS_HELP_STRING([--with-check=yes|no|standalone],
    [run the library tests on Check, skip them, or run them on a stand-in])])
AS_CASE([$with_check],
    [no], [have_check=no],
    [standalone], [have_check=yes CHECK_CFLAGS="-I$(cd "$srcdir" && pwd)/tests/lib/standalone"],
    [PKG_CHECK_MODULES([CHECK], [check >= 0.13], [have_check=yes], [have_check=no])])
AS_IF([test "$with_check/$have_check" = yes/no],
    [AC_MSG_ERROR([--with-check was given, but Check 0.13 or later was not found])])
AM_CONDITIONAL([HAVE_CHECK], [test "$have_check" = yes])

# Every file is compiled with these, so they hold only Check's folders, to be searched last.
for zpz_flag in $CHECK_CFLAGS; do
    AS_CASE([$zpz_flag], [-I*], [[CHECK_CPPFLAGS="$CHECK_CPPFLAGS -isystem ${zpz_flag#-I}"]])
done
AS_IF([test "$with_check" = standalone], [CHECK_CPPFLAGS=$CHECK_CFLAGS])
AC_SUBST([CHECK_CPPFLAGS])

# Peers that only the tests and the benchmark link.
PKG_CHECK_MODULES([DIVSUFSORT], [libdivsufsort], [have_divsufsort=yes], [have_divsufsort=no])
AM_CONDITIONAL([HAVE_DIVSUFSORT], [test "$have_divsufsort" = yes])
PKG_CHECK_MODULES([ZSTD], [libzstd], [have_zstd=yes], [have_zstd=no])
AM_CONDITIONAL([HAVE_ZSTD], [test "$have_zstd" = yes])
PKG_CHECK_MODULES([TIFF], [libtiff-4], [have_tiff=yes], [have_tiff=no])
AM_CONDITIONAL([HAVE_TIFF], [test "$have_tiff" = yes])
AM_CONDITIONAL([HAVE_TEST_LIBRARIES], [test "$have_check/$have_divsufsort/$have_zlib" = yes/yes/yes])

# Automake lets no Makefile.am replace check-am, which builds everything before it runs one test.
AC_CONFIG_FILES([Makefile],
    [sed 's/^check: check-am$/check: check-on-demand/' Makefile >Makefile.new && mv Makefile.new Makefile])
AC_CONFIG_FILES([zpz.pc lib/zlib/zpz-zlib.pc archive-filter/zpz-archive.pc])
AC_OUTPUT

AS_IF([test "$have_libarchive" = no],
    [AC_MSG_NOTICE([without libarchive, libzpz-archive is left out])])
AS_IF([test "$have_zlib" = no],
    [AC_MSG_NOTICE([without zlib 1.2.12 or later, libzpz-zlib and libzpz-preload are left out])])
AS_IF([test "$have_check" = no],
    [AC_MSG_NOTICE([without Check, "make check" reports the library tests as skipped])])
