/* SPDX-License-Identifier: BSD-2-Clause */

/* <zpz/zp.h>: every kind of decision, both endings, and the ends of the buffers. */

#include <zpz/zp.h>

#include "support/suite.h"

struct model {
    uint8_t contexts[4];
    uint8_t trees[2][ZPZ_ZP_TREE_CONTEXTS];
    uint8_t number[ZPZ_ZP_SIGNED_CONTEXTS];
};

static zpz_zp_shape shape;

struct item {
    size_t kind;
    uint32_t probability;
    int32_t value;
};

static struct item next_item(struct rng *rng)
{
    struct item item = {rng_below(rng, 9), (uint32_t)rng_size(rng, 17) - 1, 0};
    item.value = (int32_t)(rng_size(rng, 16) % (ZPZ_ZP_SIGNED_MAX + 1));
    if (item.kind < 6)
        item.value = rng_below(rng, 8) == 0;
    if (item.kind == 6 || item.kind == 7)
        item.value %= 256;
    item.value *= item.kind == 8 && item.probability % 2 ? -1 : 1;
    return item;
}

static void put(zpz_zp_encoder *encoder, struct model *model, struct item item)
{
    uint8_t *context = &model->contexts[item.probability % 4];
    if (item.kind == 0)
        zpz_zp_encode(encoder, context, item.value);
    else if (item.kind == 1)
        zpz_zp_encode_skewed(encoder, context, item.value);
    else if (item.kind == 2)
        zpz_zp_encode_fixed(encoder, zpz_zp_state_for(item.probability), item.value);
    else if (item.kind == 3)
        zpz_zp_encode_raw(encoder, item.value);
    else if (item.kind == 4)
        zpz_zp_encode_raw_iw44(encoder, item.value);
    else if (item.kind == 5)
        zpz_zp_encode_given(encoder, item.probability, item.value);
    else if (item.kind == 6)
        zpz_zp_encode_byte(encoder, model->trees[0], (uint8_t)item.value);
    else if (item.kind == 7)
        zpz_zp_encode_shaped(encoder, &shape, model->trees[1], (uint8_t)item.value);
    else
        EXPECT(zpz_zp_encode_signed(encoder, model->number, item.value));
}

static int32_t get(zpz_zp_decoder *decoder, struct model *model, struct item item)
{
    uint8_t *context = &model->contexts[item.probability % 4];
    switch (item.kind) {
    case 0:
        return zpz_zp_decode_skewed(decoder, context);
    case 1:
        return zpz_zp_decode_flat(decoder, context);
    case 2:
        return zpz_zp_decode_fixed(decoder, zpz_zp_state_for(item.probability));
    case 3:
        return zpz_zp_decode_raw(decoder);
    case 4:
        return zpz_zp_decode_raw_iw44(decoder);
    case 5:
        return zpz_zp_decode_given(decoder, item.probability);
    case 6:
        return zpz_zp_decode_byte(decoder, model->trees[0]);
    case 7:
        return zpz_zp_decode_shaped(decoder, &shape, model->trees[1]);
    default:
        return zpz_zp_decode_signed(decoder, model->number);
    }
}

/* The seed chooses the items, their number, the table and the ending. */
static size_t encode_items(unsigned seed, struct bytes room, uint64_t *bits)
{
    struct rng rng = {seed};
    struct model model = {0};
    zpz_zp_encoder encoder;
    zpz_zp_encoder_init(&encoder, room.data, room.size);
    encoder.states = seed & 2 ? zpz_zp_sharp_states() : encoder.states;
    for (unsigned i = 0; i < seed / 4; i++)
        put(&encoder, &model, next_item(&rng));
    *bits = zpz_zp_encoder_bits(&encoder);
    return seed & 1 ? zpz_zp_encoder_finish_delimited(&encoder) : zpz_zp_encoder_finish(&encoder);
}

