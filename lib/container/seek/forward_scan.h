/* SPDX-License-Identifier: BSD-2-Clause */

/* Finds the streams and short frames of a file by going from head to head. */

#ifndef ZPZ_CONTAINER_SEEK_FORWARD_SCAN_H
#define ZPZ_CONTAINER_SEEK_FORWARD_SCAN_H

#include "container/format/record.h"
#include "container/seek/source.h"

#define NO_END_RECORD                                                                              \
    fault_of(ZPZ_E_TRUNCATED,                                                                      \
             "no end record: the stream is truncated, damaged or followed by other data")

/* Start from all zeros, apart from the source and the stop. */
struct zpz_forward_scan {
    const zpz_source *source;
    uint64_t stop;
    uint64_t position;
    uint64_t start; /* Of the stream or frame that was passed last. */

    struct zpz_buffered_span held;
    uint8_t buffer[4 * KIB];
};

/*
 * Moves past padding and the next stream or short frame, and gives its last record. The status is
 * ZPZ_STREAM_END if there was only padding before the stop.
 */
struct zpz_fault zpz_scan_next(struct zpz_forward_scan *scan, struct zpz_record *last);

#endif
