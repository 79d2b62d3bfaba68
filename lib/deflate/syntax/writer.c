/* SPDX-License-Identifier: BSD-2-Clause */

/* A deflate writer that makes no choices of its own, and so can give any encoder's bits. */

#include "deflate/syntax/writer.h"

static bool put(struct zpz_deflate_writer *writer, unsigned value, unsigned width)
{
    bits_put(&writer->bits, value, width, LOW_FIRST);
    return writer->bits.next <= writer->end;
}

bool zpz_deflate_pad(struct zpz_deflate_writer *writer, unsigned padding)
{
    unsigned width = -writer->bits.count % 8;

    return padding >> width == 0 && put(writer, padding, width);
}

static bool write_codes(struct zpz_deflate_writer *writer, const struct block_header *header)
{
    uint16_t codewords[RUN_SYMBOL_COUNT];
    bool is_good = zpz_deflate_code_is_valid(header->run_lengths, RUN_SYMBOL_COUNT) &&
                   put(writer, header->literal_count - FIRST_LENGTH, 5) &&
                   put(writer, header->distance_count - 1U, 5) &&
                   put(writer, header->run_length_count - 4U, 4);

    zpz_deflate_codewords(header->run_lengths, RUN_SYMBOL_COUNT, codewords);
    for (unsigned i = 0; is_good && i < header->run_length_count; i++)
        is_good = put(writer, header->run_lengths[zpz_deflate_run_order[i]], 3);
    for (unsigned i = 0; is_good && i < header->run_count; i++) {
        struct length_run run = header->runs[i];
        unsigned length = header->run_lengths[run.symbol];

        is_good = length > 0 && put(writer, codewords[run.symbol], length) &&
                  (run.symbol < REPEAT_PREVIOUS ||
                   put(writer, run.count - least_repeat(run.symbol), repeat_width(run.symbol)));
    }
    return is_good;
}

static bool write_header(struct zpz_deflate_writer *writer, const struct block_header *header)
{
    if (!put(writer, 2U * header->type + header->is_final, 3))
        return false;
    if (header->type == BLOCK_STORED)
        return zpz_deflate_pad(writer, header->padding) && put(writer, header->stored_size, 16) &&
               put(writer, STORED_SIZE_MAX - header->stored_size, 16);
    return header->type == BLOCK_FIXED || write_codes(writer, header);
}

static bool take_code(struct zpz_deflate_writer *writer, const struct block_header *header)
{
    if (header->type == BLOCK_STORED || (header->type == BLOCK_FIXED && writer->has_fixed_code))
        return true;
    writer->has_fixed_code = header->type == BLOCK_FIXED;
    if (writer->has_fixed_code)
        zpz_deflate_fixed_lengths(writer->lengths);
    else
        memcpy(writer->lengths, header->lengths, SYMBOL_COUNT);
    zpz_deflate_codewords(writer->lengths, FIRST_DISTANCE, writer->codewords);
    zpz_deflate_codewords(writer->lengths + FIRST_DISTANCE, DISTANCE_COUNT,
                          writer->codewords + FIRST_DISTANCE);
    return zpz_deflate_code_is_valid(writer->lengths, FIRST_DISTANCE) &&
           zpz_deflate_code_is_valid(writer->lengths + FIRST_DISTANCE, DISTANCE_COUNT);
}

/* Returns whether the symbol has a codeword. */
static ALWAYS_INLINE bool add(const struct zpz_deflate_writer *writer, struct bit_writer *bits,
                              struct spelling spelling)
{
    unsigned length = writer->lengths[spelling.symbol];

    bits_add(bits, writer->codewords[spelling.symbol] | spelling.extra << length,
             length + spelling.width, LOW_FIRST);
    return length > 0;
}

static bool write_tokens(struct zpz_deflate_writer *writer, const struct block_part *part)
{
    const struct token *end = part->tokens + part->token_count;
    struct bit_writer bits = writer->bits;
    bool is_good = true;

    for (const struct token *token = part->tokens; token < end; token++) {
        if (is_literal(*token)) {
            is_good &= add(writer, &bits, (struct spelling){.symbol = token->distance});
        } else {
            is_good &= add(writer, &bits, spell_length(token->length));
            is_good &= add(writer, &bits, spell_distance(token->distance));
        }
        bits_flush(&bits, LOW_FIRST);
        if (bits.next > writer->end)
            return false;
    }
    if (part->has_end)
        is_good &= add(writer, &bits, (struct spelling){.symbol = END_OF_BLOCK});
    writer->bits = bits;
    return put(writer, 0, 0) && is_good;
}

static bool write_stored(struct zpz_deflate_writer *writer, const struct block_part *part)
{
    for (size_t i = 0; i < part->token_count; i++)
        if (!put(writer, part->tokens[i].distance, 8))
            return false;
    return true;
}

bool zpz_deflate_write(struct zpz_deflate_writer *writer, const struct block_part *part, bool opens)
{
    if ((opens && !take_code(writer, part->header)) ||
        (part->has_header && !write_header(writer, part->header)))
        return false;
    return part->header->type == BLOCK_STORED ? write_stored(writer, part)
                                              : write_tokens(writer, part);
}
