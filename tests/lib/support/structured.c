/* SPDX-License-Identifier: BSD-2-Clause */

/* Makes structured data. No expression draws two random numbers, as their order would be open. */

#include "structured.h"

#include <stdio.h>
#include <string.h>

#include "expect.h"
#include "rng.h"

#define TAR_BLOCK ((size_t)512)

static void append_text(struct bytes *data, const char *text)
{
    bytes_append(data, (struct bytes){(uint8_t *)text, strlen(text), 0});
}

static void append_number(struct bytes *data, uint32_t value, unsigned width, bool is_big_endian)
{
    for (unsigned i = 0; i < width; i++)
        bytes_append_byte(data, (uint8_t)(value >> 8 * (is_big_endian ? width - 1 - i : i)));
}

static uint32_t below(struct rng *rng, size_t limit)
{
    return (uint32_t)rng_below(rng, limit);
}

/* From -reach to reach, modulo 2^32. */
static uint32_t around_zero(struct rng *rng, uint32_t reach)
{
    return below(rng, 2 * reach + 1) - reach;
}

static struct bytes cut_to(struct bytes data, size_t size)
{
    struct bytes head = bytes_clone(bytes_head(data, size));
    bytes_free(&data);
    return head;
}

/* Machine code */

static void append_x86(struct bytes *code, struct rng *rng)
{
    unsigned choice = below(rng, 6);
    uint32_t target = 70001 + 1237 * below(rng, 24);
    if (choice > 1) {
        bytes_append(code, choice % 2 == 0 ? TEXT("\x48\x89") : TEXT("\x4C\x8B"));
        bytes_append_byte(code, (uint8_t)(0xC0 + below(rng, 16)));
        return;
    }
    bytes_append(code, choice == 0 ? TEXT("\xE8") : TEXT("\x48\x8D\x3D"));
    append_number(code, target - (uint32_t)code->size, 4, false);
}

static void append_arm64(struct bytes *code, struct rng *rng)
{
    static const uint32_t others[] = {0xAA0003E0, 0x91000000, 0xF9400000, 0x52800000};
    unsigned choice = below(rng, 2 + COUNT_OF(others));
    uint32_t target = 70000 + 5004 * below(rng, 24);
    uint32_t pages = target / 4096 - (uint32_t)code->size / 4096;
    uint32_t word = 0x90000000 | (pages & 3) << 29 | (pages & 0x1FFFFC) << 3;
    if (choice == 1)
        word = 0x94000000 | ((target - (uint32_t)code->size) / 4 & 0x03FFFFFF);
    if (choice > 1)
        word = others[choice - 2] + below(rng, 4);
    append_number(code, word, 4, false);
}

/* From the end of the code to one of a few places, which lie before and after most of it. */
static uint32_t distance_to_target(const struct bytes *code, struct rng *rng)
{
    return 5004 * below(rng, 24) - (uint32_t)code->size;
}

static void append_arm(struct bytes *code, struct rng *rng)
{
    static const uint32_t others[] = {0xE1A00004, 0xE5940000, 0xE3500000, 0xE2840008,
                                      0xE5850000, 0x0A000002, 0xEA000005, 0xE0840005};
    unsigned choice = below(rng, 2 + COUNT_OF(others));
    uint32_t operand = distance_to_target(code, rng) / 4 & 0xFFFFFF;
    uint32_t word = choice == 0 ? 0xEB000000 | operand : (0xFA + below(rng, 2)) << 24 | operand;
    append_number(code, choice > 1 ? others[choice - 2] + below(rng, 2) : word, 4, false);
}

static void append_thumb(struct bytes *code, struct rng *rng)
{
    static const uint32_t branches[] = {0xD000, 0xC000, 0x9000}; /* BL, BLX and B.W. */
    static const uint32_t others[] = {0x4620, 0x4629, 0x6820, 0x6060,     0x2B00,    0xD003,
                                      0x9B01, 0x4478, 0xBF08, 0x3008F8D4, 0x0001F04F};
    unsigned choice = below(rng, COUNT_OF(branches) + COUNT_OF(others));
    if (choice >= COUNT_OF(branches)) {
        uint32_t other = others[choice - COUNT_OF(branches)];
        append_number(code, other, other > 0xFFFF ? 4 : 2, false);
        return;
    }

    /* So near a target has both J bits set. */
    uint32_t operand =
        (distance_to_target(code, rng) + (choice == 1 ? (uint32_t)code->size % 4 : 0)) / 2;
    append_number(code, 0xF000 | (operand >> 11 & 0x7FF), 2, false);
    append_number(code, branches[choice] | 0x2800 | (operand & 0x7FF), 2, false);
}

