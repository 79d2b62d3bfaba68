/* SPDX-License-Identifier: BSD-2-Clause */

/* The zpz command, also known as unzpz and zpzcat. */

#include <stdlib.h>

#include "args.h"
#include "io.h"
#include "list.h"
#include "message.h"
#include "signals.h"
#include "walk.h"

int main(int argc, char **argv)
{
    struct settings settings;

    if (!io_reserve_standard_descriptors())
        return EXIT_FAILURE;
    message_init();
    signals_init();

    int first_operand = args_parse(&settings, argc, argv);

    if (first_operand >= argc)
        walk_operand(&settings, "-");
    for (int i = first_operand; i < argc; i++)
        walk_operand(&settings, argv[i]);

    list_finish();
    signals_finish();
    return message_finish();
}
