/* SPDX-License-Identifier: BSD-2-Clause */
/* "Prediction" of docs/spec/deflate.md. */
#include "deflate.h"

#include <stdlib.h>

struct walk {
    struct fragment *f;
    size_t at, offset, compared, d;
};

/* Chains */

static bool has_complete_chains(const struct fragment *f)
{
    return f->settings[MAX_INSERT] == LONGEST_MATCH;
}

static uint32_t hash_at(const struct fragment *f, size_t p)
{
    const uint8_t *b = f->data + p;
    size_t s = (f->settings[HASH_BITS] + 2) / 3;
    uint32_t h = f->settings[HASHED_BYTES] == 3 ? (uint32_t)(b[0] << 2 * s ^ b[1] << s ^ b[2])
                                                : (get_word(b) * 66521 + 66521) >> 16;

    return h % (1U << f->settings[HASH_BITS]);
}

static void enter_up_to(struct fragment *f, size_t end)
{
    for (; f->entered < end && f->entered + f->settings[HASHED_BYTES] <= f->size; f->entered++) {
        uint32_t p = (uint32_t)f->entered, *after_last = &f->after_last[hash_at(f, p)];

        if (*after_last > 0 && p + 1 - *after_last <= FARTHEST) {
            f->link[p] = p + 1 - *after_last;
            f->ordinal[p] = f->ordinal[p - f->link[p]] + 1;
        }
        *after_last = p + 1;
    }
}

void open_chains(struct fragment *f)
{
    f->link = zeroed(f->size, sizeof *f->link);
    f->ordinal = zeroed(f->size, sizeof *f->ordinal);
    f->after_last = zeroed((size_t)1 << f->settings[HASH_BITS], sizeof *f->after_last);
    trace(has_complete_chains(f) ? "deflate, complete chains" : "deflate, incomplete chains");
    enter_up_to(f, has_complete_chains(f) ? f->size : f->position);
}

void close_chains(struct fragment *f)
{
    free(f->link);
    free(f->ordinal);
    free(f->after_last);
}

void pass_token(struct fragment *f, struct token token)
{
    size_t size = token_size(token);

    enter_up_to(f, f->position + (size <= f->settings[MAX_INSERT] ? size : 1));
    f->position += size;
    if (f->entered < f->position)
        f->entered = f->position;
}

/* Walk */

static size_t steps_left(const struct fragment *f)
{
    return 64 * smaller(f->position + 4096, f->size) - f->steps;
}

static void choose(struct walk *w, size_t wanted)
{
    const struct fragment *f = w->f;

    while (has_complete_chains(f) && w->compared + f->settings[HASHED_BYTES] < wanted) {
        w->compared++;
        if (f->ordinal[w->at + w->compared] < f->ordinal[w->at + w->offset]) {
            w->offset = w->compared;
            w->d = 0;
        }
    }
}

static bool step(struct walk *w, size_t reach)
{
    size_t l = w->f->link[w->at + w->offset - w->d];

    w->d += l;
    if (l == 0 || w->d > reach)
        return false;
    if (steps_left(w->f) == 0) {
        trace("deflate, no steps are left");
        return false;
    }
    w->f->steps++;
    return true;
}

static size_t common(const struct walk *w, size_t most)
{
    const uint8_t *here = w->f->data + w->at, *there = here - w->d;
    size_t length = 0;

    while (length < most && here[length] == there[length])
        length++;
    return length;
}

/* Search */

static struct token search(struct fragment *f, size_t at, size_t wanted, size_t chain)
{
    struct token best = literal_at(f, at);
    struct walk w = {.f = f, .at = at};
    size_t most = smaller(f->size - at, LONGEST_MATCH), passed = 0;

    if (at == 0 || most < wanted || most < f->settings[HASHED_BYTES])
        return best;
    choose(&w, wanted);
    while (step(&w, smaller(f->settings[MAX_DISTANCE], at - 1))) {
        size_t length = w.d > passed ? common(&w, most) : 0;

        if (length < wanted && w.offset != 0)
            continue;
        if (f->ordinal[at] - f->ordinal[at - w.d] > chain)
            break;
        if (length < wanted)
            continue;
        best = (struct token){length, w.d, 0};
        if (length >= smaller(f->settings[NICE_LENGTH], most))
            break;
        passed = w.d;
        wanted = length + 1;
        choose(&w, wanted);
    }
    if (best.length == 3 && best.distance > f->settings[MAX_SHORT_DISTANCE])
        return literal_at(f, at);
    return best;
}

struct token predict(struct fragment *f, struct token *longest)
{
    size_t chain = f->settings[MAX_CHAIN];

    enter_up_to(f, f->position + 1);
    *longest = is_match(f->waiting) && f->waits_for == f->position
                   ? f->waiting
                   : search(f, f->position, f->settings[MIN_LENGTH], chain);
    if (!has_complete_chains(f) || !is_match(*longest) || longest->length >= f->settings[MAX_LAZY])
        return *longest;
    f->waits_for = f->position + 1;
    f->waiting = search(f, f->waits_for, longest->length + 1,
                        longest->length >= f->settings[GOOD_LENGTH] ? chain / 4 : chain);
    return is_match(f->waiting) ? literal_at(f, f->position) : *longest;
}

size_t ranked(struct fragment *f, size_t length, int64_t rank)
{
    struct walk w = {.f = f, .at = f->position};
    size_t end = f->steps + smaller(steps_left(f), 1024);

    if (length < f->settings[HASHED_BYTES])
        return 0;
    if (rank >= 0) {
        choose(&w, length);
        while (f->steps < end && step(&w, smaller(f->position, FARTHEST))) {
            if (common(&w, length) == length && rank-- == 0)
                return w.d;
        }
    }
    trace("deflate, a failure is charged");
    f->steps = end;
    return 0;
}
