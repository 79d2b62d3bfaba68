/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Log templates, as in CLP and logzip. Most lines of a log or an SQL dump repeat one of a few
 * skeletons, with other values in its fields. The skeleton is spelled out once, as a template, and
 * after that a line is one byte that names the template, and its fields, which go to columns.
 *
 *   line       12:00:07 sent 512 bytes to 'mars'
 *   template   <3> sent <4> bytes to <2>
 *
 * A template names the column of each of its fields. So joining only copies, and how to find the
 * fields and group them is up to the encoder.
 *
 * Here, unlike in logzip, templates share columns. The key of a number's column is the last word
 * before it, with the delimiters and fields since. So the time that starts every line stays one
 * series, whose differences are small. All other fields share one column, because a name or a path
 * tends to foretell the next in its line, and to come back in other places.
 */

#include "transforms/key_list.h"
#include "transforms/kinds.h"
#include "transforms/tokens.h"

enum {
    SLOT_STREAM,     /* For each line, its template's slot, or NEW_TEMPLATE. */
    TEMPLATE_STREAM, /* Parts: a literal's size, the literal, and a column or TEMPLATE_END. */
    TEXT_COLUMN,
    FIRST_NUMBER_COLUMN
};

#define STREAM_COUNT_MAX 128U
#define SLOT_COUNT       255U
#define NEW_TEMPLATE     SLOT_COUNT
#define TEMPLATE_END     0U

/* The encoder goes on with another template after this much, so a literal's size fits a byte. */
#define TEMPLATE_SIZE_MAX ((size_t)256)

/* Seconds since 1970 have so many. */
#define TIME_DIGITS_LEAST 10U

/* A probe is worth parsing with so many digits, and with fewer separators than a table has. */
#define DIGITS_LEAST   24U
#define SEPARATORS_MAX 16U

/* A region goes on through a stack trace or a table's schema, but not much further. */
#define PENALTY_MAX 256
#define GAP_MAX     (32 * KIB)

/* A field may be longer than that by so many times the region so far, which keeps time linear. */
#define LOOKAHEAD_FACTOR 8U

/* Each byte stream trains a model of its own, so a region needs so much for each. */
#define SIZE_PER_STREAM (3 * KIB)

/* The last of these takes all further keys. */
#define KEY_COLUMNS_MOST 61U

_Static_assert(STREAM_COUNT_MAX <= REGION_STREAMS_MAX, "the planner has room for all columns");

static bool is_well_formed(const struct zpz_transform_task *task)
{
    return task_is_well_formed(task, task->stream_count) &&
           task->stream_count > FIRST_NUMBER_COLUMN && task->stream_count <= STREAM_COUNT_MAX;
}

/* A cache of templates, which replaces the least recently used. */
struct slots {
    uint32_t starts[SLOT_COUNT]; /* In TEMPLATE_STREAM. */
    uint32_t last_uses[SLOT_COUNT];
    uint32_t line_count;
    unsigned count;
};

static unsigned take_slot(struct slots *slots, uint32_t start)
{
    unsigned slot = slots->count;

    if (slot < SLOT_COUNT)
        slots->count++;
    else
        for (unsigned other = slot = 0; other < SLOT_COUNT; other++)
            slot = slots->last_uses[other] < slots->last_uses[slot] ? other : slot;
    slots->starts[slot] = start;
    return slot;
}

/* Splitting */

struct splitter {
    struct zpz_byte_stream *streams;
    struct slots slots;
    uint64_t hashes[SLOT_COUNT]; /* Of the templates in the slots. */
    bool has_collision;
    struct key_list keys;
    uint32_t key; /* For the next field. */
};

/* A line, a tuple, or as much of either as one template holds. */
struct line {
    size_t size;
    size_t split_size;     /* What it adds to the byte streams. */
    unsigned first_column; /* Of a number, or 0 if it has none. */
    bool has_word;
    bool is_new;
    size_t part_start; /* In the template. */
    size_t template_size;
    uint8_t template[TEMPLATE_SIZE_MAX + sizeof(uint64_t)];
};

static ALWAYS_INLINE void end_part(struct line *line, unsigned column)
{
    line->template[line->part_start] = (uint8_t)(line->template_size - line->part_start - 1);
    line->template[line->template_size++] = (uint8_t)column;
    line->part_start = line->template_size++;
}

