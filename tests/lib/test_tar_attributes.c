/* SPDX-License-Identifier: BSD-2-Clause */

/* A member's mode, owner, size and time, from its header and from pax records. */

#include <stdio.h>
#include <string.h>

#include <zpz/tar.h>

#include "support/suite.h"
#include "support/tar.h"

struct follower {
    zpz_tar tar;
    zpz_tar_attributes member;
    struct bytes headers;
};

static void add_records(struct follower *follower, char type, const char *text)
{
    append_tar_entry(&follower->headers, "pax", type,
                     (struct bytes){(uint8_t *)text, strlen(text), 0});
}

static void set_field(struct follower *follower, size_t place, const char *bytes, size_t size)
{
    memcpy(follower->headers.data + follower->headers.size - SECTOR + place, bytes, size);
    seal_tar_header(&follower->headers);
}

static void add_member(struct follower *follower, char type)
{
    append_tar_header(&follower->headers, "name", type, 5);
    set_field(follower, 100, "0104755\0000000012\0000000013", 23);
    set_field(follower, 136, "00000000144", 11);
    set_field(follower, 265, "user", 4);
    set_field(follower, 297, "group", 5);
    set_field(follower, 329, "0000010\0000000011", 15);
}

/* Takes the headers that were added, which a member's own must end. */
static const zpz_tar_attributes *follow(struct follower *follower)
{
    zpz_tar_part part = ZPZ_TAR_INVALID;
    for (size_t at = 0; at < follower->headers.size; at += SECTOR)
        part =
            zpz_tar_take_attributes(&follower->tar, &follower->member, follower->headers.data + at);
    EXPECT_EQ(part, ZPZ_TAR_MEMBER);
    bytes_free(&follower->headers);
    follower->headers = NO_BYTES;
    return &follower->member;
}

START_TEST(a_header_gives_its_fields)
{
    struct follower follower = {0};
    add_member(&follower, '0');
    const zpz_tar_attributes *member = follow(&follower);
    EXPECT(member->mode == 04755 && member->size == 5 && member->time == 100);
    EXPECT(member->user_id == 10 && member->group_id == 11 && member->device_major == 0);
    EXPECT(strcmp(member->user, "user") == 0 && strcmp(member->group, "group") == 0);

    add_member(&follower, '4');
    EXPECT(follow(&follower)->device_major == 8 && member->device_minor == 9);
    add_member(&follower, '1');
    EXPECT_EQ(follow(&follower)->size, 0);
    add_member(&follower, 'S');
    set_field(&follower, 483, "00000001000", 11);
    EXPECT_EQ(follow(&follower)->size, 512);

    add_member(&follower, '0');
    set_field(&follower, 265, "a name that fills all of a field", 32);
    EXPECT_EQ(strlen(follow(&follower)->user), 32);
    add_member(&follower, '3');
    set_field(&follower, 257, "\0\0\0\0\0", 5);
    EXPECT(follow(&follower)->user[0] == '\0' && member->device_minor == 0);
}
END_TEST

START_TEST(numbers_may_be_in_base_256_or_unreadable)
{
    struct follower follower = {0};
    add_member(&follower, '0');
    set_field(&follower, 108, "\x80\0\0\1\0\0\0\2", 8);
    set_field(&follower, 116, "12x", 3);
    set_field(&follower, 136, "\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\0", 12);
    const zpz_tar_attributes *member = follow(&follower);
    EXPECT(member->user_id == (UINT64_C(1) << 32) + 2 && member->group_id == 0);
    EXPECT(member->time == -256);

    add_member(&follower, '0');
    set_field(&follower, 136, _i == 0 ? "\xFF" : "\x80", 1);
    EXPECT(follow(&follower)->time == 0);
}
END_TEST

START_TEST(records_override_the_header_if_they_are_sound)
{
    static const struct {
        const char *text;
        uint64_t size, user_id;
        int64_t time;
    } cases[] = {
        {"10 size=7\n8 uid=3\n14 mtime=-2.5\n", 7, 3, -2},
        {"26 GNU.sparse.realsize=99\n10 size=7\n", 99, 10, 100},
        {"22 GNU.sparse.size=99\n", 99, 10, 100},
        {"29 mtime=9223372036854775807\n", 5, 10, INT64_MAX},
        {"29 mtime=9223372036854775808\n", 5, 10, 100},
        {"9 uid=-3\n11 size=7x\n9 mtime=\n", 5, 10, 100},
        {"9 uids=3\n6 uid\n", 5, 10, 100},
        {"99 uid=3\n", 5, 10, 100},
        {"x 8 uid=3\n", 5, 10, 100},
    };
    struct follower follower = {0};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        NOTE_CASE("%s", cases[i].text);
        add_records(&follower, 'x', cases[i].text);
        add_member(&follower, '0');
        const zpz_tar_attributes *member = follow(&follower);
        EXPECT(member->size == cases[i].size && member->user_id == cases[i].user_id &&
               member->time == cases[i].time);
    }
}
END_TEST

START_TEST(global_records_last_until_the_next_global_header)
{
    struct follower follower = {0};
    add_records(&follower, 'g', "13 uname=all\n8 gid=4\n10 size=7\n");
    add_records(&follower, 'x', "9 uname=\n");
    add_member(&follower, '0');
    const zpz_tar_attributes *member = follow(&follower);
    EXPECT(member->user[0] == '\0' && member->group_id == 4 && member->size == 5);
    add_records(&follower, 'L', "8 gid=6\n");
    add_member(&follower, '0');
    EXPECT(strcmp(follow(&follower)->user, "all") == 0 && member->group_id == 4);
    add_records(&follower, 'g', "8 uid=3\n");
    add_member(&follower, '0');
    EXPECT(follow(&follower)->user_id == 3 && member->group_id == 11);
}
END_TEST

START_TEST(a_long_owner_is_cut)
{
    struct follower follower = {0};
    char text[1100];
    snprintf(text, sizeof text, "1012 uname=%01000d\n8 gid=4\n", 0);
    add_records(&follower, 'x', text);
    add_member(&follower, '0');
    const zpz_tar_attributes *member = follow(&follower);
    EXPECT_EQ(strspn(member->user, "0"), ZPZ_TAR_OWNER_CAPACITY - 1);
    EXPECT(strcmp(member->group, "group") == 0 && member->group_id == 4);
}
END_TEST

START_TEST(a_missing_argument_changes_nothing)
{
    static const uint8_t sector[SECTOR];
    struct follower follower = {0};
    EXPECT_EQ(zpz_tar_take_attributes(NULL, &follower.member, sector), ZPZ_TAR_INVALID);
    EXPECT_EQ(zpz_tar_take_attributes(&follower.tar, NULL, sector), ZPZ_TAR_INVALID);
    EXPECT_EQ(zpz_tar_take_attributes(&follower.tar, &follower.member, NULL), ZPZ_TAR_INVALID);
    EXPECT_EQ(follower.tar.next, 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_header_gives_its_fields);
    tcase_add_loop_test(tests, numbers_may_be_in_base_256_or_unreadable, 0, 2);
    tcase_add_test(tests, records_override_the_header_if_they_are_sound);
    tcase_add_test(tests, global_records_last_until_the_next_global_header);
    tcase_add_test(tests, a_long_owner_is_cut);
    tcase_add_test(tests, a_missing_argument_changes_nothing);
}
