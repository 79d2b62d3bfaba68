/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Writes the golden streams as this version would.
 *
 *     generate list | dictionary | reference | stream NAME | data NAME
 */

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "../lib/support/forge.h"
#include "../lib/support/source.h"
#include "../lib/support/suite.h"
#include "../lib/support/tar.h"
#include "inputs.h"

struct recipe {
    const char *name; /* Its suffix is the format. */
    golden_input *input;
    int level;
    zpz_method method;
    uint64_t block_size;
    size_t lead_size; /* A full flush comes after so many bytes, unless that is 0. */
    size_t flush_interval;
    zpz_flush_mode flush_mode; /* ZPZ_FINISH makes joined streams, with padding. */
    bool has_dictionary;
    bool is_patch;
    bool fast_decode;
    bool has_skippables; /* Of types that no encoder writes, so the stream is forged. */
    uint64_t zero_count; /* Zeros before the input. */
    int version;         /* Of .zpz, if it is not 1. */
    int parity;
    uint64_t window;
};

#define METHOD(constant) .method = ZPZ_METHOD_##constant
#define SYNC(interval)   .flush_interval = (interval), .flush_mode = ZPZ_SYNC
#define FULL(interval)   .flush_interval = (interval), .flush_mode = ZPZ_FULL

static const struct recipe recipes[] = {
    {"level-1.zpz", input_varied, .level = 1},
    {"level-2.zpz", input_varied, .level = 2},
    {"level-3.zpz", input_varied, .level = 3},
    {"level-4.zpz", input_varied, .level = 4},
    {"level-5.zpz", input_varied, .level = 5},
    {"level-6.zpz", input_varied, .level = 6},
    {"level-7.zpz", input_varied, .level = 7},
    {"level-8.zpz", input_varied, .level = 8},
    {"level-9.zpz", input_varied, .level = 9},
    {"bwt-raw-hole.zpz", input_noisy, METHOD(BWT)},
    {"bwt-copies.zpz", input_repeats, METHOD(BWT)},
    {"bwt-x86.zpz", input_x86, METHOD(BWT)},
    {"bwt-arm64.zpz", input_arm64, METHOD(BWT)},
    {"bwt-large-1.zpz", input_records, .level = 3},
    {"bwt-large-2.zpz", input_records, .level = 9},
    {"zp.zpz", input_varied, METHOD(ZP)},
    {"lzw.zpz", input_varied, METHOD(LZW)},
    {"huffman.zpz", input_varied, METHOD(HUFFMAN)},
    {"shannon-fano.zpz", input_varied, METHOD(SHANNON_FANO)},
    {"adaptive-huffman.zpz", input_varied, METHOD(ADAPTIVE_HUFFMAN)},
    {"arithmetic.zpz", input_varied, METHOD(ARITHMETIC)},
    {"rle.zpz", input_varied, METHOD(RLE)},
    {"huffman-skewed.zpz", input_skewed, METHOD(HUFFMAN)},
    {"adaptive-huffman-skewed.zpz", input_skewed, METHOD(ADAPTIVE_HUFFMAN)},
    {"arithmetic-skewed.zpz", input_skewed, METHOD(ARITHMETIC)},
    {"stored.zpz", input_text, METHOD(STORED)},
    {"bilevel.zpz", input_images, METHOD(BILEVEL)},
    {"bilevel-blocks.zpz", input_images, METHOD(BILEVEL), .block_size = 4000},
    {"bilevel-counts.zpz", input_images, METHOD(BILEVEL_COUNTS)},

    {"empty.zpz", input_nothing, METHOD(AUTO)},
    {"largest-shift.zpz", input_text, .block_size = ZPZ_BLOCK_SIZE_MAX},
    {"blocks.zpz", input_text, .block_size = ZPZ_BLOCK_SIZE_MIN},
    {"index-pieces.zpz", input_text, FULL(4)},
    {"escapes.zpz", input_markers, METHOD(STORED), .block_size = 2000},
    {"chains.zpz", input_text, .block_size = 2048, SYNC(70)},
    {"chain-long-heads.zpz", input_varied, SYNC(3000)},
    {"chain-raw-escapes.zpz", input_markers, SYNC(100)},
    {"dictionary.zpz", input_text, .block_size = 4096, SYNC(500), .has_dictionary = true},
    {"joined.zpz", input_text, .block_size = 1024, .flush_interval = 1500,
     .flush_mode = ZPZ_FINISH},
    {"far.zpz", input_text, .level = 3, .zero_count = (UINT64_C(1) << 32) + 1000},

    {"v2-level-1.zpz", input_records, .level = 1, .version = 2},
    {"v2-level-2.zpz", input_varied, .level = 2, .version = 2},
    {"v2-lz77-copies.zpz", input_repeats, METHOD(LZ77), .version = 2},
    {"v2-lz77-raw-streams.zpz", input_noisy, METHOD(LZ77), .version = 2},
    {"v2-lz77-x86.zpz", input_x86, METHOD(LZ77), .version = 2},
    {"v2-lz77-arm64.zpz", input_arm64, METHOD(LZ77), .version = 2},
    {"v2-lz77-fixed-codes.zpz", input_varied, METHOD(LZ77), .block_size = 4096, .version = 2},
    {"v2-lz77-chain.zpz", input_varied, METHOD(LZ77), SYNC(300), .version = 2},
    {"v2-lz77-zp.zpz", input_varied, METHOD(LZ77_ZP), .version = 2},
    {"v2-lz77-zp-chain.zpz", input_varied, METHOD(LZ77_ZP), SYNC(300), .version = 2},
    {"v2-dictionary.zpz", input_text, SYNC(500), .has_dictionary = true, .version = 2},
    {"v2-short-frames.zpz", input_markers, .flush_interval = 700, .flush_mode = ZPZ_FINISH,
     .version = 2},
    {"v2-window.zpz", input_far_repeats, METHOD(LZ77), .block_size = 8192, .version = 2,
     .window = 24000},
    {"v2-cm.zpz", input_varied, METHOD(CM), .version = 2},
    {"v2-cm-large.zpz", input_records, METHOD(CM), .version = 2},
    {"v2-lpc-sound.zpz", input_sound, METHOD(LPC), .version = 2},
    {"v2-lpc-picture.zpz", input_picture, METHOD(LPC), .version = 2},
    {"v2-regions-plain.zpz", input_varied, METHOD(REGIONS), .version = 2},
    {"v2-regions-code.zpz", input_programs, METHOD(REGIONS), .block_size = 20480, .version = 2,
     .window = 65536},
    {"v2-regions-arrays.zpz", input_arrays, METHOD(REGIONS), .version = 2},
    {"v2-regions-lines.zpz", input_genomes, METHOD(REGIONS), .version = 2},
    {"v2-regions-columns.zpz", input_tables, METHOD(REGIONS), .version = 2},
    {"v2-regions-reads.zpz", input_reads, METHOD(REGIONS), .version = 2},
    {"v2-regions-keys.zpz", input_json, METHOD(REGIONS), .version = 2},
    {"v2-slices-4.zpz", input_long_text, .level = 4, METHOD(BWT), .version = 2},
    {"v2-slices-5.zpz", input_long_text, .level = 5, METHOD(BWT), .version = 2},
    {"v2-slices-6.zpz", input_long_text, .level = 6, METHOD(BWT), .version = 2},
    {"v2-prior-crcs.zpz", input_varied, .block_size = 1024, .version = 2},
    {"v2-skippables.zpz", input_markers, .has_skippables = true},
    {"v2-empty-frame.zpz", input_nothing, .version = 2},
    {"v2-dictionary-frame.zpz", input_text, .has_dictionary = true, .version = 2},
    {"v2-tar.zpz", input_tar, .block_size = 100000, .version = 2},
    {"v2-tar-window.zpz", input_tar, .block_size = 131072, .version = 2, .window = 1 << 20},
    {"v2-tar-lz77.zpz", input_tar, .level = 1, .version = 2},
    {"v2-tar-bwt.zpz", input_tar, .level = 7, .version = 2},
    {"v2-tar-split.zpz", sample_uneven_tar, METHOD(BWT), .lead_size = 100, .version = 2},
    {"v2-tar-split-window.zpz", sample_uneven_tar, METHOD(BWT), .lead_size = 100, .version = 2,
     .window = 1 << 22},
    {"v2-bwt-segments.zpz", input_many_runs, .level = 3, METHOD(BWT), .version = 2},
    {"v2-slices-high-ranks.zpz", input_stray_bytes, METHOD(BWT), .version = 2},
    {"v2-regions-rare-keys.zpz", input_rare_keys, METHOD(REGIONS), .version = 2},
    {"v2-stored-frame.zpz", input_markers, METHOD(STORED), .version = 2},

    {"v3-window.zpz", input_far_repeats, METHOD(LZ77), .block_size = 8192, .version = 3,
     .window = 24000},
    {"v3-regions-arm.zpz", input_arm, METHOD(REGIONS), .version = 3, .window = 1 << 20},
    {"v3-regions-thumb.zpz", input_thumb, METHOD(REGIONS), .version = 3, .window = 1 << 20},
    {"v3-regions-riscv.zpz", input_riscv, METHOD(REGIONS), .version = 3, .window = 1 << 20},
    {"v3-regions-riscv-unpaired.zpz", input_riscv_unpaired, METHOD(REGIONS), .version = 3},
    {"v3-regions-templates.zpz", input_templates, METHOD(REGIONS), .version = 3},
    {"v3-lpc-scaled.zpz", input_scaled_samples, METHOD(LPC), .block_size = 12288, .version = 3},
    {"v3-lz77-opt.zpz", input_varied, METHOD(LZ77_OPT), .version = 3},
    {"v3-lz77-opt-differences.zpz", input_arrays, METHOD(LZ77_OPT), .version = 3},
    {"v3-lz77-opt-zp.zpz", input_varied, METHOD(LZ77_OPT_ZP), .version = 3},
    {"v3-lz77-opt-zp-window.zpz", input_far_repeats, METHOD(LZ77_OPT_ZP), .block_size = 8192,
     .version = 3, .window = 24000},
    {"v3-fast-decode.zpz", input_arrays, .fast_decode = true, .version = 3},
    {"v3-lz77-opt-zp-frame.zpz", input_text, METHOD(LZ77_OPT_ZP), .version = 3},
    {"v3-dictionary.zpz", input_text, SYNC(500), .has_dictionary = true, .version = 3},
    {"v3-parity.zpz", input_varied, .block_size = 8192, .parity = 10, .version = 3},
    {"v3-tar.zpz", input_tar, .block_size = 100000, .version = 3},
    {"v3-tar-window.zpz", input_tar, .block_size = 131072, .version = 3, .window = 1 << 20},
    {"v3-tar-split-window.zpz", sample_uneven_tar, METHOD(BWT), .lead_size = 100, .version = 3,
     .window = 1 << 22},
    {"v3-deflate.zpz", input_deflate_streams, .level = 7, .version = 3},
    {"v3-deflate-blocks.zpz", input_long_deflate, .level = 7, .block_size = 1 << 20, .version = 3},
    {"v3-deflate-misses.zpz", input_straying_deflate, .level = 7, .version = 3},
    {"v3-deflate-png.zpz", input_png, .level = 7, .version = 3},
    {"v3-deflate-tar.zpz", input_deflate_tar, .level = 7, .version = 3, .window = 1 << 20},
    {"v3-patch.zpz", input_revision, .is_patch = true, .version = 3},
    {"v3-patch-window.zpz", input_long_revision, .is_patch = true, .block_size = 8192, .version = 3,
     .window = 24000},

    {"blocks.bzz", input_varied, .block_size = 10240},
    {"plain.compress", input_varied, METHOD(AUTO)},
    {"plain.tiff", input_varied, METHOD(AUTO)},
    {"plain.pdf", input_text, METHOD(AUTO)},
    {"plain.gif", input_varied, METHOD(AUTO)},
};

