/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Splits the text of a pax header into its records, which read "LENGTH KEY=VALUE\n". They are
 * parsed as their bytes go by, so that their size does not matter.
 */

#ifndef ZPZ_TAR_PAX_H
#define ZPZ_TAR_PAX_H

#include "support/system/compiler.h"

enum zpz_pax_stage {
    PAX_IN_LENGTH,
    PAX_IN_KEY,
    PAX_IN_VALUE,
    PAX_MALFORMED /* The rest of the text is ignored. */
};

/* Starts as zeros, for each header. */
struct zpz_pax_parser {
    uint64_t record_left;
    enum zpz_pax_stage stage;
    uint8_t prefix_size; /* Of a record's length, or of its key. */
    char key[23];        /* Longer than any that is asked for, so a cut key equals none. */
};

enum zpz_pax_event {
    PAX_NOTHING,
    PAX_KEY_ENDS,
    PAX_VALUE_BYTE,
    PAX_VALUE_ENDS
};

enum zpz_pax_event zpz_pax_take(struct zpz_pax_parser *parser, uint8_t byte);

/* After PAX_KEY_ENDS. */
bool zpz_pax_key_is(const struct zpz_pax_parser *parser, const char *key);

/* Whether a header of this type has records about the next member. 'X' is Solaris's. */
static inline bool is_pax_for_member(int type)
{
    return type == 'x' || type == 'X';
}

#endif
