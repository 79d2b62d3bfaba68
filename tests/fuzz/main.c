/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * One libFuzzer program for all targets. libFuzzer passes over flags with two dashes.
 *
 *     fuzzer --list
 *     fuzzer --target=NAME --seeds=FOLDER
 *     fuzzer --target=NAME [LIBFUZZER_FLAG...] FOLDER|FILE
 */

#include <stdlib.h>
#include <string.h>

#include "container/format/methods.h"
#include "fuzz.h"
#include "transforms/kinds.h"

int LLVMFuzzerInitialize(const int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const struct target *chosen;
static int chosen_kind;

/* The linker puts the second of these in the place of the first. */
uint32_t true_crc(unsigned cpu_features, uint32_t crc, const uint8_t *data,
                  size_t size) __asm__("__real_zpz_crc32c_with");
uint32_t target_crc(unsigned cpu_features, uint32_t crc, const uint8_t *data,
                    size_t size) __asm__("__wrap_zpz_crc32c_with");

uint32_t target_crc(unsigned cpu_features, uint32_t crc, const uint8_t *data, size_t size)
{
    return chosen->has_true_crcs ? true_crc(cpu_features, crc, data, size) : 0;
}

uint32_t true_combined_crc(uint32_t first, uint32_t second,
                           size_t size) __asm__("__real_zpz_crc32c_combine");
uint32_t target_combined_crc(uint32_t first, uint32_t second,
                             size_t size) __asm__("__wrap_zpz_crc32c_combine");

uint32_t target_combined_crc(uint32_t first, uint32_t second, size_t size)
{
    return chosen->has_true_crcs ? true_combined_crc(first, second, size) : 0;
}

/* With no name wanted, prints this one. */
static void offer(const char *wanted, const char *family, const char *member,
                  const struct target *target, int kind)
{
    char name[64];
    snprintf(name, sizeof name, "%s%s", family, member);
    if (wanted == NULL) {
        puts(name);
    } else if (strcmp(wanted, name) == 0) {
        chosen = target;
        chosen_kind = kind;
    }
}

static void offer_all(const char *wanted)
{
    offer(wanted, "structured", "", &structured_target, 0);
    offer(wanted, "calls", "", &calls_target, 0);
    offer(wanted, "index", "", &index_target, 0);
    offer(wanted, "parity", "", &parity_target, 0);
    offer(wanted, "parity-damage", "", &parity_damage_target, 0);
    offer(wanted, "patch", "", &patch_target, 0);
    offer(wanted, "patch-damage", "", &patch_damage_target, 0);
    offer(wanted, "patch-decoding", "", &patch_decoding_target, 0);
    offer(wanted, "messages", "", &messages_target, 0);
    offer(wanted, "trainer", "", &trainer_target, 0);
    offer(wanted, "pbm", "", &pbm_target, 0);
    offer(wanted, "numbers", "", &numbers_target, 0);
    offer(wanted, "tar", "", &tar_target, 0);
    offer(wanted, "deflate-rebuild", "", &rebuilding_target, 0);
    offer(wanted, "deflate-unpack", "", &unpacking_target, 0);
    for (int kind = REGION_X86; kind < REGION_KIND_COUNT; kind++)
        offer(wanted, "transform-", zpz_region_transforms[kind]->name, &transform_target, kind);
    for (int format = 0; zpz_format_name(format) != NULL; format++)
        offer(wanted, "format-", zpz_format_name(format), &decoder_target, format);
    for (int method = ZPZ_METHOD_BWT; zpz_method_name(method) != NULL; method++) {
        offer(wanted, "method-", zpz_method_name(method), &method_target, method);
        if (zpz_method_can_chain((unsigned)method))
            offer(wanted, "chain-", zpz_method_name(method), &chain_target, method);
    }
}

static void write_seeds(const char *folder)
{
    for (unsigned number = 0; number < SEED_COUNT; number++) {
        char path[4096];
        snprintf(path, sizeof path, "%s/seed-%u", folder, number);
        struct bytes seed = chosen->seed(chosen_kind, number);
        FILE *file = fopen(path, "wb");
        EXPECT(file != NULL && fwrite(seed.data, 1, seed.size, file) == seed.size);
        EXPECT(fclose(file) == 0);
        bytes_free(&seed);
    }
}

static const char *flag_value(int count, char **words, const char *flag)
{
    for (int i = 1; i < count; i++) {
        if (strncmp(words[i], flag, strlen(flag)) == 0)
            return words[i] + strlen(flag);
    }
    return NULL;
}

int LLVMFuzzerInitialize(const int *argc, char ***argv)
{
    const char *name = flag_value(*argc, *argv, "--target=");
    const char *folder = flag_value(*argc, *argv, "--seeds=");

    offer_all(name);
    if (name == NULL)
        exit(flag_value(*argc, *argv, "--list") != NULL ? EXIT_SUCCESS : EXIT_FAILURE);
    if (chosen == NULL) {
        fprintf(stderr, "fuzzer: there is no target '%s'\n", name);
        exit(EXIT_FAILURE);
    }
    if (folder != NULL) {
        write_seeds(folder);
        exit(EXIT_SUCCESS);
    }
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    chosen->run(chosen_kind, (struct bytes){(uint8_t *)data, size, 0});
    return 0;
}
