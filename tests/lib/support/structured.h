/* SPDX-License-Identifier: BSD-2-Clause */

/* Test data of the kinds that transforms are for. Kind, size and seed fix the bytes. */

#ifndef TESTS_STRUCTURED_H
#define TESTS_STRUCTURED_H

#include <zpz.h>

#include "bytes.h"

enum structure {
    STRUCTURE_X86,
    STRUCTURE_ARM64,
    STRUCTURE_RECORDS, /* Counters of several widths. Big-endian for an odd seed. */
    STRUCTURE_SOUND,   /* Two channels of 16 bits. Big-endian for an odd seed. */
    STRUCTURE_PICTURE, /* Three channels of 8 bits, in rows. */
    STRUCTURE_WRAPPED, /* A genome with repeats. Its lines end in CR LF for an odd seed. */
    STRUCTURE_TABLE,   /* Plain CSV. */
    STRUCTURE_READS,   /* FASTQ: records of four lines. */
    STRUCTURE_JSON,
    STRUCTURE_ARM,
    STRUCTURE_THUMB,
    STRUCTURE_RISCV,
    STRUCTURE_LOG,
    STRUCTURE_COUNT
};

struct bytes structured(enum structure kind, size_t size, uint64_t seed);

/* The transform that is made for the kind. */
zpz_transform structure_transform(enum structure kind);

/* The ways in which one table can be saved. All zeros is plain CSV. */
struct dialect {
    const char *line_end;
    char separator;
    bool has_decimal_commas;
    bool quotes_all;          /* Otherwise only cells that hold the separator. */
    bool has_title;           /* A few lines above the header. */
    bool has_awkward_names;   /* Some hold separators, quotes or line ends. */
    unsigned empty_interval;  /* An empty row follows every so many, if not 0. */
    unsigned ragged_interval; /* One row in so many has more or fewer cells, if not 0. */
};

/* A log of measurements, with the same values in every dialect. */
struct bytes structured_table(struct dialect dialect, size_t row_count, uint64_t seed);

struct wave {
    unsigned width; /* Of a sample, in bytes. */
    unsigned channels;
    bool is_big_endian;
    unsigned row; /* The pixels in a row of a picture, or 0 for sound. */
};

struct bytes structured_wave(struct wave wave, size_t size, uint64_t seed);

struct scaling {
    unsigned width; /* Of a sample, in bytes. */
    bool is_big_endian;
    bool is_float;
    int exponent;
};

/* Appends the number times 2^exponent. */
void append_scaled(struct bytes *data, int32_t number, struct scaling scaling);

/* Sound whose whole numbers have so many bits, and depend only on that and on the channels. */
struct bytes scaled_sound(struct scaling scaling, unsigned bits, unsigned channels, size_t count);

/* Appends a member with a header like tar's, and frees the content. */
void append_tar_member(struct bytes *archive, struct bytes content);

#endif
