/* SPDX-License-Identifier: BSD-2-Clause */

/* Writes headers as POSIX and GNU tar's manual describe them. */

#include "tar.h"

#include <stdio.h>
#include <string.h>

#include "rng.h"
#include "samples.h"

static char *last_header(const struct bytes *tar)
{
    return (char *)tar->data + tar->size - SECTOR;
}

void seal_tar_header(struct bytes *tar)
{
    char *header = last_header(tar);
    unsigned sum = 0;
    memset(header + 148, ' ', 8);
    for (size_t i = 0; i < SECTOR; i++)
        sum += (uint8_t)header[i];
    snprintf(header + 148, 7, "%06o", sum & 0777777);
}

void append_tar_header(struct bytes *tar, const char *name, char type, uint64_t size)
{
    bytes_append_zeros(tar, SECTOR);
    char *header = last_header(tar);
    snprintf(header, 100, "%s", name);
    snprintf(header + 100, 8, "0000644");
    snprintf(header + 124, 12, "%011llo", (unsigned long long)(size & 077777777777));
    for (unsigned i = 0; i < 12 && size > 077777777777; i++)
        header[135 - i] = (char)(i < 8 ? size >> (8 * i) : i == 11 ? 0x80 : 0);
    snprintf(header + 136, 12, "%011o", (unsigned)(1700000000 + tar->size / 9000 % 1000));
    header[156] = type;
    snprintf(header + 257, 6, "ustar");
    header[263] = header[264] = '0';
    seal_tar_header(tar);
}

void append_tar_entry(struct bytes *tar, const char *name, char type, struct bytes content)
{
    append_tar_header(tar, name, type, content.size);
    bytes_append(tar, content);
    bytes_append_zeros(tar, -content.size % SECTOR);
}

struct bytes sample_uneven_tar(void)
{
    struct bytes tar = NO_BYTES;
    struct rng rng = {1};
    for (unsigned i = 0; i < 900; i++) {
        struct bytes content = bytes_new(SECTOR);
        for (size_t at = 0; at < SECTOR; at++)
            content.data[at] =
                (uint8_t)((i < 450 ? 'a' : 200) + (at + (rng_below(&rng, 30) == 0)) % 9);
        append_tar_entry(&tar, "member", '0', content);
        bytes_free(&content);
    }
    return tar;
}

struct bytes sample_tar(size_t size, uint64_t seed)
{
    struct bytes tar = NO_BYTES;
    for (struct rng rng = {seed}; tar.size < size;) {
        char name[40];
        size_t choice = rng_below(&rng, 8);
        size_t content_size = rng_size(&rng, 14) - 1;
        struct bytes content = sample(SAMPLE_TEXT, content_size, choice);
        snprintf(name, sizeof name, "tree/%zu/file-%zu.txt", tar.size / 50000, tar.size % 997);
        if (choice == 0)
            append_tar_entry(&tar, "pax", 'x', TEXT("24 path=a/longer/name.c\n"));
        if (choice == 1)
            append_tar_entry(&tar, "././@LongLink", 'L', bytes_head(content, 700));
        append_tar_entry(&tar, name, choice == 2 ? '5' : '0', choice == 2 ? NO_BYTES : content);
        bytes_free(&content);
    }
    bytes_append_zeros(&tar, 2 * SECTOR);
    return tar;
}
