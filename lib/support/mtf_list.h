/* SPDX-License-Identifier: BSD-2-Clause */

/* A move-to-front list of bytes, moved a word at a time. Each may touch 15 bytes past the place. */

#ifndef ZPZ_SUPPORT_MTF_LIST_H
#define ZPZ_SUPPORT_MTF_LIST_H

#include "support/bytes.h"

/* Shifts the bytes that `moved` covers back by one, to make room for `front`. */
static ALWAYS_INLINE void mtf_list_shift(uint8_t *list, uint64_t word, uint64_t moved,
                                         uint64_t front)
{
    store_le64(list, ((word << 8 | front) & moved) | (word & ~moved));
}

/* Takes out `byte`, which must be in the list, and puts `front` first. Returns the byte's place. */
static ALWAYS_INLINE unsigned mtf_list_take(uint8_t *list, uint8_t byte, uint8_t front)
{
    uint64_t pattern = repeat_byte(byte);
    uint64_t carried = front;

    for (unsigned place = 0;; place += 8) {
        uint64_t word = load_le64(list + place);
        uint64_t differing = word ^ pattern;
        uint64_t found = (differing - repeat_byte(1)) & ~differing & repeat_byte(0x80);

        mtf_list_shift(list + place, word, found ^ (found - 1), carried);
        if (found != 0)
            return place + trailing_zeros(found) / 8;
        carried = word >> 56;
    }
}

/* Takes out the byte at `place`, which it returns, and puts `front` first. */
static ALWAYS_INLINE uint8_t mtf_list_take_at(uint8_t *list, unsigned place, uint8_t front)
{
    uint64_t carried = front;
    uint64_t word = load_le64(list);

    for (; place >= 8; place -= 8, list += 8) {
        store_le64(list, word << 8 | carried);
        carried = word >> 56;
        word = load_le64(list + 8);
    }
    mtf_list_shift(list, word, UINT64_MAX >> (56 - 8 * place), carried);
    return (uint8_t)(word >> (8 * place));
}

/* Moves the first byte to `place`. */
static ALWAYS_INLINE void mtf_list_send_back(uint8_t *list, unsigned place)
{
    uint64_t word = load_le64(list);
    uint64_t front = word & 0xFF;

    for (; place >= 8; place -= 8, list += 8) {
        uint64_t next = load_le64(list + 8);

        store_le64(list, word >> 8 | next << 56);
        word = next;
    }

    uint64_t moved = (UINT64_C(1) << (8 * place)) - 1;

    store_le64(list, (word >> 8 & moved) | front << (8 * place) | (word & ~moved << 8));
}

#endif
