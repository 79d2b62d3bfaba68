/* SPDX-License-Identifier: BSD-2-Clause */

/* Streams that are reset, whatever dictionaries they have had, code each message as fresh ones do.
 */

#include "fuzz.h"

#define DICTIONARY_COUNT     3
#define MESSAGE_COUNT        8
#define MESSAGE_CHOICES_SIZE ((size_t)10)
#define CHOICES_SIZE         (2 + 4 * DICTIONARY_COUNT + MESSAGE_COUNT * MESSAGE_CHOICES_SIZE)

struct dictionary {
    struct bytes bytes;
    zpz_dictionary *prepared;
};

struct message {
    struct bytes data;
    const struct dictionary *dictionary; /* Or NULL. */
    int level;
    zpz_method method;
    size_t flush_interval; /* Or 0. */
    zpz_flush_mode flush_mode;
};

static struct bytes choose_part(struct bytes pool, struct bytes *choices, unsigned bits)
{
    size_t start = pool.size * tape_byte(choices) / 256;
    return bytes_range(pool, start, start + tape_size(choices, bits));
}

static struct dictionary choose_dictionary(struct bytes pool, struct bytes *choices)
{
    struct dictionary dictionary = {.bytes = bytes_clone(choose_part(pool, choices, 17))};
    bytes_append_byte(&dictionary.bytes, (uint8_t)tape_byte(choices));
    dictionary.prepared = zpz_dictionary_create(dictionary.bytes.data, dictionary.bytes.size);
    EXPECT(dictionary.prepared != NULL);
    return dictionary;
}

/* Half of the choices keep the dictionary, and half the level, since a repeat takes a short cut. */
static void choose_message(struct message *message, const struct dictionary *dictionaries,
                           struct bytes pool, struct bytes *choices)
{
    static const zpz_method methods[] = {ZPZ_METHOD_LZ77, ZPZ_METHOD_LZ77_ZP, ZPZ_METHOD_ZP,
                                         ZPZ_METHOD_BWT};
    unsigned dictionary = tape_byte(choices) % (2 * DICTIONARY_COUNT + 2);
    unsigned level = tape_byte(choices) % (2 * ZPZ_LEVEL_MAX);
    unsigned method = tape_byte(choices) % 12;
    unsigned flushes = tape_byte(choices);
    if (dictionary <= DICTIONARY_COUNT)
        message->dictionary = dictionary < DICTIONARY_COUNT ? &dictionaries[dictionary] : NULL;
    if (level < ZPZ_LEVEL_MAX) {
        message->level = ZPZ_LEVEL_MIN + (int)level;
        message->method = method < COUNT_OF(methods) ? methods[method] : ZPZ_METHOD_AUTO;
    }
    message->data = choose_part(pool, choices, 17);
    message->flush_interval = flushes < 96 ? 1 + message->data.size / (1 + flushes % 8) : 0;
    message->flush_mode = flushes < 16 ? ZPZ_FULL : ZPZ_SYNC;
}

static void prime(struct driver *driver, const struct dictionary *dictionary, bool is_prepared)
{
    if (dictionary != NULL && is_prepared)
        EXPECT_STATUS(zpz_use_dictionary(&driver->stream, dictionary->prepared), ZPZ_OK);
    else if (dictionary != NULL)
        EXPECT_STATUS(
            zpz_set_dictionary(&driver->stream, dictionary->bytes.data, dictionary->bytes.size),
            ZPZ_OK);
}

static void encode_message(struct driver *encoder, const struct message *message, bool is_prepared)
{
    struct bytes rest = message->data;
    EXPECT_STATUS(zpz_set_level(&encoder->stream, message->level, message->method), ZPZ_OK);
    prime(encoder, message->dictionary, is_prepared);
    while (message->flush_interval > 0 && rest.size > 0)
        EXPECT_STATUS(
            driver_flush(encoder, tape_take(&rest, message->flush_interval), message->flush_mode),
            ZPZ_OK);
    EXPECT_STATUS(driver_flush(encoder, rest, ZPZ_FINISH), ZPZ_STREAM_END);
}

/* A message that is given up leaves the stream in the middle of a chain. */
static void abandon(struct driver *driver, const struct dictionary *dictionary, struct bytes input)
{
    prime(driver, dictionary, true);
    EXPECT(driver_flush(driver, bytes_head(input, input.size * 2 / 3), ZPZ_SYNC) >= 0);
    driver_reset(driver);
}

static void exchange(struct driver *encoder, struct driver *decoder, const zpz_options *options,
                     const struct message *message, struct bytes *choices)
{
    unsigned encoding = tape_byte(choices), decoding = tape_byte(choices);
    struct driver fresh;
    driver_start(&fresh, ZPZ_ENCODE, options, UNSPLIT);
    encode_message(&fresh, message, false);

    if (encoding >= 224)
        abandon(encoder, message->dictionary, message->data);
    encode_message(encoder, message, encoding % 4 != 0);
    EXPECT_BYTES(encoder->output, fresh.output);

    if (decoding >= 224)
        abandon(decoder, message->dictionary, fresh.output);
    prime(decoder, message->dictionary, decoding % 4 != 0);
    EXPECT_STATUS(driver_flush(decoder, fresh.output, ZPZ_FINISH), ZPZ_STREAM_END);
    EXPECT_BYTES(decoder->output, message->data);
    driver_reset(decoder);
    driver_reset(encoder);
    driver_end(&fresh);
}

