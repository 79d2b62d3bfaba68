/* SPDX-License-Identifier: BSD-2-Clause */

/* Names each member of a tar that damage has hit. */

#ifndef CLI_RECOVERY_MEMBER_REPORT_H
#define CLI_RECOVERY_MEMBER_REPORT_H

#include "recovery/tar_header.h"

/* The member whose contents are being written. */
struct member {
    bool is_chosen; /* It is a part of the output. */
    bool may_lack_extension;
    bool may_have_moved; /* An unknown amount of it is missing or repeated. */
    uint64_t end;        /* Of its contents, without their padding. */
    uint64_t lost_size;
};

/* Start from all zeros. */
struct member_report {
    uint64_t member_count; /* These two count the chosen members. */
    uint64_t named_count;
    uint64_t filler_count;
    bool may_lack_last_members;
    uint8_t *damaged_paths; /* A Bloom filter, once there is a path in it. */
    bool lacks_memory;      /* For that filter. Any path may then be damaged. */
};

/* For each member, after its contents. `tar` holds its names and its type. */
void member_report_add(struct member_report *report, const struct member *member,
                       const zpz_tar *tar);

void member_report_add_filler(struct member_report *report, const char *name, bool is_chosen,
                              const char *cause);

void member_report_summarise(const struct member_report *report, const char *shown);

void member_report_close(struct member_report *report);

#endif