/* A long number that stands alone is likely to be a time, whatever comes before it. */
static ALWAYS_INLINE unsigned column_for(struct splitter *splitter, struct token token)
{
    if (token.kind == TOKEN_TEXT)
        return TEXT_COLUMN;

    bool is_time = token.digits >= TIME_DIGITS_LEAST && token.after == ' ';
    uint32_t key = is_time ? (uint32_t)(token.size << 24 | token.digits) : splitter->key;

    return FIRST_NUMBER_COLUMN + place_of_key(&splitter->keys, key);
}

static ALWAYS_INLINE void add_field(struct splitter *splitter, struct line *line,
                                    const uint8_t *text, struct token token)
{
    unsigned column = column_for(splitter, token);
    uint8_t *cell = stream_extend(&splitter->streams[column], token.size + 1);

    if (cell != NULL) {
        memcpy(cell, text, token.size);
        cell[token.size] = '\n';
    }
    end_part(line, column);
    line->split_size += token.size + 1;
    if (line->first_column == 0 && token.kind == TOKEN_NUMBER)
        line->first_column = column;
    splitter->key = splitter->key * 33 + 1;
}

/* A word before a parenthesis may be only VALUES. Spaces stay out, since they may be padding. */
static ALWAYS_INLINE void add_literal(struct splitter *splitter, struct line *line,
                                      const uint8_t *text, struct token token)
{
    uint32_t key = token.kind == TOKEN_WORD && token.after != '(' ? 0 : splitter->key;

    for (size_t i = 0; i < token.size; i++) {
        line->template[line->template_size++] = text[i];
        key = text[i] == ' ' ? key : key * 33 + text[i];
    }
    splitter->key = key;
    line->has_word |= token.kind == TOKEN_WORD;
}

static ALWAYS_INLINE bool ends_line(const uint8_t *text, size_t size, size_t most)
{
    return text[size - 1] == '\n' ||
           (size > 1 && size < most && memcmp(text + size - 2, "),(", 3) == 0);
}

/* Writes the fields, and leaves the template in the line. */
static ALWAYS_INLINE void parse_line(struct splitter *splitter, struct line *line,
                                     const uint8_t *text, size_t most)
{
    size_t at = 0;

    line->split_size = line->part_start = line->first_column = 0;
    line->template_size = 1;
    line->has_word = false;
    while (at < most && line->template_size + WORD_SIZE_MAX < TEMPLATE_SIZE_MAX) {
        struct token token = next_token(text + at, most - at, at > 0 ? text[at - 1] : '\n');

        if (token.kind == TOKEN_NUMBER || token.kind == TOKEN_TEXT)
            add_field(splitter, line, text + at, token);
        else
            add_literal(splitter, line, text + at, token);
        at += token.size;
        if (token.kind == TOKEN_DELIMITER && ends_line(text, at, most)) {
            splitter->key = 0;
            break;
        }
    }
    end_part(line, TEMPLATE_END);
    line->template_size--;
    line->size = at;
}

static uint64_t hash_of_template(struct line *line)
{
    uint64_t hash = 0;

    store_le64(line->template + line->template_size, 0);
    for (size_t at = 0; at < line->template_size; at += sizeof hash) {
        hash = (hash ^ load_le64(line->template + at)) * UINT64_C(0x9E3779B97F4A7C15);
        hash ^= hash >> 32;
    }
    return hash;
}

/* While bytes are only counted there is nothing to compare with, so the hash alone decides. */
static bool is_collision(const struct zpz_byte_stream *templates, size_t start,
                         const struct line *line)
{
    return templates->data != NULL &&
           (line->template_size > templates->position - start ||
            memcmp(templates->data + start, line->template, line->template_size) != 0);
}

static void split_line(struct splitter *splitter, struct line *line, const uint8_t *text,
                       size_t most)
{
    struct zpz_byte_stream *templates = &splitter->streams[TEMPLATE_STREAM];
    struct slots *slots = &splitter->slots;
    unsigned slot = 0;

    parse_line(splitter, line, text, most);

    uint64_t hash = hash_of_template(line);

    while (slot < slots->count && splitter->hashes[slot] != hash)
        slot++;
    line->is_new = slot == slots->count;
    line->split_size += 1 + (line->is_new ? line->template_size : 0);
    stream_write(&splitter->streams[SLOT_STREAM],
                 &(uint8_t){(uint8_t)(line->is_new ? NEW_TEMPLATE : slot)}, 1);
    if (line->is_new) {
        slot = take_slot(slots, templates->position);
        splitter->hashes[slot] = hash;
        stream_write(templates, line->template, line->template_size);
    }
    splitter->has_collision |= is_collision(templates, slots->starts[slot], line);
    slots->last_uses[slot] = slots->line_count++;
}

