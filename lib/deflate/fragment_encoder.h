/* SPDX-License-Identifier: BSD-2-Clause */

/* Unpacks as much of a stream as fits, and codes its corrections. */

#ifndef ZPZ_DEFLATE_FRAGMENT_ENCODER_H
#define ZPZ_DEFLATE_FRAGMENT_ENCODER_H

#include "deflate/prediction/estimator.h"
#include "deflate/rebuilder.h"
#include "deflate/syntax/parser.h"

struct zpz_fragment_encoder {
    struct zpz_deflate_workspace workspace;
    struct zpz_deflate_parser parser;
    struct corrections_model saved_model;
};

struct fragment_task {
    const uint8_t *in;
    size_t in_size;
    struct parser_state start;
    uint8_t *plain;   /* It starts with the history. */
    size_t plain_max; /* Without that. MATCH_SLACK follows. */

    /* What zpz_inflate_fragment() finds. */
    struct parser_state end;
    enum parser_stop stop;
    size_t plain_size; /* Without the history. */
    size_t part_count;
    struct token_traits traits;
};

void zpz_inflate_fragment(struct zpz_fragment_encoder *encoder, struct fragment_task *task);

/*
 * Chooses the settings, and codes the fragment. Returns false, and leaves the corrections as they
 * were, if they would grow by more than `size_max`.
 */
bool zpz_encode_fragment(struct zpz_fragment_encoder *encoder, const struct fragment_task *task,
                         struct fragment fragment, size_t size_max);

#endif
