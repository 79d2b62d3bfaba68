# SPDX-License-Identifier: BSD-2-Clause

# A folder of their own, which only zpz-zlib.pc puts on the search path.
zlibincludedir = $(pkgincludedir)/zlib
zlibinclude_HEADERS = include/zpz/zlib/zconf.h include/zpz/zlib/zlib.h
pkgconfig_DATA += lib/zlib/zpz-zlib.pc
dist_man_MANS += man/zpz-zlib.3
EXTRA_DIST += lib/zlib/libzpz-zlib.map

lib_LTLIBRARIES += lib/libzpz-zlib.la
lib_libzpz_zlib_la_CPPFLAGS = $(AM_CPPFLAGS)
lib_libzpz_zlib_la_CFLAGS = $(AM_CFLAGS) $(VISIBILITY_CFLAGS)
lib_libzpz_zlib_la_LIBADD = lib/libzpz.la $(PTHREAD_LIBS)
lib_libzpz_zlib_la_SOURCES = \
	lib/zlib/bridge.c \
	lib/zlib/bridge.h \
	lib/zlib/checksums.c \
	lib/zlib/compress.c \
	lib/zlib/deflate.c \
	lib/zlib/gz_file.c \
	lib/zlib/gz_file.h \
	lib/zlib/gz_open.c \
	lib/zlib/gz_read.c \
	lib/zlib/gz_write.c \
	lib/zlib/gz_write.h \
	lib/zlib/inflate.c \
	lib/zlib/refused.c
lib_libzpz_zlib_la_LDFLAGS = -no-undefined -version-info 0:0:0
EXTRA_lib_libzpz_zlib_la_DEPENDENCIES = lib/zlib/libzpz-zlib.map
if HAVE_VERSION_SCRIPT
lib_libzpz_zlib_la_LDFLAGS += -Wl,--version-script=$(top_srcdir)/lib/zlib/libzpz-zlib.map
endif
