/* SPDX-License-Identifier: BSD-2-Clause */

/* Patches round-trip, any patch is safe to decode, and a damaged one gives no wrong byte. */

#include "../lib/support/source.h"
#include "fuzz.h"

#define OPTION_CHOICES_SIZE ((size_t)16)
#define READ_COUNT          4
#define READ_CHOICES_SIZE   ((size_t)(1 + 4 * READ_COUNT))
#define HARM_CHOICES_SIZE   ((size_t)19)
#define EDIT_SIZE           ((size_t)6)

struct patch {
    zpz_options options;
    struct bytes reference;
    struct bytes data;
    struct bytes coded;
};

/* From 0 to size. */
static size_t choose_place(struct bytes *choices, size_t size)
{
    uint64_t high = tape_byte(choices);
    return (size_t)((high << 8 | tape_byte(choices)) * size / 65535);
}

/* Making a patch */

static void append_edit(struct bytes *data, struct bytes reference, struct bytes edit)
{
    unsigned way = tape_byte(&edit) % 8;
    unsigned detail = tape_byte(&edit);
    size_t size = tape_size(&edit, 14);
    struct bytes origin = way < 2 ? *data : reference;
    size_t start = choose_place(&edit, origin.size);
    struct bytes part = way == 2 || way == 3
                            ? sample(detail % SAMPLE_KINDS, size, detail)
                            : bytes_clone(bytes_range(origin, start, start + size));
    for (size_t at = detail; way > 5 && at < part.size; at += 1 + detail)
        part.data[at]++;
    bytes_append(data, part);
    bytes_free(&part);
}

static zpz_options choose_options(struct bytes *choices)
{
    static const zpz_method methods[] = {ZPZ_METHOD_BWT, ZPZ_METHOD_LZ77, ZPZ_METHOD_REGIONS,
                                         ZPZ_METHOD_LZ77_OPT, ZPZ_METHOD_LZ77_OPT_ZP};
    zpz_options options = default_options();
    unsigned flags = tape_byte(choices);
    unsigned method = tape_byte(choices) % 16;
    options.level = ZPZ_LEVEL_MIN + (int)tape_byte(choices) % ZPZ_LEVEL_MAX;
    options.method = method < COUNT_OF(methods) ? methods[method] : ZPZ_METHOD_AUTO;
    options.fast_decode = method == 15;
    options.parity = method == 14 ? ZPZ_PARITY_USUAL : 0;
    options.block_size = ZPZ_BLOCK_SIZE_MIN + tape_size(choices, 17);
    options.window = ZPZ_WINDOW_MIN + tape_size(choices, 18);
    if (flags % 8 < 2)
        options.window = flags % 8 == 0 ? ZPZ_WINDOW_AUTO : 0;
    options.verify = flags / 8 % 4 == 1;
    options.threads = flags < 224 ? 1 : 3;
    options.full_header = 1;
    return options;
}

static void start_with_reference(struct driver *driver, zpz_direction direction,
                                 const zpz_options *options, struct memory_file *reference,
                                 struct splits splits)
{
    zpz_source source = memory_source(reference);
    driver_start(driver, direction, options, splits);
    EXPECT_STATUS(zpz_set_reference(&driver->stream, &source), ZPZ_OK);
}

static struct bytes encode_patch(const struct patch *patch, struct bytes choices)
{
    unsigned way = tape_byte(&choices);
    struct memory_file reference = {.content = patch->reference,
                                    .longest_read = way % 8 == 1 ? 100 : 0};
    struct bytes rest = patch->data;
    struct driver encoder;
    start_with_reference(&encoder, ZPZ_ENCODE, &patch->options, &reference, UNSPLIT);
    for (unsigned left = way / 64; left > 0; left--) {
        struct bytes part = tape_take(&rest, tape_size(&choices, 15));
        EXPECT_STATUS(driver_flush(&encoder, part, way >> (2 + left) & 1 ? ZPZ_FULL : ZPZ_SYNC),
                      ZPZ_OK);
    }
    if (way % 8 == 2) {
        struct driver copy;
        EXPECT_STATUS(driver_copy(&copy, &encoder), ZPZ_OK);
        driver_end(&encoder);
        encoder = copy;
    }

