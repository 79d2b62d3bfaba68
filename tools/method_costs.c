/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Makes lib/regions/method_costs.inc:  method_costs FILE... >method_costs.inc
 *
 * Each method codes and decodes the start of each file, with the default level's settings. The
 * times are fitted to the sizes by least squares. The drift is how far the method's size beside
 * that of `bwt` moves between a sample and the whole. It is the median over the files, since a few
 * have far repeats that the window would take out. Run it on an idle machine.
 */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "container/block/levels.h"
#include "container/format/record.h"
#include "regions/piece_methods.h"
#include "regions/sample.h"
#include "support/system/cpu.h"

#define DATA_SIZE_MAX (8 * MIB)
#define FILES_MAX     256

/* The sums for a straight line through some points. */
struct line_fit {
    double count, x, y, xx, xy;
};

struct row {
    const char *name;
    unsigned method;
    bool has_rans;
    struct line_fit encoding; /* Nanoseconds against coded bytes, both for each byte of data. */
    struct line_fit decoding;
    double drifts[FILES_MAX];
    size_t drift_count;
};

/* The others are compared with the first. */
static struct row rows[] = {
    {.name = "ZPZ_METHOD_BWT", .method = ZPZ_METHOD_BWT},
    {.name = "BWT_WITH_RANS", .method = ZPZ_METHOD_BWT, .has_rans = true},
    {.name = "ZPZ_METHOD_LZ77", .method = ZPZ_METHOD_LZ77},
    {.name = "ZPZ_METHOD_LZ77_ZP", .method = ZPZ_METHOD_LZ77_ZP},
    {.name = "ZPZ_METHOD_LZ77_OPT_ZP", .method = ZPZ_METHOD_LZ77_OPT_ZP},
    {.name = "ZPZ_METHOD_CM", .method = ZPZ_METHOD_CM},
    {.name = "ZPZ_METHOD_LPC", .method = ZPZ_METHOD_LPC},
};

static uint8_t data[DATA_SIZE_MAX + BLOCK_SLACK];
static uint8_t coded[DATA_SIZE_MAX + BLOCK_SLACK];
static uint8_t decoded[DATA_SIZE_MAX + BLOCK_SLACK];

static void add_point(struct line_fit *fit, double x, double y)
{
    *fit =
        (struct line_fit){fit->count + 1, fit->x + x, fit->y + y, fit->xx + x * x, fit->xy + x * y};
}

/* Neither part of a time can be less than nothing. */
static void print_time(const struct line_fit *fit)
{
    double slope =
        (fit->count * fit->xy - fit->x * fit->y) / (fit->count * fit->xx - fit->x * fit->x);

    slope = fmin(fmax(slope, 0), fit->y / fit->x);
    printf("{%.0f, %.0f}, ", fabs(fit->y - slope * fit->x) / fit->count, slope);
}

static double nanoseconds(void)
{
    return (double)clock() * 1e9 / CLOCKS_PER_SEC;
}

/* Returns the coded size over the size, or 0 if the method cannot shrink the data. */
static double time_row(struct row *row, struct zpz_block_task task, size_t size)
{
    double start = nanoseconds();

    task.in_size = zpz_encode_piece(task, row->method, data, size);
    if (task.in_size >= size)
        return 0;

    double middle = nanoseconds();
    double ratio = (double)task.in_size / (double)size;

    task.in = coded;
    task.out = decoded;
    task.out_size = size;
    if (!zpz_piece_method(row->method)->decode(&task))
        abort();
    add_point(&row->decoding, ratio, (nanoseconds() - middle) / (double)size);
    add_point(&row->encoding, ratio, (middle - start) / (double)size);
    return ratio;
}

static double sample_ratio(unsigned method, struct zpz_block_task task, size_t size,
                           double *doublings)
{
    struct zpz_sample sample = zpz_take_sample(&task, data, size, SAMPLE_STRINGS, 1);

    task.out = sample.out;

    size_t coded_size = zpz_encode_piece(task, method, sample.data, sample.size);

    drop_sample(&sample);
    *doublings = log2((double)size / (double)sample.size);
    return (double)min_size(coded_size, sample.size) / (double)sample.size;
}

static void measure(const struct zpz_block_task *usual, size_t size)
{
    double first_growth = 0;

    for (struct row *row = rows; row < rows + COUNT_OF(rows); row++) {
        struct zpz_block_task task = *usual;
        double doublings = 0;

        if (row->has_rans)
            task.settings.qlfc_models[0] = task.settings.qlfc_models[1] = 0;

        double sampled = sample_ratio(row->method, task, size, &doublings);
        double growth = time_row(row, task, size) / sampled;

        if (row == rows)
            first_growth = growth;

        if (growth > 0 && first_growth > 0 && sampled < 1)
            row->drifts[row->drift_count++] =
                log(growth / first_growth) / doublings / (1 - sampled);
    }
}

static int compare_doubles(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median_drift(struct row *row)
{
    qsort(row->drifts, row->drift_count, sizeof *row->drifts, compare_doubles);
    return row->drifts[row->drift_count / 2];
}

static void print_table(void)
{
    printf("/* SPDX-License-Identifier: BSD-2-Clause */\n\n"
           "/* Made by tools/method_costs.c. docs/performance.md names the data and the machine. "
           "*/\n\n");
    for (struct row *row = rows; row < rows + COUNT_OF(rows); row++) {
        printf("[%s] = {", row->name);
        print_time(&row->encoding);
        print_time(&row->decoding);

        /* Linear prediction is chosen for a region, where no drift is applied. */
        printf("%ld},\n", row->method == ZPZ_METHOD_BWT || row->method == ZPZ_METHOD_LPC
                              ? 0
                              : lround(1000 * median_drift(row)));
    }
}

static size_t read_start(const char *path)
{
    FILE *file = fopen(path, "rb");

    if (file == NULL)
        return 0;

    size_t size = fread(data, 1, DATA_SIZE_MAX, file);

    return fclose(file) == 0 ? size : 0;
}

int main(int argc, char **argv)
{
    struct zpz_block_task task = {
        .out = coded,
        .scratch_size = zpz_pieces_encode_scratch(DATA_SIZE_MAX),
        .settings = zpz_level_of(ZPZ_LEVEL_DEFAULT, FORMAT_VERSION_NEWEST, false)->settings,
        .version = FORMAT_VERSION_NEWEST,
        .cpu_features = zpz_cpu_features()};
    int measured = 0;

    task.scratch = malloc(task.scratch_size);
    if (task.scratch == NULL)
        return 1;
    memset(task.scratch, 1, task.scratch_size);
    for (size_t size; measured + 1 < argc && measured < FILES_MAX &&
                      (size = read_start(argv[measured + 1])) >= MIB;
         measured++)
        measure(&task, size);
    free(task.scratch);
    if (argc < 3 || measured + 1 < argc) {
        (void)fprintf(stderr, "usage: method_costs FILE FILE... (up to 256, of at least 1 MiB)\n");
        return 1;
    }
    print_table();
    return ferror(stdout) || fclose(stdout) != 0;
}
