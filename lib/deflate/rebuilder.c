/* SPDX-License-Identifier: BSD-2-Clause */

/* Rebuilds deflate streams from plain data and corrections. Each size is checked before use. */

#include "deflate/rebuilder.h"

#include "deflate/syntax/writer.h"
#include "support/cursor.h"

struct rebuilding {
    struct zpz_deflate_workspace *workspace;
    struct zpz_deflate_writer writer;
    struct cursor other;
    uint8_t *plain;
    size_t plain_left;
    uint8_t *out;
    uint8_t *end;
};

static bool copy_other(struct rebuilding *state, size_t count)
{
    const uint8_t *bytes = cursor_skip(&state->other, count);

    if (bytes == NULL || count > (size_t)(state->end - state->out))
        return false;
    memcpy(state->out, bytes, count);
    state->out += count;
    return true;
}

static bool write_parts(struct rebuilding *state)
{
    struct zpz_corrections *corrections = &state->workspace->corrections;
    struct zpz_deflate_predictor *predictor = &state->workspace->predictor;
    struct block_header header = {0};
    struct block_part part = {.header = &header, .tokens = state->workspace->tokens};
    bool is_first = true;

    do {
        zpz_code_part(corrections, predictor, &part, is_first);
        if (corrections->is_malformed ||
            !zpz_deflate_write(&state->writer, &part, is_first || part.has_header))
            return false;
        is_first = false;
    } while (zpz_code_has_part(corrections, predictor, &part, false));
    return predictor->position == predictor->size &&
           zpz_deflate_pad(&state->writer, (unsigned)zpz_code_field(corrections, FIELD_PADDING, 0,
                                                                    0, 0, UINT8_MAX));
}

/* Writes the fragment's bytes without PNG's framing. Returns their number, or 0 after a fault. */
static size_t write_fragment(struct rebuilding *state, const struct fragment *fragment)
{
    size_t dropped = fragment->first_bit > 0;

    state->writer.bits = (struct bit_writer){state->out, 0, fragment->first_bit};
    state->writer.end = state->end + dropped;
    zpz_predictor_start(&state->workspace->predictor, fragment->settings, state->plain,
                        fragment->history, fragment->size);
    if (!write_parts(state))
        return 0;

    size_t size = (size_t)(state->writer.bits.next - state->out);

    if (size < FRAGMENT_SIZE_MIN + dropped)
        return 0;
    if (dropped > 0)
        memmove(state->out, state->out + dropped, size - dropped);
    return size - dropped;
}

/* Moves past the fragment's bytes, and cuts them into PNG chunks of the lengths that they state. */
static bool insert_framing(struct rebuilding *state, size_t size, uint64_t chunk_left)
{
    struct cursor ahead = state->other;
    size_t shift = 0;

    for (uint64_t passed = chunk_left; passed < size; shift += CHUNK_FRAMING_SIZE) {
        const uint8_t *framing = cursor_skip(&ahead, CHUNK_FRAMING_SIZE);

        if (framing == NULL)
            return false;
        passed += load_be32(framing + CHUNK_LENGTH_AT);
    }
    if (shift > (size_t)(state->end - state->out) - size)
        return false;

    const uint8_t *next = shift > 0 ? memmove(state->out + shift, state->out, size) : NULL;

    for (; shift > 0; shift -= CHUNK_FRAMING_SIZE) {
        memmove(state->out, next, (size_t)chunk_left);
        next += chunk_left;
        state->out += chunk_left;
        size -= (size_t)chunk_left;
        copy_other(state, CHUNK_FRAMING_SIZE);
        chunk_left = load_be32(state->out - CHUNK_FRAMING_SIZE + CHUNK_LENGTH_AT);
    }
    state->out += size;
    return true;
}

static bool rebuild_fragment(struct rebuilding *state)
{
    struct zpz_corrections *corrections = &state->workspace->corrections;
    struct fragment fragment = {0};

    zpz_code_fragment(corrections, &fragment, state->plain_left);
    if (fragment.image.row_size > 0) {
        zpz_png_spread_rows(fragment.image, state->plain, fragment.size);
        zpz_code_filter_types(corrections, &fragment, state->plain);
        zpz_png_filter(fragment.image, state->plain, fragment.size);
    }
    if (corrections->is_malformed || !copy_other(state, fragment.gap))
        return false;

    size_t size = write_fragment(state, &fragment);

    state->plain += fragment.size;
    state->plain_left -= fragment.size;
    return size > 0 && !corrections->is_malformed &&
           insert_framing(state, size, fragment.chunk_left);
}

bool zpz_deflate_rebuild(const struct unpacked_form *form, struct zpz_deflate_workspace *workspace,
                         uint8_t *out, size_t size)
{
    struct zpz_corrections *corrections = &workspace->corrections;
    struct rebuilding state = {.workspace = workspace,
                               .other = {.data = form->other, .size = form->other_size},
                               .plain = form->plain,
                               .plain_left = form->plain_size};

    state.out = out;
    state.end = out + size;
    zpz_start_corrections(corrections, true);
    zpz_zp_decoder_init(&corrections->coder.decoder, form->corrections, form->corrections_size);
    zpz_predictor_init(&workspace->predictor);
    while (zpz_code_flag(corrections, &corrections->model.has_fragment, false))
        if (!rebuild_fragment(&state))
            return false;
    return state.plain_left == 0 && !zpz_zp_decoder_overran(&corrections->coder.decoder) &&
           copy_other(&state, form->other_size - state.other.position) && state.out == state.end;
}
