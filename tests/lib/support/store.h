/* SPDX-License-Identifier: BSD-2-Clause */

/* A zpz_window_store in memory, which can fail. */

#ifndef TESTS_STORE_H
#define TESTS_STORE_H

#include <zpz.h>

#include "bytes.h"

/* Start from all zeros. The caller frees the content. */
struct memory_store {
    uint64_t fail_at; /* The call that fails with ENOSPC, counted from 1; 0 for none. */

    struct bytes content;
    uint64_t calls;
};

zpz_window_store memory_store(struct memory_store *store);

#endif
