/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * LZW encoding (Welch, "A Technique for High-Performance Data Compression", 1984).
 *
 * The dictionary starts with all strings of one byte. The encoder extends the current string, the
 * prefix, for as long as the dictionary has it. It then writes the prefix's code, adds the prefix
 * plus the next byte as a new entry, and starts again from that byte. Codes widen as the dictionary
 * grows, and a clear code resets it.
 *
 * The dictionary is a hash table with open addressing. It differs from the usual one in three ways,
 * all for speed:
 *
 *   - The hash is of the string's bytes, not of its prefix's code. So the lookup for one byte need
 *     not wait for the load of the lookup before it. The prefix is checked afterwards.
 *   - A slot holds a prefix and a code, but no byte. The byte is XORed into the low 8 bits of the
 *     slot's index, which the search leaves alone.
 *   - A search gives up after TRIES_MAX slots. That may miss a string, which costs a little
 *     compression but still gives a valid stream.
 *
 * TIFF, PDF and GIF clear the dictionary as soon as it is full. .Z keeps a full dictionary until
 * table_is_stale(). No record was kept of how CHECK_INTERVAL and that function's threshold were
 * chosen. Decoders do not depend on them.
 */

#include "lzw/core_encoder.h"

#define EMPTY     UINT32_MAX
#define NO_PREFIX UINT32_MAX
#define TRIES_MAX 16

/* Readers of TIFF expect a clear this far before the table is full. */
#define CLEAR_MARGIN 2

/* With a full table, the codes between two checks of the compression ratio. */
#define CHECK_INTERVAL 2048

struct cost {
    uint64_t bits;
    uint64_t bytes;
};

struct zpz_lzw_core_encoder {
    struct zpz_lzw_dialect dialect;
    struct bit_writer writer;
    uint64_t consumed;
    bool opened;

    /* The string so far. */
    uint32_t prefix;
    uint32_t hash;

    unsigned width;
    uint32_t next;          /* The next free entry, while there is one. */
    uint32_t interval;      /* The codes from the last checkpoint to the next. */
    uint32_t interval_left; /* The codes left until the next checkpoint. */
    uint64_t interval_start;
    unsigned group_fill; /* At the last checkpoint. */
    struct cost since_clear;
    uint64_t excess;

    /*
     * After the slots comes a bitmap of those at which an insertion collided. Once the table is
     * full, a search that misses at any other slot can stop there.
     */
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

size_t zpz_lzw_core_encoder_size(const struct zpz_lzw_dialect *dialect)
{
    return sizeof(struct zpz_lzw_core_encoder) + slot_count(dialect) * 4 + slot_count(dialect) / 8;
}

static void put_code(struct zpz_lzw_core_encoder *core, uint32_t code)
{
    bits_put(&core->writer, code, core->width, core->dialect.order);
}

/* The reader is one entry behind, and so widens one code later. */
static uint32_t widening_entry(const struct zpz_lzw_core_encoder *core)
{
    return (1U << core->width) + 1 - core->dialect.early_change;
}

static bool may_widen(const struct zpz_lzw_core_encoder *core)
{
    return core->width < core->dialect.width_max;
}

static void plan_interval(struct zpz_lzw_core_encoder *core)
{
    uint32_t goal = may_widen(core) ? widening_entry(core) : entry_limit(&core->dialect);

    core->interval = core->interval_left = core->next < goal ? goal - core->next : CHECK_INTERVAL;
}

static void reset_table(struct zpz_lzw_core_encoder *core)
{
    size_t count = slot_count(&core->dialect);

    memset(core->slots, 0xFF, count * sizeof *core->slots);
    memset(core->slots + count, 0, count / 8);
    core->width = core->dialect.literal_bits + 1;
    core->next = lzw_first_free(&core->dialect);
    core->group_fill = 0;
    core->since_clear = (struct cost){0, 0};
    core->excess = 0;
}

void zpz_lzw_core_encoder_start(struct zpz_lzw_core_encoder *core,
                                const struct zpz_lzw_dialect *dialect)
{
    *core = (struct zpz_lzw_core_encoder){.dialect = *dialect, .prefix = NO_PREFIX};
    reset_table(core);
    plan_interval(core);
}

static void put_clear(struct zpz_lzw_core_encoder *core)
{
    put_code(core, lzw_clear_code(&core->dialect));
    while (core->dialect.grouped && ++core->group_fill % 8 != 0)
        put_code(core, 0);
    reset_table(core);
}

/*
 * A cumulative sum (CUSUM) test for a change in the data. The rate since the last clear includes
 * the cost of filling the table, so it is what a new table can be expected to achieve. Bits spent
 * above that rate are summed, so that one bad interval does not force a clear. A table that has
 * expanded its input is always stale.
 */
static bool table_is_stale(struct zpz_lzw_core_encoder *core, struct cost interval)
{
    const struct cost *all = &core->since_clear;
    uint64_t expected = all->bits * interval.bytes / all->bytes;
    uint64_t spent = core->excess + interval.bits;

    core->excess = spent > expected ? spent - expected : 0;
    return core->excess > (1U << core->width) / 8 || all->bits > 8 * all->bytes;
}

/* Between two codes, `position` bytes into the input: widens, clears or goes on. */
static NEVER_INLINE void checkpoint(struct zpz_lzw_core_encoder *core, uint64_t position)
{
    struct cost interval = {(uint64_t)core->interval * core->width,
                            position - core->interval_start};
    struct cost *all = &core->since_clear;

    /* Old costs fade, which also keeps the products in range. */
    if (all->bits >> 26 != 0 || all->bytes >> 26 != 0)
        *all = (struct cost){all->bits / 2, all->bytes / 2};
    *all = (struct cost){all->bits + interval.bits, all->bytes + interval.bytes};
    core->interval_start = position;
    core->group_fill += core->interval;
    if (may_widen(core))
        core->width++;
    else if (lzw_has_end_code(&core->dialect) ||
             (core->dialect.control_codes > 0 && table_is_stale(core, interval)))
        put_clear(core);
    plan_interval(core);
}

static ALWAYS_INLINE uint32_t extend_hash(uint32_t hash, uint8_t byte)
{
    return (hash + byte + 1) * 0x9E3779B1U;
}

/* Codes strings until the input or the interval ends. Returns where it stopped. */
static ALWAYS_INLINE const uint8_t *encode_interval(struct zpz_lzw_core_encoder *core,
                                                    const uint8_t *in, const uint8_t *end,
                                                    enum bit_order order, bool growing)
{
    struct bit_writer writer = core->writer;
    uint32_t *slots = core->slots;
    uint32_t *collided = slots + slot_count(&core->dialect);
    const unsigned shift = 32 - slot_bits(&core->dialect);
    const unsigned width = core->width;
    const uint32_t last = core->next + core->interval_left;
    uint32_t next = core->next;
    uint32_t prefix = core->prefix;
    uint32_t hash = core->hash;