/* AUIPC, and then JALR, ADDI, LD or SD with its register. */
static void append_riscv_pair(struct bytes *code, uint32_t distance, unsigned choice)
{
    static const uint32_t seconds[] = {0x000780E7, 0x00078513, 0x0007B503, 0x00A7B023};
    uint32_t low = choice < 3 ? distance << 20 : (distance & 0xFE0) << 20 | (distance & 31) << 7;
    append_number(code, ((distance + 0x800) & 0xFFFFF000) | 0x797, 4, false);
    append_number(code, seconds[choice] | low, 4, false);
}

static void append_riscv(struct bytes *code, struct rng *rng)
{
    static const uint32_t others[] = {0x8522, 0x85A6, 0x87AA, 0x8526,     0x852A,     0x8082,
                                      0x854A, 0x639C, 0x641C, 0x01043783, 0x00840593, 0x00F50463};
    unsigned choice = below(rng, 3 + COUNT_OF(others));
    uint32_t distance = distance_to_target(code, rng);
    uint32_t jal = (distance & 0x100000) << 11 | (distance & 0x7FE) << 20 |
                   (distance & 0x800) << 9 | (distance & 0xFF000) | 0x6F;
    if (choice == 0)
        append_riscv_pair(code, distance, below(rng, 4));
    else if (choice < 3)
        append_number(code, jal | (choice - 1) << 7, 4, false);
    else
        append_number(code, others[choice - 3], others[choice - 3] > 0xFFFF ? 4 : 2, false);
}

static struct bytes machine_code(void (*append)(struct bytes *, struct rng *), size_t size,
                                 uint64_t seed)
{
    struct bytes code = NO_BYTES;
    for (struct rng rng = {seed}; code.size < size;)
        append(&code, &rng);
    return code;
}

/* Numbers in binary */

static struct bytes records(size_t size, uint64_t seed)
{
    static const struct {
        unsigned width;
        uint32_t step;
        uint32_t reach;
    } fields[] = {{4, 1, 0}, {4, 1000, 2}, {1, 0, 0}, {2, 0, 3}, {3, 70, 1}, {4, 0, 0}, {2, 9, 0}};
    uint32_t values[COUNT_OF(fields)];
    struct bytes data = NO_BYTES;
    struct rng rng = {seed};
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        values[i] = (uint32_t)rng_next(&rng);
    for (size_t i = 0; data.size < size; i = (i + 1) % COUNT_OF(fields)) {
        values[i] += fields[i].step + around_zero(&rng, fields[i].reach);
        append_number(&data, values[i], fields[i].width, seed % 2 == 1);
    }
    return data;
}

/* A spring that is pushed at random. Its position stays within about 2^14. */
struct spring {
    int32_t position;
    int32_t speed;
};

static int32_t swing(struct spring *spring, struct rng *rng)
{
    spring->speed += (int32_t)below(rng, 41) - 20 - spring->position / 200 - spring->speed / 64;
    return spring->position += spring->speed;
}

/* Each row of a picture is the one above with a little noise. */
struct bytes structured_wave(struct wave wave, size_t size, uint64_t seed)
{
    size_t row_size = (size_t)wave.row * wave.channels * wave.width;
    struct spring springs[8] = {0};
    struct bytes data = NO_BYTES;
    struct rng rng = {seed};
    EXPECT(wave.channels - 1 < COUNT_OF(springs) && wave.width - 1 < 4);
    for (unsigned channel = 0; data.size < size; channel = (channel + 1) % wave.channels) {
        int32_t position = swing(&springs[channel], &rng) + 9000 * (int32_t)channel;
        uint32_t value = (uint32_t)(wave.width == 1 ? position / 32 : position);
        for (unsigned i = 2; i < wave.width; i++)
            value = value << 8 | rng_byte(&rng);
        if (row_size > 0 && data.size >= row_size) {
            const uint8_t *above = data.data + data.size - row_size;
            value = 0;
            for (unsigned i = 0; i < wave.width; i++)
                value = value << 8 | above[wave.is_big_endian ? i : wave.width - 1 - i];
            value += around_zero(&rng, 1);
        }
        append_number(&data, value, wave.width, wave.is_big_endian);
    }
    return cut_to(data, size);
}

