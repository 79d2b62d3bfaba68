/* SPDX-License-Identifier: BSD-2-Clause */

/* The zpz command, also known as unzpz and zpzcat. */

#include <stdlib.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "args.h"
#include "inquiry.h"
#include "io.h"
#include "list.h"
#include "message.h"
#include "signals.h"
#include "walk.h"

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

    inquiry_start();
    if (first_operand >= argc)
        walk_operand(&settings, "-");
    for (int i = first_operand; i < argc; i++)
        walk_operand(&settings, argv[i]);

    list_finish();
    inquiry_stop();
    return message_finish();
}
