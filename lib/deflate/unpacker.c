/* SPDX-License-Identifier: BSD-2-Clause */

/* Fills a block with fragments and the other bytes between them, and proves that it rebuilds. */

#include "deflate/unpacker.h"

#include "deflate/fragment_encoder.h"
#include "deflate/png_trial.h"
#include "support/bytes.h"

/* A fragment stays as it is if its corrections take more than this part of it, and a few bytes. */
#define CORRECTIONS_SHARE 4
#define FIELDS_SIZE       16

/* A block that has less than this part of its capacity left starts no stream that would not fit. */
#define ROOM_SHARE 4

struct space {
    struct zpz_fragment_encoder *encoder;
    uint8_t *other;
    uint8_t *plain_copy;
    uint8_t *rebuilt;
    uint8_t *trial;
};

struct unpacking {
    struct zpz_unpacker *unpacker;
    struct unpacked_block *block;
    const struct zpz_block_task *task;
    struct space space;
};

static struct space lay_out_space(struct zpz_scratch *scratch, size_t capacity)
{
    struct space space;

    space.encoder = scratch_add(scratch, sizeof *space.encoder);
    space.other = scratch_add(scratch, capacity + BLOCK_SLACK);
    space.plain_copy = scratch_add(scratch, capacity + BLOCK_SLACK);
    space.rebuilt = scratch_add(scratch, capacity + BLOCK_SLACK);
    space.trial = scratch_add(scratch, zpz_png_trial_scratch(capacity));
    return space;
}

size_t zpz_unpacker_scratch(size_t capacity)
{
    struct zpz_scratch scratch = {0};

    lay_out_space(&scratch, capacity);
    return scratch.size;
}

static void add_other(struct unpacking *state, size_t start, size_t count)
{
    struct unpacked_form *form = &state->block->form;

    memcpy(state->space.other + form->other_size, state->unpacker->literals + start, count);
    form->other_size += count;
}

static size_t room_in(const struct unpacked_block *block)
{
    return block->capacity - block->form.plain_size - block->form.other_size;
}

/* Returns the size of PNG's framing before `end`. With `adds`, that goes to the other bytes. */
static size_t pass_framing(struct unpacking *state, uint64_t chunk_end, size_t end, bool adds)
{
    const uint8_t *literals = state->unpacker->literals;
    size_t size = 0;

    for (; chunk_end < end && end - chunk_end >= CHUNK_FRAMING_SIZE; size += CHUNK_FRAMING_SIZE) {
        if (adds)
            add_other(state, (size_t)chunk_end, CHUNK_FRAMING_SIZE);
        chunk_end +=
            CHUNK_FRAMING_SIZE + (uint64_t)load_be32(literals + chunk_end + CHUNK_LENGTH_AT);
    }
    return size;
}

/* Returns false if the block has no room for the stream. */
static bool prepare_task(struct unpacking *state, struct fragment_task *task)
{
    const struct zpz_unpacker *unpacker = state->unpacker;
    const struct unpacked_block *block = state->block;
    const struct deflate_stream *stream = &unpacker->list->streams[unpacker->next];
    const struct resume_point *resume = &unpacker->list->resume;

    if (unpacker->list->is_resumed)
        task->start = resume->state;
    else
        start_stream(&task->start, stream->start, stream->chunk_end);
    task->in = unpacker->literals;
    task->in_size = min_size(stream->end, block->start + block->capacity);
    task->plain = block->buffer + block->form.plain_size;

    size_t start = byte_after(task->start.place);
    size_t taken = start - block->end + task->start.reach +
                   pass_framing(state, task->start.place.chunk_end, task->in_size, false);

    if (start >= task->in_size || taken >= room_in(block))
        return false;
    task->plain_max = room_in(block) - taken;
    memcpy(task->plain, resume->history, task->start.reach);
    return block->stream_bytes == 0 || task->plain_max >= block->capacity / ROOM_SHARE ||
           (stream->plain_size <= task->plain_max && stream->end == task->in_size);
}

static struct fragment describe(struct unpacking *state, const struct fragment_task *task)
{
    const struct zpz_stream_list *list = state->unpacker->list;
    struct png_layout image = list->streams[state->unpacker->next].image;
    struct input_place place = task->start.place;
    struct fragment fragment = {.gap = byte_after(place) - state->block->end,
                                .history = task->start.reach,
                                .size = task->start.reach + task->plain_size,
                                .first_bit = place.bit % 8,
                                .chunk_left = NO_CHUNKS};

    if (place.chunk_end < byte_after(task->end.place))
        fragment.chunk_left = place.chunk_end - byte_after(place);
    if (!list->is_resumed &&
        zpz_png_unfiltering_pays(image, task->plain, fragment.size, state->space.plain_copy,
                                 state->space.trial, state->task->cpu_features))
        fragment.image = image;
    return fragment;
}

