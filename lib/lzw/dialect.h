/* SPDX-License-Identifier: BSD-2-Clause */

/* What tells one kind of LZW from another. docs/spec/lzw.md lists the kinds. */

#ifndef ZPZ_LZW_DIALECT_H
#define ZPZ_LZW_DIALECT_H

#include "support/bits.h"

#define LZW_WIDTH_MAX 16

struct zpz_lzw_dialect {
    enum bit_order order;
    unsigned literal_bits;
    unsigned control_codes; /* They follow the literals: none, clear, or clear and end. */
    unsigned width_max;
    unsigned table_bits;   /* As width_max, but for one dialect of .Z. */
    unsigned early_change; /* 1 if the codes widen one code early, as in TIFF. */
    bool grouped;          /* A change of width or a clear pads the codes to a multiple of eight. */
};

static inline unsigned lzw_clear_code(const struct zpz_lzw_dialect *dialect)
{
    return 1U << dialect->literal_bits;
}

static inline unsigned lzw_first_free(const struct zpz_lzw_dialect *dialect)
{
    return lzw_clear_code(dialect) + dialect->control_codes;
}

static inline bool lzw_has_end_code(const struct zpz_lzw_dialect *dialect)
{
    return dialect->control_codes == 2;
}

/* .Z, and without its groups the block method. */
static inline struct zpz_lzw_dialect lzw_wide_dialect(unsigned width_max, bool has_clear,
                                                      bool grouped)
{
    return (struct zpz_lzw_dialect){LOW_FIRST, 8, has_clear, width_max, width_max, 0, grouped};
}

/* TIFF, PDF and GIF. */
static inline struct zpz_lzw_dialect lzw_image_dialect(enum bit_order order, unsigned literal_bits,
                                                       unsigned early_change)
{
    return (struct zpz_lzw_dialect){order, literal_bits, 2, 12, 12, early_change, false};
}

#endif
