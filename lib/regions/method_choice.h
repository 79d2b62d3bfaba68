/* SPDX-License-Identifier: BSD-2-Clause */

/* Chooses the method for a piece of a byte stream. */

#ifndef ZPZ_REGIONS_METHOD_CHOICE_H
#define ZPZ_REGIONS_METHOD_CHOICE_H

#include "methods/method.h"
#include "transforms/transform.h"

#define NOT_CODED ((size_t)0)

struct zpz_piece {
    const struct zpz_block_task *task;
    uint8_t *data;
    size_t size;
    enum zpz_content content;
    bool is_trial; /* It is coded only to judge a transform. */

    /* The bytes just before it that are not yet coded. With the same method, it joins them. */
    unsigned pending_method;
    size_t pending_size;
};

struct zpz_chosen_method {
    unsigned method;

    /* As zpz_encode_piece() gives it, if a trial has left the payload at piece->task->out. */
    size_t coded_size;
};

struct zpz_chosen_method zpz_choose_method(const struct zpz_piece *piece);

#endif
