/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The scanner of <zpz/tar.h>: a state machine that follows the headers of a tar as it goes by.
 *
 * A pax record reads "LENGTH KEY=VALUE\n". Records are parsed as their bytes go by, so that their
 * size does not matter. Where archivers disagree, this follows GNU tar.
 */

#include <string.h>

#include "tar/header.h"

/* Beyond any real data, and low enough that no offset overflows. */
#define OFFSET_MAX (UINT64_C(1) << 62)

/* Where GNU's old sparse format says that a further sector of its map follows. */
#define SPARSE_MORE_IN_HEADER 482
#define SPARSE_MORE_IN_MAP    504

enum stage {
    STAGE_LENGTH,
    STAGE_KEY,
    STAGE_VALUE,
    STAGE_IGNORE /* The rest of the extension. */
};

/* What a value is for. Of the paths, and of the links, the later in this list wins. */
enum use {
    USE_NONE,
    USE_SIZE,
    USE_GNU_PATH,
    USE_PAX_PATH,
    USE_SPARSE_PATH,
    USE_GNU_LINK,
    USE_PAX_LINK
};

struct name {
    size_t size; /* May pass the capacity. */
    enum use origin;
};

struct state {
    uint64_t text_left; /* Of an extension. */
    uint64_t record_left;
    uint64_t size; /* Of the member's contents. */
    struct name path;
    struct name link;
    enum stage stage;
    enum use use;
    uint8_t prefix_size; /* Of a record's length, or of its key. */
    char key[16];
    bool has_size;
    bool map_goes_on;
};

_Static_assert(sizeof(struct state) <= sizeof(((zpz_tar *)NULL)->state), "the state must fit");

/* Names */

static void append(const zpz_tar *tar, char *text, struct name *name, uint8_t byte)
{
    if (text != NULL && name->size + 1 < tar->name_capacity)
        text[name->size] = (char)byte;
    name->size += name->size < tar->name_capacity;
}

static void append_field(const zpz_tar *tar, char *text, struct name *name, const uint8_t *field,
                         size_t size)
{
    for (size_t i = 0; i < size && field[i] != 0; i++)
        append(tar, text, name, field[i]);
}

/* Returns whether the name was cut. */
static bool terminate(const zpz_tar *tar, char *text, const struct name *name)
{
    if (text != NULL && tar->name_capacity > 0)
        text[min_size(name->size, tar->name_capacity - 1)] = '\0';
    return text != NULL && name->size >= tar->name_capacity;
}

static void complete_names(zpz_tar *tar, struct state *state, const uint8_t *sector)
{
    if (state->path.size == 0) {
        /* GNU's magic goes on with a space, and its headers have times in this place. */
        if (memcmp(sector + TAR_MAGIC, "ustar", sizeof "ustar") == 0 && sector[TAR_PREFIX] != 0) {
            append_field(tar, tar->path, &state->path, sector + TAR_PREFIX,
                         TAR_PREFIX_END - TAR_PREFIX);
            append(tar, tar->path, &state->path, '/');
        }
        append_field(tar, tar->path, &state->path, sector + TAR_NAME, TAR_MODE - TAR_NAME);
    }
    if (state->link.size == 0)
        append_field(tar, tar->link_target, &state->link, sector + TAR_LINK, TAR_MAGIC - TAR_LINK);
    tar->has_cut_name = terminate(tar, tar->path, &state->path);
    tar->has_cut_name |= terminate(tar, tar->link_target, &state->link);
}

/* Extensions */

static void start_value(struct state *state, enum use use)
{
    struct name *name = use >= USE_GNU_LINK ? &state->link : &state->path;

    state->stage = STAGE_VALUE;
    state->use = use > USE_SIZE && use < name->origin ? USE_NONE : use;
    if (state->use > USE_SIZE)
        *name = (struct name){0, use};
    if (use == USE_SIZE)
        state->size = 0;
}

static void take_value(const zpz_tar *tar, struct state *state, uint8_t byte)
{
    if (state->use >= USE_GNU_LINK) {
        append(tar, tar->link_target, &state->link, byte);
    } else if (state->use > USE_SIZE) {
        append(tar, tar->path, &state->path, byte);
    } else if (state->use == USE_SIZE) {
        state->has_size = byte >= '0' && byte <= '9' && state->size < OFFSET_MAX / 10;
        state->size = state->size * 10 + (uint8_t)(byte - '0');
        state->use = state->has_size ? USE_SIZE : USE_NONE;
    }
}

static enum use use_of_key(const struct state *state)
{
    static const char *const keys[] = {[USE_SIZE] = "size",
                                       [USE_PAX_PATH] = "path",
                                       [USE_SPARSE_PATH] = "GNU.sparse.name",
                                       [USE_PAX_LINK] = "linkpath"};

    for (size_t use = 0; use < COUNT_OF(keys); use++)
        if (keys[use] != NULL && strlen(keys[use]) == state->prefix_size &&
            memcmp(keys[use], state->key, state->prefix_size) == 0)
            return (enum use)use;
    return USE_NONE;
}

