/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Reads a member's mode, owner, size and time, beside the scanner. A pax record for the member wins
 * over a global one, and that over the member's own header. As in GNU tar, a global header takes
 * the place of the one before it.
 */

#include <string.h>

#include "tar/header.h"
#include "tar/pax.h"

/* Numbers come first. */
enum attribute {
    ATTRIBUTE_SIZE,
    ATTRIBUTE_SIZE_WITH_HOLES,
    ATTRIBUTE_TIME,
    ATTRIBUTE_USER_ID,
    ATTRIBUTE_GROUP_ID,
    ATTRIBUTE_DEVICE_MAJOR,
    ATTRIBUTE_DEVICE_MINOR,
    ATTRIBUTE_USER,
    ATTRIBUTE_GROUP,
    ATTRIBUTE_NONE
};

static const struct {
    const char *key;
    enum attribute attribute;
} keys[] = {
    {"size", ATTRIBUTE_SIZE},
    {"GNU.sparse.size", ATTRIBUTE_SIZE_WITH_HOLES},
    {"GNU.sparse.realsize", ATTRIBUTE_SIZE_WITH_HOLES},
    {"mtime", ATTRIBUTE_TIME},
    {"uid", ATTRIBUTE_USER_ID},
    {"gid", ATTRIBUTE_GROUP_ID},
    {"SCHILY.devmajor", ATTRIBUTE_DEVICE_MAJOR},
    {"SCHILY.devminor", ATTRIBUTE_DEVICE_MINOR},
    {"uname", ATTRIBUTE_USER},
    {"gname", ATTRIBUTE_GROUP},
};

/* What pax records have said. */
struct overrides {
    bool has[ATTRIBUTE_NONE];
    int64_t numbers[ATTRIBUTE_USER];
    char names[ATTRIBUTE_NONE - ATTRIBUTE_USER][ZPZ_TAR_OWNER_CAPACITY];
};

struct state {
    uint64_t text_left; /* Of a pax header. */
    struct zpz_pax_parser parser;
    enum attribute attribute; /* Of the record at hand. */
    size_t value_size;
    char value[ZPZ_TAR_OWNER_CAPACITY]; /* Its start. */
    struct overrides global;
    struct overrides own;
};

_Static_assert(sizeof(struct state) <= sizeof(((zpz_tar_attributes *)NULL)->state),
               "the state must fit");

/* Records */

static enum attribute attribute_of_key(const struct zpz_pax_parser *parser)
{
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (zpz_pax_key_is(parser, keys[i].key))
            return keys[i].attribute;
    return ATTRIBUTE_NONE;
}

/* Only a time may have a sign, or a fraction, which is dropped. */
static bool parse_decimal(const char *text, bool is_time, int64_t *number)
{
    bool is_negative = is_time && text[0] == '-';
    const char *digits = text + is_negative;
    int64_t value = 0;

    for (text = digits; *text >= '0' && *text <= '9'; text++) {
        if (value > (INT64_MAX - (*text - '0')) / 10)
            return false;
        value = value * 10 + (*text - '0');
    }
    *number = is_negative ? -value : value;
    return text > digits && (*text == '\0' || (is_time && *text == '.'));
}

static void keep_value(struct state *state, struct overrides *overrides)
{
    enum attribute attribute = state->attribute;

    state->value[state->value_size] = '\0';
    if (attribute >= ATTRIBUTE_USER)
        memcpy(overrides->names[attribute - ATTRIBUTE_USER], state->value, state->value_size + 1);
    overrides->has[attribute] =
        attribute >= ATTRIBUTE_USER ||
        parse_decimal(state->value, attribute == ATTRIBUTE_TIME, &overrides->numbers[attribute]);
}

static void take_text(struct state *state, struct overrides *overrides, const uint8_t *sector)
{
    size_t size = clamp_size(SECTOR_SIZE, state->text_left);

    state->text_left -= size;
    for (size_t i = 0; i < size; i++) {
        enum zpz_pax_event event = zpz_pax_take(&state->parser, sector[i]);

        if (event == PAX_KEY_ENDS) {
            state->attribute = attribute_of_key(&state->parser);
            state->value_size = 0;
        } else if (event == PAX_VALUE_BYTE && state->value_size + 1 < sizeof state->value) {
            state->value[state->value_size++] = (char)sector[i];
        } else if (event == PAX_VALUE_ENDS && state->attribute != ATTRIBUTE_NONE) {
            keep_value(state, overrides);
        }
    }
}

static void start_text(struct state *state, int type, const uint8_t *sector)
{
    if (type == 'g')
        state->global = (struct overrides){0};
    if (type == 'g' || is_pax_for_member(type))
        state->text_left = tar_number(sector + TAR_SIZE, TAR_TIME - TAR_SIZE);
    state->parser = (struct zpz_pax_parser){0};
}

/* Headers */

