/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A string's slot follows from a hash of its bytes, not from its prefix's code. So the search for
 * one byte need not wait for the load of the byte before, and the prefix is checked afterwards.
 *
 * A slot holds a prefix and a code, but no byte: the byte is in the low bits of the slot's number,
 * which probing leaves alone.
 */

#include "lzw/pack.h"

#define EMPTY      UINT32_MAX
#define NO_PREFIX  UINT32_MAX
#define PROBES_MAX 16

/* Readers of TIFF expect a clear this far before the table is full. */
#define CLEAR_MARGIN 2

/* How many codes of a full table are judged at once. */
#define WATCH_CODES 2048

struct cost {
    uint64_t bits;
    uint64_t bytes;
};

struct zpz_lzw_packer {
    struct zpz_lzw_dialect dialect;
    struct bit_writer writer;
    uint64_t consumed;
    bool opened;

    /* The string so far. */
    uint32_t prefix;
    uint32_t hash;

    unsigned width;
    uint32_t next;     /* The next free entry, while there is one. */
    uint32_t leg;      /* The codes from the last checkpoint to the next. */
    uint32_t leg_left; /* Of those, the ones still to come. */
    uint64_t leg_start;
    unsigned group_fill; /* At the last checkpoint. */
    struct cost since_clear;
    uint64_t excess;

    /* Then a bit for each slot that sent a search on. It spares a full table most probing. */
    uint32_t slots[];
};

static unsigned slot_bits(const struct zpz_lzw_dialect *dialect)
{
    return dialect->table_bits < 7 ? 9 : dialect->table_bits + 2;
}

static size_t slot_count(const struct zpz_lzw_dialect *dialect)
{
    return (size_t)1 << slot_bits(dialect);
}

/* The last code is left out, since as a prefix it would match an empty slot. */
static uint32_t entry_limit(const struct zpz_lzw_dialect *dialect)
{
    uint32_t size = 1U << dialect->table_bits;

    if (lzw_has_end_code(dialect))
        return size - CLEAR_MARGIN;
    return min_unsigned(size, (1U << LZW_WIDTH_MAX) - 1);
}

size_t zpz_lzw_packer_size(const struct zpz_lzw_dialect *dialect)
{
    return sizeof(struct zpz_lzw_packer) + slot_count(dialect) * 4 + slot_count(dialect) / 8;
}

static void put_code(struct zpz_lzw_packer *packer, uint32_t code)
{
    bits_put(&packer->writer, code, packer->width, packer->dialect.order);
}

/* The reader is one entry behind, and so widens one code later. */
static uint32_t widening_entry(const struct zpz_lzw_packer *packer)
{
    return (1U << packer->width) + 1 - packer->dialect.early;
}

static bool may_widen(const struct zpz_lzw_packer *packer)
{
    return packer->width < packer->dialect.width_max;
}

static void plan_leg(struct zpz_lzw_packer *packer)
{
    uint32_t goal = may_widen(packer) ? widening_entry(packer) : entry_limit(&packer->dialect);

    packer->leg = packer->leg_left = packer->next < goal ? goal - packer->next : WATCH_CODES;
}

static void empty_table(struct zpz_lzw_packer *packer)
{
    size_t count = slot_count(&packer->dialect);

    memset(packer->slots, 0xFF, count * sizeof *packer->slots);
    memset(packer->slots + count, 0, count / 8);
    packer->width = packer->dialect.literal_bits + 1;
    packer->next = lzw_first_free(&packer->dialect);
    packer->group_fill = 0;
    packer->since_clear = (struct cost){0, 0};
    packer->excess = 0;
}

void zpz_lzw_packer_start(struct zpz_lzw_packer *packer, const struct zpz_lzw_dialect *dialect)
{
    *packer = (struct zpz_lzw_packer){.dialect = *dialect, .prefix = NO_PREFIX};
    empty_table(packer);
    plan_leg(packer);
}

static void put_clear(struct zpz_lzw_packer *packer)
{
    put_code(packer, lzw_clear_code(&packer->dialect));
    while (packer->dialect.grouped && ++packer->group_fill % 8 != 0)
        put_code(packer, 0);
    empty_table(packer);
}

/*
 * The cost since the last clear includes that of learning, so it is what a new table can be
 * expected to cost. Bits spent above that rate are summed, so that one bad leg is not enough. A
 * table that learned from noise is no guide, and never stays.
 */
static bool table_is_stale(struct zpz_lzw_packer *packer, struct cost leg)
{
    const struct cost *all = &packer->since_clear;
    uint64_t expected = all->bits * leg.bytes / all->bytes;
    uint64_t spent = packer->excess + leg.bits;

    packer->excess = spent > expected ? spent - expected : 0;
    return packer->excess > (1U << packer->width) / 8 || all->bits > 8 * all->bytes;
}

