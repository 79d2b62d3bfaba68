/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Walks directories by descriptor and never through a symbolic link, so that nothing can lead the
 * walk out of its tree and no path is too long.
 */

#include "operations/walk.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "batch/backlog.h"
#include "files/suffix.h"
#include "operations/task.h"
#include "operations/train.h"
#include "report/message.h"

/* An open directory. Its names are all read first, since the tasks add files to it. */
struct level {
    struct level *parent;
    DIR *directory;
    char *prefix; /* Its path, ending in a slash. */
    char **names;
    size_t count;
    size_t capacity;
    size_t next;
};

static bool has_missed_input;

static void report_miss(const char *name, const char *action)
{
    message_errno(name, action);
    has_missed_input = true;
}

static bool add_name(struct level *level, const char *name)
{
    if (level->count == level->capacity) {
        size_t capacity = level->capacity * 2 + 16;
        char **names = (char **)realloc((void *)level->names, capacity * sizeof *names);

        if (names == NULL)
            return false;
        level->names = names;
        level->capacity = capacity;
    }
    level->names[level->count] = strdup(name);
    return level->names[level->count++] != NULL;
}

static int compare_names(const void *one, const void *other)
{
    return strcmp(*(char *const *)one, *(char *const *)other);
}

static bool read_names(struct level *level)
{
    for (;;) {
        errno = 0;

        const struct dirent *entry = readdir(level->directory);

        if (entry == NULL)
            break;
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0 &&
            !add_name(level, entry->d_name))
            return false;
    }
    if (errno != 0)
        return false;
    if (level->count > 1)
        qsort((void *)level->names, level->count, sizeof *level->names, compare_names);
    return true;
}

/* Returns the parent. */
static struct level *leave(struct level *level)
{
    struct level *parent = level->parent;

    for (size_t i = 0; i < level->count; i++)
        free(level->names[i]);
    free((void *)level->names);
    free(level->prefix);
    if (level->directory != NULL)
        closedir(level->directory);
    free(level);
    return parent;
}

/* Takes over the descriptor, which may be -1. */
static bool open_level(struct level *level, int fd, const char *path)
{
    if (fd < 0)
        return false;
    level->directory = fdopendir(fd);
    if (level->directory == NULL) {
        close(fd);
        return false;
    }
    level->prefix = path_splice(path, strlen(path), *path_base(path) == '\0' ? "" : "/");
    return level->prefix != NULL && read_names(level);
}

/* Returns the new level, or the parent if the directory cannot be read. */
static struct level *enter(struct level *parent, const struct source *source)
{
    struct level *level = calloc(1, sizeof *level);

    if (level == NULL) {
        report_miss(source->place.shown, NULL);
        return parent;
    }
    level->parent = parent;
    if (open_level(level, dup(source->fd), source->place.shown))
        return level;
    report_miss(source->place.shown, "cannot read");
    return leave(level);
}

/* Enters a directory while tasks wait. Returns NULL, and says nothing, if that fails. */
static struct level *enter_ahead(struct level *parent, const struct place *place)
{
    int fd = openat(place->directory, place->name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW);
    struct level *level = backlog_can_spare(fd) ? calloc(1, sizeof *level) : NULL;

    if (level == NULL) {
        if (fd >= 0)
            close(fd);
        return NULL;
    }
    level->parent = parent;
    if (open_level(level, fd, place->shown))
        return level;
    leave(level);
    return NULL;
}

static void use_input(const struct settings *settings, struct source *source)
{
    if (settings->mode == MODE_TRAIN)
        train_add(settings, source);
    else
        task_run(settings, source);
}

/* Samples are the files that would be compressed. */
static bool name_suits(const struct settings *settings, const char *name)
{
    return suffix_suits(settings, settings->mode == MODE_TRAIN ? MODE_COMPRESS : settings->mode,
                        name);
}

/* Returns the level at which the walk goes on. */
static struct level *visit(const struct settings *settings, struct level *level,
                           const struct place *place, bool follow_links)
{
    struct source source;

    if (!source_open(&source, place, follow_links)) {
        has_missed_input = true;
        return level;
    }
    if (settings->recursive && S_ISDIR(source.status.st_mode))
        level = enter(level, &source);
    else
        use_input(settings, &source);
    source_close(&source);
    return level;
}

