/* SPDX-License-Identifier: BSD-2-Clause */

/* Runs every level, or the one that was named, on the start of an input, with the user's other
 * options. */

#include "operations/benchmark.h"

#include <stdio.h>
#include <stdlib.h>

#include "files/reference.h"
#include "files/tuning.h"
#include "operations/trial.h"
#include "report/number.h"

/* One short run would measure little but the start of the process. */
#define LEAST_SECONDS 0.1

/* Write errors surface when standard output is closed. */
static bool print_level(const struct settings *settings, const struct source *source,
                        const struct sample *sample)
{
    struct trial trial = {
        .options = tuning_options(settings, ZPZ_ENCODE, source),
        .dictionary = settings->prepared_dictionary,
        .reference = settings->reference.read_at != NULL ? &settings->reference : NULL,
        .least_seconds = LEAST_SECONDS,
    };
    char label[] = "level ?";

    label[sizeof label - 2] = (char)('0' + trial.options.level);

    bool succeeded = trial_run(&trial, sample, label);

    reference_report_failure();
    if (succeeded)
        (void)printf("%5d %11zu %7s %11.1f %11.1f\n", trial.options.level, trial.coded_size,
                     number_ratio(trial.coded_size, sample->size).text, trial.encode_speed,
                     trial.decode_speed);
    (void)fflush(stdout);
    free(trial.coded);
    return succeeded;
}

static void print_table(struct settings settings, const struct source *source,
                        const struct sample *sample)
{
    int threads = settings.options.threads > 0 ? settings.options.threads : zpz_processor_count();
    int last = settings.has_level ? settings.options.level : ZPZ_LEVEL_MAX;

    sample_print(sample);
    (void)printf(", on %d thread%s\n", threads, threads == 1 ? "" : "s");
    (void)printf("%5s %11s %7s %11s %11s\n", "level", "bytes", "ratio", "encode MB/s",
                 "decode MB/s");
    if (!settings.has_level)
        settings.options.level = ZPZ_LEVEL_MIN;
    while (settings.options.level <= last && print_level(&settings, source, sample))
        settings.options.level++;
}

void benchmark_source(const struct settings *settings, struct source *source)
{
    struct sample sample;

    if (sample_read(&sample, source))
        print_table(*settings, source, &sample);
    free(sample.data);
}
