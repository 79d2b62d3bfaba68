/* SPDX-License-Identifier: BSD-2-Clause */
/* The templates of docs/spec/regions.md. */
#include "reference.h"

enum {
    SLOTS = 255,
    NEW = 255
};

struct slot {
    struct input template;
    size_t last_line; /* counted from 1, or 0 if the slot is empty */
};

/* The first of the empty slots, if there are any. */
static struct slot *least_recently_used(struct slot *slots)
{
    struct slot *least = slots;

    for (struct slot *slot = slots; slot < slots + SLOTS; slot++)
        if (slot->last_line < least->last_line)
            least = slot;
    if (least->last_line > 0)
        trace("templates, one that is replaced");
    return least;
}

static void copy_field(struct region *region, size_t column)
{
    require(column >= 2 && column < region->stream_count, "bad column in a template");
    for (const uint8_t *byte; *(byte = take(&region->streams[column], 1)) != '\n';)
        add_to_region(region, byte, 1);
}

/* Moves past the template. */
static void copy_line(struct region *region, struct input *template)
{
    for (;;) {
        size_t size = *take(template, 1);

        add_to_region(region, take(template, size), size);

        size_t column = *take(template, 1);

        if (column == 0)
            break;
        copy_field(region, column);
    }
    if (region->filled > 0 && region->bytes[region->filled - 1] != '\n')
        trace("templates, a line without a line feed");
}

void build_templates(struct region *region)
{
    struct slot slots[SLOTS] = {0};

    trace("templates");
    for (size_t line = 1; region->filled < region->size; line++) {
        size_t name = *take(&region->streams[0], 1);
        struct slot *slot = name == NEW ? least_recently_used(slots) : &slots[name];

        if (name == NEW) {
            slot->template = region->streams[1];
            copy_line(region, &region->streams[1]);
        } else {
            struct input template = slot->template;

            require(slot->last_line > 0, "a line names an empty slot");
            copy_line(region, &template);
        }
        slot->last_line = line;
    }
}
