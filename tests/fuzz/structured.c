/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Structured data comes back from the whole encoder, under any options, through the stream decoder
 * and the reader. The output and the memory stay within what the library states.
 */

#include "../lib/support/source.h"
#include "../lib/support/tar.h"
#include "container/format/methods.h"
#include "container/format/short_frame.h"
#include "members.h"

#define OPTION_CHOICES_SIZE ((size_t)16)
#define CALL_CHOICES_SIZE   ((size_t)16)
#define FLUSHES_MAX         40

static zpz_method choose_method(unsigned choice, int version)
{
    static const unsigned with_window[] = {ZPZ_METHOD_BWT, ZPZ_METHOD_LZ77, ZPZ_METHOD_REGIONS,
                                           ZPZ_METHOD_LZ77_OPT, ZPZ_METHOD_LZ77_OPT_ZP};
    unsigned method = choice < 208 ? with_window[choice % COUNT_OF(with_window)]
                                   : 1 + choice % (unsigned)method_count();
    return choice >= 160 && zpz_method_exists_in(method, (unsigned)version) ? (zpz_method)method
                                                                            : ZPZ_METHOD_AUTO;
}

/* Only blocks that are too large for a chain have tar tables, so most are. */
static uint64_t choose_block_size(struct bytes *choices)
{
    unsigned way = tape_byte(choices) % 8;
    size_t size = way % 2 == 0 ? tape_near_power(choices, 18) : tape_size(choices, 17);
    if (way == 0)
        return 0;
    if (way > 3)
        return (way == 4 ? 1 : 2) * CHAINED_SIZE_MAX + size;
    return size < ZPZ_BLOCK_SIZE_MIN ? ZPZ_BLOCK_SIZE_MIN + size : size;
}

static uint64_t choose_window(struct bytes *choices)
{
    unsigned way = tape_byte(choices) % 8;
    size_t size = tape_size(choices, 18);
    if (way < 2)
        return way == 0 ? ZPZ_WINDOW_AUTO : 0;
    return (way < 4 ? ZPZ_WINDOW_MIN : FUZZ_DATA_MAX / 2) + size;
}

static zpz_options choose_options(struct bytes *choices)
{
    zpz_options options = default_options();
    unsigned version = tape_byte(choices);
    unsigned flags = tape_byte(choices);
    unsigned rare_flag = tape_byte(choices) % 16;
    options.format_version =
        (int)(FORMAT_VERSION_NEWEST - (version < 160 ? 0 : version % FORMAT_VERSION_NEWEST));
    options.level = ZPZ_LEVEL_MIN + (int)tape_byte(choices) % ZPZ_LEVEL_MAX;
    options.method = choose_method(tape_byte(choices), options.format_version);
    options.block_size = choose_block_size(choices);
    options.window = choose_window(choices);
    options.verify = flags % 4 == 1;
    options.threads = flags < 208 ? 1 : 2 + (int)flags / 4 % 2;
    options.rsyncable = rare_flag == 1 || rare_flag == 2;
    options.full_header = rare_flag == 3;
    options.transforms = rare_flag == 4 ? ZPZ_TRANSFORMS_NONE : ZPZ_TRANSFORMS_AUTO;
    if (options.format_version == 1 || options.rsyncable)
        options.window = 0;
    return options;
}

/* A long first member brings a tar to where its headers are kept apart. */
static struct packing choose_packing(struct bytes *choices, const zpz_options *options)
{
    unsigned way = tape_byte(choices);
    bool is_long = way >= 224 || options->method == ZPZ_METHOD_BWT; /* It splits long jobs. */
    size_t shortfall = tape_size(choices, 12);
    return (struct packing){.is_tar = way % 4 != 0,
                            .has_end = way / 4 % 8 != 0,
                            .first_size =
                                way % 4 > 1 ? SHORT_FRAME_SIZE_MAX + SECTOR - shortfall : 0,
                            .block_size = (size_t)zpz_block_size(options),
                            .size_max = is_long ? 2 * FUZZ_DATA_MAX : FUZZ_DATA_MAX / 2};
}

/* Short copies pay only from an earlier job. Returns the data that is left. */
static struct bytes flush_before_edit(struct driver *encoder, struct members members,
                                      struct bytes *choices)
{
    struct bytes before = bytes_head(members.data, members.first_edit);
    if (tape_byte(choices) % 4 == 0 || before.size == 0)
        return members.data;
    EXPECT_STATUS(driver_flush(encoder, before, ZPZ_SYNC), ZPZ_OK);
    return bytes_tail(members.data, before.size);
}

/* Returns the data that is left. */
static struct bytes flush_parts(struct driver *encoder, struct bytes data, struct bytes *choices)
{
    unsigned way = tape_byte(choices);
    size_t count = way % 4 == 1 ? 1 + way / 4 % FLUSHES_MAX : 0;
    unsigned full_flushes = tape_byte(choices);
    full_flushes &= tape_byte(choices);
    size_t first = tape_size(choices, 18);
    size_t interval = tape_near_power(choices, 17);
    for (size_t i = 0, size = first; i < count && size <= data.size; i++, size = interval) {
        zpz_flush_mode mode = full_flushes >> i % 8 & 1 ? ZPZ_FULL : ZPZ_SYNC;
        EXPECT_STATUS(driver_flush(encoder, bytes_head(data, size), mode), ZPZ_OK);
        data = bytes_tail(data, size);
    }
    return data;
}

static struct bytes encode_within_bounds(const zpz_options *options, struct members members,
                                         struct bytes *choices)
{
    struct bytes data = members.data;
    struct allocator allocator = {0};
    struct driver encoder;
    EXPECT_STATUS(driver_try_start(&encoder, ZPZ_ENCODE, options, UNSPLIT, &allocator), ZPZ_OK);

