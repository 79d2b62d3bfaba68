/* SPDX-License-Identifier: BSD-2-Clause */

/* What can be settled only when all flags are known. */

#ifndef CLI_OPTIONS_DEFERRED_H
#define CLI_OPTIONS_DEFERRED_H

#include "options/flags.h"
#include "options/settings.h"

struct deferred {
    const char *block_size; /* Its range depends on the format. */
    const char *bits;
    const char *memory_limit;
    const char *dictionary;
    const char *trained_size;
    int level; /* As typed, so perhaps 0 or above 9. */
    bool has_level;
    bool is_extreme;
    bool has_threads;
    bool removes;
    bool has_operation; /* Other than --repair and --train. */
    bool trains;
    bool has_flag_unfit_for_training;
};

void deferred_note(struct deferred *deferred, const struct flag *flag);

/* Exits if the flags do not go together. The operands end in NULL. */
void deferred_settle(const struct deferred *deferred, struct settings *settings, char **operands);

#endif
