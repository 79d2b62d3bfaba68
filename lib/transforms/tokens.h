/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Cuts a line of a log or an SQL dump into tokens, and guesses which of them change from line to
 * line. As in CLP, digits are the main sign of that. Quotes and a place in a list are the others.
 * Nothing here is a part of the format.
 */

#ifndef ZPZ_TRANSFORMS_TOKENS_H
#define ZPZ_TRANSFORMS_TOKENS_H

#include "transforms/text.h"

/* A longer word is text. */
#define WORD_SIZE_MAX ((size_t)64)

/* Names such as "utf8" and "x86" have so many digits. A word with more is text. */
#define WORD_DIGITS_MAX 2U

enum token_kind {
    TOKEN_DELIMITER, /* One byte. */
    TOKEN_WORD,
    TOKEN_NUMBER, /* Digits and no letters, so also a date, a time or an address. */
    TOKEN_TEXT
};

struct token {
    enum token_kind kind;
    size_t size;
    size_t digits;
    bool has_letters;
    uint8_t after; /* The next byte, or 0. Not set for a delimiter. */
};

static ALWAYS_INLINE bool is_delimiter(uint8_t byte)
{
    static const bool delimiters[256] = {
        [' '] = true, ['\t'] = true, ['\r'] = true, ['\n'] = true, [','] = true,
        [';'] = true, [':'] = true,  ['='] = true,  ['|'] = true,  ['"'] = true,
        ['('] = true, [')'] = true,  ['['] = true,  [']'] = true,  ['\''] = true,
        ['{'] = true, ['}'] = true,  ['<'] = true,  ['>'] = true};

    return delimiters[byte];
}

static ALWAYS_INLINE void extend_token(struct token *token, const uint8_t *text)
{
    uint8_t byte = text[token->size++];

    token->digits += is_digit(byte);
    token->has_letters |= (uint8_t)((byte | ' ') - 'a') < 26;
}

/* Up to the closing quote, or else the line feed. A doubled or escaped quote closes nothing. */
static ALWAYS_INLINE struct token scan_string(const uint8_t *text, size_t most)
{
    struct token token = {.kind = TOKEN_TEXT, .size = 1};

    for (bool is_open = true, is_escaped = false; token.size < most; extend_token(&token, text)) {
        uint8_t byte = text[token.size];

        if (byte == '\n' || (!is_open && byte != text[0]))
            break;
        is_open ^= byte == text[0] && !is_escaped;
        is_escaped = byte == '\\' && !is_escaped;
    }
    return token;
}

/* A time, such as 18:03:50,267, goes on through its delimiters. */
static ALWAYS_INLINE struct token scan_word(const uint8_t *text, size_t most)
{
    struct token token = {.kind = TOKEN_WORD};

    for (bool is_time = false; token.size < most; extend_token(&token, text)) {
        const uint8_t *next = text + token.size;

        if (!is_delimiter(*next))
            continue;
        is_time = *next == ':' || (is_time && *next == ',');
        if (!is_time || token.size + 1 == most || !is_digit(next[-1]) || !is_digit(next[1]))
            break;
    }
    return token;
}

/* As NULL is in a tuple. */
static ALWAYS_INLINE bool is_list_item(uint8_t before, uint8_t after)
{
    return (before == '(' || before == ',') && (after == ',' || after == ')');
}

/* The token of 1 to `most` bytes that starts the text. Only a delimiter can be a line feed. */
static ALWAYS_INLINE struct token next_token(const uint8_t *text, size_t most, uint8_t before)
{
    /* SQL writes N'' for a string in Unicode. */
    bool is_string = (*text == '\'' || *text == '"') && (is_delimiter(before) || before == 'N');

    if (!is_string && is_delimiter(*text))
        return (struct token){.kind = TOKEN_DELIMITER, .size = 1};

    struct token token = is_string ? scan_string(text, most) : scan_word(text, most);

    token.after = token.size < most ? text[token.size] : 0;
    if (token.digits > 0 && !token.has_letters)
        token.kind = TOKEN_NUMBER;
    else if (token.digits > WORD_DIGITS_MAX || token.size > WORD_SIZE_MAX ||
             is_list_item(before, token.after))
        token.kind = TOKEN_TEXT;
    return token;
}

#endif
