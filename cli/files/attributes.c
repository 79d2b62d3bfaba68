/* SPDX-License-Identifier: BSD-2-Clause */

/* Copies attributes through a descriptor, never granting more than the original did. */

#include "files/attributes.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "report/message.h"
#include "system/acl.h"

/* Under another group, people change class, so each class gets only the rights that both had. */
static mode_t rights_for_other_group(mode_t rights)
{
    mode_t shared = (rights >> 3U) & rights & S_IRWXO;

    return (rights & S_IRWXU) | (mode_t)(shared << 3U) | shared;
}

/* Gives the file the source's list, or else none in place of its directory's default. */
static bool copy_acl(int fd, const char *shown, const struct source *source, bool same_group)
{
    bool has_acl = acl_is_present(source->fd);

    if (has_acl && same_group && acl_copy(fd, source->fd))
        return true;
    if (acl_remove(fd) && !has_acl)
        return true;
    message_notice(shown, "cannot set the access control list; only the owner has access");
    return false;
}

mode_t attributes_rights_to_ask(const struct source *source)
{
    const mode_t owner = S_IRUSR | S_IWUSR;
    const mode_t everyone = owner | S_IRGRP | S_IWGRP | S_IROTH | S_IWOTH;

    if (S_ISREG(source->status.st_mode))
        return owner;
    if (source_is_stdin(source) && !S_ISBLK(source->status.st_mode))
        return everyone;
    if (acl_is_present(source->fd))
        return owner;
    return owner | (everyone & rights_for_other_group(source->status.st_mode));
}

void attributes_restore(int fd, const char *shown, const struct stat *created)
{
    if (fchmod(fd, created->st_mode & (S_IRWXU | S_IRWXG | S_IRWXO)) != 0)
        message_notice(shown, "cannot set the permissions: %s", strerror(errno));
}

void attributes_copy(int fd, const char *shown, const struct source *source,
                     const struct stat *current)
{
    const struct stat *original = &source->status;
    const struct timespec times[2] = {original->st_atim, original->st_mtim};
    mode_t rights = original->st_mode & (S_IRWXU | S_IRWXG | S_IRWXO);
    bool same_group =
        current->st_gid == original->st_gid || fchown(fd, (uid_t)-1, original->st_gid) == 0;

    if (!same_group) {
        message_notice(shown, "cannot set the group: %s", strerror(errno));
        rights = rights_for_other_group(rights);
    }

    /* A list may deny someone what the mode grants to the group or to others. */
    if (!copy_acl(fd, shown, source, same_group))
        rights &= S_IRWXU;
    if (fchmod(fd, rights) != 0)
        message_notice(shown, "cannot set the permissions: %s", strerror(errno));
    if (futimens(fd, times) != 0)
        message_notice(shown, "cannot set the times: %s", strerror(errno));

    /* Last, since the calls above need ownership. Only root can expect to give a file away. */
    if (current->st_uid != original->st_uid && fchown(fd, original->st_uid, (gid_t)-1) != 0 &&
        geteuid() == 0)
        message_notice(shown, "cannot set the owner: %s", strerror(errno));
}
