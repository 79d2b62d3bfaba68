/* SPDX-License-Identifier: BSD-2-Clause */

/* Any bytes are safe to rebuild deflate streams from, and whatever is unpacked does rebuild. */

#include "../lib/support/deflater.h"
#include "../lib/support/unpacking.h"
#include "deflate/deflate_method.h"
#include "fuzz.h"

#define CHOICES_SIZE 5

/* A file with blocks of every type, or an image in several chunks. */
static struct bytes seed_file(unsigned number)
{
    struct png_shape shape = {5 + number, 1 + number / 4 % 4, 2 + 9 * (size_t)number, {70, 0, 1}};
    struct bytes pixels = structured(STRUCTURE_PICTURE, 600, number);
    struct bytes rows = filtered_rows(shape, pixels, 31);
    enum wrapper wrapper = number % WRAPPER_COUNT;
    struct deflater deflater = {0};

    if (number % 3 == 0)
        deflater_open_fixed(&deflater, false);
    else
        deflater_open_dynamic(&deflater, false, 30);
    if (wrapper == WRAPPER_PNG)
        deflater_literals(&deflater, rows);
    else
        deflater_text(&deflater, 600 + 100 * (size_t)number, number);
    for (unsigned i = 0; wrapper != WRAPPER_PNG && i < number % 5 * number; i++)
        deflater_match(&deflater, SPELLED_LONG - i % 3, 1 + 4 * number);
    deflater_close(&deflater);
    deflater_stored(&deflater, false, number, bytes_head(rows, number % 7));
    deflater_open_fixed(&deflater, true);
    deflater_close(&deflater);

    struct bytes file = wrapper == WRAPPER_PNG ? wrapped_as_png(shape, deflater.coded)
                                               : wrapped(wrapper, deflater.coded);
    deflater_free(&deflater);
    bytes_free(&rows);
    bytes_free(&pixels);
    return file;
}

/* Decoding */

static size_t take_size(struct bytes *tape)
{
    size_t low = tape_byte(tape);
    return low + 256 * (size_t)tape_byte(tape);
}

static void append_size(struct bytes *tape, size_t size)
{
    bytes_append_byte(tape, (uint8_t)size);
    bytes_append_byte(tape, (uint8_t)(size >> 8));
}

/* Returns nothing for a refusal. */
static struct bytes decode(struct bytes payload, size_t size, size_t working_size, uint8_t dirt)
{
    struct bytes scratch = bytes_new(zpz_deflate_method.decode_scratch(working_size));
    struct bytes in = bytes_new(payload.size + BLOCK_SLACK);
    struct bytes out = bytes_new(size + BLOCK_SLACK);
    struct zpz_block_task task = {.in = in.data,
                                  .in_size = payload.size,
                                  .out = out.data,
                                  .out_size = size,
                                  .working_size = working_size,
                                  .scratch = scratch.data,
                                  .scratch_size = scratch.size,
                                  .version = 3};

    memset(scratch.data, dirt, scratch.size);
    memset(out.data, dirt, out.size);
    if (payload.size > 0)
        memcpy(in.data, payload.data, payload.size);
    out.size = size;
    if (!zpz_deflate_method.decode(&task)) {
        zpz_deflate_method.is_too_new(&task);
        bytes_free(&out);
    }
    bytes_free(&in);
    bytes_free(&scratch);
    return out;
}

static void run_payload(struct bytes tape, size_t size)
{
    size_t working_size = size + take_size(&tape);
    struct bytes first = decode(tape, size, working_size, 0);
    struct bytes second = decode(tape, size, working_size, 0xA5);
    EXPECT_BYTES(second, first);
    bytes_free(&second);
    bytes_free(&first);
}

/* The plain bytes come last, and are repeated up to their size, so that inputs stay short. */
static void run_form(struct bytes tape, size_t size)
{
    size_t corrections_size = take_size(&tape);
    size_t other_end = corrections_size + take_size(&tape);
    size_t plain_size = take_size(&tape);
    struct bytes pattern = bytes_tail(tape, other_end);
    struct block_form form = {bytes_new(plain_size), bytes_range(tape, corrections_size, other_end),
                              bytes_head(tape, corrections_size), size};

    for (size_t i = 0; i < plain_size && pattern.size > 0; i++)
        form.plain.data[i] = pattern.data[i % pattern.size];

    struct bytes out = rebuild_form(form);
    bytes_free(&out);
    bytes_free(&form.plain);
}

static void run_rebuilding(int kind, struct bytes tape)
{
    bool is_payload = tape_byte(&tape) % 4 == 0;
    size_t size = 1 + take_size(&tape);
    (is_payload ? run_payload : run_form)(tape, size);
    (void)kind;
}

static struct bytes seed_rebuilding(int kind, unsigned number)
{
    struct bytes file = seed_file(number);
    struct block_form form = {0};
    struct bytes tape = NO_BYTES;

    /* The second of two jobs starts in the middle of a stream. */
    scan_and_unpack(file, number % 5 == 0 ? file.size / 2 + 1 : file.size, 60000, &form);
    bytes_append_byte(&tape, number % 3 != 2);
    append_size(&tape, form.size - 1);
    if (number % 3 == 2) {
        struct bytes payload = form_payload(form);
        append_size(&tape, form.plain.size + form.other.size);
        bytes_append(&tape, payload);
        bytes_free(&payload);
    } else {
        append_size(&tape, form.corrections.size);
        append_size(&tape, form.other.size);
        append_size(&tape, form.plain.size);
        bytes_append(&tape, form.corrections);
        bytes_append(&tape, form.other);
        bytes_append(&tape, form.plain);
    }
    block_form_free(&form);
    bytes_free(&file);
    (void)kind;
    return tape;
}

const struct target rebuilding_target = {.run = run_rebuilding, .seed = seed_rebuilding};

/* Encoding */

/* The data comes twice, so that copies meet the streams. */
static void run_encoder(struct bytes file, unsigned flags, size_t overlap)
{
    zpz_options options = unpacking_options();
    struct bytes data = NO_BYTES;

    options.window = flags & 8 ? MIB : 0;
    options.verify = (flags & 16) != 0;
    options.full_header = (flags & 32) != 0;
    bytes_append(&data, file);
    bytes_append(&data, bytes_tail(file, overlap));
    expect_unpacking_round_trip(&options, data);
    bytes_free(&data);
}

static void run_unpacking(int kind, struct bytes tape)
{
    unsigned flags = tape_byte(&tape);
    size_t job_size = 1 + tape_size(&tape, 14);
    size_t capacity = KIB + tape_size(&tape, 18);

    if (flags % 8 == 0)
        run_encoder(tape, flags, job_size - 1);
    else
        scan_and_unpack(tape, flags % 2 ? SIZE_MAX : job_size + tape.size / 8, capacity, NULL);
    (void)kind;
}

static struct bytes seed_unpacking(int kind, unsigned number)
{
    (void)kind;
    return seed_with_choices(number, CHOICES_SIZE, seed_file(number));
}

const struct target unpacking_target = {.run = run_unpacking, .seed = seed_unpacking};
