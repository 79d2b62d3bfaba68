/* SPDX-License-Identifier: BSD-2-Clause */

/* Damage costs at most its block and the copies of it. A forged block stays inside the window. */

#include <string.h>

#include "container/format/record_head.h"
#include "support/patchwork.h"
#include "support/source.h"
#include "support/suite.h"

#define BLOCK_COUNT 16
#define WINDOW_4K   16

#define NO_LIE ((struct lie){0})

/* Decodes through all damage. Returns a 1 for each byte that came out, which must be right. */
static struct bytes salvage(struct bytes coded, struct bytes data, int threads, size_t room_size)
{
    struct bytes survived = bytes_new(data.size);
    struct bytes room = bytes_new(room_size);
    zpz_options options = default_options();
    zpz_stream stream = {.next_in = coded.data, .avail_in = coded.size};
    uint64_t place = 0;
    options.threads = threads;
    options.concatenated = 1;
    EXPECT_STATUS(zpz_init(&stream, ZPZ_DECODE, &options), ZPZ_OK);
    for (zpz_status status = ZPZ_OK; status == ZPZ_OK || status == ZPZ_NEED_OUTPUT;) {
        stream.next_out = room.data;
        stream.avail_out = room.size;
        status = zpz_flush(&stream, ZPZ_FINISH);
        struct bytes output = bytes_head(room, room.size - stream.avail_out);
        EXPECT_BYTES(output, bytes_range(data, (size_t)place, (size_t)place + output.size));
        memset(survived.data + place, 1, output.size);
        place += output.size;
        if (status < 0)
            status = zpz_resync(&stream, &place);
    }
    zpz_end(&stream);
    bytes_free(&room);
    return survived;
}

/* Just the blocks from `first` to `last` and their copies must be lost. Frees the survivors. */
static void expect_lost(const struct patchwork *patchwork, struct bytes survived, size_t first,
                        size_t last)
{
    for (size_t offset = 0; offset < survived.size; offset++) {
        bool is_lost = false;
        for (size_t block = first; block <= last; block++)
            is_lost = is_lost || patchwork_depends(patchwork, offset, block);
        EXPECT_EQ(survived.data[offset], !is_lost);
    }
    bytes_free(&survived);
}

/* Just the literals of this block and their copies must be lost. Frees the survivors. */
static void expect_literals_lost(const struct patchwork *patchwork, struct bytes survived,
                                 size_t block)
{
    for (size_t offset = 0; offset < survived.size; offset++)
        EXPECT_EQ(survived.data[offset], patchwork->origins.data[offset] != block);
    bytes_free(&survived);
}

/* Just these bytes must be lost. Frees the survivors. */
static void expect_span_lost(struct bytes survived, uint64_t start, size_t size)
{
    for (size_t offset = 0; offset < survived.size; offset++)
        EXPECT_EQ(survived.data[offset], offset < start || offset >= start + size);
    bytes_free(&survived);
}

/* A literal CRC proves the literals, where damage lies in the list of copies or the block CRC. */
static void expect_part_lost(const struct patchwork *patchwork, struct bytes survived,
                             size_t number, size_t place)
{
    struct bytes record = bytes_tail(patchwork->coded, patchwork->positions[number]);
    struct zpz_record block;
    EXPECT_STATUS(zpz_record_parse_head(&block, record.data, record.size).status, ZPZ_OK);
    bool is_in_payload = place < block.head_size + block.coded_size;
    bool is_past_literals = place >= block.head_size + record_method_size(&block);
    if (is_past_literals && record_has_literal_crc(&block))
        expect_span_lost(survived, block.offset, is_in_payload ? block.decoded_size : 0);
    else if (place < block.head_size || (is_past_literals && is_in_payload))
        expect_lost(patchwork, survived, number, number);
    else
        expect_literals_lost(patchwork, survived, number);
}

