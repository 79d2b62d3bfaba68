/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Splits delimited text by column. A separator outside quotes moves to the next column, and a line
 * feed starts over. So a title, a ragged row or a stray quote disturbs one line and no more.
 *
 * A record may have several lines, as in FASTQ. Each of its lines then has columns of its own.
 */

#include "transforms/cells.h"
#include "transforms/kinds.h"
#include "transforms/text.h"

#define RECORD_LINES_MAX   4U
#define LINES_SAMPLED      16U
#define SAMPLED_SIZE_USUAL (2 * KIB)
#define REGION_SIZE_LEAST  (4 * KIB)

/* A table with so many columns may be ragged, as long as so many of the sampled lines agree. */
#define RAGGED_COLUMNS_LEAST 5U
#define AGREEING_LEAST       10U

struct table {
    uint8_t separator;
    unsigned record_lines;
    unsigned line_columns;
};

/* Spaces before a cell are padding, even where a space is the separator. */
static ALWAYS_INLINE size_t cell_size(const uint8_t *bytes, size_t most, uint8_t separator)
{
    bool is_quoted = false;
    size_t at = 0;

    while (at < most && bytes[at] == ' ')
        at++;
    while (at < most) {
        uint8_t byte = bytes[at++];

        if (byte == '\n' || (byte == separator && !is_quoted))
            break;
        is_quoted ^= byte == '"';
    }
    return at;
}

/* The last column of a line takes any further cells. */
static ALWAYS_INLINE size_t read_cell(void *state, const uint8_t *bytes, size_t most,
                                      unsigned *column)
{
    const struct table *table = state;
    size_t size = cell_size(bytes, most, table->separator);
    unsigned next_line = table->record_lines == 1
                             ? table->line_columns
                             : (*column / table->line_columns + 1) * table->line_columns;

    if (bytes[size - 1] == '\n')
        *column = next_line == table->record_lines * table->line_columns ? 0 : next_line;
    else
        *column += *column + 1 < next_line;
    return size;
}

static bool read_table(struct table *table, struct zpz_transform_task *task)
{
    table->separator = cursor_byte(&task->parameters);
    table->record_lines = cursor_byte(&task->parameters);
    if (table->record_lines == 0)
        return false;
    table->line_columns = task->stream_count / table->record_lines;
    return task_is_well_formed(task, table->line_columns * table->record_lines);
}

static bool split(struct zpz_transform_task *task)
{
    struct table table;

    if (!read_table(&table, task))
        return false;
    split_cells(task, read_cell, &table);
    return true;
}

static bool join(struct zpz_transform_task *task)
{
    struct table table;

    return read_table(&table, task) && join_cells(task, read_cell, &table);
}

/* Recognising */

struct sampled_lines {
    const uint8_t *starts[LINES_SAMPLED];
    size_t sizes[LINES_SAMPLED];
};

/* With the first byte of each record, for records of several lines. */
struct pattern {
    struct table table;
    uint8_t mark;
};

static unsigned count_cells(const uint8_t *line, size_t size, uint8_t separator)
{
    unsigned count = 0;

    for (size_t at = 0; at < size; count++)
        at += cell_size(line + at, size - at, separator);
    return count;
}

/* A program that writes CR LF to a file in text mode ends its lines with two returns. */
static bool is_empty(const uint8_t *line, size_t size)
{
    return size == 1 || (size <= 3 && line[0] == '\r' && line[size - 2] == '\r');
}

static enum line_fit fits_pattern(const void *context, const uint8_t *line, size_t size,
                                  size_t number)
{
    const struct pattern *pattern = context;
    unsigned columns = pattern->table.line_columns;

    if (pattern->table.record_lines > 1)
        return fit_if((number % pattern->table.record_lines == 0) == (*line == pattern->mark));
    if (is_empty(line, size))
        return LINE_IS_EMPTY;
    if (columns == 1)
        return fit_if(is_digit(line[*line == '-']) && size <= 32);

    unsigned count = count_cells(line, size, pattern->table.separator);

    if (count != columns && columns >= RAGGED_COLUMNS_LEAST && 2 * count > columns &&
        count < 2 * columns)
        return LINE_NEARLY_FITS;
    return fit_if(count == columns);
}

/*
 * The number of cells that most of the lines have, or else 1. Lines of prose agree on a few by
 * chance, so more must do so there.
 */
static unsigned usual_cell_count(const struct sampled_lines *lines, uint8_t separator)
{
    unsigned counts[LINES_SAMPLED];
    unsigned most = 0;

    for (unsigned i = 0, absent = 0; i < LINES_SAMPLED; i++)
        if ((absent += memchr(lines->starts[i], separator, lines->sizes[i]) == NULL) >
            LINES_SAMPLED / 4)
            return 1;
    for (unsigned i = 0; i < LINES_SAMPLED && most + LINES_SAMPLED - i >= AGREEING_LEAST; i++) {
        unsigned agreeing = 0;

        counts[i] = count_cells(lines->starts[i], lines->sizes[i], separator);
        for (unsigned other = 0; other <= i; other++)
            agreeing += counts[other] == counts[i];
        if (agreeing >= (counts[i] >= RAGGED_COLUMNS_LEAST && separator != ' '
                             ? AGREEING_LEAST
                             : LINES_SAMPLED * 3 / 4))
            return counts[i];
        most = agreeing > most ? agreeing : most;
    }
    return 1;
}

