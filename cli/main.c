/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The zpz command, also known as unzpz and zpzcat. Each of its folders may include those below it:
 *
 *   operations/  what is done with an input: code, list, compare, recover
 *   files/       reading inputs and replacing them safely, also when a signal comes
 *   options/     from the command line to struct settings
 *   report/      messages, progress and the exit status
 */

#include <stdlib.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "files/io.h"
#include "files/signals.h"
#include "operations/backlog.h"
#include "operations/list.h"
#include "operations/walk.h"
#include "options/args.h"
#include "report/message.h"
#include "report/progress_signal.h"

/* glibc would reserve 64 MiB of address space for each thread, which counts under ulimit -v. */
static void share_one_arena(void)
{
#ifdef M_ARENA_MAX
    mallopt(M_ARENA_MAX, 1);
#endif
}

int main(int argc, char **argv)
{
    struct settings settings;

    if (!io_reserve_standard_descriptors())
        return EXIT_FAILURE;
    message_init();
    share_one_arena();
    signals_init();

    int first_operand = args_parse(&settings, argc, argv);

    progress_signal_start();
    if (settings.recursive || argc - first_operand > 1)
        backlog_start(&settings);
    if (first_operand >= argc)
        walk_operand(&settings, "-");
    for (int i = first_operand; i < argc; i++)
        walk_operand(&settings, argv[i]);

    backlog_finish();
    list_finish();
    progress_signal_stop();
    free((void *)settings.members);
    return message_finish();
}
