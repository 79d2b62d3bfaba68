/* SPDX-License-Identifier: BSD-2-Clause */
/* "Dynamic header" of docs/spec/deflate.md. */
#include "deflate.h"

#include <string.h>

enum {
    REPEAT_LAST = 16,
    FEW_ZEROS,
    MANY_ZEROS,
    RUN_SYMBOLS
};

struct run {
    unsigned symbol;
    size_t size;
};

/* The list `L`, in which the second code starts at `first_size`. */
struct list {
    uint8_t lengths[BOTH_SYMBOLS];
    size_t first_size, size;
};

static const struct {
    unsigned least, most, extra_bits;
} repeats[RUN_SYMBOLS] = {
    [REPEAT_LAST] = {3, 6, 2}, [FEW_ZEROS] = {3, 10, 3}, [MANY_ZEROS] = {11, 138, 7}};

static void correct_lengths(struct corrections *c, unsigned k, uint8_t *lengths, size_t count)
{
    bool miss = false;

    if (!bit(&c->zp, &c->has_misses[k]))
        return;
    trace_number("deflate, misses in lengths", k);
    for (size_t i = 0; i < count; i++) {
        miss = bit(&c->zp, &c->is_length_miss[k][miss][lengths[i]]);
        if (miss)
            lengths[i] = (uint8_t)tree(&c->zp, c->code_length[k][lengths[i]], 4);
    }
}

void read_code_lengths(struct corrections *c, const struct token *tokens, size_t count,
                       uint8_t lengths[BOTH_SYMBOLS])
{
    size_t first[FIRST_SYMBOLS] = {[END_OF_BLOCK] = 1}, second[SECOND_SYMBOLS] = {0};

    for (size_t i = 0; i < count; i++) {
        first[spell_first(tokens[i]).symbol]++;
        if (is_match(tokens[i]))
            second[spell_second(tokens[i]).symbol]++;
    }
    predict_lengths(first, FIRST_SYMBOLS, 15, lengths);
    predict_lengths(second, SECOND_SYMBOLS, 15, lengths + FIRST_SYMBOLS);
    correct_lengths(c, 0, lengths, BOTH_SYMBOLS);
}

static size_t list_size(struct corrections *c, const uint8_t *list, size_t whole, size_t least)
{
    size_t needed = whole;

    while (needed > least && list[needed - 1] == 0)
        needed--;

    size_t size = field(c, LIST_SIZE, needed, needed, whole);

    if (size > needed)
        trace("deflate, a longer list than is needed");
    return size;
}

static size_t count_equal(const struct list *list, size_t from, size_t end)
{
    size_t i = from;

    while (i < end && list->lengths[i] == list->lengths[from])
        i++;
    return i - from;
}

static struct run predict_run(const struct list *list, size_t i)
{
    size_t count = count_equal(list, i, i < list->first_size ? list->first_size : list->size);
    uint8_t length = list->lengths[i];

    if (length == 0 && count >= 3)
        return (struct run){count >= 11 ? MANY_ZEROS : FEW_ZEROS, smaller(count, 138)};
    if (count >= 3 && i != 0 && i != list->first_size && list->lengths[i - 1] == length)
        return (struct run){REPEAT_LAST, smaller(count, 6)};
    return (struct run){length, 1};
}

static struct run read_run(struct corrections *c, const struct list *list, size_t i, bool any)
{
    struct run predicted = predict_run(list, i);
    unsigned k = predicted.symbol > 15 ? predicted.symbol - 15 : 0;

    if (!any || !bit(&c->zp, &c->is_other_run[k]))
        return predicted;

    unsigned symbol = 15 + tree(&c->zp, c->run_kind[k], 2);

    trace_number("deflate, another run", symbol);
    if (symbol == 15)
        return (struct run){list->lengths[i], 1};
    require(symbol == REPEAT_LAST ? i > 0 && list->lengths[i - 1] == list->lengths[i]
                                  : list->lengths[i] == 0,
            "a run repeats another length");

    size_t most = smaller(count_equal(list, i, list->size), repeats[symbol].most);

    return (struct run){symbol, field(c, REPEAT, most, repeats[symbol].least, most)};
}

/* Writes the number of the runs' code lengths, and those lengths. */
static void rebuild_run_code(struct corrections *c, const size_t counts[RUN_SYMBOLS],
                             struct codewords *code, struct packed *out)
{
    static const uint8_t order[RUN_SYMBOLS] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                               11, 4,  12, 3, 13, 2, 14, 1, 15};
    uint8_t lengths[RUN_SYMBOLS], ordered[RUN_SYMBOLS];

    predict_lengths(counts, RUN_SYMBOLS, 7, lengths);
    correct_lengths(c, 1, lengths, RUN_SYMBOLS);
    for (size_t i = 0; i < RUN_SYMBOLS; i++) {
        ordered[i] = lengths[order[i]];
        require(ordered[i] <= 7, "bad code length of a run");
    }
    assign_codewords(code, lengths, RUN_SYMBOLS);

    size_t listed = list_size(c, ordered, RUN_SYMBOLS, 4);

    put_bits(out, listed - 4, 4);
    for (size_t i = 0; i < listed; i++)
        put_bits(out, ordered[i], 3);
}

void rebuild_header(struct corrections *c, const uint8_t lengths[BOTH_SYMBOLS], struct packed *out)
{
    size_t first_size = list_size(c, lengths, FIRST_SYMBOLS, 257);
    size_t second_size = list_size(c, lengths + FIRST_SYMBOLS, SECOND_SYMBOLS, 1);
    bool any = bit(&c->zp, &c->has_other_runs);
    struct list list = {.first_size = first_size, .size = first_size + second_size};
    struct run runs[BOTH_SYMBOLS];
    size_t run_count = 0, counts[RUN_SYMBOLS] = {0};
    struct codewords code;

    memcpy(list.lengths, lengths, first_size);
    memcpy(list.lengths + first_size, lengths + FIRST_SYMBOLS, second_size);
    for (size_t i = 0; i < list.size; i += runs[run_count++].size) {
        runs[run_count] = read_run(c, &list, i, any);
        counts[runs[run_count].symbol]++;
    }
    put_bits(out, first_size - 257, 5);
    put_bits(out, second_size - 1, 5);
    rebuild_run_code(c, counts, &code, out);
    for (size_t i = 0; i < run_count; i++) {
        unsigned symbol = runs[i].symbol;

        put_symbol(out, &code, symbol);
        put_bits(out, runs[i].size - repeats[symbol].least, repeats[symbol].extra_bits);
    }
}