static void leave_resume_point(struct zpz_stream_list *list, const struct fragment_task *task)
{
    size_t size = task->start.reach + task->plain_size;

    list->resume.state = task->end;
    memcpy(list->resume.history, task->plain + size - task->end.reach, task->end.reach);
}

/* Returns whether the stream has more, for the next block. */
static bool add_fragment(struct unpacking *state, const struct fragment_task *task)
{
    struct zpz_unpacker *unpacker = state->unpacker;
    struct unpacked_block *block = state->block;
    uint64_t chunk_end = task->start.place.chunk_end;
    size_t end = byte_after(task->end.place);
    size_t size = end - byte_after(task->start.place) - pass_framing(state, chunk_end, end, false);

    if (size < FRAGMENT_SIZE_MIN)
        return false;

    struct fragment fragment = describe(state, task);
    bool has_more =
        task->stop == STOP_FULL ||
        (task->stop == STOP_CUT && task->in_size < unpacker->list->streams[unpacker->next].end);

    if (!zpz_encode_fragment(state->space.encoder, task, fragment,
                             size / CORRECTIONS_SHARE + FIELDS_SIZE))
        return false;
    if (has_more)
        leave_resume_point(unpacker->list, task);
    if (fragment.image.row_size > 0)
        memcpy(task->plain, state->space.plain_copy, fragment.size);
    add_other(state, block->end, fragment.gap);
    pass_framing(state, chunk_end, end, true);
    block->form.plain_size += fragment.size;
    block->stream_bytes += size;
    block->end = end;
    return has_more;
}

static void add_streams(struct unpacking *state)
{
    struct zpz_unpacker *unpacker = state->unpacker;
    struct zpz_stream_list *list = unpacker->list;
    struct fragment_task task;

    for (size_t first = unpacker->next; unpacker->next < list->count; unpacker->next++) {
        bool is_first = unpacker->next == first;

        if (!is_first &&
            list->streams[unpacker->next].start - state->block->end >= unpacker->gap_max)
            return;
        if (prepare_task(state, &task)) {
            zpz_inflate_fragment(state->space.encoder, &task);
            list->is_resumed = add_fragment(state, &task);
        } else if (is_first) {
            list->is_resumed = false;
        } else {
            return;
        }
        if (list->is_resumed)
            return;
    }
}

/* A short rest of the job is not worth a block of its own. */
static void add_rest(struct unpacking *state)
{
    const struct zpz_unpacker *unpacker = state->unpacker;
    struct unpacked_block *block = state->block;
    size_t rest = unpacker->literal_count - block->end;

    if (unpacker->next < unpacker->list->count || rest >= unpacker->gap_max ||
        rest > room_in(block) || unpacker->literal_count - block->start > block->capacity)
        return;
    add_other(state, block->end, rest);
    block->end += rest;
}

static bool rebuilds(const struct unpacking *state)
{
    const struct unpacked_block *block = state->block;
    struct unpacked_form form = block->form;
    size_t size = block->end - block->start;

    form.plain = memcpy(state->space.plain_copy, form.plain, form.plain_size);
    return form.corrections_size <= block->corrections_max &&
           zpz_deflate_rebuild(&form, &state->space.encoder->workspace, state->space.rebuilt,
                               size) &&
           memcmp(state->space.rebuilt, state->unpacker->literals + block->start, size) == 0;
}

bool zpz_unpack_block(struct zpz_unpacker *unpacker, struct unpacked_block *block,
                      const struct zpz_block_task *task)
{
    struct zpz_scratch scratch = scratch_at(task->scratch);
    struct unpacking state = {unpacker, block, task, lay_out_space(&scratch, block->capacity)};
    struct zpz_deflate_workspace *workspace = &state.space.encoder->workspace;
    struct zpz_corrections *corrections = &workspace->corrections;
    struct unpacked_form *form = &block->form;

    *form = (struct unpacked_form){.plain = block->buffer, .corrections = block->corrections};
    block->end = block->start;
    block->stream_bytes = 0;
    zpz_start_corrections(corrections, false);
    zpz_zp_encoder_init(&corrections->coder.encoder, block->corrections, block->corrections_max);
    zpz_predictor_init(&workspace->predictor);
    add_streams(&state);
    add_rest(&state);
    zpz_code_flag(corrections, &corrections->model.has_fragment, false);
    form->corrections_size = zpz_zp_encoder_finish(&corrections->coder.encoder);
    form->other = memcpy(block->buffer + form->plain_size, state.space.other, form->other_size);

    bool is_unpacked = block->stream_bytes > 0 && rebuilds(&state);

    scratch_clear(&scratch);
    return is_unpacked;
}