    zpz_status status = driver_flush(&encoder, rest, ZPZ_FINISH);
    NOTE_CASE("encoding: %s", status < 0 ? encoder.stream.msg : "no error");
    EXPECT_STATUS(status, ZPZ_STREAM_END);
    zpz_end(&encoder.stream);
    if (way / 64 == 0)
        EXPECT_AT_MOST(encoder.output.size, zpz_bound(patch->data.size, &patch->options));
    return encoder.output;
}

/* The tape has options, a number of edits, those edits, and then the reference. */
static struct patch tape_patch(struct bytes tape)
{
    struct bytes choices = tape_take(&tape, OPTION_CHOICES_SIZE);
    struct bytes edits = tape_take(&tape, EDIT_SIZE * (tape_byte(&choices) % 64));
    struct patch patch = {.options = choose_options(&choices), .reference = tape_data(tape)};
    while (edits.size > 0 && patch.data.size < FUZZ_DATA_MAX / 2)
        append_edit(&patch.data, patch.reference, tape_take(&edits, EDIT_SIZE));
    patch.coded = encode_patch(&patch, choices);
    return patch;
}

static void free_patch(struct patch *patch)
{
    bytes_free(&patch->coded);
    bytes_free(&patch->data);
    bytes_free(&patch->reference);
}

static struct bytes seed_patch(unsigned number, size_t choices_before)
{
    size_t edit_count = 8 + number;
    struct bytes reference = NO_BYTES;
    tape_ask_for(&reference, number % STRUCTURE_COUNT, 2000 + 500 * (size_t)number, number);

    struct bytes tape = seed_with_choices(
        number, choices_before + OPTION_CHOICES_SIZE + edit_count * EDIT_SIZE, reference);
    uint8_t *edits = tape.data + choices_before + OPTION_CHOICES_SIZE;
    tape.data[choices_before] = (uint8_t)edit_count;

    /* Most sizes on a random tape are too small for a copy. */
    for (size_t i = 0; i < edit_count; i++)
        edits[i * EDIT_SIZE + 2] = (uint8_t)(128 + 7 + (i + number) % 5);
    return tape;
}

/* Decoding */

static struct outcome decode_whole(const struct patch *patch, struct splits splits)
{
    struct memory_file reference = {.content = patch->reference};
    struct driver decoder;
    start_with_reference(&decoder, ZPZ_DECODE, &patch->options, &reference, splits);

    zpz_status status = driver_flush(&decoder, patch->coded, ZPZ_FINISH);
    zpz_end(&decoder.stream);
    return (struct outcome){.status = status, .msg = decoder.stream.msg, .output = decoder.output};
}

/* Each resync must lead further on. `data` is the truth, or NULL if there is none. */
static void recover(const struct patch *patch, const struct bytes *data)
{
    struct memory_file reference = {.content = patch->reference};
    struct driver decoder;
    zpz_stream *stream = &decoder.stream;
    uint64_t reached = 0;
    start_with_reference(&decoder, ZPZ_DECODE, &patch->options, &reference, UNSPLIT);
    for (size_t round = 0;; round++) {
        EXPECT_AT_MOST(round, patch->coded.size + FUZZ_DATA_MAX);
        decoder.output.size = 0;
        zpz_status status =
            driver_flush(&decoder, bytes_tail(patch->coded, (size_t)stream->total_in), ZPZ_FINISH);
        NOTE_CASE("recovering, from %zu", (size_t)reached);
        if (data != NULL)
            EXPECT(bytes_start_with(bytes_tail(*data, (size_t)reached), decoder.output));

        struct bytes rest = bytes_tail(patch->coded, (size_t)stream->total_in);
        uint64_t end = reached + decoder.output.size;
        stream->next_in = rest.data;
        stream->avail_in = rest.size;
        if (status >= 0 || zpz_resync(stream, &reached) != ZPZ_OK)
            break;
        EXPECT(reached >= end);
        if (stream->msg != NULL)
            data = NULL; /* The place is a guess. */
    }
    driver_end(&decoder);
}