static zpz_options choose_options(struct bytes *choices)
{
    zpz_options options = default_options();
    unsigned flags = tape_byte(choices);
    options.block_size = (uint64_t)ZPZ_BLOCK_SIZE_MIN << tape_byte(choices) % 11;
    options.full_header = flags % 8 == 1;
    options.verify = flags % 8 == 2;
    options.format_version = flags % 8 == 3 ? 2 : 0;
    options.window = flags / 8 % 4 == 1 ? FUZZ_DATA_MAX : 0;
    options.threads = flags < 240 ? 1 : 2;
    return options;
}

static void run(int kind, struct bytes tape)
{
    struct bytes choices = tape_take(&tape, CHOICES_SIZE);
    struct bytes pool = tape_data(tape);
    zpz_options options = choose_options(&choices);
    struct dictionary dictionaries[DICTIONARY_COUNT];
    struct message message = {.dictionary = dictionaries, .level = options.level};
    struct driver encoder, decoder;
    for (size_t i = 0; i < DICTIONARY_COUNT; i++)
        dictionaries[i] = choose_dictionary(pool, &choices);
    driver_start(&encoder, ZPZ_ENCODE, &options, UNSPLIT);
    driver_start(&decoder, ZPZ_DECODE, &options, UNSPLIT);
    for (int number = 0; choices.size > 0; number++) {
        struct bytes own = tape_take(&choices, MESSAGE_CHOICES_SIZE);
        choose_message(&message, dictionaries, pool, &own);
        NOTE_CASE("message %d, of %zu bytes at level %d", number, message.data.size, message.level);
        exchange(&encoder, &decoder, &options, &message, &own);
    }
    driver_end(&decoder);
    driver_end(&encoder);
    for (size_t i = 0; i < DICTIONARY_COUNT; i++) {
        zpz_dictionary_free(dictionaries[i].prepared);
        bytes_free(&dictionaries[i].bytes);
    }
    bytes_free(&pool);
    (void)kind;
}

static struct bytes seed_with_pool(unsigned number, size_t choices_size)
{
    struct bytes pool = NO_BYTES;
    tape_ask_for(&pool, number % STRUCTURE_COUNT, 1000 + 400 * (size_t)number, number);
    return seed_with_choices(number, choices_size, pool);
}

static struct bytes seed(int kind, unsigned number)
{
    (void)kind;
    return seed_with_pool(number, CHOICES_SIZE);
}

const struct target messages_target = {.run = run, .seed = seed, .has_true_crcs = true};

/* The trainer keeps within its capacity, and its result depends only on its arguments. */

#define SAMPLE_SIZE_COUNT    4
#define TRAINER_CHOICES_SIZE (2 + 2 * SAMPLE_SIZE_COUNT)
#define SAMPLE_COUNT_MAX     1000

static void run_trainer(int kind, struct bytes tape)
{
    size_t capacity = tape_size(&tape, 16), sizes[SAMPLE_COUNT_MAX], count = 0, total = 0;
    struct bytes choices = tape_take(&tape, TRAINER_CHOICES_SIZE - 2);
    struct bytes pool = tape_data(tape), rest = pool;
    for (; count < SAMPLE_COUNT_MAX && rest.size > 0; total += sizes[count++]) {
        struct bytes choice = bytes_tail(choices, count % SAMPLE_SIZE_COUNT * 2);
        sizes[count] = tape_take(&rest, tape_size(&choice, 12)).size;
    }

    struct bytes samples = bytes_clone(bytes_head(pool, total));
    struct bytes first = bytes_new(capacity), second = sample(SAMPLE_RANDOM, capacity, 1);
    size_t first_size = capacity, second_size = capacity;
    const char *msg = NULL;
    zpz_status status =
        zpz_dictionary_train(first.data, &first_size, samples.data, sizes, count, &msg);
    EXPECT(status == ZPZ_OK || (status == ZPZ_E_USAGE && msg != NULL));
    EXPECT_STATUS(zpz_dictionary_train(second.data, &second_size, samples.data, sizes, count, NULL),
                  status);
    if (status == ZPZ_OK) {
        EXPECT_AT_MOST(first_size, capacity);
        EXPECT_BYTES(bytes_head(second, second_size), bytes_head(first, first_size));
    }
    bytes_free(&second);
    bytes_free(&first);
    bytes_free(&samples);
    bytes_free(&pool);
    (void)kind;
}

static struct bytes seed_trainer(int kind, unsigned number)
{
    (void)kind;
    return seed_with_pool(number, TRAINER_CHOICES_SIZE);
}

const struct target trainer_target = {.run = run_trainer, .seed = seed_trainer};
