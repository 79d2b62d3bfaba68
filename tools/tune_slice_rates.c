/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Makes lib/blocksort/qlfc/slice_rates.inc:  tune_slice_rates FILE... >slice_rates.inc
 *
 * It sorts the start of each file, and then searches by coordinate descent: each rate in turn is
 * raised or lowered for as long as that lowers the geometric mean of the coded sizes.
 */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "blocksort/forward_bwt.h"
#include "blocksort/qlfc/portable_bytes.h"
#include "support/lanes_portable.h"

/* It needs the operations above. */
#include "blocksort/qlfc/slice_model.h"

#define SAMPLE_SIZE_MAX (2 * MIB)
#define SAMPLES_MAX     32
#define SWEEPS          2
#define RATE_MAX        20000

/* In the mean of the logarithms. Less is not worth a move. */
#define GAIN_MIN 0.00005

static struct zpz_qlfc samples[SAMPLES_MAX];
static int sample_count;
static uint8_t coded[2 * SAMPLE_SIZE_MAX];

/* The sorter's scratch space then holds the model, the ranks and the BWT. */
static bool load_sample(const char *path, struct zpz_qlfc *sample)
{
    static uint8_t text[SAMPLE_SIZE_MAX + BWT_TEXT_SLACK];
    size_t scratch_size = zpz_bwt_forward_scratch_for_any(SAMPLE_SIZE_MAX);
    FILE *file = fopen(path, "rb");
    uint32_t text_row = 0;

    if (file == NULL)
        return false;
    sample->size = fread(text, 1, SAMPLE_SIZE_MAX, file);
    sample->scratch = malloc(scratch_size);
    if (fclose(file) != 0 || sample->size < MIB || sample->scratch == NULL)
        return false;
    sample->transform = zpz_bwt_forward(text, sample->size, sample->scratch, scratch_size,
                                        floor_log2(SAMPLE_SIZE_MAX), &text_row, NULL);
    sample->ranks_end = sample->transform - QLFC_SLACK;
    return true;
}

static double cost_of(const struct slice_rates *rates, unsigned inputs)
{
    double sum = 0;

    for (struct zpz_qlfc *sample = samples; sample < samples + sample_count; sample++) {
        rank_runs(sample);
        sum += log((double)encode_by_slices(sample, coded, sizeof coded, rates, inputs));
    }
    return sum / sample_count;
}

/* Returns the new cost. */
static double tune(struct slice_rates *rates, uint16_t *value, unsigned inputs, double cost)
{
    const uint16_t first = *value;

    for (int direction = 0; direction < 2 && *value == first; direction++) {
        for (;;) {
            uint16_t kept = *value;

            *value =
                (uint16_t)min_unsigned(direction == 0 ? kept * 3U / 2 : kept * 2U / 3, RATE_MAX);

            double tried = cost_of(rates, inputs);

            if (tried > cost - GAIN_MIN) {
                *value = kept;
                break;
            }
            cost = tried;
        }
    }
    return cost;
}

static void print_rows(uint16_t rows[2][SLICE_INPUTS_MAX], unsigned inputs)
{
    for (size_t is_rank = 0; is_rank < 2; is_rank++)
        for (unsigned i = 0; i < inputs; i++)
            printf("%s%u", i > 0 ? ", " : is_rank ? "}, {" : ", {{", rows[is_rank][i]);
    printf("}}");
}

static void tune_model(unsigned inputs)
{
    struct slice_rates rates = {
        9000,
        {{1350, 1350, 400, 600, 270, 1350}, {1350, 900, 600, 900, 400, 6000}},
        {{90, 0, 0, 0, 0, 600}, {60, 0, 0, 0, 0, 3000}}};
    double cost = cost_of(&rates, inputs);

    for (int sweep = 0; sweep < SWEEPS; sweep++) {
        for (size_t is_rank = 0; is_rank < 2; is_rank++) {
            for (size_t i = 0; i < inputs; i++) {
                cost = tune(&rates, &rates.rates[is_rank][i], inputs, cost);
                if (HAS_WEIGHT_DECAY(i))
                    cost = tune(&rates, &rates.decays[is_rank][i], inputs, cost);
            }
        }
        cost = tune(&rates, &rates.final_scale, inputs, cost);
    }
    printf("{%u", rates.final_scale);
    print_rows(rates.rates, inputs);
    print_rows(rates.decays, inputs);
    printf("},\n");
}

int main(int argc, char **argv)
{
    if (argc < 2 || argc > SAMPLES_MAX + 1) {
        (void)fprintf(stderr, "usage: tune_slice_rates FILE... (at most %d)\n", SAMPLES_MAX);
        return 1;
    }
    for (; sample_count < argc - 1; sample_count++) {
        if (!load_sample(argv[sample_count + 1], &samples[sample_count])) {
            (void)fprintf(stderr, "%s: cannot read 1 MiB of it\n", argv[sample_count + 1]);
            return 1;
        }
    }
    printf("/* SPDX-License-Identifier: BSD-2-Clause */\n\n"
           "/* Made by tools/tune_slice_rates.c, for models 6, 7 and 8. */\n\n");
    for (size_t model = 0; model < COUNT_OF(slice_input_counts); model++)
        tune_model(slice_input_counts[model]);
    return ferror(stdout) || fclose(stdout) != 0;
}
