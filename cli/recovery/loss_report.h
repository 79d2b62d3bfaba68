/* SPDX-License-Identifier: BSD-2-Clause */

/* Tells which bytes of the data are lost. */

#ifndef CLI_RECOVERY_LOSS_REPORT_H
#define CLI_RECOVERY_LOSS_REPORT_H

#include "options/settings.h"

/* Start from all zeros, apart from the name. Losses that touch are one, so the last is held back.
 */
struct loss_report {
    const char *shown;
    const char *msg; /* NULL while no loss is held. */
    struct range lost;
    bool is_in_block; /* If the loss is empty: the damage lies after it, and not before. */
    uint64_t count;   /* These two leave out the one that is held. */
    uint64_t size;
};

/* The range may be empty. */
void loss_report_add(struct loss_report *report, struct range lost, const char *msg,
                     zpz_cause cause);

/* Reports the loss that is held. */
void loss_report_flush(struct loss_report *report);

/* The same, and sums up the losses if not all were listed. */
void loss_report_finish(struct loss_report *report);

#endif
