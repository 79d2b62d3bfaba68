/* SPDX-License-Identifier: BSD-2-Clause */

/* Makes the data of the golden streams. */

#include "inputs.h"

#include <stdlib.h>
#include <string.h>

#include "../lib/support/suite.h"
#include "../lib/support/tar.h"

static void append_and_free(struct bytes *data, struct bytes part)
{
    bytes_append(data, part);
    bytes_free(&part);
}

static void append_word(struct bytes *data, uint32_t word)
{
    for (unsigned shift = 0; shift < 32; shift += 8)
        bytes_append_byte(data, (uint8_t)(word >> shift));
}

struct bytes input_nothing(void)
{
    return NO_BYTES;
}

struct bytes input_text(void)
{
    return sample(SAMPLE_TEXT, 5000, 1);
}

struct bytes input_varied(void)
{
    struct bytes data = NO_BYTES;
    append_and_free(&data, sample(SAMPLE_TEXT, 16000, 2));
    append_and_free(&data, sample(SAMPLE_RUNS, 8000, 3));
    append_and_free(&data, sample(SAMPLE_RANDOM, 1000, 4));
    append_and_free(&data, sample(SAMPLE_FIBONACCI, 3000, 5));
    return data;
}

/* Long enough for the slice models, and so even that it codes to little. */
struct bytes input_long_text(void)
{
    struct bytes data = NO_BYTES;
    struct bytes text = sample(SAMPLE_TEXT, 2000, 1);
    for (struct rng rng = {1}; data.size < 900000;) {
        size_t start = 24 * rng_below(&rng, 16);
        bytes_append(&data, bytes_range(text, start, start + 24));
    }
    bytes_free(&text);
    return data;
}

struct bytes input_stray_bytes(void)
{
    struct bytes data = input_long_text();
    struct rng rng = {30};
    for (size_t at = 0; at < data.size; at += 1 + rng_below(&rng, 3000))
        data.data[at] = (uint8_t)rng_below(&rng, 256);
    return data;
}

/* A whole period of a shift register. Its BWT alternates, so it codes to next to nothing. */
struct bytes input_many_runs(void)
{
    struct bytes data = bytes_new((size_t)1 << 22);
    memset(data.data, 1, 22);
    for (size_t at = 22; at < data.size; at++)
        data.data[at] = data.data[at - 22] ^ data.data[at - 21];
    return data;
}

struct bytes input_rare_keys(void)
{
    struct bytes json = input_json();
    struct bytes data = NO_BYTES;
    for (size_t at = 0, count = 0; at < json.size; at++) {
        char pair[40];
        bytes_append_byte(&data, json.data[at]);
        if (json.data[at] == '{' && ++count % 4 == 0) {
            int size = snprintf(pair, sizeof pair, "\"rare%u\":1,", (unsigned)count);
            bytes_append(&data, (struct bytes){(uint8_t *)pair, (size_t)size, 0});
        }
    }
    bytes_free(&json);
    return data;
}

struct bytes input_tar(void)
{
    return sample_tar(300000, 1);
}

struct bytes input_far_repeats(void)
{
    struct bytes data = sample_repeats(65536, 20000, 1);
    struct bytes noise = sample(SAMPLE_RANDOM, 8192, 2);
    bytes_append(&data, noise);
    append_and_free(&data, noise);
    return data;
}

struct bytes input_reference(void)
{
    struct bytes data = sample(SAMPLE_TEXT, 8000, 40);
    append_and_free(&data, sample(SAMPLE_RANDOM, 4000, 41));
    return data;
}

struct bytes input_revision(void)
{
    struct bytes old = input_reference();
    struct bytes data = NO_BYTES;
    bytes_append(&data, bytes_tail(old, 7000));
    append_and_free(&data, sample(SAMPLE_TEXT, 600, 42));
    bytes_append(&data, bytes_head(old, 6000));
    for (size_t at = 500; at < data.size; at += 900)
        data.data[at]++;
    bytes_free(&old);
    return data;
}

struct bytes input_long_revision(void)
{
    struct bytes revision = input_revision();
    struct bytes added = sample(SAMPLE_RANDOM, 1500, 43);
    struct bytes data = NO_BYTES;
    for (size_t part = 0; part < 6; part++) {
        bytes_append(&data, bytes_range(revision, 1500 * part, 1500 * part + 4000));
        bytes_append(&data, added);
    }
    bytes_free(&added);
    bytes_free(&revision);
    return data;
}

