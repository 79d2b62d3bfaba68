/* SPDX-License-Identifier: BSD-2-Clause */

/* The data of the golden streams, each made to call for some feature of the format. */

#ifndef TESTS_INPUTS_H
#define TESTS_INPUTS_H

#include "../lib/support/bytes.h"

typedef struct bytes golden_input(void);

golden_input input_nothing;
golden_input input_text;
golden_input input_varied;      /* Text, runs of every length, and all byte values. */
golden_input input_markers;     /* For escapes. */
golden_input input_noisy;       /* Text around noise, which makes raw blocks and raw holes. */
golden_input input_repeats;     /* Holes with every kind of distance. */
golden_input input_far_repeats; /* For copies from the window, and a block that has nothing else. */
golden_input input_x86;
golden_input input_arm64;
golden_input input_records; /* Enough to need more than the closest spacing of starts, and a cut. */
golden_input input_skewed;  /* Counts that force the length limit, and models to rescale. */
golden_input input_images;
golden_input input_sound;
golden_input input_picture;
golden_input input_programs; /* Both kinds of machine code, with repeats that become copies. */
golden_input input_arm;
golden_input input_thumb;
golden_input input_riscv;
golden_input input_riscv_unpaired;
golden_input input_templates;
golden_input input_scaled_samples;
golden_input input_arrays;  /* Records in both byte orders, and samples of several layouts. */
golden_input input_genomes; /* Wrapped lines with both kinds of end. */
golden_input input_reads;
golden_input input_json;
golden_input input_long_text;
golden_input input_stray_bytes; /* The same with rare bytes, which get high ranks. */
golden_input input_many_runs;   /* Enough for segments. */
golden_input input_rare_keys;   /* More keys than there are columns. */
golden_input input_tar;
golden_input input_tables;    /* CSV in two dialects, and numbers of every shape. */
golden_input input_reference; /* The older version, for patches. */
golden_input input_revision;
golden_input input_long_revision; /* With new parts that recur, for copies from the window too. */

/* deflate_inputs.c */
golden_input input_deflate_streams;  /* zlib's levels, and all types of block. */
golden_input input_straying_deflate; /* A hash of 4 bytes, and misses of every kind. */
golden_input input_long_deflate;     /* For several blocks, which cut it inside a token. */
golden_input input_deflate_tar;      /* With another member that becomes a copy. */
golden_input input_png;              /* Several chunks, and all five filters. */

#endif
