/* SPDX-License-Identifier: BSD-2-Clause */
/* The coder of docs/spec/zp.md, as far as .zpz uses it. */
#include "reference.h"

static void shift_in(struct zp *zp)
{
    struct bits *message = &zp->message;

    if (message->taken / 8 < size_of(message->bytes)) {
        zp->code = 2 * zp->code + take_bits(message, 1);
    } else {
        zp->code = 2 * zp->code + 1;
        zp->past_end++;
    }
}

static void check_end(const struct zp *zp)
{
    require(zp->past_end <= 5 * 8, "a message ends too soon");
}

void zp_start(struct zp *zp, struct input message)
{
    *zp = (struct zp){.message = {message, 0}, .range = 0x10000};
    for (int i = 0; i < 16; i++)
        shift_in(zp);
}

/* Returns whether there was a doubling. */
static bool narrow(struct zp *zp, uint32_t part, bool inside)
{
    if (inside) {
        zp->range = part;
    } else {
        zp->range -= part;
        zp->code -= part;
    }

    bool doubled = zp->range <= 0x8000;

    while (zp->range <= 0x8000) {
        zp->range *= 2;
        shift_in(zp);
    }
    return doubled;
}

int zp_decide(struct zp *zp, uint32_t probability)
{
    uint32_t part = zp->range * probability >> 16;
    bool inside = zp->code < part;

    narrow(zp, part, inside);
    check_end(zp);
    return inside;
}

int zp_pass_through(struct zp *zp)
{
    return zp_decide(zp, 0x8000);
}

void zp_take_slice(struct zp *zp, uint32_t start, uint32_t end)
{
    zp->code -= 2 * start;
    narrow(zp, 2 * (end - start), true);
    check_end(zp);
}

static uint32_t adaptive_part(const struct zp *zp, uint8_t context)
{
    uint32_t a = 0x10000 - zp->range, step = zp_states[context].step;
    uint32_t limit = 0x6000 + (2 * a + step) / 4 - a;

    return step < limit ? step : limit;
}

/* Moves `range` and the context as decoding `bit` does. */
void zp_learn(struct zp *zp, uint8_t *context, int bit)
{
    const struct zp_state *state = &zp_states[*context];
    uint32_t a = 0x10000 - zp->range;
    bool inside = bit != *context % 2;
    bool doubled = narrow(zp, adaptive_part(zp, *context), inside);

    if (inside)
        *context = state->after_lps;
    else if (doubled && a >= state->threshold)
        *context = state->after_mps;
}

int zp_adaptive(struct zp *zp, uint8_t *context)
{
    int mps = *context % 2;
    int bit = zp->code < adaptive_part(zp, *context) ? !mps : mps;

    zp_learn(zp, context, bit);
    check_end(zp);
    return bit;
}
