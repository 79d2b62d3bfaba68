/* SPDX-License-Identifier: BSD-2-Clause */

/* The decoder refuses forged region tables and stream directories. */

#include "support/forge.h"
#include "support/internals.h"
#include "support/suite.h"

/* The block's CRC is right for this payload and this data, so only the method can object. */
static zpz_status verdict_in(unsigned version, struct bytes payload, struct bytes data)
{
    struct forge forge = {.version = version};
    forge_header(&forge, 28);
    forge_block(&forge, ZPZ_METHOD_REGIONS, payload, data);

    struct bytes coded = forge_end(&forge);
    struct outcome outcome = run_stream(ZPZ_DECODE, NULL, coded, UNSPLIT, NULL);
    EXPECT_BYTES(outcome.output, outcome.status == ZPZ_STREAM_END ? data : NO_BYTES);
    bytes_free(&outcome.output);
    bytes_free(&coded);
    return outcome.status;
}

static zpz_status verdict_on(struct bytes payload, struct bytes data)
{
    return verdict_in(NEWEST_VERSION, payload, data);
}

/* The data is 100 zeros, which most transforms leave as they are. */
#define ZEROS_SIZE 100
#define GOOD       ZPZ_STREAM_END
#define DAMAGED    ZPZ_E_DATA
#define TOO_NEW    ZPZ_E_UNSUPPORTED

/* clang-format off */
#define PLAIN  "\x00\x64\x00"

/* A stream in one piece of `cm`. The piece's coded size takes the place of "?". */
#define STREAM "\x64\x00\x0E\x64?"
#define EMPTY  "\x00"

#define FORGERY(table, directory, verdict) \
    {table, sizeof(table) - 1, directory, sizeof(directory) - 1, verdict}

static const struct forgery {
    const char *table;
    size_t table_size;
    const char *directory;
    size_t directory_size;
    zpz_status verdict;
} forgeries[] = {
    FORGERY(PLAIN, STREAM, GOOD),
    FORGERY("\x00\x01\x01" "\x00\x63\x01", EMPTY STREAM EMPTY, GOOD),

    /* The table: sizes, kinds and streams. */
    FORGERY("", STREAM, DAMAGED),
    FORGERY("\x00\x63\x00", STREAM, DAMAGED),
    FORGERY("\x00\x65\x00", STREAM, DAMAGED),
    FORGERY("\x00\xE4\x80\x80\x80\x10\x00", STREAM, DAMAGED),
    FORGERY("\x00\x00\x00" PLAIN, STREAM, DAMAGED),
    FORGERY(PLAIN "\x00", STREAM, DAMAGED),
    FORGERY("\x00\x64\x01", STREAM, DAMAGED),
    FORGERY("\x00\x64\x80\x80\x80\x80\x10", STREAM, DAMAGED),
    FORGERY("\x80\x64\x00\x00\x00", STREAM, DAMAGED),
    FORGERY("\x80\x64\x00\x02\x00", STREAM EMPTY, DAMAGED),
    FORGERY("\x80\x64\x00\x01\x01\x00", STREAM, DAMAGED),
    FORGERY("\x80\x64\x00\x01\x7F", STREAM, DAMAGED),
    {(const char[]){REGION_KIND_COUNT, 0x64, 0}, 3, STREAM, sizeof STREAM - 1, TOO_NEW},
    FORGERY("\x00\x01\x00" "\xFF\x63\x00\x01\x01\x00", STREAM, TOO_NEW),

    /* The parameters of each transform. */
    FORGERY("\x81\x64\x00\x01\x01" "\x03", STREAM, GOOD),
    FORGERY("\x81\x64\x00\x01\x01" "\x04", STREAM, DAMAGED),
    FORGERY("\x01\x64\x00", STREAM, DAMAGED),
    FORGERY("\x82\x64\x00\x01\x02" "\xFF\x0F", STREAM, GOOD),
    FORGERY("\x82\x64\x00\x01\x02" "\x00\x10", STREAM, DAMAGED),
    FORGERY("\x83\x64\x00\x01\x02" "\x07\x26", STREAM, GOOD),
    FORGERY("\x83\x64\x00\x01\x02" "\x07\x27", STREAM, DAMAGED),
    FORGERY("\x83\x64\x00\x01\x01" "\x01", STREAM, DAMAGED),
    FORGERY("\x83\x64\x00\x01\x02" "\x0A\x00", STREAM, DAMAGED),
    FORGERY("\x83\x64\x00\x01\x02" "\x82\x08", STREAM, DAMAGED),
    FORGERY("\x84\x64\x00\x02\x02" "\x10\x00", STREAM EMPTY, DAMAGED),
    FORGERY("\x84\x64\x00\x02\x02" "\x10\x00", EMPTY STREAM, DAMAGED),
    FORGERY("\x84\x64\x00\x01\x02" "\x10\x00", STREAM, DAMAGED),
    FORGERY("\x85\x64\x00\x02\x02" ",\x02", STREAM EMPTY, GOOD),
    FORGERY("\x85\x64\x00\x02\x02" ",\x00", STREAM EMPTY, DAMAGED),
    FORGERY("\x85\x64\x00\x02\x02" ",\x03", STREAM EMPTY, DAMAGED),
    FORGERY("\x85\x64\x00\x02\x02" "\x00\x01", STREAM EMPTY, DAMAGED),
    FORGERY("\x86\x64\x00\x02\x00", STREAM EMPTY, GOOD),
    FORGERY("\x06\x64\x00", STREAM, DAMAGED),
    FORGERY("\x87\x64\x00\x01\x01" "\x03", STREAM, GOOD),
    FORGERY("\x87\x64\x00\x01\x01" "\x04", STREAM, DAMAGED),
    FORGERY("\x88\x64\x00\x01\x01" "\x03", STREAM, GOOD),
    FORGERY("\x88\x64\x00\x01\x01" "\x04", STREAM, DAMAGED),
    FORGERY("\x89\x64\x00\x01\x01" "\x01", STREAM, GOOD),
    FORGERY("\x89\x64\x00\x01\x01" "\x02", STREAM, DAMAGED),
    FORGERY("\x8A\x64\x00\x04\x00", STREAM EMPTY EMPTY EMPTY, DAMAGED),
    FORGERY("\x0A\x64\x00", STREAM, DAMAGED),

    /* The directory: sizes and methods. */
    FORGERY(PLAIN, "", DAMAGED),
    FORGERY(PLAIN, STREAM STREAM, DAMAGED),
    FORGERY(PLAIN, STREAM "\x80", DAMAGED),
    FORGERY(PLAIN, "\x65\x00\x0E\x65?", DAMAGED),
    FORGERY(PLAIN, "\x64\x00\x0E\x65?", DAMAGED),
    FORGERY(PLAIN, "\x64\x65\x0E\x65?", DAMAGED),
    FORGERY(PLAIN, "\x64\x64\x0E\x64?", DAMAGED),
    FORGERY(PLAIN, "\x64\x00\x0E\x64\x00", DAMAGED),
    FORGERY(PLAIN, "\x64\x00\x0E\x64\x63", DAMAGED),
    FORGERY(PLAIN, "\x64\x00\x01\x00\x0E\x64?", DAMAGED),
    FORGERY(PLAIN, "\x64\x00\x01\x64", DAMAGED),
    FORGERY(PLAIN, "\x64\x00\x00\x64?", DAMAGED),
    FORGERY(PLAIN, "\x64\x00\x04\x64?", DAMAGED),
    FORGERY(PLAIN, "\x64\x00\x10\x64?", DAMAGED),
    FORGERY(PLAIN, "\x64\x00\x1C\x64?", TOO_NEW),
    FORGERY(PLAIN, "\x64\x00\x8E\x80\x80\x80\x10\x64?", TOO_NEW),
};
/* clang-format on */