    while (in < end) {
        uint8_t byte = *in++;
        uint32_t index = hash >> shift ^ byte;
        uint32_t slot = slots[index];

        for (unsigned tries = 1; slot >> 16 != prefix; tries++) {
            if (LIKELY(growing ? slot == EMPTY : !(collided[index / 32] >> index % 32 & 1)) ||
                tries == TRIES_MAX)
                break;
            if (growing)
                collided[index / 32] |= 1U << index % 32;
            index = (index + ((prefix | 1) << 8)) & UINT32_MAX >> shift;
            slot = slots[index];
        }
        if (slot >> 16 == prefix) {
            prefix = slot & 0xFFFF;
            hash = extend_hash(hash, byte);
            continue;
        }
        if (growing)
            slots[index] = prefix << 16 | next;
        bits_put(&writer, prefix, width, order);
        prefix = byte;
        hash = extend_hash(0, byte);
        if (++next == last)
            break;
    }
    core->writer = writer;
    core->interval_left = last - next;
    core->next = growing ? next : core->next;
    core->prefix = prefix;
    core->hash = hash;
    return in;
}

static const uint8_t *dispatch_interval(struct zpz_lzw_core_encoder *core, const uint8_t *in,
                                        const uint8_t *end)
{
    if (core->dialect.order == HIGH_FIRST)
        return encode_interval(core, in, end, HIGH_FIRST, true);
    if (core->next < entry_limit(&core->dialect))
        return encode_interval(core, in, end, LOW_FIRST, true);
    return encode_interval(core, in, end, LOW_FIRST, false);
}

static void open_output(struct zpz_lzw_core_encoder *core, uint8_t *out)
{
    core->writer.next = out;
    if (!core->opened && lzw_has_end_code(&core->dialect))
        put_code(core, lzw_clear_code(&core->dialect));
    core->opened = true;
}

size_t zpz_lzw_encode(struct zpz_lzw_core_encoder *core, const uint8_t *in, size_t size,
                      uint8_t *out)
{
    const uint8_t *next = in;

    open_output(core, out);
    if (size > 0 && core->prefix == NO_PREFIX) {
        core->prefix = *next++;
        core->hash = extend_hash(0, *in);
    }
    while (next < in + size) {
        next = dispatch_interval(core, next, in + size);
        if (core->interval_left == 0)
            checkpoint(core, core->consumed + (size_t)(next - in));
    }
    core->consumed += size;
    return (size_t)(core->writer.next - out);
}

size_t zpz_lzw_encode_finish(struct zpz_lzw_core_encoder *core, uint8_t *out)
{
    open_output(core, out);
    if (core->prefix != NO_PREFIX) {
        put_code(core, core->prefix);
        core->width += core->interval_left == 1 && may_widen(core);
    }
    if (lzw_has_end_code(&core->dialect))
        put_code(core, lzw_clear_code(&core->dialect) + 1);
    bits_pad(&core->writer, core->dialect.order);
    return (size_t)(core->writer.next - out);
}
