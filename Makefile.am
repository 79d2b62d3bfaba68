# SPDX-License-Identifier: BSD-2-Clause
# The build is not recursive: each folder's local.mk appends to the lists that start here.

ACLOCAL_AMFLAGS = -I m4

# These defaults suit a test of the library, so that it needs no lines of its own. "make lint" keeps
# the library's clients away from the headers in lib/.
AM_CPPFLAGS = -include config.h -I$(top_srcdir)/include -I$(top_srcdir)/lib $(CHECK_CPPFLAGS)
LDADD = tests/lib/libsupport.la lib/libzpz-core.la $(CHECK_LIBS)

AM_CFLAGS = -std=c11 $(PTHREAD_CFLAGS) $(WARNING_CFLAGS) $(SYSTEM_CFLAGS)
if !HAVE_THREADS
AM_CPPFLAGS += -include $(top_srcdir)/lib/support/system/no_threads.h
endif

# Libtool would compile a convenience library twice, and then use only the objects for shared code.
COMPILE_ONCE = --tag=disable-static
lib_libzpz_core_la_LIBTOOLFLAGS = $(COMPILE_ONCE)

bin_PROGRAMS =
check_PROGRAMS =
EXTRA_PROGRAMS =
lib_LTLIBRARIES =
noinst_LTLIBRARIES =
check_LTLIBRARIES =
include_HEADERS =
pkginclude_HEADERS =
pkgconfig_DATA = zpz.pc
dist_man_MANS = man/zpz.3 man/zpz-coders.3 man/zpz-reader.3 man/zpz-tar.3 man/zpz-zp.3
TESTS =
CLEANFILES = $(EXTRA_PROGRAMS)
EXTRA_DIST = README.md CONTRIBUTING.md bootstrap lib/libzpz.map scripts .ci .clang-format \
	.clang-tidy

# Targets to run after the standard ones.
INSTALL_EXEC_HOOKS =
INSTALL_DATA_HOOKS =
UNINSTALL_HOOKS =

TEST_EXTENSIONS = .sh
SH_LOG_COMPILER = sh
AM_TESTS_ENVIRONMENT = \
	ZPZ='$(abs_top_builddir)/zpz$(EXEEXT)' \
	abs_top_srcdir='$(abs_top_srcdir)' abs_top_builddir='$(abs_top_builddir)' \
	MAKE='$(MAKE)' CC='$(CC)' CFLAGS='$(CFLAGS)' LDFLAGS='$(LDFLAGS)' \
	NM='$(NM)' PKG_CONFIG='$(PKG_CONFIG)' EXEEXT='$(EXEEXT)'; \
	export ZPZ abs_top_srcdir abs_top_builddir MAKE CC CFLAGS LDFLAGS NM PKG_CONFIG EXEEXT;

include lib/local.mk
include lib/zlib/local.mk
include archive-filter/local.mk
include cli/local.mk
include docs/local.mk
include packaging/local.mk
include tools/local.mk
include tests/lib/local.mk
include tests/cli/local.mk
include tests/install/local.mk
include tests/bench/local.mk
include tests/peers/local.mk
include tests/reference/local.mk
include tests/zlib/local.mk
include tests/archive/local.mk
include tests/cross/local.mk
include tests/faults/local.mk
include tests/stages/local.mk
include tests/python/local.mk
include tests/fuzz/local.mk
include tests/golden/local.mk

EXTRA_DIST += tests/missing_libraries.sh
if !HAVE_TEST_LIBRARIES
TESTS += tests/missing_libraries.sh
endif

# configure points "make check" here. Each test's log depends on what the test runs, and nothing else
# is built. Automake writes that rule for a program; a script has it in its local.mk.
check-on-demand: config.h
	@$(MAKE) $(AM_MAKEFLAGS) check-TESTS check_PROGRAMS= check_LTLIBRARIES=

# Compiles every program, the tests included, and runs none. ("all" would start a second make,
# racing with this one.)
everything: all-am $(check_PROGRAMS) $(EXTRA_PROGRAMS)

list-tests:
	@printf '%s\n' $(TESTS)

# One set of flags has to compile every C file. LINTERS=... narrows the run to some of the tools,
# and SINCE=COMMIT to the files that differ from that commit.
LINT_FLAGS = -std=c11 -include config.h -isystem '$(abs_top_builddir)' -Iinclude -Ilib -Icli \
	$(CPPFLAGS) $(DIVSUFSORT_CFLAGS) $(CHECK_CFLAGS) $(LIBARCHIVE_CFLAGS) \
	`$(PKG_CONFIG) --cflags-only-I python3 | sed 's/-I/-isystem /g'`

lint: config.h
	@$(srcdir)/scripts/lint $(LINT_FLAGS)

# In a build of its own, below this one. GCOV=... names the gcov that goes with the compiler.
coverage:
	@MAKE='$(MAKE)' $(srcdir)/scripts/coverage CC='$(CC)' CPPFLAGS='$(CPPFLAGS)' LDFLAGS='$(LDFLAGS)'

clean-local:
	rm -rf build-coverage

install-exec-hook: $(INSTALL_EXEC_HOOKS)
install-data-hook: $(INSTALL_DATA_HOOKS)
uninstall-hook: $(UNINSTALL_HOOKS)

.PHONY: bench bench-many bench-parity bench-patches bench-pipe bench-records bench-serial
.PHONY: check-on-demand coverage everything lint list-tests
.PHONY: $(INSTALL_EXEC_HOOKS) $(INSTALL_DATA_HOOKS) $(UNINSTALL_HOOKS)
