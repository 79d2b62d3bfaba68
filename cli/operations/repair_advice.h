/* SPDX-License-Identifier: BSD-2-Clause */

/* Says that --repair may help. */

#ifndef CLI_OPERATIONS_REPAIR_ADVICE_H
#define CLI_OPERATIONS_REPAIR_ADVICE_H

#include "files/source.h"

/* Does so after an error of damage, if the input has parity. The stream may be NULL. */
void repair_advise(const struct settings *settings, const struct source *source,
                   const zpz_stream *stream, zpz_status error);

#endif
