/* SPDX-License-Identifier: BSD-2-Clause */

/* The read filter. It is compiled as a part of libarchive. */

#include "archive_platform.h"

#include <errno.h>
#include <stdlib.h>

#include "zpz_filter_options.h"

#include "archive_private.h"
#include "archive_read_private.h"

/* A format that was asked for beats any magic. */
#define REQUESTED_BID 1000

struct reader {
    struct zpz_pump pump;
    struct archive_read_filter *filter;
    int64_t lent; /* The upstream bytes that the stream was last given. */
};

static int out_of_memory(struct archive *archive)
{
    archive_set_error(archive, ENOMEM, "zpz: out of memory");
    return ARCHIVE_FATAL;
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

static ssize_t filter_read(struct archive_read_filter *filter, const void **data)
{
    return zpz_pump_read(&((struct reader *)filter->data)->pump, data);
}

static int filter_close(struct archive_read_filter *filter)
{
    struct reader *reader = filter->data;
    bool was_read = reader->pump.failed || reader->pump.stream.total_in > 0;
    int status = was_read ? zpz_pump_check_tail(&reader->pump, PUMP_TAIL_MAX) : ARCHIVE_OK;

    zpz_pump_end(&reader->pump);
    free(reader);
    return status;
}

static const struct archive_read_filter_vtable filter_vtable = {.read = filter_read,
                                                                .close = filter_close};

/* Only the outermost layer can have been asked for. */
static bool is_requested(const zpz_options *options, const struct archive_read_filter *upstream)
{
    return options->format != ZPZ_FORMAT_ZPZ && (upstream == NULL || upstream->upstream == NULL);
}

static int bid(struct archive_read_filter_bidder *bidder, struct archive_read_filter *upstream)
{
    if (is_requested(bidder->data, upstream))
        return REQUESTED_BID;

    const uint8_t *magic = __archive_read_filter_ahead(upstream, ZPZ_DETECT_SIZE, NULL);

    return zpz_detect(magic, ZPZ_DETECT_SIZE) == ZPZ_FORMAT_ZPZ ? 8 * ZPZ_DETECT_SIZE : 0;
}

static int start_filter(struct archive_read_filter *filter)
{
    struct reader *reader = calloc(1, sizeof *reader);

    filter->code = ARCHIVE_FILTER_ZPZ;
    filter->name = "zpz";
    if (reader == NULL)
        return out_of_memory(&filter->archive->archive);
    filter->data = reader;
    filter->vtable = &filter_vtable;
    reader->filter = filter;
    reader->pump.archive = &filter->archive->archive;
    reader->pump.options = *(const zpz_options *)filter->bidder->data;
    reader->pump.source = next_coded;
    reader->pump.context = reader;
    reader->pump.source_fd = -1;
    if (!is_requested(&reader->pump.options, filter->upstream))
        reader->pump.options.format = ZPZ_FORMAT_ZPZ;
    return zpz_pump_start(&reader->pump, ZPZ_DECODE);
}

static void free_bidder(struct archive_read_filter_bidder *bidder)
{
    free(bidder->data);
}

static const struct archive_read_filter_bidder_vtable bidder_vtable = {
    .bid = bid, .init = start_filter, .free = free_bidder};

int archive_read_support_filter_zpz(struct archive *archive)
{
    struct archive_read *reading = (struct archive_read *)archive;
    zpz_options *options = malloc(sizeof *options);

    if (options == NULL)
        return out_of_memory(archive);
    *options = zpz_pump_options(NULL);
#if ARCHIVE_VERSION_NUMBER >= 3009000
    int status = __archive_read_register_bidder(reading, options, &bidder_vtable);
#else
    int status = __archive_read_register_bidder(reading, options, "zpz", &bidder_vtable);
#endif
    if (status != ARCHIVE_OK)
        free(options);
    return status;
}

/* build-bsdtar makes archive_read_set_filter_option() call this for the module "zpz". */
int zpz_filter_set_read_option(struct archive *archive, const char *key, const char *value);

int zpz_filter_set_read_option(struct archive *archive, const char *key, const char *value)
{
    struct archive_read *reading = (struct archive_read *)archive;
    int status = ARCHIVE_WARN - 1; /* libarchive's code for an unknown module. */

    for (size_t i = 0; i < sizeof reading->bidders / sizeof reading->bidders[0]; i++)
        if (reading->bidders[i].vtable == &bidder_vtable)
            status = zpz_filter_set_option(archive, reading->bidders[i].data, key, value);
    return status;
}
