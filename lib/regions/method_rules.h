/* SPDX-License-Identifier: BSD-2-Clause */

/* The table of rules that say which methods are tried on a piece, and what each must save. */

#ifndef ZPZ_REGIONS_METHOD_RULES_H
#define ZPZ_REGIONS_METHOD_RULES_H

#include "methods/method.h"
#include "transforms/transform.h"

/* The method that the others must beat. */
#define USUAL_METHOD ZPZ_METHOD_BWT

/* Data that shrinks this much is long runs and matches, which LZ77 may code better. */
#define REPEATS_RATIO 24

/* Up to this size, the winner on a sample must beat the usual method on the whole piece too. */
#define CHECKED_SIZE_MAX CAP(2 * MIB, 16 * KIB)

struct zpz_piece {
    const struct zpz_block_task *task;
    uint8_t *data;
    size_t size;
    enum zpz_content content;
    bool is_trial; /* It is coded only to judge a transform. */
};

/* A contest of methods on a sample of a piece, or on all of it. */
struct zpz_method_trial {
    const struct zpz_piece *piece;
    uint8_t *sample;
    size_t size;
    uint8_t *out;
    size_t gap_size;      /* Poisoned, just before the output. */
    unsigned method;      /* The best so far. */
    size_t coded_size;    /* Its size, raised by its margin. */
    unsigned last_method; /* Whose payload is in the output. */
    size_t last_size;
};

/* The steps of the choice, in their order. */
enum zpz_choice_step {
    WITHOUT_TRIAL, /* The first rule that applies decides. */
    ON_SAMPLE,
    AGAINST_ESTIMATE, /* On the whole piece. It wins at once if it is well below the sample's rate.
                       */
    ON_WHOLE          /* After the sample's winner has coded the whole piece. */
};

struct zpz_method_rule {
    enum zpz_choice_step step;
    unsigned method; /* One that zpz_piece_method() knows. */

    /* Both see what the rules before have achieved in the trial. NULL means always, and none. */
    bool (*applies)(const struct zpz_method_trial *trial);
    unsigned (*margin)(
        const struct zpz_method_trial *trial); /* The percentage that it must save. */
};

/* The rule with this index, or NULL after the last. */
const struct zpz_method_rule *zpz_method_rule(size_t index);

#endif