/* The compiler's own floats are the check on the library's. Every step is exact. */
static uint64_t float_bits(int32_t number, struct scaling scaling)
{
    double value = number;
    uint64_t wide = 0;
    uint32_t narrow = 0;
    for (int i = 0; i != scaling.exponent; i += scaling.exponent < 0 ? -1 : 1)
        value *= scaling.exponent < 0 ? 0.5 : 2;
    memcpy(&wide, &value, sizeof wide);
    memcpy(&narrow, &(float){(float)value}, sizeof narrow);
    return scaling.width == 8 ? wide : narrow;
}

void append_scaled(struct bytes *data, int32_t number, struct scaling scaling)
{
    uint64_t bits =
        scaling.is_float ? float_bits(number, scaling) : (uint64_t)number << scaling.exponent;
    for (unsigned i = 0; i < scaling.width; i++)
        bytes_append_byte(
            data, (uint8_t)(bits >> 8 * (scaling.is_big_endian ? scaling.width - 1 - i : i)));
}

struct bytes scaled_sound(struct scaling scaling, unsigned bits, unsigned channels, size_t count)
{
    struct spring springs[8] = {0};
    struct bytes data = NO_BYTES;
    struct rng rng = {channels};
    for (size_t i = 0; i < count; i++) {
        int64_t level = 256 * (int64_t)swing(&springs[i % channels], &rng) + rng_byte(&rng);
        append_scaled(&data, (int32_t)(level >> (24 - bits)), scaling);
    }
    return data;
}

/* Text */

static struct bytes wrapped(size_t size, uint64_t seed)
{
    struct bytes bases = NO_BYTES;
    struct bytes text = NO_BYTES;
    struct rng rng = {seed};
    while (bases.size < size) {
        size_t source = bases.size > 1000 ? below(&rng, bases.size - 200) : 0;
        for (size_t i = 0; i < 150; i++)
            bytes_append_byte(&bases, source > 0 && i > 4 ? bases.data[source + i]
                                                          : (uint8_t) "ACGT"[below(&rng, 4)]);
    }
    for (size_t at = 0, line = 0; text.size < size; at += 60, line++) {
        if (line % 100 == 0)
            append_text(&text, seed % 2 == 0 ? ">a sequence\n" : ">a sequence\r\n");
        bytes_append(&text, bytes_range(bases, at, at + (line % 100 == 99 ? 17 : 60)));
        append_text(&text, seed % 2 == 0 ? "\n" : "\r\n");
    }
    bytes_free(&bases);
    return text;
}

#define CELL_COUNT 7
#define CELL_SIZE  40

struct measurement {
    unsigned number;
    uint32_t seconds;
    uint32_t level;
    uint32_t total;
    char cells[CELL_COUNT][CELL_SIZE];
};

static const char *const headings[CELL_COUNT] = {"id",    "time",  "place", "level",
                                                 "total", "state", "change"};

static void measure(struct measurement *row, char point, struct rng *rng)
{
    static const char *const places[] = {"north", "harbour", "mill", "bridge", "tower"};
    uint32_t seconds = row->seconds += 60 + below(rng, 3);
    uint32_t level = row->level += around_zero(rng, 9);
    uint32_t total = row->total += 1000 + below(rng, 40);
    unsigned change = below(rng, 20);
    snprintf(row->cells[0], CELL_SIZE, "%u", 100000 + row->number++);
    snprintf(row->cells[1], CELL_SIZE, "2024-%02u-%02uT%02u:%02u:%02u", 1 + seconds / 2419200,
             1 + seconds / 86400 % 28, seconds / 3600 % 24, seconds / 60 % 60, seconds % 60);
    snprintf(row->cells[2], CELL_SIZE, "%s", places[below(rng, COUNT_OF(places))]);
    snprintf(row->cells[3], CELL_SIZE, "%u%c%02u", (50000 + level) / 100, point,
             (50000 + level) % 100);
    snprintf(row->cells[4], CELL_SIZE, "%u%c%03u", total / 1000, point, total % 1000);
    snprintf(row->cells[5], CELL_SIZE, "%s", below(rng, 30) == 0 ? "" : "ok");
    snprintf(row->cells[6], CELL_SIZE, "%s0%c%u", change > 10 ? "-" : "", point, change % 10);
}

