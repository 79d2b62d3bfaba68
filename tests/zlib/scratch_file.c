/* SPDX-License-Identifier: BSD-2-Clause */

/* The tests' temporary file. Names hold the process's id, since tests run side by side. */

#include "scratch_file.h"

#include <stdio.h>

static char name[48];

void remove_scratch_file(void)
{
    EXPECT(name[0] == '\0' || unlink(name) == 0);
    name[0] = '\0';
}

const char *scratch_file(struct bytes content, const char *suffix)
{
    remove_scratch_file();
    snprintf(name, sizeof name, "gz-test-%ld%s", (long)getpid(), suffix);
    FILE *file = fopen(name, "wb");
    EXPECT(file != NULL);
    EXPECT(content.size == 0 || fwrite(content.data, content.size, 1, file) == 1);
    EXPECT(fclose(file) == 0);
    return name;
}

struct bytes content_of(const char *path)
{
    struct bytes content = NO_BYTES;
    uint8_t room[4096];
    FILE *file = fopen(path, "rb");
    EXPECT(file != NULL);
    while (!feof(file) && !ferror(file))
        bytes_append(&content, (struct bytes){room, fread(room, 1, sizeof room, file), 0});
    EXPECT(fclose(file) == 0);
    return content;
}

struct bytes data_of(const char *path)
{
    struct bytes data = NO_BYTES;
    uint8_t room[4096];
    gzFile file = gzopen(path, "r");
    int count = 0;
    while ((count = gzread(file, room, sizeof room)) > 0)
        bytes_append(&data, (struct bytes){room, (size_t)count, 0});
    EXPECT(count == 0 && gzclose(file) == Z_OK);
    return data;
}
