# SPDX-License-Identifier: BSD-2-Clause

EXTRA_DIST += lib/zlib/libzpz-preload.map lib/zlib/libzpz-zlib.map

if HAVE_ZLIB
# A folder of their own, which only zpz-zlib.pc puts on the search path.
zlibincludedir = $(pkgincludedir)/zlib
zlibinclude_HEADERS = include/zpz/zlib/zconf.h include/zpz/zlib/zlib.h
pkgconfig_DATA += lib/zlib/zpz-zlib.pc
dist_man_MANS += man/zpz-zlib.3

# All that the two libraries share.
noinst_LTLIBRARIES += lib/libzpz-zlib-core.la
lib_libzpz_zlib_core_la_LIBTOOLFLAGS = $(COMPILE_ONCE)
lib_libzpz_zlib_core_la_CFLAGS = $(AM_CFLAGS) $(VISIBILITY_CFLAGS)
lib_libzpz_zlib_core_la_SOURCES = \
	lib/zlib/bridge.c \
	lib/zlib/bridge.h \
	lib/zlib/compress.c \
	lib/zlib/deflate.c \
	lib/zlib/forwarded.c \
	lib/zlib/gz/append.c \
	lib/zlib/gz/append.h \
	lib/zlib/gz/claim.c \
	lib/zlib/gz/claim.h \
	lib/zlib/gz/file.c \
	lib/zlib/gz/file.h \
	lib/zlib/gz/format_choice.c \
	lib/zlib/gz/format_choice.h \
	lib/zlib/gz/locks.c \
	lib/zlib/gz/locks.h \
	lib/zlib/gz/members.c \
	lib/zlib/gz/members.h \
	lib/zlib/gz/open.c \
	lib/zlib/gz/output.c \
	lib/zlib/gz/output.h \
	lib/zlib/gz/read.c \
	lib/zlib/gz/seek.c \
	lib/zlib/gz/seek.h \
	lib/zlib/gz/trailer.c \
	lib/zlib/gz/trailer.h \
	lib/zlib/gz/write.c \
	lib/zlib/gz/write.h \
	lib/zlib/inflate.c \
	lib/zlib/real.h \
	lib/zlib/settings.c \
	lib/zlib/settings.h
zlib_layer_libraries = lib/libzpz-zlib-core.la lib/libzpz.la $(ZLIB_LIBS) $(PTHREAD_LIBS)

lib_LTLIBRARIES += lib/libzpz-zlib.la
lib_libzpz_zlib_la_CFLAGS = $(AM_CFLAGS) $(VISIBILITY_CFLAGS)
lib_libzpz_zlib_la_SOURCES = lib/zlib/linked.c
lib_libzpz_zlib_la_LIBADD = $(zlib_layer_libraries)
lib_libzpz_zlib_la_LDFLAGS = -no-undefined -version-info 2:0:2
EXTRA_lib_libzpz_zlib_la_DEPENDENCIES = lib/zlib/libzpz-zlib.map
if HAVE_VERSION_SCRIPT
lib_libzpz_zlib_la_LDFLAGS += -Wl,--version-script=$(top_srcdir)/lib/zlib/libzpz-zlib.map
endif

# It holds libzpz too, so that one file can be copied to a machine and needs no search path.
if HAVE_PRELOAD
pkglib_LTLIBRARIES = lib/libzpz-preload.la
lib_libzpz_preload_la_CFLAGS = $(AM_CFLAGS) $(VISIBILITY_CFLAGS)
lib_libzpz_preload_la_SOURCES = lib/zlib/preload.c
lib_libzpz_preload_la_LIBADD = lib/libzpz-zlib-core.la lib/libzpz-core.la $(ZLIB_LIBS) $(DL_LIBS) \
	$(PTHREAD_LIBS)
lib_libzpz_preload_la_LDFLAGS = -no-undefined -module -avoid-version -shared \
	-Wl,--version-script=$(top_srcdir)/lib/zlib/libzpz-preload.map
EXTRA_lib_libzpz_preload_la_DEPENDENCIES = lib/zlib/libzpz-preload.map
endif
endif
