/* SPDX-License-Identifier: BSD-2-Clause */

/* What the optimal parser asks of a coder: the price of each step that a path can take next. */

#ifndef ZPZ_LZ77_PRICES_H
#define ZPZ_LZ77_PRICES_H

#include "lz77/packet_prices.h"
#include "lz77/section_prices.h"

/* `on_zp` is a constant wherever it is used, and says which of the two is set. */
struct pricing {
    bool on_zp;
    const struct packet_prices *packets;
    const struct section_prices *sections;
};

/* `is_first` is a constant too: whether the path has no literals yet. */
static ALWAYS_INLINE uint32_t literal_price(struct pricing pricing, struct path path, bool is_first)
{
    path.literal_count = is_first ? 0 : max_unsigned(path.literal_count, 1);
    return pricing.on_zp ? packet_literal_price(pricing.packets, path)
                         : section_literal_price(pricing.sections, path);
}

/* About what the number of the path's literals will add to a match. It serves to compare paths. */
static ALWAYS_INLINE uint32_t run_price(struct pricing pricing, struct path path)
{
    return pricing.on_zp ? 0 : section_run_price(pricing.sections, path);
}

static ALWAYS_INLINE struct match_price repeat_price(struct pricing pricing, struct path path,
                                                     unsigned repeat)
{
    return pricing.on_zp ? packet_repeat_price(pricing.packets, path, repeat)
                         : section_repeat_price(pricing.sections, path, repeat);
}

static ALWAYS_INLINE struct match_price new_match_price(struct pricing pricing, struct path path,
                                                        uint32_t distance)
{
    return pricing.on_zp ? packet_new_match_price(pricing.packets, path, distance)
                         : section_new_match_price(pricing.sections, path, distance);
}

#endif
