/* SPDX-License-Identifier: BSD-2-Clause */

/* POSIX access control lists, as Linux keeps them. Elsewhere, no file is seen to have one. */

#ifndef CLI_SYSTEM_ACL_H
#define CLI_SYSTEM_ACL_H

#include <stdbool.h>

/* Also true if that cannot be told. */
bool acl_is_present(int fd);

/* These two set errno when they fail. */
bool acl_copy(int to, int from);
bool acl_remove(int fd);

#endif
