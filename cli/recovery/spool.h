/* SPDX-License-Identifier: BSD-2-Clause */

/* Holds back output of any length, in bounded memory. */

#ifndef CLI_RECOVERY_SPOOL_H
#define CLI_RECOVERY_SPOOL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* A stretch of the data. */
struct stretch {
    const uint8_t *data; /* NULL if the bytes are lost. */
    uint64_t size;
};

/* Removes up to `most` bytes from its start, and returns them. */
static inline struct stretch stretch_split(struct stretch *stretch, uint64_t most)
{
    struct stretch start = {stretch->data, stretch->size < most ? stretch->size : most};

    stretch->data = start.data != NULL ? start.data + start.size : NULL;
    stretch->size -= start.size;
    return start;
}

/* Start from all zeros, apart from the name. Failures are reported where they occur. */
struct spool {
    const char *shown;
    uint64_t size;      /* Of all its stretches. */
    uint64_t data_size; /* Of those that are not lost. */
    uint8_t *page;      /* The latest stretches. */
    size_t page_size;
    FILE *file; /* The earlier pages, if any. */
    uint64_t page_count;
};

typedef bool spool_reader(void *context, struct stretch stretch);

bool spool_add(struct spool *spool, struct stretch stretch);

/* Gives the stretches to a reader, in order. The spool is empty first, so the reader may add more.
 */
bool spool_empty_into(struct spool *spool, spool_reader *reader, void *context);

void spool_close(struct spool *spool);

#endif