static struct bytes forged_payload(const struct forgery *forgery, struct bytes piece,
                                   size_t empty_streams)
{
    struct bytes payload = bytes_new(1);
    append_varint(&payload, forgery->table_size);
    bytes_append(&payload, (struct bytes){(uint8_t *)forgery->table, forgery->table_size, 0});
    append_varint(&payload, forgery->directory_size + empty_streams);
    for (size_t i = 0; i < forgery->directory_size; i++)
        bytes_append_byte(&payload, forgery->directory[i] == '?' ? (uint8_t)piece.size
                                                                 : (uint8_t)forgery->directory[i]);
    bytes_append_zeros(&payload, empty_streams);
    bytes_append(&payload, piece);
    return payload;
}

START_TEST(forged_tables_and_directories)
{
    struct bytes zeros = bytes_new(ZEROS_SIZE);
    struct bytes piece = run_method(ZPZ_METHOD_CM, ZPZ_ENCODE, 6, zeros, zeros.size, NULL);
    for (size_t i = 0; i < COUNT_OF(forgeries); i++) {
        NOTE_CASE("forgery %zu", i);
        struct bytes payload = forged_payload(&forgeries[i], piece, 0);
        struct bytes decoded =
            run_method(ZPZ_METHOD_REGIONS, ZPZ_DECODE, 6, payload, zeros.size, NULL);
        EXPECT_BYTES(decoded, forgeries[i].verdict == GOOD ? zeros : NO_BYTES);
        EXPECT_STATUS(verdict_on(payload, zeros), forgeries[i].verdict);
        bytes_free(&decoded);
        bytes_free(&payload);
    }

    NOTE_CASE("beside the lists");
    struct bytes payload = forged_payload(&forgeries[0], piece, 0);
    payload.data[0] = 0x7F;
    EXPECT_STATUS(verdict_on(payload, zeros), GOOD);
    bytes_append_zeros(&payload, 1);
    EXPECT_STATUS(verdict_on(payload, zeros), DAMAGED);
    payload.data[payload.size - 1 - piece.size] = 1;
    EXPECT_STATUS(verdict_on(payload, zeros), TOO_NEW);
    bytes_free(&payload);
    bytes_free(&piece);
    bytes_free(&zeros);
}
END_TEST

