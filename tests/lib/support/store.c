/* SPDX-License-Identifier: BSD-2-Clause */

/* A store that grows as a file does. */

#include "store.h"

#include <errno.h>
#include <string.h>

#include "expect.h"

static bool is_failure_due(struct memory_store *store)
{
    errno = ENOSPC;
    return ++store->calls == store->fail_at;
}

static int write_at(void *handle, const uint8_t *data, size_t size, uint64_t position)
{
    struct memory_store *store = handle;
    if (is_failure_due(store))
        return -1;
    if (position + size > store->content.size)
        bytes_append_zeros(&store->content, (size_t)position + size - store->content.size);
    memcpy(store->content.data + position, data, size);
    return 0;
}

static int read_at(void *handle, uint8_t *buffer, size_t size, uint64_t position)
{
    struct memory_store *store = handle;
    if (is_failure_due(store))
        return -1;
    EXPECT_AT_MOST(position + size, store->content.size);
    memcpy(buffer, store->content.data + position, size);
    return 0;
}

zpz_window_store memory_store(struct memory_store *store)
{
    return (zpz_window_store){.write_at = write_at, .read_at = read_at, .handle = store};
}
