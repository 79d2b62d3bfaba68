/* SPDX-License-Identifier: BSD-2-Clause */

/* Picks the operation and the destination for an input, and orders the steps that keep it safe. */

#include "operations/task.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "files/removal.h"
#include "files/signals.h"
#include "files/suffix.h"
#include "files/target.h"
#include "files/tuning.h"
#include "operations/benchmark.h"
#include "operations/coder.h"
#include "operations/compare.h"
#include "operations/indexed.h"
#include "operations/list.h"
#include "operations/plain_data.h"
#include "operations/read_back.h"
#include "operations/repair.h"
#include "report/message.h"

static zpz_format detect(const struct source *source)
{
    return zpz_detect(source->data, source->available);
}

static enum mode resolve_mode(const struct settings *settings, const struct source *source)
{
    if (settings->mode != MODE_AUTO)
        return settings->mode;
    if (detect(source) == ZPZ_FORMAT_ZPZ || detect(source) == settings_format(settings))
        return MODE_DECOMPRESS;
    return MODE_COMPRESS;
}

/* Only a format with a magic can tell. */
static bool is_foreign(const struct settings *settings, const struct source *source)
{
    zpz_format format = tuning_input_format(settings, source);

    return (format == ZPZ_FORMAT_ZPZ || format == ZPZ_FORMAT_COMPRESS) && detect(source) != format;
}

static bool copies_foreign_data(const struct settings *settings)
{
    return settings->force &&
           (settings->extent == EXTENT_WHOLE || settings->extent == EXTENT_RANGE);
}

static bool terminal_permits(const struct settings *settings, enum mode mode,
                             const struct source *source, int output)
{
    if (settings->force || settings_measure(settings))
        return true;
    if (mode == MODE_AUTO && !isatty(source->fd))
        return true; /* Too early to tell. */

    /* What is typed at a terminal is no .zpz stream, so --auto would compress it. */
    bool compressing = mode == MODE_COMPRESS || mode == MODE_AUTO || mode == MODE_REPAIR;

    if (!isatty(compressing ? output : source->fd))
        return true;

    const char *output_name = settings->output != NULL ? settings->output : STDOUT_NAME;

    message_error(compressing ? output_name : source->place.shown,
                  "compressed data is not %s a terminal without -f; try 'zpz --help'",
                  compressing ? "written to" : "read from");
    return false;
}

static bool code(const struct settings *settings, enum mode mode, struct source *source,
                 struct sink *sink, struct coder_result *result)
{
    if (settings_read_tar(settings) && indexed_has_index(settings, source))
        return indexed_write_members(settings, source, sink);
    if (settings->extent == EXTENT_SPLIT ||
        (settings->extent == EXTENT_RANGE && indexed_is_possible(settings, source)))
        return indexed_decode(settings, source, sink);
    return coder_run(settings, mode == MODE_COMPRESS ? ZPZ_ENCODE : ZPZ_DECODE, source, sink,
                     result);
}

static bool wants_sparse(const struct settings *settings, enum mode mode)
{
    return mode == MODE_DECOMPRESS && !settings->no_sparse && settings->extent != EXTENT_NAMES;
}

static bool is_stdout(const struct stat *status)
{
    struct stat output;

    return fstat(STDOUT_FILENO, &output) == 0 && path_same_file(status, &output);
}

/* Whatever was made with it is lost with it, so it is neither removed nor replaced. */
static const char *reason_to_spare(const struct settings *settings, const struct stat *status)
{
    if (settings->dictionary != NULL && path_same_file(status, &settings->dictionary_status))
        return "is the dictionary";
    if (settings->reference.read_at != NULL && path_same_file(status, &settings->reference_status))
        return "is the reference";
    return NULL;
}

static bool refuses_output(const struct settings *settings, const struct stat *status,
                           const char *shown)
{
    const char *reason = reason_to_spare(settings, status);

    if (reason != NULL)
        message_error(shown, "%s", reason);
    return reason != NULL;
}

static bool holds_data(const struct stat *status)
{
    return S_ISREG(status->st_mode) || S_ISBLK(status->st_mode);
}

/* A pipe hides which file it comes from, and that may be the input or the old output. */
static bool has_piped_reference(const struct settings *settings, enum mode mode)
{
    return mode == MODE_COMPRESS && settings->reference.read_at != NULL &&
           !holds_data(&settings->reference_status);
}

