# SPDX-License-Identifier: BSD-2-Clause
# The zpz command, its manual, and the links to both.

EXTRA_DIST += \
	cli/scripts/completion.sh \
	cli/scripts/decompress.sh \
	cli/scripts/zpzgrep.sh \
	cli/scripts/zpzless.sh

if !WINDOWS
bin_PROGRAMS += zpz
bin_SCRIPTS = cli/scripts/zpzgrep cli/scripts/zpzless
CLEANFILES += $(bin_SCRIPTS)
dist_man_MANS += man/zpz.1 man/zpzgrep.1 man/zpzless.1

zpz_CPPFLAGS = $(AM_CPPFLAGS) -I$(top_srcdir)/cli
zpz_SOURCES = \
	cli/batch/backlog.c \
	cli/batch/backlog.h \
	cli/batch/draft.c \
	cli/batch/draft.h \
	cli/batch/draft_pool.c \
	cli/batch/draft_pool.h \
	cli/files/attributes.c \
	cli/files/attributes.h \
	cli/files/growth.c \
	cli/files/growth.h \
	cli/files/holes.c \
	cli/files/holes.h \
	cli/files/io.c \
	cli/files/io.h \
	cli/files/member_listing.c \
	cli/files/member_listing.h \
	cli/files/member_selection.c \
	cli/files/member_selection.h \
	cli/files/member_writer.c \
	cli/files/member_writer.h \
	cli/files/path.c \
	cli/files/path.h \
	cli/files/range_writer.c \
	cli/files/range_writer.h \
	cli/files/reference.c \
	cli/files/reference.h \
	cli/files/removal.c \
	cli/files/removal.h \
	cli/files/scratch_file.c \
	cli/files/scratch_file.h \
	cli/files/sectors.c \
	cli/files/sectors.h \
	cli/files/signals.c \
	cli/files/signals.h \
	cli/files/sink.c \
	cli/files/sink.h \
	cli/files/source.c \
	cli/files/source.h \
	cli/files/suffix.c \
	cli/files/suffix.h \
	cli/files/target.c \
	cli/files/target.h \
	cli/files/tuning.c \
	cli/files/tuning.h \
	cli/main.c \
	cli/operations/bad_block.c \
	cli/operations/bad_block.h \
	cli/operations/benchmark.c \
	cli/operations/benchmark.h \
	cli/operations/coder.c \
	cli/operations/coder.h \
	cli/operations/compare.c \
	cli/operations/compare.h \
	cli/operations/digest.c \
	cli/operations/digest.h \
	cli/operations/indexed.c \
	cli/operations/indexed.h \
	cli/operations/list.c \
	cli/operations/list.h \
	cli/operations/name_list.c \
	cli/operations/name_list.h \
	cli/operations/plain_data.c \
	cli/operations/plain_data.h \
	cli/operations/read_back.c \
	cli/operations/read_back.h \
	cli/operations/recovery.c \
	cli/operations/recovery.h \
	cli/operations/repair.c \
	cli/operations/repair.h \
	cli/operations/repair_advice.c \
	cli/operations/repair_advice.h \
	cli/operations/task.c \
	cli/operations/task.h \
	cli/operations/train.c \
	cli/operations/train.h \
	cli/operations/trial.c \
	cli/operations/trial.h \
	cli/operations/walk.c \
	cli/operations/walk.h \
	cli/options/args.c \
	cli/options/args.h \
	cli/options/deferred.c \
	cli/options/deferred.h \
	cli/options/dictionary.c \
	cli/options/dictionary.h \
	cli/options/flags.c \
	cli/options/flags.h \
	cli/options/help.c \
	cli/options/help.h \
	cli/options/member_options.c \
	cli/options/member_options.h \
	cli/options/parse.c \
	cli/options/parse.h \
	cli/options/settings.c \
	cli/options/settings.h \
	cli/recovery/header_search.c \
	cli/recovery/header_search.h \
	cli/recovery/loss_report.c \
	cli/recovery/loss_report.h \
	cli/recovery/member_report.c \
	cli/recovery/member_report.h \
	cli/recovery/spool.c \
	cli/recovery/spool.h \
	cli/recovery/tar_header.c \
	cli/recovery/tar_header.h \
	cli/recovery/tar_mender.c \
	cli/recovery/tar_mender.h \
	cli/report/clock.c \
	cli/report/clock.h \
	cli/report/mask.c \
	cli/report/mask.h \
	cli/report/message.c \
	cli/report/message.h \
	cli/report/number.c \
	cli/report/number.h \
	cli/report/progress.c \
	cli/report/progress.h \
	cli/report/progress_signal.c \
	cli/report/progress_signal.h \
	cli/report/thread.c \
	cli/report/thread.h \
	cli/system/acl.c \
	cli/system/acl.h \
	cli/system/quirks.c \
	cli/system/quirks.h

# bsdtar starts the command with an empty environment, so it must need no search for libzpz.
zpz_LDADD = lib/libzpz-core.la $(PTHREAD_LIBS) -lm

# An installed script stands alone, wherever it is moved.
cli/scripts/zpzgrep: cli/scripts/zpzgrep.sh
cli/scripts/zpzless: cli/scripts/zpzless.sh
$(bin_SCRIPTS): cli/scripts/decompress.sh
	$(AM_V_GEN)$(MKDIR_P) cli/scripts && \
	sed -e '/^\. .*decompress\.sh/{r $(srcdir)/cli/scripts/decompress.sh' -e 'd;}' \
		$(srcdir)/$@.sh >$@.tmp && chmod +x $@.tmp && mv -f $@.tmp $@

# Links, since a script would need a path. Their names pass through --program-prefix and its kin.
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

INSTALL_DATA_HOOKS += install-completion
install-completion:
	$(MKDIR_P) '$(DESTDIR)$(completiondir)'
	for name in zpz $(zpz_aliases); do \
		$(INSTALL_DATA) '$(srcdir)/cli/scripts/completion.sh' "$(DESTDIR)$(completiondir)/$$name" || exit; \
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
endif