/* Reads the whole and some ranges. If the patch is sound, only a limit may stop a read. */
static void read_ranges(const struct patch *patch, const struct bytes *data, bool is_sound,
                        struct bytes choices)
{
    struct memory_file file = {.content = patch->coded}, reference = {.content = patch->reference};
    zpz_source source = memory_source(&file), reference_source = memory_source(&reference);
    zpz_reader reader = {0};
    unsigned selections = tape_byte(&choices);
    NOTE_CASE("opening a reader");
    if (zpz_reader_open(&reader, &source, &patch->options) != ZPZ_OK) {
        EXPECT(!is_sound);
        return;
    }
    EXPECT_STATUS(zpz_reader_set_reference(&reader, &reference_source), ZPZ_OK);

    size_t size = reader.decoded_size < FUZZ_DATA_MAX ? (size_t)reader.decoded_size : FUZZ_DATA_MAX;
    for (unsigned i = 0; i <= READ_COUNT; i++) {
        size_t offset = choose_place(&choices, size), count = 0;
        struct bytes room = bytes_new(i < READ_COUNT ? tape_size(&choices, 14) : size);
        if (selections >> i & 1)
            zpz_reader_select(&reader, offset, room.size);
        else
            zpz_reader_seek(&reader, offset);

        zpz_status status = zpz_reader_read(&reader, room.data, room.size, &count);
        NOTE_CASE("reading from %zu: %s", offset, status < 0 ? reader.msg : "no error");
        EXPECT(status >= 0 || status == ZPZ_E_LIMIT || !is_sound);
        if (data != NULL)
            EXPECT_BYTES(bytes_head(room, count),
                         bytes_range(*data, offset, offset + (status < 0 ? count : room.size)));
        bytes_free(&room);
    }
    zpz_reader_close(&reader);
}

/* Round trips */

static void run_round_trip(int kind, struct bytes tape)
{
    struct bytes reads = tape_take(&tape, READ_CHOICES_SIZE);
    struct patch patch = tape_patch(tape);
    struct outcome whole = decode_whole(&patch, UNSPLIT);
    NOTE_CASE("decoding: %s", whole.status < 0 ? whole.msg : "no error");
    EXPECT_STATUS(whole.status, ZPZ_STREAM_END);
    EXPECT_BYTES(whole.output, patch.data);
    read_ranges(&patch, &patch.data, true, reads);
    bytes_free(&whole.output);
    free_patch(&patch);
    (void)kind;
}

static struct bytes seed_round_trip(int kind, unsigned number)
{
    (void)kind;
    return seed_patch(number, READ_CHOICES_SIZE);
}

const struct target patch_target = {
    .run = run_round_trip, .seed = seed_round_trip, .has_true_crcs = true};

/* Damage, with true CRCs */

/* Where a block of the patch lies, or all of it if no block can be found any more. */
static struct bytes choose_block(struct bytes coded, struct bytes *choices)
{
    struct memory_file file = {.content = coded};
    zpz_source source = memory_source(&file);
    zpz_reader reader = {0};
    zpz_block block = {.coded_size = coded.size};
    unsigned number = tape_byte(choices);
    if (zpz_reader_open(&reader, &source, NULL) == ZPZ_OK) {
        if (reader.block_count > 0)
            EXPECT_STATUS(zpz_reader_block(&reader, number % reader.block_count, &block), ZPZ_OK);
        zpz_reader_close(&reader);
    }
    return bytes_range(coded, (size_t)block.position, (size_t)(block.position + block.coded_size));
}

static void replace(struct bytes *whole, struct bytes part, struct bytes replacement)
{
    size_t start = (size_t)(part.data - whole->data);
    struct bytes changed = NO_BYTES;
    bytes_append(&changed, bytes_head(*whole, start));
    bytes_append(&changed, replacement);
    bytes_append(&changed, bytes_tail(*whole, start + part.size));
    bytes_free(whole);
    *whole = changed;
}

static void change_byte(struct bytes bytes, size_t place, unsigned change)
{
    if (bytes.size > 0)
        bytes.data[place % bytes.size] ^= (uint8_t)change;
}

