/* SPDX-License-Identifier: BSD-2-Clause */

/* --train: making a dictionary from samples. */

#ifndef CLI_OPERATIONS_TRAIN_H
#define CLI_OPERATIONS_TRAIN_H

#include "files/source.h"

/* Claims the output before any sample is read. False after a message. */
bool train_start(const struct settings *settings);

/* Reads an input as one sample, or as several with --block-size. */
void train_add(const struct settings *settings, struct source *source);

/* Writes the dictionary, unless samples are missing. */
void train_finish(const struct settings *settings, bool has_all_inputs);

#endif