static zpz_zp_decoder decode_items(unsigned seed, struct bytes data, bool must_agree)
{
    struct rng rng = {seed};
    struct model model = {0};
    zpz_zp_decoder decoder;
    zpz_zp_decoder_init(&decoder, data.data, data.size);
    decoder.states = seed & 2 ? zpz_zp_sharp_states() : decoder.states;
    for (unsigned i = 0; i < seed / 4; i++) {
        struct item item = next_item(&rng);
        EXPECT(get(&decoder, &model, item) == item.value || !must_agree);
    }
    return decoder;
}

START_TEST(mixed_messages)
{
    uint32_t counts[256] = {1000, 500, 200, 100, 10};
    zpz_zp_shape_init(&shape, counts);
    EXPECT(shape.depths[0] < shape.depths[4] && shape.depths[4] < shape.depths[255]);
    for (unsigned seed = 0; seed < 1500; seed++) {
        NOTE_CASE("seed %u", seed);
        uint64_t bits = 0;
        struct bytes room = bytes_new(2000);
        size_t length = encode_items(seed, room, &bits);
        struct bytes exact = bytes_clone(bytes_head(room, length));
        zpz_zp_decoder decoder = decode_items(seed, exact, true);
        EXPECT(!zpz_zp_decoder_overran(&decoder));
        EXPECT_EQ(zpz_zp_decoder_bits(&decoder), bits);
        for (unsigned filler = 0; seed % 2 == 1 && filler < 256; filler += 85) {
            room.data[length] = room.data[length + 1] = (uint8_t)filler;
            decoder = decode_items(seed, room, true);
            EXPECT_EQ(zpz_zp_decoder_taken(&decoder), length);
        }
        if (length > 100) {
            struct bytes small = bytes_clone(bytes_head(room, 10));
            decoder = decode_items(seed, small, false);
            EXPECT(zpz_zp_decoder_overran(&decoder) && zpz_zp_decoder_taken(&decoder) > small.size);
            EXPECT(encode_items(seed, small, &bits) > small.size);
            bytes_free(&small);
        }
        bytes_free(&exact);
        bytes_free(&room);
    }
}
END_TEST

START_TEST(the_tables)
{
    const zpz_zp_state *djvu = zpz_zp_djvu_states();
    for (unsigned state = 0; state < ZPZ_ZP_STATES; state++) {
        bool sharper = (state >= 3 && state <= 10) || (state >= 19 && state <= 22) || state == 41 ||
                       state == 42;
        unsigned after = djvu[state].after_lps;
        EXPECT_EQ(zpz_zp_sharp_states()[state].after_lps, sharper ? djvu[after].after_lps : after);
    }
    EXPECT_EQ(zpz_zp_state_for(0), 82);
    EXPECT_EQ(zpz_zp_state_for(ZPZ_ZP_ONE), 81);
    EXPECT_EQ(zpz_zp_state_for(ZPZ_ZP_HALF), 2);

    /* A small step suits 2 ln 2 times itself. */
    EXPECT_EQ(zpz_zp_state_for(djvu[40].step * 1386U / 1000), 40);
}
END_TEST

START_TEST(a_given_probability_costs_its_entropy)
{
    uint8_t nowhere[1];
    uint8_t contexts[ZPZ_ZP_SIGNED_CONTEXTS] = {0};
    zpz_zp_encoder encoder;
    zpz_zp_encoder_init(&encoder, nowhere, 0);
    EXPECT(!zpz_zp_encode_signed(&encoder, contexts, ZPZ_ZP_SIGNED_MAX + 1));
    EXPECT(!zpz_zp_encode_signed(&encoder, contexts, INT32_MIN));
    for (unsigned i = 0; i < 100000; i++)
        zpz_zp_encode_given(&encoder, ZPZ_ZP_ONE / 4, i % 4 == 0);
    EXPECT(zpz_zp_encoder_bits(&encoder) > 81100 && zpz_zp_encoder_bits(&encoder) < 81160);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, mixed_messages);
    tcase_add_test(tests, the_tables);
    tcase_add_test(tests, a_given_probability_costs_its_entropy);
}