START_TEST(a_forged_stream_decodes)
{
    static const unsigned codes[] = {8, 13, WINDOW_4K, 192};
    struct patchwork patchwork = patchwork_new(NO_LIE, 60, codes[_i], (uint64_t)_i);
    zpz_options options = default_options();
    expect_decodes_to(&options, patchwork.coded, patchwork.data);
    expect_reader_gives(patchwork.coded, patchwork.data, 1, 60);
    patchwork_free(&patchwork);
}
END_TEST

START_TEST(every_prefix_and_changed_bit_is_noticed)
{
    struct patchwork patchwork = patchwork_new(NO_LIE, 3, WINDOW_4K, 1);
    zpz_options options = default_options();
    expect_prefixes_truncated(&options, patchwork.coded, patchwork.data);
    expect_flips_rejected(&options, patchwork.coded, patchwork.data, 3);
    patchwork_free(&patchwork);
}
END_TEST

START_TEST(a_damaged_byte_costs_its_part_and_the_copies_of_it)
{
    struct patchwork patchwork = patchwork_new(NO_LIE, BLOCK_COUNT, WINDOW_4K, (uint64_t)_i);
    const size_t *positions = patchwork.positions;
    struct rng rng = {1};
    for (size_t block = 0; block < BLOCK_COUNT; block++) {
        for (size_t place = positions[block]; place < positions[block + 1];
             place += place < positions[block] + 40 ? 5 : 150) {
            NOTE_CASE("byte %zu, in block %zu", place, block);
            patchwork.coded.data[place] ^= 0x10;
            struct bytes survived =
                salvage(patchwork.coded, patchwork.data, _i, rng_size(&rng, 12));
            patchwork.coded.data[place] ^= 0x10;
            expect_part_lost(&patchwork, survived, block, place - positions[block]);
        }
    }
    patchwork_free(&patchwork);
}
END_TEST

START_TEST(a_damaged_header_costs_nothing)
{
    struct patchwork patchwork = patchwork_new(NO_LIE, BLOCK_COUNT, WINDOW_4K, 1);
    for (size_t place = 0; place < patchwork.positions[0]; place++) {
        patchwork.coded.data[place] ^= 1;
        expect_lost(&patchwork, salvage(patchwork.coded, patchwork.data, 1, 999), 1, 0);
        patchwork.coded.data[place] ^= 1;
    }
    patchwork_free(&patchwork);
}
END_TEST

START_TEST(a_missing_stretch_costs_its_blocks_and_the_copies_of_them)
{
    struct patchwork patchwork = patchwork_new(NO_LIE, BLOCK_COUNT, WINDOW_4K, 2);
    for (size_t first = 0; first < 8; first++) {
        size_t last = first + (size_t)_i;
        struct bytes cut = NO_BYTES;
        NOTE_CASE("blocks %zu to %zu", first, last);
        bytes_append(&cut,
                     bytes_head(patchwork.coded, first == 0 ? 0 : patchwork.positions[first]));
        bytes_append(&cut, bytes_tail(patchwork.coded, patchwork.positions[last + 1]));
        expect_lost(&patchwork, salvage(cut, patchwork.data, 2, 700), first, last);
        bytes_free(&cut);
    }
    patchwork_free(&patchwork);
}
END_TEST

/* The two streams differ in their data alone, and not in a tag, a size or a position. */
START_TEST(a_block_of_a_like_stream_is_an_error)
{
    static const struct forged_copy copy = {3, 4, 1};
    struct forge forge = {.version = (unsigned)_i};
    zpz_options options = default_options();
    forge_window_header(&forge, 10, 0);
    forge_copies(&forge, TEXT("abcdefg"), NULL, 0);
    forge_copies(&forge, TEXT("123BCDE"), &copy, 1);
    forge_index(&forge);
    struct bytes coded = forge_end(&forge);
    EXPECT_MENTION(expect_error(&options, coded, ZPZ_E_DATA, TEXT("abcdefg")),
                   _i == 2 ? "copies" : "its data");
    bytes_free(&coded);
}
END_TEST