static int64_t number_or_zero(const uint8_t *field, size_t size)
{
    uint64_t number = tar_number(field, size);

    return number < TAR_NUMBER_LIMIT ? (int64_t)number : 0;
}

/* A time before 1970 is in base 256, as a two's complement. */
static int64_t time_in(const uint8_t *sector)
{
    uint8_t complement[TAR_CHECKSUM - TAR_TIME] = {0x80};

    if (sector[TAR_TIME] != 0xFF)
        return number_or_zero(sector + TAR_TIME, sizeof complement);
    for (size_t i = 1; i < sizeof complement; i++)
        complement[i] = (uint8_t)~sector[TAR_TIME + i];

    uint64_t number = tar_number(complement, sizeof complement);

    return number < TAR_NUMBER_LIMIT ? -1 - (int64_t)number : 0;
}

/* The size of the contents never comes from a global header, for the scanner either. */
static const struct overrides *overrides_for(const struct state *state, enum attribute attribute)
{
    if (state->own.has[attribute])
        return &state->own;
    return state->global.has[attribute] && attribute >= ATTRIBUTE_TIME ? &state->global : NULL;
}

static int64_t overridden(const struct state *state, enum attribute attribute, int64_t in_header)
{
    const struct overrides *overrides = overrides_for(state, attribute);

    return overrides != NULL ? overrides->numbers[attribute] : in_header;
}

static uint64_t id_of(const struct state *state, enum attribute attribute, const uint8_t *field)
{
    return (uint64_t)overridden(state, attribute, number_or_zero(field, TAR_ID_SIZE));
}

/* The field is NULL if the header has none. */
static void copy_name(char *name, const struct state *state, enum attribute attribute,
                      const uint8_t *field)
{
    const struct overrides *overrides = overrides_for(state, attribute);

    memset(name, 0, ZPZ_TAR_OWNER_CAPACITY);
    if (overrides != NULL)
        memcpy(name, overrides->names[attribute - ATTRIBUTE_USER], ZPZ_TAR_OWNER_CAPACITY);
    else if (field != NULL)
        memcpy(name, field, TAR_GROUP - TAR_USER);
}

static uint64_t size_of(const struct state *state, int type, const uint8_t *sector)
{
    const size_t field_size = TAR_TIME - TAR_SIZE;
    int64_t stated = type == '1' ? 0 : number_or_zero(sector + TAR_SIZE, field_size);
    int64_t size = type == 'S' ? number_or_zero(sector + TAR_SIZE_WITH_HOLES, field_size)
                               : overridden(state, ATTRIBUTE_SIZE, stated);

    return (uint64_t)overridden(state, ATTRIBUTE_SIZE_WITH_HOLES, size);
}

static void describe(zpz_tar_attributes *member, const struct state *state, int type,
                     const uint8_t *sector)
{
    /* Headers from before ustar end with the link's target. */
    bool is_ustar = memcmp(sector + TAR_MAGIC, "ustar", strlen("ustar")) == 0;
    bool is_device = is_ustar && (type == '3' || type == '4');

    member->size = size_of(state, type, sector);
    member->time = overridden(state, ATTRIBUTE_TIME, time_in(sector));
    member->mode = (unsigned)number_or_zero(sector + TAR_MODE, TAR_USER_ID - TAR_MODE) & 07777U;
    member->user_id = id_of(state, ATTRIBUTE_USER_ID, sector + TAR_USER_ID);
    member->group_id = id_of(state, ATTRIBUTE_GROUP_ID, sector + TAR_GROUP_ID);
    member->device_major =
        is_device ? id_of(state, ATTRIBUTE_DEVICE_MAJOR, sector + TAR_DEVICE_MAJOR) : 0;
    member->device_minor =
        is_device ? id_of(state, ATTRIBUTE_DEVICE_MINOR, sector + TAR_DEVICE_MINOR) : 0;
    copy_name(member->user, state, ATTRIBUTE_USER, is_ustar ? sector + TAR_USER : NULL);
    copy_name(member->group, state, ATTRIBUTE_GROUP, is_ustar ? sector + TAR_GROUP : NULL);
}

zpz_tar_part zpz_tar_take_attributes(zpz_tar *tar, zpz_tar_attributes *attributes,
                                     const uint8_t *sector)
{
    zpz_tar_part part = attributes != NULL ? zpz_tar_take(tar, sector) : ZPZ_TAR_INVALID;
    struct state state;

    if (part == ZPZ_TAR_INVALID || part == ZPZ_TAR_ZEROS)
        return part;
    memcpy(&state, attributes->state, sizeof state);
    if (part == ZPZ_TAR_EXTENSION) {
        start_text(&state, tar->type, sector);
    } else if (part == ZPZ_TAR_CONTINUATION) {
        take_text(&state, tar->type == 'g' ? &state.global : &state.own, sector);
    } else {
        describe(attributes, &state, tar->type, sector);
        state.own = (struct overrides){0};
    }
    memcpy(attributes->state, &state, sizeof state);
    return part;
}
