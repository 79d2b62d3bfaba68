/* SPDX-License-Identifier: BSD-2-Clause */

/* Gathers the samples in memory, and writes the dictionary that the library makes of them. */

#include "operations/train.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "files/target.h"
#include "report/message.h"

struct list {
    void *data;
    size_t size; /* In bytes. */
    size_t capacity;
};

static struct {
    struct list samples;
    struct list sample_sizes;
    bool has_failed;

    struct target target;   /* Unused for standard output. */
    struct stat old_output; /* What the dictionary replaces, or zeros. */
} training;

/* No one file is the dictionary's original, so it gets the rights of what is made from a pipe. */
static const struct source no_original = {.fd = STDIN_FILENO};

static bool start_on_stdout(const struct settings *settings)
{
    if (!settings->force && isatty(STDOUT_FILENO)) {
        message_error(STDOUT_NAME, "a dictionary is not written to a terminal without -f");
        return false;
    }
    (void)fstat(STDOUT_FILENO, &training.old_output);
    return true;
}

bool train_start(const struct settings *settings)
{
    const char *path = settings->output;

    if (settings->to_stdout)
        return start_on_stdout(settings);

    /* The new file would take the place of a device or a link. */
    if (lstat(path, &training.old_output) == 0 && !S_ISREG(training.old_output.st_mode)) {
        message_error(path, "is not a regular file; use -c to write to standard output");
        return false;
    }
    return target_create(&training.target, &(struct place){AT_FDCWD, path, path}, &no_original,
                         settings->force);
}

static bool append(struct list *list, const void *data, size_t size)
{
    if (size > list->capacity - list->size) {
        size_t capacity = list->size + list->size / 2 + size;
        void *larger = capacity > list->size ? realloc(list->data, capacity) : NULL;

        if (larger == NULL)
            return false;
        list->data = larger;
        list->capacity = capacity;
    }
    memcpy((uint8_t *)list->data + list->size, data, size);
    list->size += size;
    return true;
}

static bool report_no_room(const struct source *source)
{
    message_error(source->place.shown, "the samples do not fit in memory; use fewer, or raise -M");
    return false;
}

static bool read_to_end(const struct settings *settings, struct source *source)
{
    if (!source_peek(source, settings))
        return false;
    while (source->available > 0) {
        uint64_t held = (uint64_t)training.samples.size + training.sample_sizes.size;

        if (held + source->available > settings->options.memory_limit ||
            !append(&training.samples, source->data, source->available))
            return report_no_room(source);
        if (!source_refill(source))
            return false;
    }
    return true;
}

static bool read_samples(const struct settings *settings, struct source *source)
{
    size_t start = training.samples.size;

    if (!read_to_end(settings, source))
        return false;
    for (size_t left = training.samples.size - start; left > 0;) {
        size_t size = left < settings->sample_size_max ? left : settings->sample_size_max;

        if (!append(&training.sample_sizes, &size, sizeof size))
            return report_no_room(source);
        left -= size;
    }
    return true;
}

static bool is_file(const struct source *source, const struct stat *status)
{
    return S_ISREG(status->st_mode) && path_same_file(&source->status, status);
}

/* The dictionary quotes its samples. The target ends up with the rights in its status. */
static void inherit_privacy(const struct source *source)
{
    if (S_ISREG(source->status.st_mode) && (source->status.st_mode & S_IROTH) == 0)
        training.target.status.st_mode &= ~(mode_t)(S_IRWXG | S_IRWXO);
}

void train_add(const struct settings *settings, struct source *source)
{
    /* -r may come upon the unfinished dictionary. */
    if (training.has_failed || is_file(source, &training.target.status))
        return;
    if (is_file(source, &training.old_output)) {
        message_error(source->place.shown, "is also the output");
        training.has_failed = true;
    } else if (source_is_stdin(source) || source_acceptable(source, settings)) {
        inherit_privacy(source);
        training.has_failed = !read_samples(settings, source);
    }
}

static bool write_dictionary(const struct settings *settings, const uint8_t *data, size_t size)
{
    if (!io_write(settings->to_stdout ? STDOUT_FILENO : training.target.fd, data, size)) {
        message_errno(settings->to_stdout ? STDOUT_NAME : settings->output, "cannot write");
        return false;
    }
    return settings->to_stdout || target_commit(&training.target, &no_original, !settings->no_sync);
}

static void make_dictionary(const struct settings *settings)
{
    const char *name = settings->to_stdout ? STDOUT_NAME : settings->output;
    const char *cause = strerror(ENOMEM);
    size_t count = training.sample_sizes.size / sizeof(size_t);
    size_t size = settings->trained_size_max;
    uint8_t *dictionary = malloc(size);

    if (dictionary == NULL ||
        zpz_dictionary_train(dictionary, &size, training.samples.data, training.sample_sizes.data,
                             count, &cause) != ZPZ_OK)
        message_error(name, "%s", cause);
    else if (write_dictionary(settings, dictionary, size) && message_shows(VERBOSITY_VERBOSE))
        message_notice(name, "%zu bytes, from %zu samples of %zu bytes in all", size, count,
                       training.samples.size);
    free(dictionary);
}

void train_finish(const struct settings *settings, bool has_all_inputs)
{
    if (has_all_inputs && !training.has_failed)
        make_dictionary(settings);
    if (!settings->to_stdout)
        target_close(&training.target);
    free(training.samples.data);
    free(training.sample_sizes.data);
}