static bool split(struct zpz_transform_task *task)
{
    struct splitter splitter = {.streams = task->streams,
                                .keys.most = task->stream_count - FIRST_NUMBER_COLUMN};
    struct line line;

    if (!is_well_formed(task))
        return false;
    for (size_t at = 0; at < task->size; at += line.size)
        split_line(&splitter, &line, task->data + at, task->size - at);
    return !splitter.has_collision;
}

/* Joining */

/* Moves past a template, and returns false unless it is whole and names only columns. */
static bool check_template(struct zpz_byte_stream *templates, unsigned stream_count)
{
    struct cursor cursor = {
        .data = templates->data, .size = templates->size, .position = templates->position};
    unsigned column = TEXT_COLUMN;

    while (column >= TEXT_COLUMN && column < stream_count && cursor_is_good(&cursor)) {
        cursor_skip(&cursor, cursor_byte(&cursor));
        column = cursor_byte(&cursor);
    }
    templates->position = (uint32_t)min_size(cursor.position, cursor.size);
    return cursor_is_good(&cursor) && column == TEMPLATE_END;
}

/* Returns the size without the line feed, which is all that is left if there is none. */
static ALWAYS_INLINE size_t field_size(const uint8_t *field, size_t most)
{
    for (size_t at = 0; at < most; at += sizeof(uint64_t)) {
        uint64_t bytes = load_le64(field + at) ^ repeat_byte('\n');
        uint64_t zeros = (bytes - repeat_byte(1)) & ~bytes & repeat_byte(0x80);

        if (zeros != 0)
            return min_size(at + trailing_zeros(zeros) / 8, most);
    }
    return most;
}

/* Returns the end of the copy, or NULL if it does not fit. Most are short enough for one move. */
static ALWAYS_INLINE uint8_t *append(uint8_t *out, const uint8_t *end, const uint8_t *from,
                                     size_t size)
{
    size_t room = (size_t)(end - out);

    if (LIKELY(size <= TRANSFORM_SLACK && room >= TRANSFORM_SLACK))
        return (uint8_t *)memcpy(out, from, TRANSFORM_SLACK) + size;
    return size <= room ? (uint8_t *)memcpy(out, from, size) + size : NULL;
}

/* The template has been checked. Returns the end of the line, or NULL. */
static ALWAYS_INLINE uint8_t *join_line(struct zpz_byte_stream *streams, const uint8_t *part,
                                        uint8_t *out, const uint8_t *end)
{
    for (; out != NULL; part += 2 + part[0]) {
        unsigned column = part[1 + part[0]];

        out = append(out, end, part + 1, part[0]);
        if (out == NULL || column == TEMPLATE_END)
            break;

        struct zpz_byte_stream *stream = &streams[column];
        const uint8_t *field = stream->data + stream->position;
        size_t size = field_size(field, stream_left(stream));

        if (size == stream_left(stream))
            return NULL;
        stream->position += (uint32_t)size + 1;
        out = append(out, end, field, size);
    }
    return out;
}

static bool join(struct zpz_transform_task *task)
{
    struct slots slots = {0};
    uint8_t *out = task->data;
    const uint8_t *end = out + task->size;

    if (!is_well_formed(task))
        return false;
    for (struct zpz_byte_stream *templates = &task->streams[TEMPLATE_STREAM]; out < end;) {
        uint8_t slot = 0;

        if (!stream_read(&task->streams[SLOT_STREAM], &slot, 1))
            return false;
        if (slot == NEW_TEMPLATE) {
            slot = (uint8_t)take_slot(&slots, templates->position);
            if (!check_template(templates, task->stream_count))
                return false;
        }
        if (slot >= slots.count)
            return false;
        slots.last_uses[slot] = slots.line_count++;
        out = join_line(task->streams, templates->data + slots.starts[slot], out, end);
        if (out == NULL)
            return false;
    }
    return true;
}

/* Recognising */

/*
 * Tables and JSON have transforms of their own. Their separators are not those of tuples.
 * The last vector is left out, since the byte after the probe may be slack.
 */
