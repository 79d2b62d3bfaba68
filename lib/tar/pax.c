/* SPDX-License-Identifier: BSD-2-Clause */

/* The parser of pax records. A record's length counts all of it, its own digits too. */

#include "tar/pax.h"

#include <string.h>

#define LENGTH_DIGITS_MAX 15

static void take_length(struct zpz_pax_parser *parser, uint8_t byte)
{
    parser->prefix_size++;
    if (byte >= '0' && byte <= '9' && parser->prefix_size <= LENGTH_DIGITS_MAX) {
        parser->record_left = parser->record_left * 10 + (uint8_t)(byte - '0');
        return;
    }
    parser->stage =
        byte == ' ' && parser->record_left > parser->prefix_size ? PAX_IN_KEY : PAX_MALFORMED;
    parser->record_left -= parser->prefix_size;
    parser->prefix_size = 0;
}

enum zpz_pax_event zpz_pax_take(struct zpz_pax_parser *parser, uint8_t byte)
{
    enum zpz_pax_stage stage = parser->stage;

    if (stage == PAX_IN_LENGTH)
        take_length(parser, byte);
    if (stage == PAX_IN_LENGTH || stage == PAX_MALFORMED)
        return PAX_NOTHING;
    if (--parser->record_left == 0) {
        parser->stage = PAX_IN_LENGTH;
        parser->prefix_size = 0;
        return stage == PAX_IN_VALUE ? PAX_VALUE_ENDS : PAX_NOTHING;
    }
    if (stage == PAX_IN_VALUE)
        return PAX_VALUE_BYTE;
    if (byte == '=') {
        parser->stage = PAX_IN_VALUE;
        return PAX_KEY_ENDS;
    }
    if (parser->prefix_size < sizeof parser->key)
        parser->key[parser->prefix_size++] = (char)byte;
    return PAX_NOTHING;
}

bool zpz_pax_key_is(const struct zpz_pax_parser *parser, const char *key)
{
    return strlen(key) == parser->prefix_size && memcmp(key, parser->key, parser->prefix_size) == 0;
}
