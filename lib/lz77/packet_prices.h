/* SPDX-License-Identifier: BSD-2-Clause */

/* Prices of packets. Those of lengths are kept in tables, and the rest come from the model. */

#ifndef ZPZ_LZ77_PACKET_PRICES_H
#define ZPZ_LZ77_PACKET_PRICES_H

#include "lz77/packet_model.h"

#define SHARE_PRICE_BITS 12

struct packet_prices {
    const struct packet_model *model;
    uint8_t of_share[1 << SHARE_PRICE_BITS];
    struct length_prices lengths[16];
};

static inline void start_packet_prices(struct packet_prices *prices,
                                       const struct packet_model *model)
{
    memset(prices, 0, sizeof *prices);
    prices->model = model;
    for (uint32_t share = 0; share < 1U << SHARE_PRICE_BITS; share++)
        prices->of_share[share] = (uint8_t)price_of_odds(2 * share + 1, 2U << SHARE_PRICE_BITS);
}

/* The first lane holds a rate, and the one after the last is another CDF's. Both are masked. */
static ALWAYS_INLINE int symbol_share(const struct packet_model *model, size_t context,
                                      unsigned symbol)
{
    static const int16_t outside[17] = {[0] = INT16_MAX, [16] = INT16_MAX};
    const int16_t *lane = model->lanes + 16 * context + symbol;

    return (lane[1] | outside[symbol + 1]) - (lane[0] & ~outside[symbol]);
}

static ALWAYS_INLINE uint32_t share_price(const struct packet_prices *prices, int share)
{
    return prices->of_share[(unsigned)share >> (15 - SHARE_PRICE_BITS)];
}

static ALWAYS_INLINE uint32_t symbol_price(const struct packet_prices *prices, size_t context,
                                           unsigned symbol)
{
    return share_price(prices, symbol_share(prices->model, context, symbol));
}

static ALWAYS_INLINE uint32_t pair_price(const struct packet_prices *prices,
                                         struct context_pair contexts, unsigned symbol)
{
    int first = symbol_share(prices->model, contexts.first, symbol);
    int second = symbol_share(prices->model, contexts.second, symbol);
    int weight = prices->model->weights[contexts.weight] >> 4;

    return share_price(prices, second + ((first - second) * weight >> 15));
}

/* Within the group of 256, all lengths count the same. */
static inline void update_length_prices(struct packet_prices *prices, unsigned kind)
{
    for (uint32_t rest = 0; rest + MATCH_MIN <= PRICED_LENGTH_MAX; rest++) {
        unsigned symbol = length_symbol_of(rest);
        uint32_t price = symbol_price(prices, LENGTH_BY_KIND + kind, symbol);

        if (symbol >= LENGTH_BYTE)
            price += 7U << PRICE_BITS;
        else if (symbol >= LENGTH_FIRST_GROUP)
            price += symbol_price(prices, length_group_context(kind, symbol),
                                  (rest - LENGTH_FIRST_GROUP) % 16);
        set_length_price(&prices->lengths[kind], rest + MATCH_MIN, price);
    }
}

static ALWAYS_INLINE uint32_t packet_literal_price(const struct packet_prices *prices,
                                                   struct path path)
{
    unsigned byte = path.data[path.position];

    return pair_price(prices, kind_contexts(path), KIND_LITERAL) +
           pair_price(prices, high_contexts(path), byte / 16) +
           pair_price(prices, low_contexts(path, byte / 16), byte % 16);
}

static ALWAYS_INLINE struct match_price packet_repeat_price(const struct packet_prices *prices,
                                                            struct path path, unsigned repeat)
{
    unsigned kind = KIND_FIRST_REPEAT + repeat;

    return (struct match_price){pair_price(prices, kind_contexts(path), kind),
                                &prices->lengths[kind]};
}

static ALWAYS_INLINE struct match_price packet_new_match_price(const struct packet_prices *prices,
                                                               struct path path, uint32_t distance)
{
    struct distance_parts parts = distance_parts_of(distance);
    unsigned kind = KIND_FIRST_CLASS + parts.class;

    return (struct match_price){pair_price(prices, kind_contexts(path), kind) +
                                    symbol_price(prices, DISTANCE_SLOT + parts.class, parts.slot) +
                                    (parts.raw_width << PRICE_BITS) +
                                    symbol_price(prices,
                                                 distance_low_context(parts.class, parts.slot),
                                                 (distance + PACKET_DISTANCE_BIAS) % 16),
                                &prices->lengths[kind]};
}

#endif
