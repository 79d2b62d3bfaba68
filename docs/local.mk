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

# Prints "PAGE FUNCTION" for each function in the NAME section of a library page.
list_functions = for page in $(dist_man_MANS); do \
		sed -n "s|^\.Nm \(zpz_[a-z0-9_]*\).*|$${page\#man/} \1|p" "$(srcdir)/$$page"; \
	done

INSTALL_DATA_HOOKS += install-function-links
install-function-links:
	$(list_functions) | while read -r page name; do \
		page=`echo "$${page%.3}" | sed '$(transform)'`.3; link='$(DESTDIR)$(mandir)'/man3/$$name.3; \
		rm -f "$$link" && $(LN_S) "$$page" "$$link" || exit; \
	done

UNINSTALL_HOOKS += uninstall-function-links
uninstall-function-links:
	$(list_functions) | while read -r page name; do \
		rm -f '$(DESTDIR)$(mandir)'/man3/"$$name.3" || exit; \
	done

UNINSTALL_HOOKS += uninstall-docs
uninstall-docs:
	for file in `cd '$(srcdir)/docs' && echo $(doc_patterns)` spec/contexts.inc; do \
		rm -f "$(DESTDIR)$(docdir)/$$file" || exit; \
	done
