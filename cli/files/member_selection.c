/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Names are sorted by their fixed part: all of a plain name, or what comes before a pattern's first
 * wildcard. Each byte of a path narrows the range of those whose fixed part can start the path, by
 * binary search. So a pattern is tried only on the paths that start as it does.
 */

#include "files/member_selection.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "report/message.h"

struct selector {
    char *text; /* Without "./" at its start, and without slashes at its end. */
    size_t fixed_size;
    bool had_dots; /* A pattern that started with "./". */
    bool is_found;
    size_t number; /* Among the settings' names. */
};

static const char *without_dots(const char *path)
{
    while (path[0] == '.' && (path[1] == '/' || path[1] == '\0'))
        path += 1 + strspn(path + 1, "/");
    return path;
}

static size_t length_without_slashes(const char *path)
{
    size_t length = strlen(path);

    while (length > 1 && path[length - 1] == '/')
        length--;
    return length;
}

/* Sorting */

static bool is_pattern(const struct selector *selector)
{
    return selector->text[selector->fixed_size] != '\0';
}

static int compare(const void *left, const void *right)
{
    const struct selector *a = left;
    const struct selector *b = right;
    int order =
        memcmp(a->text, b->text, a->fixed_size < b->fixed_size ? a->fixed_size : b->fixed_size);

    if (order == 0 && a->fixed_size != b->fixed_size)
        order = a->fixed_size < b->fixed_size ? -1 : 1;
    if (order == 0)
        order = strcmp(a->text, b->text);
    return order != 0 ? order : a->had_dots - b->had_dots;
}

static bool add_selector(struct member_selection *selection, const char *name)
{
    const char *start = without_dots(name);
    struct selector *selector = &selection->selectors[selection->count];

    selector->text = strndup(start, length_without_slashes(start));
    if (selector->text == NULL)
        return false;
    selector->fixed_size = strcspn(selector->text, selection->settings->wildcards ? "*?[\\" : "");
    selector->had_dots = start != name && is_pattern(selector);
    selector->number = selection->count++;
    return true;
}

/* A name that is given many times must not be tried many times. */
static void merge_equals(struct member_selection *selection)
{
    struct selector *selectors = selection->selectors;
    size_t kept = 0;

    for (size_t i = 0; i < selection->count; i++) {
        if (kept > 0 && compare(&selectors[kept - 1], &selectors[i]) == 0)
            free(selectors[i].text);
        else
            selectors[kept++] = selectors[i];
        selection->selector_of[selectors[i].number] = kept - 1;
    }
    selection->count = kept;
}

bool member_selection_open(struct member_selection *selection, const struct settings *settings)
{
    size_t count = settings->member_count;

    *selection =
        (struct member_selection){.settings = settings,
                                  .selectors = calloc(count + 1, sizeof *selection->selectors),
                                  .selector_of = calloc(count + 1, sizeof *selection->selector_of)};
    if (selection->selectors == NULL || selection->selector_of == NULL)
        return false;
    for (size_t i = 0; i < count; i++)
        if (!add_selector(selection, settings->members[i]))
            return false;
    qsort(selection->selectors, count, sizeof *selection->selectors, compare);
    merge_equals(selection);
    return true;
}

void member_selection_close(struct member_selection *selection)
{
    for (size_t i = 0; i < selection->count; i++)
        free(selection->selectors[i].text);
    free(selection->selectors);
    free(selection->selector_of);
}

/* Searching */

/* `path` is `stored` without its dots, and starts with the selector's fixed part. */
static bool selects(const struct selector *selector, const char *path, const char *stored)
{
    size_t size = selector->fixed_size;

    if (!is_pattern(selector))
        return size == 0 || path[size] == '\0' || path[size] == '/' || path[size - 1] == '/';

    /* As in GNU tar, a wildcard at the start may stand for the dot of "./". */
    return fnmatch(selector->text, path, FNM_LEADING_DIR) == 0 ||
           (size == 0 && !selector->had_dots && stored != path &&
            fnmatch(selector->text, stored, FNM_LEADING_DIR) == 0);
}

/* The first selector in the range whose byte at this place is at least `byte`. */
static struct selector *first_from(struct selector *low, struct selector *high, size_t place,
                                   unsigned byte)
{
    while (low < high) {
        struct selector *middle = low + (high - low) / 2;

        if ((unsigned char)middle->text[place] < byte)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool search(const struct member_selection *selection, const char *stored, bool marks)
{
    const char *path = without_dots(stored);
    struct selector *low = selection->selectors;
    struct selector *high = low + selection->count;
    bool is_selected = false;

    /* No fixed part holds a zero byte, so the range is empty after the path's end. */
    for (size_t place = 0; low < high; place++) {
        unsigned byte = (unsigned char)path[place];

        for (; low < high && low->fixed_size == place; low++) {
            if ((is_selected && low->is_found) || !selects(low, path, stored))
                continue;
            is_selected = true;
            low->is_found |= marks;
        }
        low = first_from(low, high, place, byte);
        high = first_from(low, high, place, byte + 1);
    }
    return is_selected;
}

/* The slash that ends a folder's name is no part of it, so no wildcard can follow it. */
static bool is_selected(const struct member_selection *selection, char *path, bool marks)
{
    if (!settings_select_members(selection->settings))
        return true;

    char *end = path + length_without_slashes(path);
    char replaced = *end;

    *end = '\0';

    bool is_found = search(selection, path, marks);

    *end = replaced;
    return is_found;
}

bool member_selection_has(const struct member_selection *selection, char *path)
{
    return is_selected(selection, path, false);
}

bool member_selection_find(struct member_selection *selection, char *path)
{
    return is_selected(selection, path, true);
}

bool member_selection_report(const struct member_selection *selection)
{
    const struct settings *settings = selection->settings;
    bool has_all = true;

    for (size_t i = 0; i < settings->member_count; i++) {
        if (selection->selectors[selection->selector_of[i]].is_found)
            continue;
        message_error(settings->members[i], "no such member");
        has_all = false;
    }
    return has_all;
}
