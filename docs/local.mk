# SPDX-License-Identifier: BSD-2-Clause

EXTRA_DIST += docs

# Patterns under docs/, so that a new page or example needs no entry here.
doc_patterns = *.md *.svg spec/*.md examples/*.c

INSTALL_DATA_HOOKS += install-docs
install-docs:
	$(MKDIR_P) '$(DESTDIR)$(docdir)/examples' '$(DESTDIR)$(docdir)/spec'
	for file in `cd '$(srcdir)/docs' && echo $(doc_patterns)`; do \
		$(INSTALL_DATA) "$(srcdir)/docs/$$file" "$(DESTDIR)$(docdir)/$$file" || exit; \
	done
	$(INSTALL_DATA) '$(srcdir)/lib/lz77/contexts.inc' '$(DESTDIR)$(docdir)/spec'

UNINSTALL_HOOKS += uninstall-docs
uninstall-docs:
	for file in `cd '$(srcdir)/docs' && echo $(doc_patterns)` spec/contexts.inc; do \
		rm -f "$(DESTDIR)$(docdir)/$$file" || exit; \
	done
