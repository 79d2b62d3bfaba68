/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A page is a series of entries, each followed by its data unless that is lost. Full pages go to a
 * temporary file.
 */

#include "recovery/spool.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "files/scratch_file.h"
#include "report/message.h"

#define PAGE_CAPACITY ((size_t)8 << 20)

struct entry {
    uint64_t size;
    uint64_t is_lost;
};

static bool fail(const struct spool *spool)
{
    message_errno(spool->shown, "cannot keep recovered data in memory or in a temporary file");
    return false;
}

static FILE *create_file(void)
{
    int fd = scratch_file_open();
    FILE *file = fd >= 0 ? fdopen(fd, "w+b") : NULL;

    if (fd >= 0 && file == NULL)
        (void)close(fd);
    return file;
}

static bool store_page(struct spool *spool)
{
    if (spool->file == NULL)
        spool->file = create_file();
    if (spool->file == NULL ||
        fwrite(&spool->page_size, sizeof spool->page_size, 1, spool->file) != 1 ||
        fwrite(spool->page, 1, spool->page_size, spool->file) != spool->page_size)
        return fail(spool);
    spool->page_count++;
    spool->page_size = 0;
    return true;
}

static bool load_page(struct spool *spool)
{
    return (fread(&spool->page_size, sizeof spool->page_size, 1, spool->file) == 1 &&
            spool->page_size <= PAGE_CAPACITY &&
            fread(spool->page, 1, spool->page_size, spool->file) == spool->page_size) ||
           fail(spool);
}

bool spool_add(struct spool *spool, struct stretch stretch)
{
    if (spool->page == NULL)
        spool->page = malloc(PAGE_CAPACITY);
    if (spool->page == NULL)
        return fail(spool);
    spool->size += stretch.size;
    while (stretch.size > 0) {
        if (PAGE_CAPACITY - spool->page_size <= sizeof(struct entry) && !store_page(spool))
            return false;

        size_t room = PAGE_CAPACITY - spool->page_size - sizeof(struct entry);
        struct stretch part = stretch_split(&stretch, stretch.data != NULL ? room : UINT64_MAX);
        struct entry entry = {part.size, part.data == NULL};

        memcpy(spool->page + spool->page_size, &entry, sizeof entry);
        spool->page_size += sizeof entry;
        if (part.data != NULL) {
            memcpy(spool->page + spool->page_size, part.data, (size_t)part.size);
            spool->page_size += (size_t)part.size;
            spool->data_size += part.size;
        }
    }
    return true;
}

static bool read_page(const struct spool *spool, spool_reader *reader, void *context)
{
    for (size_t place = 0; place < spool->page_size;) {
        struct entry entry;

        memcpy(&entry, spool->page + place, sizeof entry);
        place += sizeof entry;
        if (!reader(context,
                    (struct stretch){entry.is_lost ? NULL : spool->page + place, entry.size}))
            return false;
        place += entry.is_lost ? 0 : (size_t)entry.size;
    }
    return true;
}

static bool read_all(struct spool *spool, spool_reader *reader, void *context)
{
    if (spool->file == NULL)
        return read_page(spool, reader, context);
    if (!store_page(spool))
        return false;
    if (fseek(spool->file, 0, SEEK_SET) != 0)
        return fail(spool);
    for (uint64_t i = 0; i < spool->page_count; i++)
        if (!load_page(spool) || !read_page(spool, reader, context))
            return false;
    return true;
}

bool spool_empty_into(struct spool *spool, spool_reader *reader, void *context)
{
    struct spool full = *spool;

    *spool = (struct spool){.shown = full.shown};

    bool succeeded = read_all(&full, reader, context);

    /* Each header passes through here, so the page is used again. */
    if (spool->page == NULL) {
        spool->page = full.page;
        full.page = NULL;
    }
    spool_close(&full);
    return succeeded;
}

void spool_close(struct spool *spool)
{
    free(spool->page);
    if (spool->file != NULL)
        (void)fclose(spool->file);
}