static struct bytes dictionary(void)
{
    return sample(SAMPLE_TEXT, 3000, 99);
}

static void print_and_free(struct bytes bytes)
{
    EXPECT(bytes.size == 0 || fwrite(bytes.data, 1, bytes.size, stdout) == bytes.size);
    bytes_free(&bytes);
}

static void start(struct driver *encoder, const struct recipe *recipe,
                  struct memory_file *reference)
{
    zpz_options options = default_options();
    options.format = zpz_format_by_name(strrchr(recipe->name, '.') + 1);
    options.level = recipe->level != 0 ? recipe->level : options.level;
    options.method = recipe->method;
    options.block_size = recipe->block_size;
    options.window = recipe->window;
    options.fast_decode = recipe->fast_decode;
    options.parity = recipe->parity;
    options.format_version = recipe->version != 0 ? recipe->version : 1;

    /* A short frame would have no transform of version 3. */
    options.full_header = recipe->version == 3 && strstr(recipe->name, "frame") == NULL;
    driver_start(encoder, ZPZ_ENCODE, &options, UNSPLIT);

    struct bytes words = dictionary();
    if (recipe->has_dictionary)
        EXPECT_STATUS(zpz_set_dictionary(&encoder->stream, words.data, words.size), ZPZ_OK);
    bytes_free(&words);

