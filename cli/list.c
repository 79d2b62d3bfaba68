/* SPDX-License-Identifier: BSD-2-Clause */

/* Lists .zpz files by their index, and pipes and other formats by decoding them. */

#include "list.h"

#include <inttypes.h>
#include <stdio.h>

#include <zpz/reader.h>

#include "coder.h"
#include "mask.h"
#include "message.h"
#include "number.h"
#include "tuning.h"

struct row {
    bool indexed; /* Without the index, streams and blocks go uncounted. */
    uint64_t streams;
    uint64_t blocks;
    uint64_t coded_size;
    uint64_t decoded_size;
};

static struct row sum = {.indexed = true};
static uint64_t row_count;

static bool read_index(const struct settings *settings, const struct source *source,
                       struct row *row)
{
    zpz_options options = settings->options;
    zpz_reader reader = {0};

    options.format = ZPZ_FORMAT_ZPZ;

    zpz_status status = zpz_reader_open_fd(&reader, source->fd, &options);

    if (status == ZPZ_E_IO)
        message_errno(source->place.shown, "cannot read");
    else if (status != ZPZ_OK)
        message_error(source->place.shown, "%s", reader.msg);
    *row = (struct row){true, reader.stream_count, reader.block_count, reader.coded_size,
                        reader.decoded_size};
    zpz_reader_close(&reader);
    return status == ZPZ_OK;
}

static bool decode_and_count(const struct settings *settings, struct source *source,
                             struct row *row)
{
    struct totals totals = {0};
    bool decoded = coder_run(settings, ZPZ_DECODE, source, NULL, &totals);

    *row = (struct row){.coded_size = totals.in, .decoded_size = totals.out};
    return decoded;
}

/* Write errors surface when standard output is closed. */
static void print_row(const struct row *row, const char *name)
{
    if (row->indexed)
        (void)printf("%7" PRIu64 " %7" PRIu64, row->streams, row->blocks);
    else
        (void)printf("%7s %7s", "-", "-");
    (void)printf(" %14" PRIu64 " %14" PRIu64 " %6s  ", row->coded_size, row->decoded_size,
                 number_ratio(row->coded_size, row->decoded_size).text);
    mask_print(stdout, name);
    (void)putchar('\n');
}

void list_source(const struct settings *settings, struct source *source)
{
    /* Standard input may be a file that another program has read part of. */
    bool whole_file = source->size == (uint64_t)source->status.st_size;
    bool indexed = whole_file && tuning_input_format(settings, source) == ZPZ_FORMAT_ZPZ;
    struct row row;

    if (!(indexed ? read_index(settings, source, &row) : decode_and_count(settings, source, &row)))
        return;
    if (row_count++ == 0 && message_shows(VERBOSITY_NORMAL))
        (void)printf("%7s %7s %14s %14s %6s  %s\n", "streams", "blocks", "compressed",
                     "uncompressed", "ratio", "name");
    print_row(&row, source->place.shown);

    sum.indexed = sum.indexed && row.indexed;
    sum.streams += row.streams;
    sum.blocks += row.blocks;
    sum.coded_size += row.coded_size;
    sum.decoded_size += row.decoded_size;
}

void list_finish(void)
{
    if (row_count > 1 && message_shows(VERBOSITY_NORMAL))
        print_row(&sum, "(total)");
}