static void harm(struct patch *patch, struct bytes *choices)
{
    unsigned way = tape_byte(choices) % 9;
    unsigned change = tape_byte(choices);
    struct bytes block = choose_block(patch->coded, choices);
    struct bytes other = choose_block(patch->coded, choices);
    size_t place = choose_place(choices, 65535);
    switch (way) {
    case 0: /* The head. */
        change_byte(block, place % 64, change);
        break;
    case 1: /* The copy list and the block CRC. */
        change_byte(block, block.size - 1 - place % 32, change);
        break;
    case 2:
        change_byte(block, place, change);
        break;
    case 3:
        change_byte(patch->coded, place, change);
        break;
    case 4:
        if (block.size < patch->coded.size)
            replace(&patch->coded, block, NO_BYTES);
        break;
    case 5:
        if (block.size < patch->coded.size)
            replace(&patch->coded, change % 2 == 0 ? block : bytes_head(block, 1), other);
        break;
    case 6:
        bytes_append_byte(&patch->reference, (uint8_t)change);
        break;
    default:
        change_byte(patch->reference, place * patch->reference.size / 65536, change);
    }
}

static void run_damage(int kind, struct bytes tape)
{
    struct bytes reads = tape_take(&tape, READ_CHOICES_SIZE);
    struct bytes harms = tape_take(&tape, HARM_CHOICES_SIZE);
    struct patch patch = tape_patch(tape);
    for (unsigned count = 1 + tape_byte(&harms) % 3; count > 0; count--)
        harm(&patch, &harms);
    recover(&patch, &patch.data);
    read_ranges(&patch, &patch.data, false, reads);
    free_patch(&patch);
    (void)kind;
}

static struct bytes seed_damage(int kind, unsigned number)
{
    (void)kind;
    return seed_patch(number, READ_CHOICES_SIZE + HARM_CHOICES_SIZE);
}

const struct target patch_damage_target = {
    .run = run_damage, .seed = seed_damage, .has_true_crcs = true};

/* Any patch, with every CRC 0 */

static struct bytes fixed_reference(void)
{
    return sample(SAMPLE_TEXT, 6000, 1);
}

static void run_decoding(int kind, struct bytes tape)
{
    struct bytes reads = tape_take(&tape, READ_CHOICES_SIZE);
    struct patch patch = {
        .options = default_options(), .reference = fixed_reference(), .coded = tape};
    patch.options.memory_limit = FUZZ_MEMORY_MAX;
    patch.options.output_limit = FUZZ_DATA_MAX;
    patch.options.concatenated = 1;
    struct outcome whole = decode_whole(&patch, UNSPLIT);
    bool is_sound = whole.status == ZPZ_STREAM_END;

    patch.options.threads = tape.size % 8 == 0 ? 2 : 1;
    struct outcome split = decode_whole(&patch, RANDOM_SPLITS(tape.size));
    EXPECT_STATUS(split.status, whole.status);
    EXPECT_BYTES(split.output, whole.output);
    recover(&patch, NULL);
    read_ranges(&patch, is_sound ? &whole.output : NULL, is_sound, reads);
    bytes_free(&split.output);
    bytes_free(&whole.output);
    bytes_free(&patch.reference);
    (void)kind;
}

static struct bytes seed_decoding(int kind, unsigned number)
{
    struct bytes edits = sample(SAMPLE_RANDOM, EDIT_SIZE * (6 + number / 2), number);
    struct patch patch = {.options = small_blocks(ZPZ_METHOD_AUTO), .reference = fixed_reference()};
    patch.options.level = 1 + (int)number % 6;
    patch.options.block_size <<= number % 3;
    patch.options.window = 2048 + 300 * number;
    for (size_t at = 0; at < edits.size; at += EDIT_SIZE) {
        edits.data[at + 2] = 128 + 10;
        append_edit(&patch.data, patch.reference, bytes_tail(edits, at));
    }

    struct bytes tape =
        seed_with_choices(number, READ_CHOICES_SIZE, encode_patch(&patch, NO_BYTES));
    free_patch(&patch);
    bytes_free(&edits);
    (void)kind;
    return tape;
}

const struct target patch_decoding_target = {.run = run_decoding, .seed = seed_decoding};
