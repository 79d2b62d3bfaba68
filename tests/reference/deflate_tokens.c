/* SPDX-License-Identifier: BSD-2-Clause */
/* "Tokens" of docs/spec/deflate.md. */
#include "deflate.h"

static size_t length_class(struct token token)
{
    if (!is_match(token))
        return 0;
    if (token.length == LONGEST_MATCH)
        return 9;
    return 1 + smaller((size_t)floor_log2(2 * token.length - 5), 7);
}

static size_t read_length(struct corrections *c, struct token longest, size_t class)
{
    int64_t length = is_match(longest) ? (int64_t)longest.length : 2;

    if (is_match(longest) && !bit(&c->zp, &c->is_other_length[class])) {
        trace("deflate, a miss of the known length");
    } else if (length <= 3 || bit(&c->zp, &c->is_longer[class])) {
        trace("deflate, a longer match");
        length += (int64_t)number(&c->zp, &c->longer_by[is_match(longest)]);
    } else {
        trace("deflate, a shorter match");
        length -= (int64_t)number(&c->zp, &c->shorter_by[length_class(longest)]);
    }
    require(length >= 3 && length <= LONGEST_MATCH + 1, "bad length of a match");
    if (length > LONGEST_MATCH)
        trace("deflate, the long spelling of 258");
    return (size_t)length;
}

static struct token read_match(struct corrections *c, struct fragment *f, struct token longest,
                               size_t class)
{
    struct token match = {.length = read_length(c, longest, class)};

    require(token_size(match) <= f->size - f->position, "a match reaches past the data");

    uint64_t r = number(
        &c->zp, &c->rank[(match.length >= longest.length) + (match.length > longest.length)]);
    uint64_t distance = ranked(f, token_size(match), (int64_t)r - 2);

    if (r == 1)
        distance = number(&c->zp, &c->distance);
    trace(r == 1 ? "deflate, a distance" : r == 2 ? "deflate, rank 0" : "deflate, a higher rank");
    require(distance >= 1 && distance <= smaller(f->position, FARTHEST), "bad distance of a match");
    match.distance = (size_t)distance;
    return match;
}

struct token read_token(struct corrections *c, struct fragment *f)
{
    struct token longest, predicted = predict(f, &longest);
    size_t class = is_match(predicted) ? 2 * length_class(predicted) + (predicted.distance > 1024)
                                       : is_match(longest);
    bool miss = bit(&c->zp, &c->is_miss[c->misses == 0 ? 0 : 1 + c->misses % 4][class]);

    c->misses = 2 * c->misses + miss;
    if (!miss)
        return predicted;
    if (is_match(predicted) && bit(&c->zp, &c->is_literal[class])) {
        trace("deflate, a literal for a match");
        return literal_at(f, f->position);
    }
    return read_match(c, f, longest, class);
}