static bool is_worth_parsing(const uint8_t *probe)
{
    uint16_t digits = 0;
    uint16_t separators = 0;
    uint16_t tuples = 0;
    uint16_t keys = 0;

    for (size_t i = 0; i < PROBE_SIZE - sizeof(byte_vector); i++) {
        uint8_t byte = probe[i];
        uint8_t next = probe[i + 1];
        bool is_separator = (byte == ',') | (byte == ';') | (byte == '|') | (byte == '\t');

        digits = (uint16_t)(digits + is_digit(byte));
        separators = (uint16_t)(separators + (is_separator & (next != ' ')));
        tuples = (uint16_t)(tuples + ((byte == ')') & ((next == ',') | (next == ';'))));
        keys = (uint16_t)(keys + ((byte == '"') & (next == ':')));
    }
    return digits >= DIGITS_LEAST && keys == 0 && (separators <= SEPARATORS_MAX || tuples > 0);
}

/* A line of a log or a dump has a number. It is a tuple, or words and spaces with no indent. */
static bool is_entry(const struct line *line, const uint8_t *text)
{
    size_t indent = 0;

    while (indent + 1 < line->size && (text[indent] == ' ' || text[indent] == '\t'))
        indent++;
    return line->first_column != 0 &&
           (text[indent] == '(' ||
            (indent == 0 && line->has_word && memchr(text, ' ', line->size) != NULL));
}

/* A new template that starts as the line before did is likely to be of the same log. */
static enum line_fit fit_of(const struct line *line, const uint8_t *text, unsigned last_column)
{
    if (!is_entry(line, text))
        return LINE_MISFITS;
    if (line->is_new)
        return line->first_column == last_column ? LINE_NEARLY_FITS : LINE_MISFITS;
    return LINE_FITS;
}

/* Whether this is within a line, and not at a tuple. */
static bool is_continuation(const struct zpz_scan *scan, size_t at)
{
    return at > scan->floor && scan->data[at - 1] != '\n' && scan->data[at] != '(';
}

/* Splits lines, only counting, until many misfit. At the floor, a file may start with a heading. */
static void find_end(const struct zpz_scan *scan, struct zpz_candidate *found)
{
    struct zpz_byte_stream streams[FIRST_NUMBER_COLUMN + KEY_COLUMNS_MOST] = {0};
    struct splitter splitter = {.streams = streams, .keys.most = KEY_COLUMNS_MOST};
    struct line line = {0};
    size_t split_size = 0;
    int penalty = 0;

    for (size_t at = found->start;
         at < min_size(scan->size, found->end + GAP_MAX) && penalty < PENALTY_MAX;) {
        const uint8_t *text = scan->data + at;
        unsigned last_column = line.first_column;
        size_t lookahead = GAP_MAX + LOOKAHEAD_FACTOR * (found->end - found->start);

        split_line(&splitter, &line, text, min_size(scan->size - at, lookahead));

        /* The rest of a long line counts for nothing. */
        enum line_fit fit =
            is_continuation(scan, at) ? LINE_IS_EMPTY : fit_of(&line, text, last_column);

        if (at == found->start && at > scan->floor && !is_entry(&line, text))
            return;
        at += line.size;
        split_size += line.split_size;
        penalty = penalty + fit < 0 ? 0 : penalty + fit;
        if (fit == LINE_FITS && penalty < PENALTY_MAX / 2 && split_size <= at - found->start) {
            found->end = at;
            found->stream_count = FIRST_NUMBER_COLUMN + splitter.keys.count;
        }
    }
}

/* A log that is too short is passed over, since each of its probes would parse it again. */
static enum zpz_recognition recognise(const struct zpz_scan *scan, struct zpz_candidate *found)
{
    if (!is_worth_parsing(scan->data + scan->probe))
        return NOT_RECOGNISED;

    size_t start = first_line_at_probe(scan);

    if (start == scan->size || is_continuation(scan, start))
        return NOT_RECOGNISED;
    *found = (struct zpz_candidate){.start = start, .end = start, .separator = '\n'};
    find_end(scan, found);
    if (found->end - start < (FIRST_NUMBER_COLUMN + 1) * SIZE_PER_STREAM)
        return NOT_RECOGNISED;
    return found->end - start >= found->stream_count * SIZE_PER_STREAM ? RECOGNISED
                                                                       : RECOGNISED_UNSUITED;
}

/* A trial would misjudge it, since the start of a log is mostly new templates. */
const struct zpz_region_transform zpz_templates_transform = {
    .name = "templates",
    .listed_as = ZPZ_TRANSFORM_COLUMNS,
    .first_version = 3,
    .takes_text = true,
    .skips_trial = true,
    .sharing = SHARE_NEVER,
    .other_content = CONTENT_COLUMN,
    .recognise = recognise,
    .split = split,
    .join = join,
};