struct bytes input_markers(void)
{
    struct bytes data = NO_BYTES;
    for (unsigned i = 0; i < 40; i++) {
        bytes_append(&data, TEXT("\x8F\xFA\xF0\xDA"));
        append_and_free(&data, sample(SAMPLE_RANDOM, i * i % 200, i));
    }
    return data;
}

struct bytes input_noisy(void)
{
    struct bytes data = NO_BYTES;
    append_and_free(&data, sample(SAMPLE_RANDOM, 17000, 6));
    append_and_free(&data, sample(SAMPLE_TEXT, 17000, 7));
    return data;
}

struct bytes input_repeats(void)
{
    struct bytes text = sample(SAMPLE_TEXT, 6000, 8);
    struct bytes data = NO_BYTES;
    bytes_append(&data, text);
    bytes_append(&data, bytes_head(text, 2000));
    bytes_append(&data, TEXT("an insertion"));
    bytes_append(&data, bytes_range(text, 2000, 4000));
    bytes_append(&data, bytes_tail(text, 4020));
    append_and_free(&data, sample(SAMPLE_PERIODIC, 70000, 9));
    bytes_append_zeros(&data, 100000);
    bytes_free(&text);
    return data;
}

struct bytes input_x86(void)
{
    struct bytes data = NO_BYTES;
    for (struct rng rng = {10}; data.size < 8000;) {
        append_and_free(&data, sample(SAMPLE_TEXT, rng_below(&rng, 9), data.size % 4));
        bytes_append_byte(&data, 0xE8);
        append_word(&data, (uint32_t)(997 * rng_below(&rng, 8) - data.size));
    }
    return data;
}

struct bytes input_arm64(void)
{
    struct bytes data = NO_BYTES;
    for (struct rng rng = {11}; data.size < 8000;) {
        append_word(&data, 0xAA0003E0 + (uint32_t)rng_below(&rng, 4));
        append_word(&data, 0x94000000 |
                               ((uint32_t)(241 * rng_below(&rng, 8) - data.size / 4) & 0x03FFFFFF));
    }
    return data;
}

/* No repeat is long enough to become a hole. */
static void append_records(struct bytes *data, struct bytes filler, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        bytes_append(data, filler);
        bytes_append_byte(data, (uint8_t)i);
        bytes_append_byte(data, (uint8_t)(i >> 8));
    }
    bytes_free(&filler);
}

struct bytes input_records(void)
{
    struct bytes data = NO_BYTES;
    append_records(&data, sample(SAMPLE_TEXT, 90, 12), 25000);
    append_records(&data, sample(SAMPLE_RANDOM, 90, 13), 3000);
    return data;
}

struct bytes input_skewed(void)
{
    struct bytes data = NO_BYTES;
    for (struct rng rng = {14}; data.size < 70000;) {
        uint8_t byte = 'a';
        while (rng_below(&rng, data.size % 4 == 0 ? 2 : 32) == 0)
            byte++;
        bytes_append_byte(&data, byte);
    }
    return data;
}

struct bytes input_images(void)
{
    struct bytes data = NO_BYTES;
    append_and_free(&data, sample_image(333, 400, 15));
    bytes_append(&data, TEXT("P4\r\n# blank\r\n640 100\r\n"));
    bytes_append_zeros(&data, 8000);
    append_and_free(&data, sample_image(5, 40, 16));
    bytes_append(&data, TEXT("a tail"));
    return data;
}

struct bytes input_sound(void)
{
    return structured_wave((struct wave){3, 2, true, 0}, 6002, 17);
}

struct bytes input_picture(void)
{
    return structured(STRUCTURE_PICTURE, 12000, 18);
}

/* The second release of each program has a stretch of the first. */
struct bytes input_programs(void)
{
    struct bytes data = NO_BYTES;
    for (unsigned i = 0; i < 4; i++) {
        enum structure kind = i % 2 == 0 ? STRUCTURE_X86 : STRUCTURE_ARM64;
        struct bytes first = structured(kind, 9728, 19);
        struct bytes program = structured(kind, first.size, 19 + i / 2);
        memcpy(program.data + 3001, first.data + 3001, 3001);
        append_tar_member(&data, program);
        bytes_free(&first);
    }
    return data;
}

/* The code starts at an odd position, and a stretch of it recurs. */
static struct bytes shifted_program(enum structure kind)
{
    struct bytes code = structured(kind, 16000, 29);
    struct bytes data = bytes_clone(bytes_tail(code, 1));
    memcpy(data.data + 9001, data.data + 1001, 3001);
    bytes_free(&code);
    return data;
}

