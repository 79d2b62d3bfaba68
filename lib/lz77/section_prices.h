/* SPDX-License-Identifier: BSD-2-Clause */

/* Prices for the prefix codes of sections with contexts, from the counts of recent symbols. */

#ifndef ZPZ_LZ77_SECTION_PRICES_H
#define ZPZ_LZ77_SECTION_PRICES_H

#include "lz77/optimal.h"
#include "lz77/prefix_tokens.h"

#define LITERAL_CLASSES (LONG_LITERAL_COUNT + 1)

/* Counts fade once a stream has so many. */
#define COUNTED_MAX 4096U

/* Differences are slower to decode, so they must save one bit in this many. */
#define DIFFERENCES_SAVING_ONE_IN 64

/* The first literals of runs, and the others. */
enum literal_place {
    FIRST_LITERAL,
    OTHER_LITERAL
};

struct symbol_prices {
    uint32_t counts[256];
    uint8_t of[256];
};

struct section_prices {
    struct symbol_prices streams[STREAM_COUNT];
    struct symbol_prices differences[2]; /* For each place. */

    /* For each place, the prices of the cheaper form, and its mask for the expected byte. */
    const uint8_t *of_literal[2];
    unsigned masks[2];

    uint32_t of_run[LITERAL_CLASSES];
    struct length_prices lengths[LITERAL_CLASSES][REPEAT_COUNT + 1];
};

/* What the encoder of sections with contexts keeps. */
struct section_writer {
    struct section section;
    uint8_t *differences[2]; /* For each place: the same literals, less their expected bytes. */
    struct section_prices *prices;
};

static inline enum section_stream stream_of_place(enum literal_place place)
{
    return place == FIRST_LITERAL ? STREAM_FIRST_LITERALS : STREAM_LITERALS;
}

/* Returns what the counted symbols cost. */
static inline uint64_t update_symbol_prices(struct symbol_prices *prices)
{
    uint32_t total = 0;
    uint64_t cost = 0;

    for (unsigned symbol = 0; symbol < 256; symbol++)
        total += 2 * prices->counts[symbol] + 1;
    for (unsigned symbol = 0; symbol < 256; symbol++) {
        uint32_t count = prices->counts[symbol];

        prices->of[symbol] =
            (uint8_t)clamp_int((int)price_of_odds(2 * count + 1, total), 1 << PRICE_BITS,
                               (PREFIX_TABLE_BITS - 1) << PRICE_BITS);
        prices->counts[symbol] -= total > 2 * COUNTED_MAX ? (count + 3) / 4 : 0;
        cost += (uint64_t)count * prices->of[symbol];
    }
    return cost;
}

static inline bool differences_pay(uint64_t plain_cost, uint64_t cost)
{
    return cost < plain_cost - plain_cost / DIFFERENCES_SAVING_ONE_IN;
}

static inline void update_token_prices(struct section_prices *prices, unsigned literals)
{
    const struct symbol_prices *tokens = &prices->streams[STREAM_TOKENS];
    uint32_t count = 1;
    uint32_t total = LITERAL_CLASSES;

    for (unsigned token = 0; token < 256; token++)
        total += tokens->counts[token];
    for (unsigned rest = 0; rest <= LONG_LENGTH; rest++)
        count += tokens->counts[literals | rest << LENGTH_SHIFT | REPEAT_COUNT << REPEAT_SHIFT];
    prices->of_run[literals] = price_of_odds(count, total);
    for (unsigned repeat = 0; repeat <= REPEAT_COUNT; repeat++) {
        for (uint32_t rest = 0; rest + MATCH_MIN <= PRICED_LENGTH_MAX; rest++) {
            uint32_t price = tokens->of[literals | min_unsigned(rest, LONG_LENGTH) << LENGTH_SHIFT |
                                        repeat << REPEAT_SHIFT];

            if (rest >= LONG_LENGTH)
                price += prices->streams[STREAM_LENGTHS].of[rest - LONG_LENGTH];
            set_length_price(&prices->lengths[literals][repeat], rest + MATCH_MIN, price);
        }
    }
}

static inline void update_section_prices(struct section_prices *prices)
{
    uint64_t costs[STREAM_COUNT];

    for (unsigned stream = 0; stream < STREAM_COUNT; stream++)
        costs[stream] = update_symbol_prices(&prices->streams[stream]);
    for (enum literal_place place = FIRST_LITERAL; place <= OTHER_LITERAL; place++) {
        enum section_stream stream = stream_of_place(place);
        bool pays =
            differences_pay(costs[stream], update_symbol_prices(&prices->differences[place]));

        prices->of_literal[place] =
            pays ? prices->differences[place].of : prices->streams[stream].of;
        prices->masks[place] = pays ? UINT8_MAX : 0;
    }
    for (unsigned literals = 0; literals < LITERAL_CLASSES; literals++)
        update_token_prices(prices, literals);
}

static ALWAYS_INLINE unsigned literal_class(struct path path)
{
    return min_unsigned(path.literal_count, LONG_LITERAL_COUNT);
}

static ALWAYS_INLINE uint32_t literal_count_price(const struct section_prices *prices,
                                                  struct path path)
{
    uint32_t rest = min_unsigned(path.literal_count - LONG_LITERAL_COUNT, LONG_REST);

    return prices->streams[STREAM_LITERAL_COUNTS].of[rest] &
           -(uint32_t)(path.literal_count >= LONG_LITERAL_COUNT);
}

static ALWAYS_INLINE uint32_t section_literal_price(const struct section_prices *prices,
                                                    struct path path)
{
    enum literal_place place = path.literal_count == 0 ? FIRST_LITERAL : OTHER_LITERAL;
    unsigned expected = expected_byte(path) & prices->masks[place];

    return prices->of_literal[place][(uint8_t)(path.data[path.position] - expected)];
}

static ALWAYS_INLINE uint32_t section_run_price(const struct section_prices *prices,
                                                struct path path)
{
    return prices->of_run[literal_class(path)] + literal_count_price(prices, path);
}

static ALWAYS_INLINE struct match_price section_repeat_price(const struct section_prices *prices,
                                                             struct path path, unsigned repeat)
{
    return (struct match_price){literal_count_price(prices, path),
                                &prices->lengths[literal_class(path)][repeat]};
}

static ALWAYS_INLINE struct match_price section_new_match_price(const struct section_prices *prices,
                                                                struct path path, uint32_t distance)
{
    struct match_price price = section_repeat_price(prices, path, REPEAT_COUNT);

    price.base += prices->streams[STREAM_DISTANCES].of[distance_code(distance)] +
                  (distance_width(distance) << PRICE_BITS);
    return price;
}

#endif
