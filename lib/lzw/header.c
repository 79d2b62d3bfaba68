/* SPDX-License-Identifier: BSD-2-Clause */

/* The headers of .Z and GIF, and the signs of the dialects that no header names. */

#include "lzw/header.h"

#include "lzw/lzw.h"
#include "support/foreign.h"

#define COMPRESS_WIDTH_MASK 0x1FU
#define COMPRESS_RESERVED   0x60U

static struct zpz_fault parse_compress(const uint8_t *data, size_t size, bool ended,
                                       struct zpz_lzw_dialect *dialect)
{
    if (memcmp(data, COMPRESS_MAGIC, min_size(size, COMPRESS_HEADER_SIZE - 1)) != 0) {
        const char *msg = zpz_foreign_message(data, size, ended, "not in compress (.Z) format");

        return msg == NULL ? WANT_INPUT : fault_of(ZPZ_E_FORMAT, msg);
    }
    if (size < COMPRESS_HEADER_SIZE)
        return WANT_INPUT;

    unsigned width_max = data[2] & COMPRESS_WIDTH_MASK;

    if (data[2] & COMPRESS_RESERVED)
        return damage("the .Z header is damaged: a reserved flag is set");
    if (width_max < 9 || width_max > LZW_WIDTH_MAX)
        return damage("the .Z header is damaged: the widest code must have 9 to 16 bits");
    *dialect = lzw_wide_dialect(width_max, data[2] & COMPRESS_BLOCK_MODE, true);
    return NO_FAULT;
}

static struct zpz_fault parse_gif(const uint8_t *data, size_t size, struct zpz_lzw_dialect *dialect)
{
    if (size == 0)
        return WANT_INPUT;
    if (data[0] < 1 || data[0] > 11)
        return damage("the GIF code size must be from 1 to 11");
    *dialect = lzw_image_dialect(LOW_FIRST, data[0], 0);
    return NO_FAULT;
}

/* The old style shows in its first code, a clear with the low bit first. */
static struct zpz_fault parse_tiff(const uint8_t *data, size_t size,
                                   struct zpz_lzw_dialect *dialect)
{
    if (size < 2)
        return WANT_INPUT;

    bool old_style = data[0] == 0 && (data[1] & 1) != 0;

    *dialect = lzw_image_dialect(old_style ? LOW_FIRST : HIGH_FIRST, 8, !old_style);
    return NO_FAULT;
}

struct zpz_fault zpz_lzw_parse_header(const zpz_options *options, const uint8_t *data, size_t size,
                                      bool ended, struct zpz_lzw_dialect *dialect,
                                      size_t *header_size)
{
    *header_size = 0;
    switch (options->format) {
    case ZPZ_FORMAT_COMPRESS:
        *header_size = COMPRESS_HEADER_SIZE;
        return parse_compress(data, size, ended, dialect);
    case ZPZ_FORMAT_GIF:
        *header_size = 1;
        return parse_gif(data, size, dialect);
    case ZPZ_FORMAT_TIFF:
        return parse_tiff(data, size, dialect);
    default:
        *dialect = lzw_image_dialect(HIGH_FIRST, 8, (unsigned)options->early_change);
        return NO_FAULT;
    }
}

bool zpz_lzw_suits_ten_bits(const struct zpz_lzw_core_decoder *core, const uint8_t *data,
                            size_t size)
{
    const struct zpz_lzw_dialect *dialect = &core->dialect;
    size_t position = 8 * (size_t)lzw_group_padding(core);
    unsigned width = 10;
    unsigned count = 0; /* The codes at this width. */

    while (position + width <= 8 * size && (width == 10 || count < 256)) {
        uint32_t code = bits_at(data, position, width, LOW_FIRST);

        if (code > (width == 10 ? 511 : 256 + count))
            return false;
        position += width;
        count++;
        if (code == lzw_clear_code(dialect) && dialect->control_codes > 0) {
            position += (-count & 7) * width;
            width = 9;
            count = 0;
        }
    }
    return true;
}