/* Between two codes, `position` bytes into the input: widens, clears or goes on. */
static NEVER_INLINE void checkpoint(struct zpz_lzw_packer *packer, uint64_t position)
{
    struct cost leg = {(uint64_t)packer->leg * packer->width, position - packer->leg_start};
    struct cost *all = &packer->since_clear;

    /* Old costs fade, which also keeps the products in range. */
    if (all->bits >> 26 != 0 || all->bytes >> 26 != 0)
        *all = (struct cost){all->bits / 2, all->bytes / 2};
    *all = (struct cost){all->bits + leg.bits, all->bytes + leg.bytes};
    packer->leg_start = position;
    packer->group_fill += packer->leg;
    if (may_widen(packer))
        packer->width++;
    else if (lzw_has_end_code(&packer->dialect) ||
             (packer->dialect.control_codes > 0 && table_is_stale(packer, leg)))
        put_clear(packer);
    plan_leg(packer);
}

static ALWAYS_INLINE uint32_t extend_hash(uint32_t hash, uint8_t byte)
{
    return (hash + byte + 1) * 0x9E3779B1U;
}

/* Codes strings until the input or the leg ends. Returns where it stopped. */
static ALWAYS_INLINE const uint8_t *pack_leg(struct zpz_lzw_packer *packer, const uint8_t *in,
                                             const uint8_t *end, enum bit_order order, bool growing)
{
    struct bit_writer writer = packer->writer;
    uint32_t *slots = packer->slots;
    uint32_t *spilled = slots + slot_count(&packer->dialect);
    const unsigned shift = 32 - slot_bits(&packer->dialect);
    const unsigned width = packer->width;
    const uint32_t last = packer->next + packer->leg_left;
    uint32_t next = packer->next;
    uint32_t prefix = packer->prefix;
    uint32_t hash = packer->hash;

    while (in < end) {
        uint8_t byte = *in++;
        uint32_t place = hash >> shift ^ byte;
        uint32_t slot = slots[place];

        for (unsigned probes = 1; slot >> 16 != prefix; probes++) {
            if (LIKELY(growing ? slot == EMPTY : !(spilled[place / 32] >> place % 32 & 1)) ||
                probes == PROBES_MAX)
                break;
            if (growing)
                spilled[place / 32] |= 1U << place % 32;
            place = (place + ((prefix | 1) << 8)) & UINT32_MAX >> shift;
            slot = slots[place];
        }
        if (slot >> 16 == prefix) {
            prefix = slot & 0xFFFF;
            hash = extend_hash(hash, byte);
            continue;
        }
        if (growing)
            slots[place] = prefix << 16 | next;
        bits_put(&writer, prefix, width, order);
        prefix = byte;
        hash = extend_hash(0, byte);
        if (++next == last)
            break;
    }
    packer->writer = writer;
    packer->leg_left = last - next;
    packer->next = growing ? next : packer->next;
    packer->prefix = prefix;
    packer->hash = hash;
    return in;
}

static const uint8_t *pack_any_leg(struct zpz_lzw_packer *packer, const uint8_t *in,
                                   const uint8_t *end)
{
    if (packer->dialect.order == HIGH_FIRST)
        return pack_leg(packer, in, end, HIGH_FIRST, true);
    if (packer->next < entry_limit(&packer->dialect))
        return pack_leg(packer, in, end, LOW_FIRST, true);
    return pack_leg(packer, in, end, LOW_FIRST, false);
}

static void open_output(struct zpz_lzw_packer *packer, uint8_t *out)
{
    packer->writer.next = out;
    if (!packer->opened && lzw_has_end_code(&packer->dialect))
        put_code(packer, lzw_clear_code(&packer->dialect));
    packer->opened = true;
}

size_t zpz_lzw_pack(struct zpz_lzw_packer *packer, const uint8_t *in, size_t size, uint8_t *out)
{
    const uint8_t *next = in;

    open_output(packer, out);
    if (size > 0 && packer->prefix == NO_PREFIX) {
        packer->prefix = *next++;
        packer->hash = extend_hash(0, *in);
    }
    while (next < in + size) {
        next = pack_any_leg(packer, next, in + size);
        if (packer->leg_left == 0)
            checkpoint(packer, packer->consumed + (size_t)(next - in));
    }
    packer->consumed += size;
    return (size_t)(packer->writer.next - out);
}

size_t zpz_lzw_pack_finish(struct zpz_lzw_packer *packer, uint8_t *out)
{
    open_output(packer, out);
    if (packer->prefix != NO_PREFIX) {
        put_code(packer, packer->prefix);
        packer->width += packer->leg_left == 1 && may_widen(packer);
    }
    if (lzw_has_end_code(&packer->dialect))
        put_code(packer, lzw_clear_code(&packer->dialect) + 1);
    bits_pad(&packer->writer, packer->dialect.order);
    return (size_t)(packer->writer.next - out);
}
