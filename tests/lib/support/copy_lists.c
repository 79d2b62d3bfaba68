/* SPDX-License-Identifier: BSD-2-Clause */

/* The round trip of a copy list. */

#include "copy_lists.h"

#include <stdlib.h>
#include <string.h>

#include "expect.h"

struct bytes expect_list_round_trip(struct zpz_copies copies, uint64_t position, size_t size)
{
    struct bytes room = bytes_new(16 + 32 * copies.count);
    size_t coded_size = zpz_copy_list_encode(copies, position, room.data, room.size);
    struct bytes coded = bytes_clone(bytes_head(room, coded_size));
    struct zpz_decoded_copies decoded = {.items = calloc(copies.count + 1, sizeof *copies.items),
                                         .capacity = copies.count};
    size_t copied = 0;

    EXPECT_AT_MOST(coded_size, room.size);
    EXPECT(zpz_copy_list_decode(coded.data, coded.size, position, size, &decoded));
    EXPECT_EQ(decoded.count, copies.count);
    for (size_t i = 0; i < copies.count; i++) {
        EXPECT(memcmp(&decoded.items[i], &copies.items[i], sizeof *copies.items) == 0);
        copied += copies.items[i].length;
    }
    EXPECT_EQ(decoded.copied, copied);
    free(decoded.items);
    bytes_free(&room);
    return coded;
}