static void append_cell(struct bytes *text, const char *cell, size_t column, struct dialect dialect)
{
    bool is_quoted = dialect.quotes_all || strchr(cell, dialect.separator) != NULL ||
                     strpbrk(cell, "\"\n") != NULL;
    if (column > 0)
        bytes_append_byte(text, (uint8_t)dialect.separator);
    append_text(text, is_quoted ? "\"" : "");
    append_text(text, cell);
    append_text(text, is_quoted ? "\"" : "");
}

static bool is_due(unsigned interval, size_t row)
{
    return interval > 0 && row % interval == interval - 1;
}

struct bytes structured_table(struct dialect dialect, size_t row_count, uint64_t seed)
{
    static const char *const awkward[] = {"mill, lower; east", "the \"\"old\"\" mill",
                                          "two\nlines"};
    static const size_t ragged_counts[] = {CELL_COUNT - 1, CELL_COUNT - 2, CELL_COUNT + 1, 4};
    struct measurement row = {0};
    struct bytes text = NO_BYTES;
    struct rng rng = {seed};
    if (dialect.separator == 0)
        dialect.separator = ',';
    if (dialect.line_end == NULL)
        dialect.line_end = "\n";
    if (dialect.has_title)
        append_text(&text, "\xEF\xBB\xBFLevels, by place\nExported on 1 May; 12\" gauges\n\n");
    for (size_t column = 0; column < CELL_COUNT; column++)
        append_cell(&text, headings[column], column, dialect);
    append_text(&text, dialect.line_end);

    for (size_t i = 0; i < row_count; i++) {
        size_t count = is_due(dialect.ragged_interval, i)
                           ? ragged_counts[i / dialect.ragged_interval % COUNT_OF(ragged_counts)]
                           : CELL_COUNT;
        measure(&row, dialect.has_decimal_commas ? ',' : '.', &rng);
        if (dialect.has_awkward_names && is_due(7, i))
            snprintf(row.cells[2], CELL_SIZE, "%s", awkward[i % COUNT_OF(awkward)]);
        for (size_t column = 0; column < count; column++)
            append_cell(&text, column < CELL_COUNT ? row.cells[column] : "note", column, dialect);
        append_text(&text, dialect.line_end);
        append_text(&text, is_due(dialect.empty_interval, i) ? dialect.line_end : "");
    }
    return text;
}

static struct bytes reads(size_t size, uint64_t seed)
{
    struct bytes text = NO_BYTES;
    struct rng rng = {seed};
    for (unsigned number = 1, place = 1000; text.size < size; number++) {
        char heading[64];
        place += below(&rng, 8);
        snprintf(heading, sizeof heading, "@run.%u lane:%u\n", 5000 + number, place);
        append_text(&text, heading);
        for (unsigned i = 0; i < 20; i++)
            bytes_append_byte(&text, (uint8_t) "ACGT"[below(&rng, 4)]);
        append_text(&text, "\n+\n");
        for (unsigned i = 0; i < 20; i++)
            bytes_append_byte(&text, below(&rng, 8) == 0 ? 'A' : 'G');
        append_text(&text, "\n");
    }
    return text;
}

/* All on one line, so that it is no table. */
static struct bytes json(size_t size, uint64_t seed)
{
    struct measurement row = {0};
    struct bytes text = NO_BYTES;
    for (struct rng rng = {seed}; text.size < size;) {
        measure(&row, '.', &rng);
        for (size_t column = 0; column < CELL_COUNT; column++) {
            const char *quote = column == 1 || column == 2 || column == 5 ? "\"" : "";
            char member[3 * CELL_SIZE];
            snprintf(member, sizeof member, "%s\"%s\":%s%.39s%s", column == 0 ? "{" : ",",
                     headings[column], quote, row.cells[column], quote);
            append_text(&text, member);
        }
        append_text(&text,
                    row.number % 9 == 0 ? ",\"note\":{\"text\":\"a \\\"b\\\", c\"}}," : "},");
    }
    return text;
}

