/* SPDX-License-Identifier: BSD-2-Clause */
/* "Part" of docs/spec/deflate.md. */
#include "deflate.h"

enum {
    STORED,
    FIXED,
    DYNAMIC
};
enum {
    MOST_TOKENS = 65536
};

static size_t read_tokens(struct corrections *c, struct fragment *f, bool takes_rest,
                          struct token *tokens)
{
    size_t count = takes_rest ? 0 : field(c, TOKEN_COUNT, c->last_count, 0, MOST_TOKENS), i = 0;

    if (count > 0)
        c->last_count = count;
    for (; takes_rest ? f->position < f->size : i < count; i++) {
        require(i < MOST_TOKENS, "a part has too many tokens");
        require(f->position < f->size, "a token starts at the end of the data");
        tokens[i] = f->type == STORED ? literal_at(f, f->position) : read_token(c, f);
        pass_token(f, tokens[i]);
    }
    return i;
}

static void rebuild_stored_header(struct corrections *c, struct packed *out, size_t count)
{
    pad(out, field(c, PADDING, 0, 0, 255));

    size_t size = field(c, STORED_SIZE, count, 0, 65535);

    if (size == 0)
        trace("deflate, an empty stored block");
    put_bits(out, size, 16);
    put_bits(out, ~size, 16);
}

static void start_block(struct corrections *c, struct fragment *f, bool has_header,
                        const struct token *tokens, size_t count)
{
    trace_number(has_header ? "deflate, a header of type" : "deflate, no header for type", f->type);
    if (has_header) {
        put_bits(&f->bits, f->is_final, 1);
        put_bits(&f->bits, f->type, 2);
    }
    if (f->type == DYNAMIC) {
        uint8_t lengths[BOTH_SYMBOLS];

        read_code_lengths(c, tokens, count, lengths);
        use_lengths(f, lengths);
        if (has_header)
            rebuild_header(c, lengths, &f->bits);
    } else if (f->type == FIXED) {
        use_fixed_codes(f);
    } else if (has_header) {
        rebuild_stored_header(c, &f->bits, count);
    }
}

static void put_spelling(struct packed *out, const struct codewords *code, struct spelling spelling)
{
    put_symbol(out, code, spelling.symbol);
    put_bits(out, spelling.extra, spelling.extra_bits);
}

static void put_token(struct fragment *f, struct token token)
{
    if (f->type == STORED) {
        put_bits(&f->bits, token.literal, 8);
        return;
    }
    put_spelling(&f->bits, &f->first_code, spell_first(token));
    if (is_match(token))
        put_spelling(&f->bits, &f->second_code, spell_second(token));
}

void rebuild_part(struct corrections *c, struct fragment *f, bool first)
{
    static struct token tokens[MOST_TOKENS];
    bool takes_rest = bit(&c->zp, &c->takes_rest[first]);
    bool has_header = first ? bit(&c->zp, &c->has_header) : f->has_end;

    f->has_end = bit(&c->zp, &c->has_end);
    if (has_header || first) {
        f->is_final = bit(&c->zp, &c->is_final[takes_rest]);
        f->type = c->last_type = tree(&c->zp, c->type[c->last_type], 2);
        require(f->type <= DYNAMIC, "bad type of deflate block");
    }

    size_t count = read_tokens(c, f, takes_rest, tokens);

    require(has_header || f->has_end || count > 0, "a part is empty");
    if (has_header || first)
        start_block(c, f, has_header, tokens, count);
    else
        trace("deflate, a block of several parts");
    for (size_t i = 0; i < count; i++)
        put_token(f, tokens[i]);
    if (f->has_end && f->type != STORED)
        put_symbol(&f->bits, &f->first_code, END_OF_BLOCK);
}