    zpz_source source = memory_source(reference);
    if (recipe->is_patch)
        EXPECT_STATUS(zpz_set_reference(&encoder->stream, &source), ZPZ_OK);

    struct bytes zeros = bytes_new(1 << 20);
    for (uint64_t left = 0; (left = recipe->zero_count - encoder->stream.total_in) > 0;)
        EXPECT(driver_process(
                   encoder, bytes_head(zeros, left < zeros.size ? (size_t)left : zeros.size)) >= 0);
    bytes_free(&zeros);
}

static void print_stream(const struct recipe *recipe)
{
    struct bytes data = recipe->input();
    struct bytes rest = bytes_tail(data, recipe->lead_size);
    struct memory_file reference = {.content = input_reference()};
    struct driver encoder;
    start(&encoder, recipe, &reference);
    if (recipe->lead_size > 0)
        EXPECT(driver_flush(&encoder, bytes_head(data, recipe->lead_size), ZPZ_FULL) >= 0);
    for (size_t step = recipe->flush_interval; step > 0 && rest.size > step;
         rest = bytes_tail(rest, step)) {
        EXPECT(driver_flush(&encoder, bytes_head(rest, step), recipe->flush_mode) >= 0);
        if (recipe->flush_mode == ZPZ_FINISH) {
            bytes_append_zeros(&encoder.output, rest.size % 7);
            EXPECT_STATUS(zpz_reset(&encoder.stream), ZPZ_OK);
        }
    }
    EXPECT_STATUS(driver_flush(&encoder, rest, ZPZ_FINISH), ZPZ_STREAM_END);
    bytes_append_zeros(&encoder.output, recipe->flush_mode == ZPZ_FINISH ? 512 : 0);
    zpz_end(&encoder.stream);
    print_and_free(encoder.output);
    bytes_free(&reference.content);
    bytes_free(&data);
}