static struct bytes log_lines(size_t size, uint64_t seed)
{
    static const char *const skeletons[][3] = {{" level at '", "' is ", " mm"},
                                               {" warning: gauge=\"", "\" was slow, total=", ""},
                                               {" sent a report from '", "' with the number ", ""}};
    static const size_t numbers[] = {3, 4, 0};
    struct measurement row = {0};
    struct bytes text = NO_BYTES;
    for (struct rng rng = {seed}; text.size < size;) {
        size_t event = below(&rng, COUNT_OF(skeletons));
        measure(&row, '.', &rng);
        row.cells[1][10] = ' ';
        append_text(&text, row.cells[1]);
        append_text(&text, skeletons[event][0]);
        append_text(&text, row.cells[2]);
        append_text(&text, skeletons[event][1]);
        append_text(&text, row.cells[numbers[event]]);
        append_text(&text, skeletons[event][2]);
        append_text(&text, seed % 2 == 0 ? "\n" : "\r\n");
    }
    return text;
}

struct bytes structured(enum structure kind, size_t size, uint64_t seed)
{
    switch (kind) {
    case STRUCTURE_X86:
        return cut_to(machine_code(append_x86, size, seed), size);
    case STRUCTURE_ARM64:
        return cut_to(machine_code(append_arm64, size, seed), size);
    case STRUCTURE_ARM:
        return cut_to(machine_code(append_arm, size, seed), size);
    case STRUCTURE_THUMB:
        return cut_to(machine_code(append_thumb, size, seed), size);
    case STRUCTURE_RISCV:
        return cut_to(machine_code(append_riscv, size, seed), size);
    case STRUCTURE_RECORDS:
        return cut_to(records(size, seed), size);
    case STRUCTURE_SOUND:
        return structured_wave((struct wave){2, 2, seed % 2 == 1, 0}, size, seed);
    case STRUCTURE_PICTURE:
        return structured_wave((struct wave){1, 3, false, 211}, size, seed);
    case STRUCTURE_WRAPPED:
        return cut_to(wrapped(size, seed), size);
    case STRUCTURE_TABLE:
        return cut_to(structured_table((struct dialect){0}, size / 45 + 1, seed), size);
    case STRUCTURE_READS:
        return cut_to(reads(size, seed), size);
    case STRUCTURE_LOG:
        return cut_to(log_lines(size, seed), size);
    default:
        return cut_to(json(size, seed), size);
    }
}

zpz_transform structure_transform(enum structure kind)
{
    static const zpz_transform transforms[STRUCTURE_COUNT] = {
        [STRUCTURE_X86] = ZPZ_TRANSFORM_X86,         [STRUCTURE_ARM64] = ZPZ_TRANSFORM_ARM64,
        [STRUCTURE_RECORDS] = ZPZ_TRANSFORM_RECORDS, [STRUCTURE_SOUND] = ZPZ_TRANSFORM_SAMPLES,
        [STRUCTURE_PICTURE] = ZPZ_TRANSFORM_SAMPLES, [STRUCTURE_WRAPPED] = ZPZ_TRANSFORM_LINES,
        [STRUCTURE_TABLE] = ZPZ_TRANSFORM_COLUMNS,   [STRUCTURE_READS] = ZPZ_TRANSFORM_COLUMNS,
        [STRUCTURE_JSON] = ZPZ_TRANSFORM_COLUMNS,    [STRUCTURE_ARM] = ZPZ_TRANSFORM_ARM,
        [STRUCTURE_THUMB] = ZPZ_TRANSFORM_ARM,       [STRUCTURE_RISCV] = ZPZ_TRANSFORM_RISCV,
        [STRUCTURE_LOG] = ZPZ_TRANSFORM_COLUMNS};
    return transforms[kind];
}

void append_tar_member(struct bytes *archive, struct bytes content)
{
    char header[TAR_BLOCK] = "member";
    snprintf(header + 124, 24, "%011o", (unsigned)content.size);
    snprintf(header + 257, 8, "ustar");
    bytes_append(archive, (struct bytes){(uint8_t *)header, sizeof header, 0});
    bytes_append(archive, content);
    bytes_append_zeros(archive, -content.size % TAR_BLOCK);
    bytes_free(&content);
}
