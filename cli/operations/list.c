/* SPDX-License-Identifier: BSD-2-Clause */

/* Lists .zpz files by their index, and pipes and other formats by decoding them. */

#include "operations/list.h"

#include <inttypes.h>
#include <stdio.h>

#include "operations/coder.h"
#include "operations/indexed.h"
#include "report/mask.h"
#include "report/message.h"
#include "report/number.h"

struct row {
    bool indexed; /* Without the index, streams and blocks go uncounted. */
    uint64_t streams;
    uint64_t blocks;
    uint64_t coded_size;
    uint64_t decoded_size;
};

static struct row sum = {.indexed = true};
static uint64_t row_count;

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

static void add_row(struct row row, const char *name)
{
    if (row_count++ == 0 && message_shows(VERBOSITY_NORMAL))
        (void)printf("%7s %7s %14s %14s %6s  %s\n", "streams", "blocks", "compressed",
                     "uncompressed", "ratio", "name");
    print_row(&row, name);

    sum.indexed = sum.indexed && row.indexed;
    sum.streams += row.streams;
    sum.blocks += row.blocks;
    sum.coded_size += row.coded_size;
    sum.decoded_size += row.decoded_size;
}

/* Ends a block's line. */
static void print_coding(const zpz_block *block)
{
    const char *method = zpz_method_name(block->method);
    const char *separator = "  ";

    if (message_shows(VERBOSITY_DETAILED))
        (void)printf(" %14" PRIu64, block->copied_size);
    (void)printf("  %s", method != NULL ? method : "?");
    for (unsigned bit = 1; message_shows(VERBOSITY_DETAILED) && bit != 0; bit <<= 1) {
        if (block->transforms & bit) {
            const char *name = zpz_transform_name((zpz_transform)bit);

            (void)printf("%s%s", separator, name != NULL ? name : "?");
            separator = ",";
        }
    }
    (void)putchar('\n');
}

static void print_blocks(struct indexed *file)
{
    zpz_block block;
    int needs = 0;

    (void)printf("%15s %14s %14s %6s %14s %14s", "block", "compressed", "uncompressed", "ratio",
                 "position", "offset");
    if (message_shows(VERBOSITY_DETAILED))
        (void)printf(" %14s  method and transforms\n", "copied");
    else
        (void)printf("  method\n");
    for (uint64_t i = 0; i < file->reader.block_count && indexed_block(file, i, &block); i++) {
        (void)printf("%15" PRIu64 " %14" PRIu64 " %14" PRIu64 " %6s %14" PRIu64 " %14" PRIu64,
                     i + 1, block.coded_size, block.decoded_size,
                     number_ratio(block.coded_size, block.decoded_size).text, block.position,
                     block.offset);
        print_coding(&block);
        needs |= block.needs;
    }
    if (needs & ZPZ_NEEDS_DICTIONARY)
        (void)puts("        needs a dictionary (-D)");
    if (needs & ZPZ_NEEDS_REFERENCE)
        (void)puts("        needs a reference (--patch-from)");
}

void list_source(const struct settings *settings, struct source *source)
{
    struct coder_result result = {0};
    struct indexed file;

    if (!indexed_is_possible(settings, source)) {
        if (coder_run(settings, ZPZ_DECODE, source, NULL, &result))
            add_row((struct row){.coded_size = result.totals.in, .decoded_size = result.totals.out},
                    source->place.shown);
    } else if (indexed_open(&file, settings, source)) {
        const zpz_reader *reader = &file.reader;

        add_row((struct row){true, reader->stream_count, reader->block_count, reader->coded_size,
                             reader->decoded_size},
                file.shown);
        if (message_shows(VERBOSITY_VERBOSE) && reader->block_count > 0)
            print_blocks(&file);
        zpz_reader_close(&file.reader);
    }
}

void list_finish(void)
{
    if (row_count > 1 && message_shows(VERBOSITY_NORMAL))
        print_row(&sum, "(total)");
}
