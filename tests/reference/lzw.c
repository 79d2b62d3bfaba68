/* SPDX-License-Identifier: BSD-2-Clause */
/* The lzw method of docs/spec/methods.md. */
#include "reference.h"

#include <stdlib.h>

enum {
    CLEAR = 256,
    ENTRIES = 65536
};

/* Every string of the table already stands in the block. */
struct string {
    size_t place, length;
};

/* Returns the string's length. Copies byte by byte, as a code may name the entry that it adds. */
static size_t spell(const struct string *table, unsigned code, uint8_t *block, size_t done,
                    size_t n)
{
    if (code < CLEAR) {
        block[done] = (uint8_t)code;
        return 1;
    }
    require(table[code].length <= n - done, "the codes spell too much");
    for (size_t i = 0; i < table[code].length; i++)
        block[done + i] = block[table[code].place + i];
    return table[code].length;
}

void decode_lzw(struct input in, uint8_t *block, size_t n)
{
    struct string *table = zeroed(ENTRIES, sizeof *table), before = {0, 0};
    struct bits bits = {in, 0};
    unsigned width = 9, next = CLEAR + 1;

    for (size_t done = 0; done < n;) {
        unsigned code = take_low_bits_first(&bits, width);

        if (code == CLEAR) {
            width = 9;
            next = CLEAR + 1;
            before.length = 0;
            continue;
        }
        if (before.length > 0 && next < ENTRIES)
            table[next++] = (struct string){before.place, before.length + 1};
        require(code < next, "a code is not in the table");
        before = (struct string){done, spell(table, code, block, done, n)};
        done += before.length;
        if (next == 1u << width && width < 16)
            width++;
    }
    for (; bits.taken + width <= 8 * size_of(in); width = 9)
        require(take_low_bits_first(&bits, width) == CLEAR, "the codes spell too much");
    free(table);
}