START_TEST(pieces_of_the_optimal_parser_need_version_3)
{
    const char directory[] = {ZEROS_SIZE, 0, (char)_i, ZEROS_SIZE, '?'};
    const struct forgery forgery = {PLAIN, sizeof PLAIN - 1, directory, sizeof directory, GOOD};
    struct bytes zeros = bytes_new(ZEROS_SIZE);
    struct bytes piece = run_method((zpz_method)_i, ZPZ_ENCODE, 6, zeros, zeros.size, NULL);
    struct bytes payload = forged_payload(&forgery, piece, 0);
    EXPECT_STATUS(verdict_in(3, payload, zeros), GOOD);
    EXPECT_STATUS(verdict_in(2, payload, zeros), TOO_NEW);
    bytes_free(&payload);
    bytes_free(&piece);
    bytes_free(&zeros);
}
END_TEST

START_TEST(a_second_byte_of_names_and_later_kinds_need_version_3)
{
    static const struct forgery arm = FORGERY("\x87\x64\x00\x01\x01\x00", STREAM, GOOD);
    struct bytes zeros = bytes_new(ZEROS_SIZE);
    struct bytes piece = run_method(ZPZ_METHOD_CM, ZPZ_ENCODE, 6, zeros, zeros.size, NULL);
    struct bytes plain = forged_payload(&forgeries[0], piece, 0);
    struct bytes filtered = forged_payload(&arm, piece, 0);
    struct bytes named = bytes_clone(TEXT("\x80"));
    bytes_append(&named, plain);
    for (unsigned names = 0; names < 256; names++) {
        NOTE_CASE("names %u", names);
        named.data[1] = (uint8_t)names;
        EXPECT_STATUS(verdict_in(3, named, zeros), names < 4 ? GOOD : TOO_NEW);
        EXPECT_STATUS(verdict_in(2, named, zeros), TOO_NEW);
    }
    EXPECT_STATUS(verdict_in(3, bytes_head(named, 1), zeros), DAMAGED);
    EXPECT_STATUS(verdict_in(2, plain, zeros), GOOD);
    EXPECT_STATUS(verdict_in(3, filtered, zeros), GOOD);
    EXPECT_STATUS(verdict_in(2, filtered, zeros), TOO_NEW);
    bytes_free(&named);
    bytes_free(&filtered);
    bytes_free(&plain);
    bytes_free(&piece);
    bytes_free(&zeros);
}
END_TEST

START_TEST(the_most_streams_that_a_block_and_a_region_can_have)
{
    /* 2,000 zeros: plain, and as JSON with 63 and 64 keys. */
    static const struct forgery limits[] = {
        FORGERY("\x00\xD0\x0F\x00", "\xD0\x0F\x00\x0E\xD0\x0F?", GOOD),
        FORGERY("\x86\xD0\x0F\x00\x40\x00", "\xD0\x0F\x00\x0E\xD0\x0F?", GOOD),
        FORGERY("\x86\xD0\x0F\x00\x41\x00", "\xD0\x0F\x00\x0E\xD0\x0F?", DAMAGED)};
    struct bytes zeros = bytes_new(2000);
    struct bytes piece = run_method(ZPZ_METHOD_CM, ZPZ_ENCODE, 6, zeros, zeros.size, NULL);
    for (size_t count = 1024; count <= 1025; count++) {
        struct bytes payload = forged_payload(&limits[_i], piece, count - 1);
        EXPECT_STATUS(verdict_on(payload, zeros), count == 1024 ? limits[_i].verdict : DAMAGED);
        bytes_free(&payload);
    }
    bytes_free(&piece);
    bytes_free(&zeros);
}
END_TEST

/* The lists come first, so these are changes to them and to the head of the first piece. */
START_TEST(changed_lists_never_give_other_data)
{
    enum structure kind = (enum structure)_i;
    struct bytes data = structured(kind, kind == STRUCTURE_JSON ? 10000 : 6000, 4);
    struct bytes payload = run_method(ZPZ_METHOD_REGIONS, ZPZ_ENCODE, 3, data, data.size, NULL);
    struct rng rng = {4};
    EXPECT_STATUS(verdict_on(payload, data), GOOD);
    for (size_t place = 1; place < 48; place++) {
        NOTE_CASE("byte %zu", place);
        uint8_t original = payload.data[place];
        EXPECT_STATUS(verdict_on(bytes_head(payload, place), data), DAMAGED);
        payload.data[place] ^= (uint8_t)rng_size(&rng, 7);

        zpz_status status = verdict_on(payload, data);
        EXPECT(status == GOOD || status == DAMAGED || status == TOO_NEW);
        payload.data[place] = original;
    }
    bytes_free(&payload);
    bytes_free(&data);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, forged_tables_and_directories);
    tcase_add_loop_test(tests, pieces_of_the_optimal_parser_need_version_3, ZPZ_METHOD_LZ77_OPT,
                        ZPZ_METHOD_LZ77_OPT_ZP + 1);
    tcase_add_test(tests, a_second_byte_of_names_and_later_kinds_need_version_3);
    tcase_add_loop_test(tests, the_most_streams_that_a_block_and_a_region_can_have, 0, 3);
    tcase_add_loop_test(tests, changed_lists_never_give_other_data, 0, STRUCTURE_COUNT);
}