/* Files that the run is not about are passed in silence. Devices and FIFOs are not even opened. */
static bool worth_visiting(const struct settings *settings, const struct place *place)
{
    struct stat status;

    if (fstatat(place->directory, place->name, &status, AT_SYMLINK_NOFOLLOW) != 0) {
        report_miss(place->shown, NULL);
        return false;
    }
    if (S_ISDIR(status.st_mode))
        return true;
    if (!name_suits(settings, place->name))
        return false;
    if (!S_ISREG(status.st_mode))
        message_skip(place->shown,
                     S_ISLNK(status.st_mode) ? "is a symbolic link" : "is not a regular file");
    return S_ISREG(status.st_mode);
}

/* Goes on without a word or a task, and so ahead of the backlog. NULL if that is not possible. */
static struct level *visit_ahead(const struct settings *settings, struct level *level,
                                 const struct place *place)
{
    struct stat status;

    if (!backlog_is_empty()) {
        if (fstatat(place->directory, place->name, &status, AT_SYMLINK_NOFOLLOW) != 0)
            return NULL;
        if (S_ISDIR(status.st_mode))
            return enter_ahead(level, place);
        if (!name_suits(settings, place->name))
            return level;
    }
    return name_suits(settings, place->name) && backlog_add(place, false) ? level : NULL;
}

static struct level *visit_next(const struct settings *settings, struct level *level)
{
    const char *name = level->names[level->next++];
    char *path = path_splice(level->prefix, strlen(level->prefix), name);
    struct place place = {dirfd(level->directory), name, path};
    struct level *ahead = path == NULL ? NULL : visit_ahead(settings, level, &place);

    if (ahead == NULL)
        backlog_finish();
    if (ahead != NULL)
        level = ahead;
    else if (path == NULL)
        report_miss(name, NULL);
    else if (worth_visiting(settings, &place))
        level = visit(settings, level, &place, false);
    free(path);
    return level;
}

static void walk_path(const struct settings *settings, const char *path)
{
    struct place place = {AT_FDCWD, path, path};
    bool follow_links = !settings_write_files(settings) || settings->force || settings->keep;

    if (backlog_add(&place, follow_links))
        return;

    /* Also before a directory, in which the waiting tasks may have files. */
    backlog_finish();

    struct level *level = visit(settings, NULL, &place, follow_links);

    while (level != NULL)
        level = level->next < level->count ? visit_next(settings, level) : leave(level);
}

static bool is_missing(const char *path)
{
    struct stat status;

    return lstat(path, &status) != 0 && errno == ENOENT;
}

/* A directory is entered whatever its name. */
static bool is_excluded(const struct settings *settings, const char *path)
{
    struct stat status;

    return suffix_is_excluded(settings, path) && stat(path, &status) == 0 &&
           !S_ISDIR(status.st_mode);
}

/* As for gzip, the name of the restored file may stand for the compressed one. */
void walk_file(const struct settings *settings, const char *path)
{
    bool reads_compressed = settings->mode == MODE_DECOMPRESS || settings->mode == MODE_TEST ||
                            settings->mode == MODE_LIST || settings->mode == MODE_REPAIR;
    char *with_suffix = NULL;

    if (is_excluded(settings, path))
        return;
    if (reads_compressed && is_missing(path)) {
        backlog_finish();
        with_suffix =
            is_missing(path) ? suffix_target_path_quietly(settings, MODE_COMPRESS, path) : NULL;
    }
    walk_path(settings, with_suffix != NULL && !is_missing(with_suffix) ? with_suffix : path);
    free(with_suffix);
}

void walk_operand(const struct settings *settings, const char *operand)
{
    struct source source;

    if (strcmp(operand, "-") != 0) {
        walk_file(settings, operand);
        return;
    }
    backlog_finish();
    if (source_open_stdin(&source))
        use_input(settings, &source);
    else
        has_missed_input = true;
}

bool walk_has_missed_input(void)
{
    return has_missed_input;
}
