# SPDX-License-Identifier: BSD-2-Clause

# The registered filter is built only inside libarchive, by build-bsdtar.
EXTRA_DIST += \
	archive-filter/adapter/libzpz-archive.map \
	archive-filter/add-filter \
	archive-filter/build-bsdtar \
	archive-filter/get-libarchive \
	archive-filter/registered
dist_man_MANS += man/zpz-archive.3

if HAVE_LIBARCHIVE
pkginclude_HEADERS += include/zpz/archive.h
pkgconfig_DATA += archive-filter/zpz-archive.pc

lib_LTLIBRARIES += lib/libzpz-archive.la
lib_libzpz_archive_la_CPPFLAGS = $(AM_CPPFLAGS) $(LIBARCHIVE_CFLAGS)
lib_libzpz_archive_la_CFLAGS = $(AM_CFLAGS) $(VISIBILITY_CFLAGS)
lib_libzpz_archive_la_LIBADD = lib/libzpz.la $(LIBARCHIVE_LIBS) $(PTHREAD_LIBS)
lib_libzpz_archive_la_SOURCES = \
	archive-filter/adapter/idle_writer.c \
	archive-filter/adapter/idle_writer.h \
	archive-filter/adapter/read.c \
	archive-filter/adapter/read.h \
	archive-filter/adapter/read_indexed.c \
	archive-filter/adapter/read_openers.c \
	archive-filter/adapter/write.c \
	archive-filter/zpz_archive_end.h \
	archive-filter/zpz_pump.c \
	archive-filter/zpz_pump.h
lib_libzpz_archive_la_LDFLAGS = -no-undefined -version-info 0:1:0
EXTRA_lib_libzpz_archive_la_DEPENDENCIES = archive-filter/adapter/libzpz-archive.map
if HAVE_VERSION_SCRIPT
lib_libzpz_archive_la_LDFLAGS += -Wl,--version-script=$(top_srcdir)/archive-filter/adapter/libzpz-archive.map
endif
endif
