/* SPDX-License-Identifier: BSD-2-Clause */

/* The write filter. It is compiled as a part of libarchive. */

#include "archive_platform.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "zpz_filter_options.h"

#include "archive_private.h"
#include "archive_write_private.h"

#define HAS_FLUSH_HOOK (ARCHIVE_VERSION_NUMBER >= 3007000)

static int write_coded(void *context, const void *data, size_t size)
{
    const struct archive_write_filter *filter = context;

    return __archive_write_filter(filter->next_filter, data, size) < ARCHIVE_WARN ? -1 : 0;
}

#if HAS_FLUSH_HOOK
static int filter_flush(struct archive_write_filter *filter)
{
    return zpz_pump_flush(filter->data, ZPZ_SYNC);
}
#endif

/* libarchive flushes before every entry. That costs much, so it takes an option. */
static int set_flush(struct archive_write_filter *filter, bool wanted)
{
#if HAS_FLUSH_HOOK
    filter->flush = wanted ? filter_flush : NULL;
    return ARCHIVE_OK;
#else
    if (wanted)
        archive_set_error(filter->archive, ENOTSUP, "zpz: flush needs libarchive 3.7 or later");
    return wanted ? ARCHIVE_FATAL : ARCHIVE_OK;
#endif
}

static int filter_options(struct archive_write_filter *filter, const char *key, const char *value)
{
    struct zpz_pump *pump = filter->data;
    bool is_on = value != NULL && strcmp(value, "0") != 0;

    if (strcmp(key, "flush") == 0)
        return set_flush(filter, is_on);
    if (strcmp(key, "verify") == 0) {
        pump->options.verify = is_on;
        return ARCHIVE_OK;
    }
    return zpz_filter_set_option(filter->archive, &pump->options, key, value);
}

static int filter_open(struct archive_write_filter *filter)
{
    struct zpz_pump *pump = filter->data;

    /* Only .zpz survives padding. */
    if (pump->options.format != ZPZ_FORMAT_ZPZ)
        archive_write_set_bytes_in_last_block(filter->archive, 1);
    return zpz_pump_start(pump, ZPZ_ENCODE);
}

static int filter_write(struct archive_write_filter *filter, const void *data, size_t size)
{
    return zpz_pump_write(filter->data, data, size);
}

static int filter_close(struct archive_write_filter *filter)
{
    return zpz_pump_flush(filter->data, ZPZ_FINISH);
}

static int filter_free(struct archive_write_filter *filter)
{
    struct zpz_pump *pump = filter->data;

    zpz_pump_end(pump);
    free(pump);
    filter->data = NULL;
    return ARCHIVE_OK;
}

int archive_write_add_filter_zpz(struct archive *archive)
{
    archive_check_magic(archive, ARCHIVE_WRITE_MAGIC, ARCHIVE_STATE_NEW,
                        "archive_write_add_filter_zpz");

    struct zpz_pump *pump = calloc(1, sizeof *pump);
    struct archive_write_filter *filter =
        pump == NULL ? NULL : __archive_write_allocate_filter(archive);

    if (filter == NULL) {
        free(pump);
        archive_set_error(archive, ENOMEM, "zpz: out of memory");
        return ARCHIVE_FATAL;
    }
    pump->archive = archive;
    pump->options = zpz_pump_options(NULL);
    pump->sink = write_coded;
    pump->context = filter;
    filter->data = pump;
    filter->code = ARCHIVE_FILTER_ZPZ;
    filter->name = "zpz";
    filter->options = filter_options;
    filter->open = filter_open;
    filter->write = filter_write;
    filter->close = filter_close;
    filter->free = filter_free;
    return ARCHIVE_OK;
}
