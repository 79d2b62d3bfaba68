/* SPDX-License-Identifier: BSD-2-Clause */

/* Reading a file through its index. */

#ifndef CLI_OPERATIONS_INDEXED_H
#define CLI_OPERATIONS_INDEXED_H

#include <zpz/reader.h>

#include "files/sink.h"
#include "files/source.h"

/* Failures are reported where they occur. Sources must have been peeked at. */
struct indexed {
    zpz_reader reader;
    zpz_options options;
    const char *shown;
    const struct settings *settings;
    const struct source *source;
    bool read_has_failed;
};

/* Whether the source is a whole file that is to be read as .zpz. */
bool indexed_is_possible(const struct settings *settings, const struct source *source);

/* Whether its index can be read too. Says nothing. */
bool indexed_has_index(const struct settings *settings, const struct source *source);

/* Needs indexed_is_possible(). After a success, *file must stay put until its reader is closed. */
bool indexed_open(struct indexed *file, const struct settings *settings,
                  const struct source *source);

bool indexed_block(struct indexed *file, uint64_t number, zpz_block *block);

/* Writes the range or the share that the settings name. A NULL sink discards it. */
bool indexed_decode(const struct settings *settings, const struct source *source,
                    struct sink *sink);

/* The same for the members of a tar, or their names. */
bool indexed_write_members(const struct settings *settings, const struct source *source,
                           struct sink *sink);

/* Checks the blocks that touch these ranges of the file itself, which are in rising order. */
bool indexed_test_blocks(const struct settings *settings, const struct source *source,
                         const struct range *coded, size_t count);

#endif