    struct bytes rest = flush_before_edit(&encoder, members, choices);
    rest = flush_parts(&encoder, rest, choices);
    bool has_flushed = rest.size < data.size || encoder.output.size > 0;
    zpz_status status = driver_flush(&encoder, rest, ZPZ_FINISH);
    NOTE_CASE("encoding: %s", status < 0 ? encoder.stream.msg : "no error");
    EXPECT_STATUS(status, ZPZ_STREAM_END);
    zpz_end(&encoder.stream);
    if (!has_flushed)
        EXPECT_AT_MOST(encoder.output.size, zpz_bound(data.size, options));
    EXPECT_AT_MOST(allocator.peak_bytes, zpz_memory_estimate(ZPZ_ENCODE, options));
    EXPECT_EQ(allocator.live_blocks, 0);
    return encoder.output;
}

static void expect_decoder_gives(const zpz_options *options, struct bytes coded, struct bytes data)
{
    struct allocator allocator = {0};
    struct outcome outcome = run_stream(ZPZ_DECODE, options, coded, UNSPLIT, &allocator);
    NOTE_CASE("decoding: %s", outcome.status < 0 ? outcome.msg : "no error");
    EXPECT_STATUS(outcome.status, ZPZ_STREAM_END);
    EXPECT_EQ(outcome.input_used, coded.size);
    EXPECT_BYTES(outcome.output, data);
    EXPECT_AT_MOST(allocator.peak_bytes, zpz_memory_estimate(ZPZ_DECODE, options));
    bytes_free(&outcome.output);
}

/* Whatever a tar's table gives at any sector is what the data has there. */
static void expect_tar_headers(zpz_reader *reader, struct bytes data)
{
    uint8_t headers[2 * SECTOR];
    for (size_t offset = 0; offset < data.size; offset += SECTOR) {
        zpz_reader_seek(reader, offset);
        size_t count = zpz_reader_read_tar_headers(reader, headers, sizeof headers);
        EXPECT_BYTES(((struct bytes){headers, count, 0}),
                     bytes_range(data, offset, offset + count));
    }
}

/* All of the data, or a range. One near the end makes the reader look for the copies' sources. */
static void expect_range(zpz_reader *reader, struct bytes data, struct bytes *choices)
{
    unsigned way = tape_byte(choices) % 4;
    size_t offset = way == 0 ? 0 : data.size - data.size * tape_byte(choices) / 256;
    size_t size = way < 2 ? data.size : tape_size(choices, 16);
    struct bytes wanted = bytes_range(data, offset, offset + size);
    struct bytes room = bytes_new(wanted.size);
    size_t count = 0;
    if (way == 3)
        zpz_reader_select(reader, offset, room.size);
    else
        zpz_reader_seek(reader, offset);

    zpz_status status = zpz_reader_read(reader, room.data, room.size, &count);
    NOTE_CASE("reading from %zu: %s", offset, status < 0 ? reader->msg : "no error");
    EXPECT(status >= 0);
    EXPECT_BYTES(bytes_head(room, count), wanted);
    bytes_free(&room);
}

static void expect_reader_agrees(const zpz_options *options, struct bytes coded, struct bytes data,
                                 struct bytes *choices)
{
    struct memory_file file = {.content = coded};
    zpz_source source = memory_source(&file);
    zpz_reader reader = {0};
    NOTE_CASE("reading");
    EXPECT_STATUS(zpz_reader_open(&reader, &source, options), ZPZ_OK);
    EXPECT_EQ(reader.decoded_size, data.size);
    expect_tar_headers(&reader, data);
    expect_range(&reader, data, choices);
    zpz_reader_close(&reader);
}

static void run(int kind, struct bytes tape)
{
    struct bytes choices = bytes_head(tape, OPTION_CHOICES_SIZE);
    struct bytes calls = bytes_head(bytes_tail(tape, OPTION_CHOICES_SIZE), CALL_CHOICES_SIZE);
    zpz_options options = choose_options(&choices);
    struct packing packing = choose_packing(&choices, &options);
    struct members members =
        tape_members(bytes_tail(tape, OPTION_CHOICES_SIZE + CALL_CHOICES_SIZE), packing);
    struct bytes coded = encode_within_bounds(&options, members, &calls);

    expect_decoder_gives(&options, coded, members.data);
    expect_reader_agrees(&options, coded, members.data, &calls);
    bytes_free(&coded);
    bytes_free(&members.data);
    (void)kind;
}

/* At level 3, a tar of zeros and noise; then a flush, and an edit that keeps keys of 14 bytes. */
static struct bytes seed_with_short_copies(uint8_t count)
{
    uint8_t options[OPTION_CHOICES_SIZE] = {[3] = 2, [11] = 6};
    uint8_t calls[CALL_CHOICES_SIZE] = {1};
    uint8_t member[MEMBER_CHOICES_SIZE] = {3, 200, 0, 1, 1, 0, count, 1};
    struct bytes tape = NO_BYTES;
    bytes_append(&tape, (struct bytes){options, sizeof options, 0});
    bytes_append(&tape, (struct bytes){calls, sizeof calls, 0});
    bytes_append(&tape, (struct bytes){member, sizeof member, 0});
    return tape;
}

static struct bytes seed(int kind, unsigned number)
{
    size_t count = number < 33 ? 2 + number % 3 : number / 2;
    (void)kind;
    if (number % 4 == 0)
        return seed_with_short_copies((uint8_t)(20 + 7 * number));
    return seed_with_choices(
        number, OPTION_CHOICES_SIZE + CALL_CHOICES_SIZE + count * MEMBER_CHOICES_SIZE, NO_BYTES);
}

const struct target structured_target = {.run = run, .seed = seed, .has_true_crcs = true};
