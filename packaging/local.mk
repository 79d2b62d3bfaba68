# SPDX-License-Identifier: BSD-2-Clause
# What other tools need to find zpz: CMake, file(1) and dpkg.

EXTRA_DIST += packaging/cmake packaging/debian

# The packages land in deb/.
deb: dist
	@$(srcdir)/scripts/make-deb $(distdir).tar.gz $(PACKAGE_VERSION) deb

.PHONY: deb

dist_pkgdata_DATA = packaging/zpz.magic

cmakedir = $(libdir)/cmake/zpz
cmake_DATA = zpz-config.cmake zpz-config-version.cmake
CLEANFILES += $(cmake_DATA)

# Only make knows the folders in full.
fill_in = sed -e 's|@libdir[@]|$(libdir)|; s|@includedir[@]|$(includedir)|' \
	-e 's|@PTHREAD_LIBS[@]|$(PTHREAD_LIBS)|; s|@PACKAGE_VERSION[@]|$(PACKAGE_VERSION)|'

zpz-config.cmake: packaging/cmake/zpz-config.cmake.in Makefile
	$(AM_V_GEN)$(fill_in) $(srcdir)/packaging/cmake/$@.in >$@

zpz-config-version.cmake: packaging/cmake/zpz-config-version.cmake.in Makefile
	$(AM_V_GEN)$(fill_in) $(srcdir)/packaging/cmake/$@.in >$@