START_TEST(a_block_with_another_tag_is_lost_alone)
{
    struct patchwork patchwork = patchwork_new(
        (struct lie){FIELD_TAG, (unsigned)_i + 1, LIE_XOR, 1}, BLOCK_COUNT, WINDOW_4K, 1);
    expect_lost(&patchwork, salvage(patchwork.coded, patchwork.data, 1, 999), (size_t)_i,
                (size_t)_i);
    patchwork_free(&patchwork);
}
END_TEST

/* The second stream's copies must not be filled from the first's literals. */
START_TEST(a_lost_joint_gives_no_wrong_bytes)
{
    zpz_options options = small_blocks(ZPZ_METHOD_LZ77);
    options.window = 65536;
    struct bytes first = sample_repeats(8192, 8000, 1);
    struct bytes second = sample_repeats(40000, 30000, 2);
    struct bytes coded = encode(&options, first);
    struct bytes rest = encode(&options, second);
    coded.size -= 100;
    bytes_append(&coded, bytes_tail(rest, rest.size / 2));
    memcpy(second.data, first.data, first.size);
    struct bytes survived = salvage(coded, second, 1, 999);
    EXPECT(memchr(survived.data + first.size, 1, second.size - first.size) != NULL);
    bytes_free(&survived);
    bytes_free(&rest);
    bytes_free(&coded);
    bytes_free(&second);
    bytes_free(&first);
}
END_TEST

/* Whatever a reader gives must be right. Returns whether it gave all. */
static bool reader_gives_all(struct bytes coded, struct bytes data)
{
    struct memory_file file = {.content = coded};
    zpz_source source = memory_source(&file);
    zpz_reader reader = {0};
    uint8_t room[300];
    bool gave_all = zpz_reader_open(&reader, &source, NULL) == ZPZ_OK;
    for (size_t offset = data.size; reader.state != NULL && offset >= sizeof room;) {
        size_t count = 0;
        offset -= sizeof room;
        zpz_reader_seek(&reader, offset);
        gave_all = zpz_reader_read(&reader, room, sizeof room, &count) == ZPZ_OK && gave_all;
        EXPECT_BYTES(((struct bytes){room, count, 0}), bytes_range(data, offset, offset + count));
    }
    zpz_reader_close(&reader);
    return gave_all;
}

START_TEST(a_lie_in_any_field_is_damage)
{
    static const uint64_t changes[] = {1, UINT64_MAX, 64, 1000, 1U << 28, UINT64_C(1) << 61};
    static const enum field others[] = {FIELD_DECODED_SIZE, FIELD_CODED_SIZE};
    enum field field = _i <= FIELD_DATA_CRC ? (enum field)_i : others[_i - FIELD_DATA_CRC - 1];
    bool is_narrow = field == FIELD_WINDOW || field == FIELD_TAG || field >= FIELD_LIST_CRC;
    zpz_options options = default_options();
    for (size_t i = 0; i < 3 * (is_narrow ? 4 : COUNT_OF(changes)); i++) {
        struct lie lie = {field, (unsigned)i % 3, LIE_ADD, changes[i / 3]};
        struct patchwork patchwork = patchwork_new(lie, 8, WINDOW_4K, 1);
        NOTE_CASE("field %d, case %zu", (int)field, i);
        expect_rejected(&options, patchwork.coded, patchwork.data);

        /* A part cannot show that the position of a block without copies is a lie. */
        if (field != FIELD_WINDOW_POSITION || lie.occurrence > 0)
            reader_gives_all(patchwork.coded, patchwork.data);
        patchwork_free(&patchwork);
    }
}
END_TEST

/* The window holds 1,024 literals. The second block adds 10, and copies 8 bytes after its first 4.
 */
static struct bytes forge_one_copy(struct bytes data, uint64_t source, uint64_t list_position)
{
    struct forged_copy copy = {4, 8, source};
    struct forge forge = {0};
    forge_window_header(&forge, 10, 0);
    forge_copies(&forge, bytes_head(data, 1024), NULL, 0);

