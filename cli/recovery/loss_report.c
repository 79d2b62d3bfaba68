/* SPDX-License-Identifier: BSD-2-Clause */

/* Copies spread one damaged block over many places, so only -v lists them all. */

#include "recovery/loss_report.h"

#include <inttypes.h>

#include "report/message.h"

#define LISTED_MAX 5

static bool lists_all(uint64_t count)
{
    return count <= LISTED_MAX || message_shows(VERBOSITY_VERBOSE);
}

static void print_loss(const struct loss_report *report)
{
    struct range lost = report->lost;

    if (lost.end > lost.start)
        message_error(report->shown,
                      "bytes %" PRIu64 " to %" PRIu64 " are lost (%" PRIu64
                      " zeros in their place): %s",
                      lost.start, lost.end - 1, lost.end - lost.start, report->msg);
    else if (report->is_in_block)
        message_error(report->shown, "damage in the block that starts at byte %" PRIu64 ": %s",
                      lost.start, report->msg);
    else
        message_error(report->shown,
                      "damage before byte %" PRIu64 ", with no loss of known length: %s",
                      lost.start, report->msg);
}

void loss_report_flush(struct loss_report *report)
{
    if (report->msg == NULL)
        return;
    if (lists_all(++report->count))
        print_loss(report);
    report->size += report->lost.end - report->lost.start;
    report->msg = NULL;
}

void loss_report_add(struct loss_report *report, struct range lost, const char *msg,
                     zpz_cause cause)
{
    if (report->lost.end != lost.start)
        loss_report_flush(report);
    if (report->msg == NULL) {
        report->msg = msg;
        report->lost.start = lost.start;
        report->is_in_block = cause == ZPZ_CAUSE_BLOCK_PART;
    }
    report->lost.end = lost.end;
}

void loss_report_finish(struct loss_report *report)
{
    loss_report_flush(report);
    if (!lists_all(report->count))
        message_error(report->shown,
                      "in all, %" PRIu64 " bytes are lost in %" PRIu64 " places; -v lists them",
                      report->size, report->count);
}
