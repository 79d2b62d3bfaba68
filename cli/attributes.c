/* SPDX-License-Identifier: BSD-2-Clause */

/* Copies attributes through a descriptor, never granting more than the original did. */

#include "attributes.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "message.h"

/* Under another group, people change class, so each class gets only the rights that both had. */
static mode_t rights_for_other_group(mode_t rights)
{
    mode_t shared = (rights >> 3U) & rights & S_IRWXO;

    return (rights & S_IRWXU) | (mode_t)(shared << 3U) | shared;
}

void attributes_copy(int fd, const char *shown, const struct stat *original,
                     const struct stat *current)
{
    const struct timespec times[2] = {original->st_atim, original->st_mtim};
    mode_t rights = original->st_mode & (S_IRWXU | S_IRWXG | S_IRWXO);

    if (current->st_gid != original->st_gid && fchown(fd, (uid_t)-1, original->st_gid) != 0) {
        message_notice(shown, "cannot set the group: %s", strerror(errno));
        rights = rights_for_other_group(rights);
    }
    if (fchmod(fd, rights) != 0)
        message_notice(shown, "cannot set the permissions: %s", strerror(errno));
    if (futimens(fd, times) != 0)
        message_notice(shown, "cannot set the times: %s", strerror(errno));

    /* Last, since the calls above need ownership. Only root can expect to give a file away. */
    if (current->st_uid != original->st_uid && fchown(fd, original->st_uid, (gid_t)-1) != 0 &&
        geteuid() == 0)
        message_notice(shown, "cannot set the owner: %s", strerror(errno));
}
