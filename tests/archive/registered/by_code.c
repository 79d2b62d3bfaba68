/* SPDX-License-Identifier: BSD-2-Clause */

/* Reaches the registered filter by its code, without bidding, and checks its name. */

#include <stdlib.h>
#include <string.h>

#include <archive.h>

int main(void)
{
    static char memory[4096];
    size_t used = 0;
    struct archive *writer = archive_write_new();
    struct archive *reader = archive_read_new();
    struct archive_entry *entry = NULL;
    int works = archive_write_add_filter(writer, ARCHIVE_FILTER_ZPZ) == ARCHIVE_OK &&
                archive_write_set_format_ustar(writer) == ARCHIVE_OK &&
                archive_write_open_memory(writer, memory, sizeof memory, &used) == ARCHIVE_OK &&
                archive_write_close(writer) == ARCHIVE_OK &&
                archive_read_support_filter_by_code(reader, ARCHIVE_FILTER_ZPZ) == ARCHIVE_OK &&
                archive_read_support_format_tar(reader) == ARCHIVE_OK &&
                archive_read_append_filter(reader, ARCHIVE_FILTER_ZPZ) == ARCHIVE_OK &&
                archive_read_open_memory(reader, memory, used) == ARCHIVE_OK &&
                archive_read_next_header(reader, &entry) == ARCHIVE_EOF &&
                strcmp(archive_filter_name(reader, 0), "zpz") == 0;

    archive_free(writer);
    archive_free(reader);
    return works ? EXIT_SUCCESS : EXIT_FAILURE;
}
