/* SPDX-License-Identifier: BSD-2-Clause */

/* Decodes the byte streams of a block from their directory and their pieces' payloads. */

#ifndef ZPZ_REGIONS_STREAM_READER_H
#define ZPZ_REGIONS_STREAM_READER_H

#include "parallel/team.h"
#include "support/cursor.h"

struct zpz_stream_reader {
    struct cursor directory;
    struct cursor payloads;
    uint8_t *scratch;
    struct zpz_team *team;
    unsigned cpu_features;
    unsigned version;
};

/* Decodes the next stream, which must fit the capacity. Returns false if it is damaged. */
bool zpz_read_stream(struct zpz_stream_reader *reader, uint8_t *out, size_t capacity, size_t *size);

/* Whether a piece names a method or a model that a later release may have added. */
bool zpz_pieces_are_too_new(struct zpz_stream_reader reader);

#endif
