/* SPDX-License-Identifier: BSD-2-Clause */

/* Whatever looks like a PBM header, and wherever a block ends in it, the bytes come back. */

#include "fuzz.h"

#define CHOICES_SIZE 3

static void run(int kind, struct bytes tape)
{
    static const zpz_method methods[] = {ZPZ_METHOD_AUTO, ZPZ_METHOD_BILEVEL,
                                         ZPZ_METHOD_BILEVEL_COUNTS};
    zpz_options options = small_blocks(methods[tape_byte(&tape) % COUNT_OF(methods)]);
    size_t interval = 1 + tape_size(&tape, 13);
    interval += tape.size / 8;
    options.level = ZPZ_LEVEL_MIN;

    struct bytes coded = encode_flushed(&options, tape, interval, ZPZ_FULL, NULL);
    expect_decodes_to(&options, coded, tape);
    bytes_free(&coded);
    (void)kind;
}

static struct bytes seed(int kind, unsigned number)
{
    struct bytes file = NO_BYTES;
    struct bytes image = sample_image(1 + 7 * number, 1 + number % 9 * 4, number);
    if (number % 2 == 0)
        bytes_append(&file, TEXT("P4\r\n# 1 2\r\n9 2#\r\nabcd\n"));
    for (unsigned i = 0; i <= number % 3; i++)
        bytes_append(&file, image);
    bytes_free(&image);
    (void)kind;
    return seed_with_choices(number, CHOICES_SIZE, file);
}

const struct target pbm_target = {.run = run, .seed = seed};
