/* SPDX-License-Identifier: BSD-2-Clause */

/* The read filter. It is compiled as a part of libarchive, and without libzpz it runs the command.
 */

#include "archive_platform.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "zpz_filter_options.h"

#include "archive_private.h"
#include "archive_read_private.h"

/* A format that was asked for beats any magic. */
#define REQUESTED_BID 1000

#define MAGIC      "\x8F\xFA\xF0\xDA"
#define MAGIC_SIZE sizeof MAGIC

static int out_of_memory(struct archive *archive)
{
    archive_set_error(archive, ENOMEM, "zpz: out of memory");
    return ARCHIVE_FATAL;
}

/* Only the outermost layer can have been asked for. */
static bool is_requested(const struct zpz_filter_options *options,
                         const struct archive_read_filter *upstream)
{
    return options->has_other_format && (upstream == NULL || upstream->upstream == NULL);
}

#ifdef HAVE_LIBZPZ

struct reader {
    struct zpz_pump pump;
    struct archive_read_filter *filter;
    int64_t lent; /* The upstream bytes that the stream was last given. */
    bool is_started;
};

static bool is_magic(const uint8_t *bytes)
{
    return zpz_detect(bytes, MAGIC_SIZE) == ZPZ_FORMAT_ZPZ;
}

static la_ssize_t next_coded(void *context, const void **data)
{
    struct reader *reader = context;
    ssize_t count = 0;

    if (__archive_read_filter_consume(reader->filter->upstream, reader->lent) < 0)
        return -1;
    *data = __archive_read_filter_ahead(reader->filter->upstream, 1, &count);
    reader->lent = count;
    return count;
}

/* A filter that was appended exists before its options are set, so they are taken here. */
static ssize_t filter_read(struct archive_read_filter *filter, const void **data)
{
    struct reader *reader = filter->data;

    if (!reader->is_started) {
        reader->is_started = true;
        reader->pump.options = zpz_filter_library_options(filter->bidder->data);
        if (!is_requested(filter->bidder->data, filter->upstream))
            reader->pump.options.format = ZPZ_FORMAT_ZPZ;
        zpz_pump_start(&reader->pump, ZPZ_DECODE);
    }
    return zpz_pump_read(&reader->pump, data);
}

static int filter_close(struct archive_read_filter *filter)
{
    struct reader *reader = filter->data;
    int status = reader->is_started ? zpz_pump_check_tail(&reader->pump, false, filter->position)
                                    : ARCHIVE_OK;

    zpz_pump_end(&reader->pump);
    free(reader);
    return status;
}

static const struct archive_read_filter_vtable filter_vtable = {.read = filter_read,
                                                                .close = filter_close};

static int start_decoder(struct archive_read_filter *filter)
{
    struct reader *reader = calloc(1, sizeof *reader);

    if (reader == NULL)
        return out_of_memory(&filter->archive->archive);
    filter->data = reader;
    filter->vtable = &filter_vtable;
    reader->filter = filter;
    reader->pump.archive = &filter->archive->archive;
    reader->pump.source = next_coded;
    reader->pump.context = reader;
    reader->pump.source_fd = -1;
    return ARCHIVE_OK;
}

#else

static bool is_magic(const uint8_t *bytes)
{
    return memcmp(bytes, MAGIC, MAGIC_SIZE) == 0;
}

static int start_decoder(struct archive_read_filter *filter)
{
    char command[ZPZ_COMMAND_MAX];

    zpz_filter_command(filter->bidder->data, "-d", command);
    return __archive_read_program(filter, command);
}

#endif

static int bid(struct archive_read_filter_bidder *bidder, struct archive_read_filter *upstream)
{
    if (is_requested(bidder->data, upstream))
        return REQUESTED_BID;

    const uint8_t *magic = __archive_read_filter_ahead(upstream, MAGIC_SIZE, NULL);

    return magic != NULL && is_magic(magic) ? 8 * (int)MAGIC_SIZE : 0;
}

static int start_filter(struct archive_read_filter *filter)
{
    int status = start_decoder(filter);

    filter->code = ARCHIVE_FILTER_ZPZ;
    filter->name = "zpz";
    return status;
}

static void free_bidder(struct archive_read_filter_bidder *bidder)
{
    free(bidder->data);
}

static const struct archive_read_filter_bidder_vtable bidder_vtable = {
    .bid = bid, .init = start_filter, .free = free_bidder};

/* The filter may be registered more than once. Returns NULL after the last. */
static struct zpz_filter_options *next_options(struct archive_read *reading, size_t *slot)
{
    while (*slot < sizeof reading->bidders / sizeof reading->bidders[0])
        if (reading->bidders[(*slot)++].vtable == &bidder_vtable)
            return reading->bidders[*slot - 1].data;
    return NULL;
}

int archive_read_support_filter_zpz(struct archive *archive)
{
    archive_check_magic(archive, ARCHIVE_READ_MAGIC, ARCHIVE_STATE_NEW,
                        "archive_read_support_filter_zpz");

    struct archive_read *reading = (struct archive_read *)archive;
    size_t slot = 0;
    const struct zpz_filter_options *earlier = next_options(reading, &slot);
    struct zpz_filter_options *options = malloc(sizeof *options);

    if (options == NULL)
        return out_of_memory(archive);
    if (earlier != NULL)
        *options = *earlier;
    else
        zpz_filter_options_init(options);
#if ARCHIVE_VERSION_NUMBER >= 3009000
    int status = __archive_read_register_bidder(reading, options, &bidder_vtable);
#else
    int status = __archive_read_register_bidder(reading, options, "zpz", &bidder_vtable);
#endif
    if (status != ARCHIVE_OK)
        free(options);
#ifndef HAVE_LIBZPZ
    if (status == ARCHIVE_OK) {
        archive_set_error(archive, ARCHIVE_ERRNO_MISC, "Using external zpz program");
        return ARCHIVE_WARN;
    }
#endif
    return status;
}

int __archive_read_set_zpz_option(struct archive_read *reading, const char *module, const char *key,
                                  const char *value)
{
    /* The first is libarchive's code for an unknown module. */
    int status = module != NULL ? ARCHIVE_WARN - 1 : ARCHIVE_WARN;
    struct zpz_filter_options *options = NULL;

    if (module != NULL && strcmp(module, "zpz") != 0)
        return status;
    for (size_t slot = 0; (options = next_options(reading, &slot)) != NULL;)
        status = zpz_filter_set_option(&reading->archive, options, key, value);
    return status;
}
