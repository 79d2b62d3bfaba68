/* SPDX-License-Identifier: BSD-2-Clause */

/* --repair. Failures are reported where they occur. */

#ifndef CLI_OPERATIONS_REPAIR_H
#define CLI_OPERATIONS_REPAIR_H

#include "files/sink.h"
#include "files/target.h"

/* Fills the target with the source, repaired and checked. */
bool repair_to_target(const struct settings *settings, struct source *source,
                      const struct target *target);

/* The same for a sink, which gets nothing unless all is well. */
bool repair_to_sink(const struct settings *settings, struct source *source, struct sink *sink);

/* Replaces the source, if it needs a repair and that succeeds. */
void repair_in_place(const struct settings *settings, struct source *source);

#endif
