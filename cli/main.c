/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The zpz command, also known as unzpz and zpzcat. Each of its folders may include those below it:
 *
 *   operations/  what is done with an input: code, list, measure, recover, train
 *   recovery/    making a readable tar of damaged data, and saying what is lost
 *   batch/       coding many small files side by side, ahead of their turn
 *   files/       reading inputs, fitting the options to each, and replacing them safely
 *   options/     from the command line to struct settings
 *   report/      messages, progress and the exit status
 *   system/      what differs between operating systems
 */

#include <stdlib.h>

#include "batch/backlog.h"
#include "files/io.h"
#include "files/reference.h"
#include "files/signals.h"
#include "operations/list.h"
#include "operations/name_list.h"
#include "operations/task.h"
#include "operations/train.h"
#include "operations/walk.h"
#include "options/args.h"
#include "report/message.h"
#include "report/progress.h"
#include "report/progress_signal.h"
#include "system/quirks.h"

/* Returns whether all of them could be reached. */
static bool walk_inputs(const struct settings *settings, char **operands, int count)
{
    if (count <= 0 && settings->name_list == NULL)
        walk_operand(settings, "-");
    for (int i = 0; i < count; i++)
        walk_operand(settings, operands[i]);
    return (settings->name_list == NULL || name_list_walk(settings)) && !walk_has_missed_input();
}

static void run_tasks(const struct settings *settings, char **operands, int count)
{
    if (settings->recursive || settings->name_list != NULL || count > 1)
        backlog_start(settings, task_run);
    walk_inputs(settings, operands, count);
    backlog_finish();
    list_finish();
}

static void train(const struct settings *settings, char **operands, int count)
{
    if (train_start(settings))
        train_finish(settings, walk_inputs(settings, operands, count));
}

int main(int argc, char **argv)
{
    struct settings settings;

    if (!io_reserve_standard_descriptors())
        return EXIT_FAILURE;
    message_init();
    system_share_one_arena();
    signals_init();

    int first_operand = args_parse(&settings, argc, argv);

    reference_open(&settings);
    progress_choose(settings.progress == PROGRESS_ALWAYS, settings.progress == PROGRESS_NEVER);
    progress_signal_start();
    if (settings.mode == MODE_TRAIN)
        train(&settings, argv + first_operand, argc - first_operand);
    else
        run_tasks(&settings, argv + first_operand, argc - first_operand);
    progress_signal_stop();
    settings_free(&settings);
    return message_finish();
}