struct bytes input_arm(void)
{
    return shifted_program(STRUCTURE_ARM);
}

struct bytes input_thumb(void)
{
    return shifted_program(STRUCTURE_THUMB);
}

struct bytes input_riscv(void)
{
    return shifted_program(STRUCTURE_RISCV);
}

/* With an AUIPC that the next instruction does not use. */
struct bytes input_riscv_unpaired(void)
{
    struct bytes data = input_riscv();
    memcpy(data.data + 14001, "\x97\x12\x34\x56\x13\x05\x15\x01", 8);
    return data;
}

struct bytes input_arrays(void)
{
    struct bytes data = NO_BYTES;
    append_tar_member(&data, structured(STRUCTURE_RECORDS, 12001, 20));
    append_tar_member(&data, structured(STRUCTURE_RECORDS, 12001, 21));
    append_tar_member(&data, structured(STRUCTURE_SOUND, 20000, 22));
    append_tar_member(&data, structured(STRUCTURE_PICTURE, 30000, 23));
    return data;
}

struct bytes input_genomes(void)
{
    struct bytes data = NO_BYTES;
    append_tar_member(&data, structured(STRUCTURE_WRAPPED, 30000, 24));
    append_tar_member(&data, structured(STRUCTURE_WRAPPED, 30000, 25));
    return data;
}

struct bytes input_reads(void)
{
    return structured(STRUCTURE_READS, 40000, 26);
}

struct bytes input_json(void)
{
    return structured(STRUCTURE_JSON, 30000, 29);
}

/* Each format fills a block of 12 KiB, after a header that becomes a patch. */
struct bytes input_scaled_samples(void)
{
    static const struct scaling scalings[] = {{3, false, false, 8},
                                              {2, true, false, 1},
                                              {4, true, false, 16},
                                              {4, false, true, -15},
                                              {8, true, true, 3}};
    struct bytes data = NO_BYTES;
    for (size_t i = 0; i < sizeof scalings / sizeof *scalings; i++) {
        bytes_append(&data, TEXT("head:"));
        append_and_free(&data, scaled_sound(scalings[i], 15, 2, 6144));
        data.size = 12288 * (i + 1);
    }
    return data;
}

/* A log with more templates than there are slots, and then tuples. It is no short frame. */
struct bytes input_templates(void)
{
    struct bytes log = structured(STRUCTURE_LOG, 70000, 30);
    struct bytes data = NO_BYTES;
    char text[40];
    for (size_t at = 0, line = 0; at < log.size; at++) {
        if (log.data[at] == '\n' && ++line % 3 == 0) {
            int size = snprintf(text, sizeof text, " %c%c", (int)('a' + line / 3 % 23),
                                (int)('a' + line / 3 % 13));
            bytes_append(&data, (struct bytes){(uint8_t *)text, (size_t)size, 0});
        }
        bytes_append_byte(&data, log.data[at]);
    }
    for (unsigned row = 0; row < 300; row++) {
        int size = snprintf(text, sizeof text, "(%u,%s),", 7 * row, row % 5 ? "'a''b'" : "NULL");
        bytes_append(&data, (struct bytes){(uint8_t *)text, (size_t)size, 0});
    }
    bytes_free(&log);
    return data;
}

struct bytes input_tables(void)
{
    static const char *const oddities[] = {"007", "-0", "1e-05", "12345678901234567890", "", "-.5"};
    struct bytes data = NO_BYTES;
    struct bytes decimals = NO_BYTES;
    for (int i = 0, value = -5000; i < 3000; i++, value += 3 + i % 5 + i % 7) {
        char line[64];
        int size = snprintf(line, sizeof line, "%s%d.%03d", value < 0 ? "-" : "", abs(value) / 1000,
                            abs(value) % 1000);
        while (line[size - 1] == '0')
            size--;
        size -= line[size - 1] == '.';
        if (i % 100 == 99)
            size = snprintf(line, sizeof line, "%s", oddities[i / 100 % (int)COUNT_OF(oddities)]);
        size += snprintf(line + size, sizeof line - (size_t)size, "\t%d\n", 3 * i);
        bytes_append(&decimals, (struct bytes){(uint8_t *)line, (size_t)size, 0});
    }
    append_tar_member(&data, decimals);
    append_tar_member(&data, structured(STRUCTURE_TABLE, 30000, 27));
    append_tar_member(
        &data,
        structured_table((struct dialect){"\r\n", ';', true, true, true, true, 20, 15}, 600, 28));
    return data;
}