static void print_forged_stream(const struct recipe *recipe)
{
    struct bytes data = recipe->input();
    struct forge forge = {.version = 2};
    forge_header(&forge, 12);
    forge_skippable(&forge, 0, NO_BYTES);
    forge_block(&forge, ZPZ_METHOD_STORED, bytes_head(data, 1000), bytes_head(data, 1000));
    forge_skippable(&forge, UINT64_C(1) << 62, bytes_head(data, 100));
    forge_block(&forge, ZPZ_METHOD_STORED, bytes_tail(data, 1000), bytes_tail(data, 1000));
    forge_skippable(&forge, 1000000, TEXT("before the index"));
    forge_index(&forge);
    print_and_free(forge_end(&forge));
    bytes_free(&data);
}

static const struct recipe *recipe_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(recipes); i++) {
        if (strcmp(recipes[i].name, name) == 0)
            return &recipes[i];
    }
    fprintf(stderr, "generate: there is no stream '%s'\n", name);
    exit(EXIT_FAILURE);
}

int main(int argc, char **argv)
{
    if (argc == 3 && strcmp(argv[1], "stream") == 0) {
        const struct recipe *recipe = recipe_named(argv[2]);
        (recipe->has_skippables ? print_forged_stream : print_stream)(recipe);
    } else if (argc == 3 && strcmp(argv[1], "data") == 0) {
        print_and_free(recipe_named(argv[2])->input());
    } else if (argc == 2 && strcmp(argv[1], "dictionary") == 0) {
        print_and_free(dictionary());
    } else if (argc == 2 && strcmp(argv[1], "reference") == 0) {
        print_and_free(input_reference());
    } else if (argc == 2 && strcmp(argv[1], "list") == 0) {
        for (size_t i = 0; i < COUNT_OF(recipes); i++)
            printf("%s %" PRIu64 "\n", recipes[i].name, recipes[i].zero_count);
    } else {
        return EXIT_FAILURE;
    }
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
