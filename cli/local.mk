# SPDX-License-Identifier: BSD-2-Clause
# The zpz command, its manual, and the links to both.

bin_PROGRAMS += zpz
dist_man_MANS += man/zpz.1

zpz_SOURCES = \
	cli/acl.c \
	cli/acl.h \
	cli/args.c \
	cli/args.h \
	cli/attributes.c \
	cli/attributes.h \
	cli/coder.c \
	cli/coder.h \
	cli/compare.c \
	cli/compare.h \
	cli/growth.c \
	cli/growth.h \
	cli/help.c \
	cli/help.h \
	cli/indexed.c \
	cli/indexed.h \
	cli/inquiry.c \
	cli/inquiry.h \
	cli/io.c \
	cli/io.h \
	cli/job.c \
	cli/job.h \
	cli/list.c \
	cli/list.h \
	cli/main.c \
	cli/mask.c \
	cli/mask.h \
	cli/message.c \
	cli/message.h \
	cli/number.c \
	cli/number.h \
	cli/parse.c \
	cli/parse.h \
	cli/path.c \
	cli/path.h \
	cli/progress.c \
	cli/progress.h \
	cli/recovery.c \
	cli/recovery.h \
	cli/removal.c \
	cli/removal.h \
	cli/sectors.c \
	cli/sectors.h \
	cli/signals.c \
	cli/signals.h \
	cli/sink.c \
	cli/sink.h \
	cli/source.c \
	cli/source.h \
	cli/suffix.c \
	cli/suffix.h \
	cli/target.c \
	cli/target.h \
	cli/thread.c \
	cli/thread.h \
	cli/tuning.c \
	cli/tuning.h \
	cli/walk.c \
	cli/walk.h \
	cli/window.c \
	cli/window.h

# bsdtar starts the command with an empty environment, so it must need no search for libzpz.
zpz_LDADD = lib/libzpz-core.la $(PTHREAD_LIBS) -lm

# Links, not scripts, for the same reason. Their names pass through --program-prefix and its kin.
zpz_aliases = unzpz zpzcat
zpz_installed_name = `echo "$$name" | sed '$(transform)'`

INSTALL_EXEC_HOOKS += install-command-links
install-command-links:
	name=zpz; original=$(zpz_installed_name)$(EXEEXT); \
	cd '$(DESTDIR)$(bindir)' && for name in $(zpz_aliases); do \
		link=$(zpz_installed_name)$(EXEEXT); \
		rm -f "$$link" && $(LN_S) "$$original" "$$link" || exit; \
	done

INSTALL_DATA_HOOKS += install-manual-links
install-manual-links:
	name=zpz; original=$(zpz_installed_name).1; \
	cd '$(DESTDIR)$(mandir)/man1' && for name in $(zpz_aliases); do \
		link=$(zpz_installed_name).1; \
		rm -f "$$link" && $(LN_S) "$$original" "$$link" || exit; \
	done

# bash-completion loads the file that has the command's name.
completiondir = $(datadir)/bash-completion/completions
EXTRA_DIST += cli/completion.sh

INSTALL_DATA_HOOKS += install-completion
install-completion:
	$(MKDIR_P) '$(DESTDIR)$(completiondir)'
	for name in zpz $(zpz_aliases); do \
		$(INSTALL_DATA) '$(srcdir)/cli/completion.sh' "$(DESTDIR)$(completiondir)/$$name" || exit; \
	done

UNINSTALL_HOOKS += uninstall-completion
uninstall-completion:
	for name in zpz $(zpz_aliases); do rm -f "$(DESTDIR)$(completiondir)/$$name" || exit; done

UNINSTALL_HOOKS += uninstall-links
uninstall-links:
	for name in $(zpz_aliases); do \
		link=$(zpz_installed_name); \
		rm -f "$(DESTDIR)$(bindir)/$$link$(EXEEXT)" "$(DESTDIR)$(mandir)/man1/$$link.1" || exit; \
	done