static void take_length(struct state *state, uint8_t byte)
{
    state->prefix_size++;
    if (byte >= '0' && byte <= '9' && state->prefix_size < sizeof state->key) {
        state->record_left = state->record_left * 10 + (uint8_t)(byte - '0');
        return;
    }
    state->stage =
        byte == ' ' && state->record_left > state->prefix_size ? STAGE_KEY : STAGE_IGNORE;
    state->record_left -= state->prefix_size;
    state->prefix_size = 0;
}

static void take_pax_byte(const zpz_tar *tar, struct state *state, uint8_t byte)
{
    if (state->stage == STAGE_LENGTH) {
        take_length(state, byte);
    } else if (--state->record_left == 0) {
        state->stage = STAGE_LENGTH;
        state->prefix_size = 0;
    } else if (state->stage == STAGE_VALUE) {
        take_value(tar, state, byte);
    } else if (byte == '=') {
        start_value(state, use_of_key(state));
    } else if (state->prefix_size < sizeof state->key) {
        state->key[state->prefix_size++] = (char)byte;
    }
}

static bool is_pax(int type)
{
    return type == 'x' || type == 'X';
}

static void take_text(const zpz_tar *tar, struct state *state, const uint8_t *sector)
{
    size_t size = clamp_size(SECTOR_SIZE, state->text_left);

    state->text_left -= size;
    for (size_t i = 0; i < size && state->stage != STAGE_IGNORE; i++) {
        if (is_pax(tar->type))
            take_pax_byte(tar, state, sector[i]);
        else if (sector[i] != 0)
            take_value(tar, state, sector[i]);
        else
            state->stage = STAGE_IGNORE;
    }
}

/* Returns false if the type is that of a member. 'g' is global, and 'A' is Solaris's ACL. */
static bool start_extension(struct state *state, int type, uint64_t size)
{
    if (type == 'L' || type == 'K')
        start_value(state, type == 'L' ? USE_GNU_PATH : USE_GNU_LINK);
    else if (is_pax(type) || type == 'g' || type == 'A')
        state->stage = is_pax(type) ? STAGE_LENGTH : STAGE_IGNORE;
    else
        return false;
    state->text_left = size;
    state->record_left = 0;
    state->prefix_size = 0;
    return true;
}

/* Headers */

/* Octal, or in base 256 after a first byte of 0x80. Gives OFFSET_MAX or more for anything else. */
static uint64_t number_in(const uint8_t *field, size_t size)
{
    uint64_t value = 0;
    size_t i = 0;

    if (field[0] == 0x80) {
        while (++i < size && value < OFFSET_MAX >> 8)
            value = value << 8 | field[i];
        return i == size ? value : OFFSET_MAX;
    }
    while (i < size && field[i] == ' ')
        i++;
    for (; i < size && field[i] >= '0' && field[i] <= '7'; i++)
        value = value << 3 | (field[i] & 7U);
    return i == size || field[i] == ' ' || field[i] == 0 ? value : OFFSET_MAX;
}

/* Some old archivers summed signed bytes. */
static bool has_right_checksum(const uint8_t *sector)
{
    uint64_t stated = number_in(sector + TAR_CHECKSUM, TAR_TYPE - TAR_CHECKSUM);
    uint32_t sum = tar_checksum(sector);

    if (stated == sum)
        return true;
    for (size_t i = 0; i < SECTOR_SIZE; i++)
        sum -= 2 * (sector[i] & 0x80U);
    return stated == sum && stated > 0;
}

static void pass_contents(zpz_tar *tar, struct state *state)
{
    tar->next += sectors_for(state->size) * SECTOR_SIZE;
    *state = (struct state){0};
}

static zpz_tar_part take_header(zpz_tar *tar, struct state *state, const uint8_t *sector)
{
    uint64_t size = number_in(sector + TAR_SIZE, TAR_TIME - TAR_SIZE);

    if (sector[0] == 0 && memcmp(sector, sector + 1, SECTOR_SIZE - 1) == 0)
        return ZPZ_TAR_ZEROS;
    if (size >= OFFSET_MAX || !has_right_checksum(sector))
        return ZPZ_TAR_INVALID;
    tar->type = sector[TAR_TYPE];
    if (start_extension(state, tar->type, size))
        return ZPZ_TAR_EXTENSION;
    complete_names(tar, state, sector);
    if (!state->has_size)
        state->size = tar->type == '1' ? 0 : size;
    if (tar->type == '5')
        state->size = 0;
    state->map_goes_on = tar->type == 'S' && sector[SPARSE_MORE_IN_HEADER] != 0;
    if (!state->map_goes_on)
        pass_contents(tar, state);
    return ZPZ_TAR_MEMBER;
}

zpz_tar_part zpz_tar_take(zpz_tar *tar, const uint8_t *sector)
{
    zpz_tar_part part = ZPZ_TAR_CONTINUATION;
    struct state state;

    if (tar == NULL || sector == NULL || tar->next >= OFFSET_MAX)
        return ZPZ_TAR_INVALID;
    memcpy(&state, tar->state, sizeof state);
    if (state.text_left > 0)
        take_text(tar, &state, sector);
    else if (!state.map_goes_on)
        part = take_header(tar, &state, sector);
    else if (sector[SPARSE_MORE_IN_MAP] == 0)
        pass_contents(tar, &state);
    memcpy(tar->state, &state, sizeof state);
    tar->next += part == ZPZ_TAR_INVALID ? 0 : SECTOR_SIZE;
    return part;
}