static bool spares_old_output(const struct settings *settings, enum mode mode,
                              const struct place *place)
{
    struct stat old;

    if (fstatat(place->directory, place->name, &old, 0) != 0)
        return false;
    if (!has_piped_reference(settings, mode))
        return refuses_output(settings, &old, place->shown);
    message_error(place->shown, "already exists, and the reference may have come from it");
    return true;
}

/* A pipe hides its file, so the bytes are compared. A read error counts as a match. */
static bool is_piped_dictionary(const struct settings *settings, const struct source *source)
{
    uint8_t buffer[4096];
    size_t size = settings->dictionary_size;

    if (settings->dictionary == NULL || holds_data(&settings->dictionary_status) ||
        source->status.st_size != (off_t)size)
        return false;
    for (size_t done = 0; done < size;) {
        size_t wanted = size - done < sizeof buffer ? size - done : sizeof buffer;
        ssize_t count = io_read_at(source->fd, buffer, wanted, done);

        if (count <= 0)
            break;
        if (memcmp(buffer, settings->dictionary + done, (size_t)count) != 0)
            return false;
        done += (size_t)count;
    }
    return true;
}

static void remove_source(const struct settings *settings, enum mode mode, struct source *source)
{
    if (has_piped_reference(settings, mode))
        message_notice(source->place.shown, "is kept, since the reference came through a pipe");
    else if (is_piped_dictionary(settings, source))
        message_notice(source->place.shown, "is kept, since it holds the dictionary");
    else
        removal_remove_if_safe(settings, mode, source);
}

static bool code_or_copy(const struct settings *settings, enum mode mode, struct source *source,
                         struct sink *sink)
{
    if (mode == MODE_REPAIR)
        return repair_to_sink(settings, source, sink);
    if (mode == MODE_DECOMPRESS && copies_foreign_data(settings) && is_foreign(settings, source))
        return plain_data_copy(settings, source, sink);
    return code(settings, mode, source, sink, NULL);
}

static void code_to_stdout(const struct settings *settings, struct source *source)
{
    enum mode mode = resolve_mode(settings, source);
    struct sink sink;

    if (mode != MODE_COMPRESS)
        signals_resume();
    if (!terminal_permits(settings, mode, source, STDOUT_FILENO))
        return;
    if (mode == MODE_COMPRESS && source_is_stdin(source) && detect(source) == ZPZ_FORMAT_ZPZ)
        message_notice(STDIN_NAME, "is already a .zpz stream; compressing it again "
                                   "(use -d to decompress)");

    sink_init(&sink, STDOUT_FILENO, STDOUT_NAME, wants_sparse(settings, mode));
    code_or_copy(settings, mode, source, &sink);
}

static void run_to_stdout(const struct settings *settings, struct source *source)
{
    struct stat output;

    if (fstat(STDOUT_FILENO, &output) == 0 && holds_data(&output) &&
        refuses_output(settings, &output, STDOUT_NAME))
        return;

    /* Such a run would read its own output, perhaps until the disk is full. */
    if (S_ISREG(source->status.st_mode) && is_stdout(&source->status)) {
        message_error(source->place.shown, "is also the output");
        return;
    }
    if (!terminal_permits(settings, settings->mode, source, STDOUT_FILENO))
        return;

    /* What has been read from a pipe exists nowhere else, so it is written before dying. */
    if (settings->mode != MODE_DECOMPRESS && source_is_sequential(source))
        signals_defer();
    if (source_peek(source, settings))
        code_to_stdout(settings, source);
    signals_resume();
}

static void replace_source(const struct settings *settings, enum mode mode, struct source *source,
                           const struct place *place)
{
    /* The output must be on the disk before the source, or an older output, is given up. */
    bool durable = !settings->no_sync && (!settings->keep || settings->force);
    bool verifies = settings_read_back(settings, mode) && !source_is_stdin(source);
    struct coder_result result = {.has_digest = verifies};
    struct target target;
    struct sink sink;

    if (spares_old_output(settings, mode, place) ||
        !target_create(&target, place, source, settings->force))
        return;
    sink_init(&sink, target.fd, place->shown, wants_sparse(settings, mode));

    bool complete = mode == MODE_REPAIR
                        ? repair_to_target(settings, source, &target)
                        : code(settings, mode, source, &sink, &result) &&
                              (!verifies || read_back_matches(settings, source, &target, &result));
    bool recovered = settings->extent == EXTENT_SURVIVING && result.totals.out > 0;
    bool committed = (complete || recovered) && target_commit(&target, source, durable);

    target_close(&target);
    if (committed && !complete)
        message_notice(place->shown, "is incomplete, but holds what was recovered");
    else if (committed && !settings->keep && !source_is_stdin(source))
        remove_source(settings, mode, source);
}