/* Whether every comma stands between digits, and spaces make more cells than commas do. */
static bool has_decimal_commas(const struct sampled_lines *lines, unsigned count)
{
    const uint8_t *line = lines->starts[0];

    for (size_t at = 0; at < lines->sizes[0]; at++)
        if (line[at] == ',' && (at == 0 || !is_digit(line[at - 1]) || !is_digit(line[at + 1])))
            return false;
    return usual_cell_count(lines, ' ') > count;
}

/* As the semicolon of a statement does, whose cells can only be a list with commas. */
static bool only_ends_line(const struct sampled_lines *lines, uint8_t separator)
{
    size_t size = cell_size(lines->starts[0], lines->sizes[0], separator);

    return size < lines->sizes[0] && is_empty(lines->starts[0] + size, lines->sizes[0] - size);
}

/* Those first that are least likely to be a part of a cell, as a decimal comma is. */
static bool find_separator(const struct sampled_lines *lines, struct pattern *pattern)
{
    for (const char *next = "\t\x01\x1F;|,^~ !#$%&*\\?:=@"; *next != 0; next++) {
        unsigned count = usual_cell_count(lines, (uint8_t)*next);

        if (count == 2 && only_ends_line(lines, (uint8_t)*next)) {
            pattern->table = (struct table){',', 1, usual_cell_count(lines, ',')};
            return pattern->table.line_columns > 1;
        }
        if (count > 1 && !(*next == ',' && has_decimal_commas(lines, count))) {
            pattern->table = (struct table){(uint8_t)*next, 1, count};
            return true;
        }
    }
    pattern->table = (struct table){'\n', 1, 1};
    for (unsigned i = 0; i < LINES_SAMPLED; i++)
        if (fits_pattern(pattern, lines->starts[i], lines->sizes[i], i) != LINE_FITS)
            return false;
    return true;
}

/* Returns the first line of a record, or LINES_SAMPLED if no sign starts every few lines. */
static unsigned find_record_lines(const struct sampled_lines *lines, struct pattern *pattern)
{
    for (unsigned period = 2; period <= RECORD_LINES_MAX; period++) {
        for (unsigned first = 0; first < period; first++) {
            unsigned i = first;

            *pattern = (struct pattern){{'\n', period, 1}, *lines->starts[first]};
            while (i < LINES_SAMPLED &&
                   fits_pattern(pattern, lines->starts[i], lines->sizes[i], i - first) == LINE_FITS)
                i++;
            if (i == LINES_SAMPLED && (pattern->mark == '@' || pattern->mark == '>'))
                return first;
        }
    }
    return LINES_SAMPLED;
}

/* Long lines are sampled less often, so that the work for each byte stays the same. */
static bool sample_lines(const struct zpz_scan *scan, size_t start, struct sampled_lines *lines)
{
    size_t turn = (scan->probe - scan->floor) / TEXT_PROBE_SPACING;
    size_t at = start;

    for (size_t i = 0, count = 0, size = 0; count < LINES_SAMPLED; i++, at += size) {
        if (i == 4 * LINES_SAMPLED || (size = line_size_at(scan, at)) == 0)
            return false;
        lines->starts[count] = scan->data + at;
        lines->sizes[count] = size;
        count += !is_empty(scan->data + at, size);
    }
    return turn % (1 + (at - start) / SAMPLED_SIZE_USUAL) == 0;
}

/* The probe has passed the first rows. In an archive, zeros come before them. */
static size_t start_of_table(const struct zpz_scan *scan, size_t start,
                             const struct pattern *pattern)
{
    const uint8_t *data = scan->data;

    while (start > scan->floor && data[start - 1] == '\n') {
        size_t at = start - 1;

        while (at > scan->floor && data[at - 1] != '\n' && data[at - 1] != 0)
            at--;
        if (fits_pattern(pattern, data + at, start - at, 0) != LINE_FITS)
            break;
        start = at;
    }
    return start;
}

static enum zpz_recognition recognise(const struct zpz_scan *scan, struct zpz_candidate *found)
{
    size_t start = first_line_at_probe(scan);
    struct sampled_lines lines;
    struct pattern pattern;

    if (!sample_lines(scan, start, &lines))
        return NOT_RECOGNISED;

    unsigned first = find_record_lines(&lines, &pattern);

    if (first < LINES_SAMPLED)
        start = (size_t)(lines.starts[first] - scan->data);
    else if (!find_separator(&lines, &pattern))
        return NOT_RECOGNISED;

    size_t end = end_of_fitting_lines(scan, start, fits_pattern, &pattern);

    if (end <= start)
        return NOT_RECOGNISED;
    if (first == LINES_SAMPLED)
        start = start_of_table(scan, start, &pattern);
    *found = (struct zpz_candidate){
        .start = start,
        .end = end,
        .stream_count = pattern.table.record_lines *
                        min_unsigned(pattern.table.line_columns, REGION_STREAMS_MAX),
        .parameter_size = 2,
        .parameters = {pattern.table.separator, (uint8_t)pattern.table.record_lines},
        .separator = pattern.table.separator};
    return end - start >= REGION_SIZE_LEAST ? RECOGNISED : NOT_RECOGNISED;
}

const struct zpz_region_transform zpz_columns_transform = {
    .name = "columns",
    .listed_as = ZPZ_TRANSFORM_COLUMNS,
    .first_version = 2,
    .takes_text = true,
    .is_fallback = true,
    .sharing = SHARE_IF_ALIKE,
    .first_content = CONTENT_COLUMN,
    .other_content = CONTENT_COLUMN,
    .recognise = recognise,
    .split = split,
    .join = join,
};
