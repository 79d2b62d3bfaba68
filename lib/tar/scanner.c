/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The scanner of <zpz/tar.h>: a state machine that follows the headers of a tar as it goes by.
 * Where archivers disagree, this follows GNU tar.
 */

#include <string.h>

#include "tar/header.h"
#include "tar/pax.h"

/* Where GNU's old sparse format says that a further sector of its map follows. */
#define SPARSE_MORE_IN_HEADER 482
#define SPARSE_MORE_IN_MAP    504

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
    uint64_t size;      /* Of the member's contents. */
    struct name path;
    struct name link;
    struct zpz_pax_parser pax;
    enum use use;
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
        state->has_size = byte >= '0' && byte <= '9' && state->size < TAR_NUMBER_LIMIT / 10;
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
        if (keys[use] != NULL && zpz_pax_key_is(&state->pax, keys[use]))
            return (enum use)use;
    return USE_NONE;
}

static void take_pax_byte(const zpz_tar *tar, struct state *state, uint8_t byte)
{
    enum zpz_pax_event event = zpz_pax_take(&state->pax, byte);

    if (event == PAX_KEY_ENDS)
        start_value(state, use_of_key(state));
    else if (event == PAX_VALUE_BYTE)
        take_value(tar, state, byte);
}

static void take_text(const zpz_tar *tar, struct state *state, const uint8_t *sector)
{
    size_t size = clamp_size(SECTOR_SIZE, state->text_left);

    state->text_left -= size;
    for (size_t i = 0; i < size; i++) {
        if (is_pax_for_member(tar->type))
            take_pax_byte(tar, state, sector[i]);
        else if (sector[i] != 0)
            take_value(tar, state, sector[i]);
        else
            state->use = USE_NONE;
    }
}

/* Returns false if the type is that of a member. 'g' is global, and 'A' is Solaris's ACL. */
static bool start_extension(struct state *state, int type, uint64_t size)
{
    if (type == 'L' || type == 'K')
        start_value(state, type == 'L' ? USE_GNU_PATH : USE_GNU_LINK);
    else if (is_pax_for_member(type) || type == 'g' || type == 'A')
        state->use = USE_NONE;
    else
        return false;
    state->text_left = size;
    state->pax = (struct zpz_pax_parser){0};
    return true;
}

/* Headers */

/* Some old archivers summed signed bytes. */
static bool has_right_checksum(const uint8_t *sector)
{
    uint64_t stated = tar_number(sector + TAR_CHECKSUM, TAR_TYPE - TAR_CHECKSUM);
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
    uint64_t size = tar_number(sector + TAR_SIZE, TAR_TIME - TAR_SIZE);

    if (sector[0] == 0 && memcmp(sector, sector + 1, SECTOR_SIZE - 1) == 0)
        return ZPZ_TAR_ZEROS;
    if (size >= TAR_NUMBER_LIMIT || !has_right_checksum(sector))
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

    if (tar == NULL || sector == NULL || tar->next >= TAR_NUMBER_LIMIT)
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
