/* SPDX-License-Identifier: BSD-2-Clause */

/* The write filter. It is compiled as a part of libarchive, and without libzpz it runs the command.
 */

#include "archive_platform.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "zpz_filter_options.h"

#include "archive_private.h"
#include "archive_write_private.h"

struct writer {
    struct zpz_filter_options options;
#ifdef HAVE_LIBZPZ
    struct zpz_pump pump;
#else
    struct archive_write_program_data *program;
#endif
};

static int out_of_memory(struct archive *archive)
{
    archive_set_error(archive, ENOMEM, "zpz: out of memory");
    return ARCHIVE_FATAL;
}

#ifdef HAVE_LIBZPZ

static struct zpz_pump *pump_of(const struct archive_write_filter *filter)
{
    return &((struct writer *)filter->data)->pump;
}

static int write_coded(void *context, const void *data, size_t size)
{
    const struct archive_write_filter *filter = context;

    return __archive_write_filter(filter->next_filter, data, size) < ARCHIVE_WARN ? -1 : 0;
}

static int start_encoder(struct archive_write_filter *filter, struct writer *writer)
{
    writer->pump.archive = filter->archive;
    writer->pump.options = zpz_filter_library_options(&writer->options);
    writer->pump.sink = write_coded;
    writer->pump.context = filter;
    return zpz_pump_start(&writer->pump, ZPZ_ENCODE);
}

static void end_encoder(struct writer *writer)
{
    zpz_pump_end(&writer->pump);
}

static int filter_write(struct archive_write_filter *filter, const void *data, size_t size)
{
    return zpz_pump_write(pump_of(filter), data, size);
}

static int filter_close(struct archive_write_filter *filter)
{
    return zpz_pump_flush(pump_of(filter), ZPZ_FINISH);
}

#else

static int start_encoder(struct archive_write_filter *filter, struct writer *writer)
{
    char command[ZPZ_COMMAND_MAX];

    writer->program = __archive_write_program_allocate("zpz");
    if (writer->program == NULL)
        return out_of_memory(filter->archive);
    zpz_filter_command(&writer->options, "-z", command);
    return __archive_write_program_open(filter, writer->program, command);
}

static void end_encoder(struct writer *writer)
{
    if (writer->program != NULL)
        __archive_write_program_free(writer->program);
}

static int filter_write(struct archive_write_filter *filter, const void *data, size_t size)
{
    return __archive_write_program_write(filter, ((struct writer *)filter->data)->program, data,
                                         size);
}

static int filter_close(struct archive_write_filter *filter)
{
    return __archive_write_program_close(filter, ((struct writer *)filter->data)->program);
}

#endif

#if defined(HAVE_LIBZPZ) && ARCHIVE_VERSION_NUMBER >= 3007000

static int filter_flush(struct archive_write_filter *filter)
{
    return zpz_pump_flush(pump_of(filter), ZPZ_SYNC);
}

/* libarchive flushes before every entry. That costs much, so it takes an option. */
static int set_flush(struct archive_write_filter *filter, bool wanted)
{
    filter->flush = wanted ? filter_flush : NULL;
    return ARCHIVE_OK;
}

#else

static int set_flush(struct archive_write_filter *filter, bool wanted)
{
    if (wanted)
        archive_set_error(filter->archive, ENOTSUP,
                          "zpz: flush needs libarchive 3.7 or later, with libzpz");
    return wanted ? ARCHIVE_FAILED : ARCHIVE_OK;
}

#endif

static int filter_options(struct archive_write_filter *filter, const char *key, const char *value)
{
    struct writer *writer = filter->data;

    if (strcmp(key, "flush") == 0)
        return set_flush(filter, value != NULL && strcmp(value, "0") != 0);
    return zpz_filter_set_option(filter->archive, &writer->options, key, value);
}

static int filter_open(struct archive_write_filter *filter)
{
    struct writer *writer = filter->data;

    /* Only .zpz survives padding. */
    if (writer->options.has_other_format)
        archive_write_set_bytes_in_last_block(filter->archive, 1);
    return start_encoder(filter, writer);
}

static int filter_free(struct archive_write_filter *filter)
{
    end_encoder(filter->data);
    free(filter->data);
    filter->data = NULL;
    return ARCHIVE_OK;
}

int archive_write_add_filter_zpz(struct archive *archive)
{
    archive_check_magic(archive, ARCHIVE_WRITE_MAGIC, ARCHIVE_STATE_NEW,
                        "archive_write_add_filter_zpz");

    struct writer *writer = calloc(1, sizeof *writer);
    struct archive_write_filter *filter =
        writer == NULL ? NULL : __archive_write_allocate_filter(archive);

    if (filter == NULL) {
        free(writer);
        return out_of_memory(archive);
    }
    zpz_filter_options_init(&writer->options);
    filter->data = writer;
    filter->code = ARCHIVE_FILTER_ZPZ;
    filter->name = "zpz";
    filter->options = filter_options;
    filter->open = filter_open;
    filter->write = filter_write;
    filter->close = filter_close;
    filter->free = filter_free;
#ifdef HAVE_LIBZPZ
    return ARCHIVE_OK;
#else
    archive_set_error(archive, ARCHIVE_ERRNO_MISC, "Using external zpz program");
    return ARCHIVE_WARN;
#endif
}
