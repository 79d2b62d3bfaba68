/* SPDX-License-Identifier: BSD-2-Clause */

/* Reading past the bad sectors of a file or a disk, for --recover and --repair. */

#ifndef CLI_FILES_SECTORS_H
#define CLI_FILES_SECTORS_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

/* Start from all zeros. Bad sectors that touch are reported as one, so the last are held back. */
struct sectors {
    off_t suspect_end; /* Of the last large read that failed. */
    off_t bad_start;
    off_t bad_end;
    int cause;        /* 0 while none are held. */
    bool is_mendable; /* So a bad sector is not yet an error. */
};

/*
 * As io_read() on a descriptor that can seek. A sector that cannot be read gives zeros, or bytes of
 * 0xFF if it is mendable.
 */
ssize_t sectors_read(struct sectors *sectors, int fd, const char *shown, uint8_t *buffer,
                     size_t size);

/* Reports the bad sectors that are held. */
void sectors_report(struct sectors *sectors, const char *shown);

#endif
