/* SPDX-License-Identifier: BSD-2-Clause */

/* Keeps terminal controls out of printed names. The locale is not consulted: bsdtar passes none. */

#include "report/mask.h"

#include <stdint.h>

/* The length of the printable character that starts the text, or 0 if there is none. */
static size_t printable_length(const unsigned char *text)
{
    /* Lower values are overlong forms or, in two bytes, the C1 controls. */
    static const uint32_t lowest[] = {[2] = 0xA0, [3] = 0x800, [4] = 0x10000};

    if (text[0] < 0xC0 || text[0] > 0xF4)
        return text[0] >= 0x20 && text[0] < 0x7F;

    size_t length = 2U + (text[0] >= 0xE0) + (text[0] >= 0xF0);
    uint32_t value = text[0] & (0x7FU >> length);

    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xC0U) != 0x80)
            return 0;
        value = value << 6U | (text[i] & 0x3FU);
    }
    if (value < lowest[length] || value > 0x10FFFF || (value >= 0xD800 && value <= 0xDFFF))
        return 0;
    return length;
}

void mask_in_place(char *text)
{
    for (size_t length = 0; *text != '\0'; text += length > 0 ? length : 1)
        if ((length = printable_length((const unsigned char *)text)) == 0)
            *text = '?';
}

void mask_print(FILE *file, const char *text)
{
    while (*text != '\0') {
        size_t length = printable_length((const unsigned char *)text);

        if (length > 0) {
            (void)fwrite(text, 1, length, file);
            text += length;
        } else {
            (void)fputc('?', file);
            text++;
        }
    }
}
