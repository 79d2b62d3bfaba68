/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Lists an archive, whether it is compressed by zpz or not. Two calls differ from plain libarchive.
 *
 *     cc list_archive.c $(pkg-config --cflags --libs zpz-archive) -o list_archive
 *     ./list_archive tree.tar.zpz
 */

#include <stdio.h>
#include <stdlib.h>

#include <archive_entry.h>
#include <zpz/archive.h>

int main(int argc, char **argv)
{
    struct archive *archive = archive_read_new();
    struct archive_entry *entry = NULL;

    if (archive == NULL)
        return EXIT_FAILURE;
    archive_read_support_filter_all(archive);
    archive_read_support_format_all(archive);

    int status = zpz_archive_read_open_filename(archive, argc > 1 ? argv[1] : NULL, NULL);

    while (status >= ARCHIVE_WARN && status != ARCHIVE_EOF) {
        status = archive_read_next_header(archive, &entry);
        if (status == ARCHIVE_OK || status == ARCHIVE_WARN)
            puts(archive_entry_pathname(entry));
    }
    if (status == ARCHIVE_EOF)
        status = zpz_archive_read_close(archive);
    if (status != ARCHIVE_OK)
        fprintf(stderr, "list_archive: %s\n", archive_error_string(archive));
    archive_read_free(archive);
    return status == ARCHIVE_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