    /* The coder takes no source from the future, so it is told of a later position. */
    struct forge later = {.version = 2, .window_position = list_position};
    forge_copies(&later, bytes_tail(data, 1024), &copy, 1);
    struct bytes head = bytes_tail(later.coded, sizeof marker + 1);
    take_varint(&head);
    take_varint(&head);
    size_t list_size = (size_t)take_varint(&head) - 10;
    size_t list_end = later.coded.size - 4;
    forge_window_block(
        &forge, (struct forged_block){bytes_tail(data, 1024), &copy, 1,
                                      bytes_range(later.coded, list_end - list_size, list_end)});
    forge_index(&forge);
    bytes_free(&later.coded);
    bytes_free(&later.entries);
    return forge_end(&forge);
}

START_TEST(a_source_lies_within_the_window_and_before_its_copy)
{
    static const uint64_t sources[] = {10, 1020, 9, 0, 1021, 1026, 5000};
    struct bytes data = bytes_new(1024 + 18);
    uint64_t source = sources[_i];
    struct bytes coded = forge_one_copy(data, source, source > 1020 ? source + 4 : 1024);
    zpz_options options = default_options();
    if (_i < 2)
        expect_decodes_to(&options, coded, data);
    else
        expect_error(&options, coded, ZPZ_E_DATA, bytes_head(data, 1024));
    EXPECT_EQ(reader_gives_all(coded, data), _i < 2);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(a_block_has_only_so_many_copies)
{
    struct forged_copy copies[65];
    struct bytes data = bytes_new(2 * COUNT_OF(copies));
    zpz_options options = default_options();
    struct forge forge = {0};
    for (size_t i = 0; i < COUNT_OF(copies); i++)
        copies[i] = (struct forged_copy){1, 1, 0};
    forge_window_header(&forge, 10, 0);
    forge_copies(&forge, data, copies, (size_t)_i);
    struct bytes coded = forge_end(&forge);
    if (_i == 64)
        expect_decodes_to(&options, coded, data);
    else
        expect_error(&options, coded, ZPZ_E_DATA, NO_BYTES);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(a_window_needs_version_2_and_a_header_that_states_it)
{
    static const zpz_status errors[] = {ZPZ_E_UNSUPPORTED, ZPZ_E_DATA, ZPZ_E_DATA};
    struct forge forge = {.version = _i < 2 ? 1 : 2};
    zpz_options options = default_options();
    if (_i == 0)
        forge_window_header(&forge, 10, 0);
    else
        forge_header(&forge, 10);
    forge_copies(&forge, TEXT("data"), NULL, 0);
    struct bytes coded = forge_end(&forge);
    expect_error(&options, coded, errors[_i], NO_BYTES);
    bytes_free(&coded);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_forged_stream_decodes, 0, 4);
    tcase_add_test(tests, every_prefix_and_changed_bit_is_noticed);
    tcase_add_loop_test(tests, a_damaged_byte_costs_its_part_and_the_copies_of_it, 1, 3);
    tcase_add_test(tests, a_damaged_header_costs_nothing);
    tcase_add_loop_test(tests, a_missing_stretch_costs_its_blocks_and_the_copies_of_them, 0, 6);
    tcase_add_loop_test(tests, a_block_of_a_like_stream_is_an_error, 2, 4);
    tcase_add_loop_test(tests, a_block_with_another_tag_is_lost_alone, 0, 4);
    tcase_add_test(tests, a_lost_joint_gives_no_wrong_bytes);
    tcase_add_loop_test(tests, a_lie_in_any_field_is_damage, FIELD_WINDOW, FIELD_DATA_CRC + 3);
    tcase_add_loop_test(tests, a_source_lies_within_the_window_and_before_its_copy, 0, 7);
    tcase_add_loop_test(tests, a_block_has_only_so_many_copies, 64, 66);
    tcase_add_loop_test(tests, a_window_needs_version_2_and_a_header_that_states_it, 0, 3);
}