static void run_to_file(const struct settings *settings, struct source *source)
{
    if (!source_peek(source, settings))
        return;
    if (settings->mode == MODE_REPAIR) {
        repair_in_place(settings, source);
        return;
    }

    const struct place *from = &source->place;
    enum mode mode = resolve_mode(settings, source);
    char *path = suffix_target_path(settings, mode, from->shown);

    if (path != NULL) {
        size_t walked = strlen(from->shown) - strlen(from->name);
        struct place to = {from->directory, path + walked, path};

        replace_source(settings, mode, source, &to);
        free(path);
    }
}

/* A device or a pipe is written to, and never replaced. Nor does it replace the input. */
static void write_through(const struct settings *settings, enum mode mode, struct source *source)
{
    const char *path = settings->output;
    int fd = open(path, O_WRONLY | O_NOCTTY);
    struct sink sink;

    if (fd < 0) {
        message_errno(path, NULL);
        return;
    }
    sink_init(&sink, fd, path, wants_sparse(settings, mode));

    bool complete =
        terminal_permits(settings, mode, source, fd) && code_or_copy(settings, mode, source, &sink);

    if (close(fd) != 0)
        message_errno(path, "cannot write");
    else if (complete && !settings->keep && !source_is_stdin(source))
        message_warning(source->place.shown, "the output is no regular file; not removed");
}

/* The link stays, and the file that it leads to is replaced. */
static void replace_through_link(const struct settings *settings, enum mode mode,
                                 struct source *source)
{
    char *path = realpath(settings->output, NULL);

    if (path == NULL)
        message_errno(settings->output, NULL);
    else
        replace_source(settings, mode, source, &(struct place){AT_FDCWD, path, path});
    free(path);
}

static void run_to_named_output(const struct settings *settings, struct source *source)
{
    const char *path = settings->output;
    struct stat name;
    struct stat file;
    bool is_special = lstat(path, &name) == 0 && !S_ISREG(name.st_mode);
    bool exists = stat(path, &file) == 0;
    bool has_data = exists && holds_data(&file);

    if (has_data && refuses_output(settings, &file, path))
        return;
    if (has_data && path_same_file(&source->status, &file)) {
        message_error(source->place.shown, "is also the output");
    } else if (is_special && has_data && is_stdout(&file)) {
        run_to_stdout(settings, source); /* Such as /dev/stdout, which may be open to append. */
    } else if (is_special && has_data && !settings->force) {
        message_error(path, "already exists; use -f to write over it");
    } else if (source_peek(source, settings)) {
        enum mode mode = resolve_mode(settings, source);

        if (!is_special)
            replace_source(settings, mode, source, &(struct place){AT_FDCWD, path, path});
        else if (exists && S_ISREG(file.st_mode))
            replace_through_link(settings, mode, source);
        else
            write_through(settings, mode, source);
    }
}

static void run_without_output(const struct settings *settings, struct source *source)
{
    if (!terminal_permits(settings, settings->mode, source, STDOUT_FILENO) ||
        !source_peek(source, settings))
        return;
    if (settings->mode == MODE_LIST)
        list_source(settings, source);
    else if (settings->mode == MODE_COMPARE)
        compare_source(settings, source);
    else if (settings->mode == MODE_BENCHMARK)
        benchmark_source(settings, source);
    else
        code(settings, MODE_TEST, source, NULL, NULL);
}

void task_run(const struct settings *settings, struct source *source)
{
    if (!source_is_stdin(source) && !source_acceptable(source, settings))
        return;

    const char *reason = reason_to_spare(settings, &source->status);

    /* A pipe that has been read for that purpose would pass for an empty input. */
    if (reason != NULL && (settings_write_files(settings) || source_is_sequential(source)))
        message_skip(source->place.shown, reason);
    else if (settings_inspect(settings))
        run_without_output(settings, source);
    else if (settings->output != NULL)
        run_to_named_output(settings, source);
    else if (settings->to_stdout || source_is_stdin(source))
        run_to_stdout(settings, source);
    else
        run_to_file(settings, source);
}
