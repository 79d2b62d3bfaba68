/* SPDX-License-Identifier: BSD-2-Clause */

/* Finds the deflate streams in a job, and follows the last one into the next job. */

#ifndef ZPZ_DEFLATE_SCANNER_H
#define ZPZ_DEFLATE_SCANNER_H

#include "deflate/stream_list.h"
#include "support/match.h"

/* More than any header takes. */
#define TAIL_MAX ((size_t)1024)

#define SCAN_TOKENS ((size_t)1024)

/* It holds no pointers between jobs, and needs only `is_open` set at first. */
struct zpz_deflate_scanner {
    bool is_open; /* The last job ended within a stream. Its resume point lies in the tail. */
    struct parser_state open_state;
    size_t tail_size;
    uint8_t tail[2 * TAIL_MAX];
    size_t plain_size;
    uint8_t plain[2 * DEFLATE_WINDOW + MATCH_SLACK]; /* Its last plain bytes. */

    struct zpz_deflate_parser parser;
    struct token tokens[SCAN_TOKENS];
};

/* Whether a stream may start in the data. It is quick, and needs no scanner. */
bool zpz_may_hold_deflate(const uint8_t *data, size_t size);

/* Lists up to `count_max` streams. Nothing past the size is read. */
void zpz_deflate_scan(struct zpz_deflate_scanner *scanner, const uint8_t *data, size_t size,
                      bool is_last, struct zpz_stream_list *list, size_t count_max);

#endif
