/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Writes and reads archives through libzpz-archive, for the tests and the benchmark.
 *
 *     archiver create[-WAY]|cat|first|list OPENER FORMAT ARCHIVE [ARCHIVE_FORMAT FILE...]
 *
 * With a WAY, the close is libarchive's own: plain, padded (to 1,536 bytes) or unbuffered. "first"
 * writes one member, and then also closes plainly.
 *
 * OPENER is filename, fd, memory or callbacks, or for reading also source, which prints how many
 * bytes it read. FORMAT is zpz's, or "default" for NULL options, or "fast-decode" or "parity" for
 * .zpz with that option.
 */

#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <archive_entry.h>
#include <zpz/archive.h>

static uint8_t memory[1 << 22];
static size_t memory_used;
static uint8_t buffer[1 << 18];
static int descriptor = -1;
static size_t bytes_read;

/* The callbacks move a few bytes at a time. */
static la_ssize_t read_little(struct archive *archive, void *context, const void **data)
{
    (void)archive;
    *data = memory;
    return read(*(int *)context, memory, 3);
}

static la_ssize_t write_little(struct archive *archive, void *context, const void *data,
                               size_t size)
{
    (void)archive;
    return write(*(int *)context, data, size < 1000 ? size : 1000);
}

static ptrdiff_t read_counted(void *handle, uint8_t *data, size_t size, uint64_t position)
{
    bytes_read += size;
    return pread(*(int *)handle, data, size, (off_t)position);
}

static int open_reader(struct archive *archive, const char *opener, const char *path,
                       const zpz_options *options)
{
    if (strcmp(opener, "filename") == 0)
        return zpz_archive_read_open_filename(archive, path, options);
    descriptor = open(path, O_RDONLY);
    if (strcmp(opener, "fd") == 0)
        return zpz_archive_read_open_fd(archive, descriptor, options);
    if (strcmp(opener, "callbacks") == 0)
        return zpz_archive_read_open(archive, &descriptor, NULL, read_little, NULL, options);
    if (strcmp(opener, "source") == 0) {
        zpz_source source = {read_counted, &descriptor, (uint64_t)lseek(descriptor, 0, SEEK_END)};

        return zpz_archive_read_open_source(archive, &source, options);
    }
    memory_used = (size_t)read(descriptor, memory, sizeof memory);
    return zpz_archive_read_open_memory(archive, memory, memory_used, options);
}

static int open_writer(struct archive *archive, const char *opener, const char *path,
                       const zpz_options *options)
{
    if (strcmp(opener, "filename") == 0)
        return zpz_archive_write_open_filename(archive, path, options);
    descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0666);
    if (strcmp(opener, "fd") == 0)
        return zpz_archive_write_open_fd(archive, descriptor, options);
    if (strcmp(opener, "callbacks") == 0)
        return zpz_archive_write_open(archive, &descriptor, NULL, write_little, NULL, options);
    return zpz_archive_write_open_memory(archive, memory, sizeof memory, &memory_used, options);
}

static int add_file(struct archive *archive, const char *path)
{
    struct archive_entry *entry = archive_entry_new();
    FILE *file = fopen(path, "rb");
    struct stat facts;
    int status = ARCHIVE_FATAL;

    if (file != NULL && fstat(fileno(file), &facts) == 0) {
        archive_entry_copy_stat(entry, &facts);
        archive_entry_set_pathname(entry, path);
        status = archive_write_header(archive, entry);
    }
    for (size_t size; status == ARCHIVE_OK && (size = fread(buffer, 1, sizeof buffer, file)) > 0;)
        status = archive_write_data(archive, buffer, size) < 0 ? ARCHIVE_FATAL : ARCHIVE_OK;
    archive_entry_free(entry);
    if (file != NULL)
        fclose(file);
    return status;
}

static int create(struct archive *archive, char **words, const zpz_options *options)
{
    int status = archive_write_set_format_by_name(archive, words[5]);

    if (strcmp(words[1], "create-unbuffered") == 0)
        archive_write_set_bytes_per_block(archive, 0);
    if (strcmp(words[1], "create-padded") == 0) {
        archive_write_set_bytes_per_block(archive, 1536);
        archive_write_set_bytes_in_last_block(archive, 0);
    }
    if (status == ARCHIVE_OK)
        status = open_writer(archive, words[2], words[4], options);
    if (strcmp(words[1], "create-padded-late") == 0)
        archive_write_set_bytes_in_last_block(archive, 0);
    for (char **path = words + 6; status == ARCHIVE_OK && *path != NULL; path++)
        status = add_file(archive, *path);
    if (status == ARCHIVE_OK)
        status = strcmp(words[1], "create") == 0 ? zpz_archive_write_close(archive)
                                                 : archive_write_close(archive);
    if (memory_used > 0 && write(descriptor, memory, memory_used) < 0)
        abort();
    return status;
}

static int extract(struct archive *archive, char **words, const zpz_options *options)
{
    struct archive_entry *entry = NULL;

    archive_read_support_filter_all(archive);
    archive_read_support_format_all(archive);

    int status = open_reader(archive, words[2], words[4], options);

    while (status == ARCHIVE_OK && (status = archive_read_next_header(archive, &entry)) == 0) {
        if (strcmp(words[1], "list") == 0)
            puts(archive_entry_pathname(entry));
        else
            status = archive_read_data_into_fd(archive, STDOUT_FILENO);
        if (status == ARCHIVE_OK && strcmp(words[1], "first") == 0)
            return archive_read_close(archive);
    }
    return status == ARCHIVE_EOF ? zpz_archive_read_close(archive) : status;
}

int main(int argc, char **argv)
{
    bool creating = argc > 5 && strncmp(argv[1], "create", strlen("create")) == 0;
    zpz_options options;

    if (argc < 5)
        return EXIT_FAILURE;
    zpz_options_init(&options);
    options.fast_decode = strcmp(argv[3], "fast-decode") == 0;
    options.parity = strcmp(argv[3], "parity") == 0 ? ZPZ_PARITY_USUAL : 0;
    options.format =
        options.fast_decode || options.parity > 0 ? ZPZ_FORMAT_ZPZ : zpz_format_by_name(argv[3]);

    struct archive *archive = creating ? archive_write_new() : archive_read_new();
    int status = (creating ? create : extract)(archive, argv,
                                               strcmp(argv[3], "default") == 0 ? NULL : &options);

    if (status != ARCHIVE_OK)
        fprintf(stderr, "archiver: %s\n", archive_error_string(archive));
    if (bytes_read > 0)
        fprintf(stderr, "%zu bytes read\n", bytes_read);
    archive_free(archive);
    return status == ARCHIVE_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
