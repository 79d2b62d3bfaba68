/* SPDX-License-Identifier: BSD-2-Clause */

/* Creates output files under a temporary name, then renames or removes them. */

#include "files/target.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "files/attributes.h"
#include "files/signals.h"
#include "report/message.h"

/* Unrelated to the final name, which may already be as long as a name can be. */
#define TEMPORARY_PATTERN ".zpz-XXXXXX"
#define RANDOM_LETTERS    6
#define CREATE_ATTEMPTS   1000

/* The target whose temporary name exists. Changed only while signals are held. */
static const struct target *unfinished;

/* Runs in a signal handler too. */
static void remove_unfinished(void)
{
    struct stat now;

    if (unfinished != NULL &&
        fstatat(unfinished->place.directory, unfinished->temporary, &now, AT_SYMLINK_NOFOLLOW) ==
            0 &&
        path_same_file(&unfinished->status, &now))
        unlinkat(unfinished->place.directory, unfinished->temporary, 0);
    unfinished = NULL;
}

static void report_name_failure(const struct target *target)
{
    if (errno == EEXIST)
        message_error(target->place.shown, "already exists; use -f to replace it");
    else
        message_errno(target->place.shown, NULL);
}

/* Finds out before the work what would otherwise stop the rename after it. Sets errno. */
static bool name_is_usable(const struct target *target)
{
    struct stat status;

    if (fstatat(target->place.directory, target->place.name, &status, AT_SYMLINK_NOFOLLOW) != 0)
        return errno == ENOENT;
    errno = S_ISDIR(status.st_mode) ? EISDIR : EEXIST;
    return target->replace && !S_ISDIR(status.st_mode);
}

static int create_exclusive(int directory, const char *name, mode_t rights)
{
    return openat(directory, name, O_RDWR | O_CREAT | O_EXCL | O_NOCTTY, rights);
}

/* Safety comes from O_EXCL. The letters only have to make a collision unlikely. */
static void vary_name(char *name, unsigned attempt)
{
    static const char alphabet[] = "0123456789abcdefghijklmnopqrstuv";
    char *letters = name + strlen(name) - RANDOM_LETTERS;
    struct timespec now = {0};

    clock_gettime(CLOCK_REALTIME, &now);

    uint64_t bits = ((uint64_t)getpid() << 32U) + (uint64_t)now.tv_nsec + attempt;

    bits *= UINT64_C(0x9E3779B97F4A7C15);
    for (int i = 0; i < RANDOM_LETTERS; i++, bits <<= 5U)
        letters[i] = alphabet[bits >> 59U];
}

/* mkstemp() has no form that is relative to a directory. */
static bool create_temporary(struct target *target, mode_t rights)
{
    for (unsigned attempt = 0; target->fd < 0; attempt++) {
        vary_name(target->temporary, attempt);
        target->fd = create_exclusive(target->place.directory, target->temporary, rights);
        if (target->fd < 0 && (errno != EEXIST || attempt == CREATE_ATTEMPTS))
            return false;
    }
    if (fstat(target->fd, &target->status) != 0) {
        unlinkat(target->place.directory, target->temporary, 0);
        return false;
    }

    /* Where this fails, the file has no more than the rights that it will end up with. */
    if ((rights & (S_IRWXG | S_IRWXO)) != 0)
        (void)fchmod(target->fd, target->status.st_mode & S_IRWXU);
    unfinished = target;
    return true;
}

bool target_create(struct target *target, const struct place *place, const struct source *original,
                   bool replace)
{
    *target = (struct target){.place = *place, .replace = replace, .fd = -1};
    if (!name_is_usable(target)) {
        report_name_failure(target);
        return false;
    }
    target->temporary = path_beside(place->name, TEMPORARY_PATTERN);
    signals_watch(remove_unfinished);
    signals_hold();

    bool created =
        target->temporary != NULL && create_temporary(target, attributes_rights_to_ask(original));

    signals_release();
    if (!created) {
        message_errno(place->shown, "cannot create");
        target_close(target);
    }
    return created;
}

/* For file systems without hard links: claim the name with an empty file, then replace that. */
static bool rename_over_placeholder(int directory, const char *from, const char *to)
{
    int placeholder = create_exclusive(directory, to, S_IRUSR | S_IWUSR);

    if (placeholder < 0)
        return false;
    close(placeholder);
    if (renameat(directory, from, directory, to) == 0)
        return true;

    int cause = errno;

    unlinkat(directory, to, 0);
    errno = cause;
    return false;
}

/* Fails with EEXIST if the name is taken, however recently. */
static bool rename_without_replacing(int directory, const char *from, const char *to)
{
    if (system_rename_exclusively(directory, from, to))
        return true;
    if (linkat(directory, from, directory, to, 0) == 0) {
        unlinkat(directory, from, 0);
        return true;
    }
    return errno != EEXIST && rename_over_placeholder(directory, from, to);
}

static bool give_name(const struct target *target)
{
    int directory = target->place.directory;
    bool named = false;

    signals_hold();
    if (target->replace)
        named = renameat(directory, target->temporary, directory, target->place.name) == 0;
    else
        named = rename_without_replacing(directory, target->temporary, target->place.name);
    if (named)
        unfinished = NULL;
    signals_release();

    if (!named)
        report_name_failure(target);
    return named;
}

/* A file system that cannot sync at all is no reason to fail. */
static bool sync_descriptor(int fd)
{
    while (system_sync(fd) != 0) {
        if (errno != EINTR)
            return errno == EINVAL || errno == ENOTSUP;
    }
    return true;
}

static bool close_file(struct target *target, bool durable)
{
    bool written = !durable || sync_descriptor(target->fd);

    if (written) {
        signals_hold();
        written = close(target->fd) == 0;
        target->fd = -1;
        signals_release();
    }
    if (!written)
        message_errno(target->place.shown, "cannot write");
    return written;
}

/* A directory that may be written but not read cannot be opened, and so cannot be synced. */
static bool sync_directory(const struct place *place)
{
    char *name = path_beside(place->name, ".");
    int fd = name == NULL ? -1 : openat(place->directory, name, O_RDONLY | O_DIRECTORY);
    bool synced = fd < 0 ? errno == EACCES : sync_descriptor(fd);

    if (!synced)
        message_errno(place->shown, "cannot sync its directory");
    if (fd >= 0)
        close(fd);
    free(name);
    return synced;
}

bool target_commit(struct target *target, const struct source *original, bool durable)
{
    if (S_ISREG(original->status.st_mode))
        attributes_copy(target->fd, target->place.shown, original, &target->status);
    else
        attributes_restore(target->fd, target->place.shown, &target->status);
    return close_file(target, durable) && give_name(target) &&
           (!durable || sync_directory(&target->place));
}

void target_close(struct target *target)
{
    signals_hold();
    if (target->fd >= 0)
        close(target->fd);
    remove_unfinished();
    signals_release();
    free(target->temporary);
}
