/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Many small files are coded side by side by speculation. Each is read ahead of its turn, and
 * another thread codes that copy into a draft. The tasks themselves still run one by one in the
 * main thread, and open their files anew. A task that reads the very bytes that its draft was made
 * from writes the draft, and any other codes its file as usual.
 *
 * So whatever creates, removes or reports happens in the same order as on one thread, and files
 * that depend on each other, such as two names for one, need no special care.
 */

#include "batch/backlog.h"

#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "batch/draft_pool.h"
#include "files/suffix.h"

/* Spare drafts keep threads busy while a slow one holds up the tasks. */
#define FILES_PER_THREAD 8

/* The most that a task opens: its input, its output, a directory and a window. */
#define TASK_DESCRIPTORS 4

/* Keeps small block sizes from starving the threads. */
#define MEMORY_FLOOR ((uint64_t)64 << 20)

struct entry {
    struct entry *newer;
    struct place place; /* With a descriptor of its own, since the walk moves on. */
    bool follows_links;
    struct stat status; /* Before the file was read. */
    struct draft draft;
    char shown[];
};

static struct {
    const struct settings *settings; /* NULL if no file is taken. */
    task_function *run;
    unsigned threads;
    long descriptors_max; /* Half of what the process may open. */
    long count_max;
    uint64_t memory_max;

    struct entry *oldest;
    struct entry *newest;
    long count;
    uint64_t memory;
} backlog;

static uint64_t lower(uint64_t one, uint64_t other)
{
    return one < other ? one : other;
}

/* About what one large file would take. Half of any limit is left for what malloc() holds back. */
static uint64_t memory_to_use(zpz_options options, unsigned threads)
{
    uint64_t limit = lower(options.memory_limit, lower(zpz_physical_memory(), SIZE_MAX));

    options.format = ZPZ_FORMAT_ZPZ;
    options.threads = (int)threads;
    return lower(limit / 2, 2 * zpz_memory_estimate(ZPZ_ENCODE, &options) + MEMORY_FLOOR);
}

static bool suits_drafts(const struct settings *settings)
{
    bool converts = settings->mode == MODE_COMPRESS || settings->mode == MODE_DECOMPRESS;

    return (settings->mode == MODE_TEST || (converts && !settings->to_stdout)) &&
           settings->dictionary == NULL && settings->reference.read_at == NULL &&
           !settings->single_stream && settings->extent == EXTENT_WHOLE &&
           settings_format(settings) == ZPZ_FORMAT_ZPZ;
}

void backlog_start(const struct settings *settings, task_function *run)
{
    int asked = settings->options.threads;
    long open_max = sysconf(_SC_OPEN_MAX);

    backlog.threads =
        (unsigned)lower((uint64_t)(asked > 0 ? asked : zpz_processor_count()), ZPZ_THREADS_MAX);
    if (backlog.threads < 2 || !suits_drafts(settings))
        return;
    backlog.settings = settings;
    backlog.run = run;
    backlog.descriptors_max = (open_max < 0 ? INT_MAX : open_max) / 2;
    backlog.count_max = (long)lower((uint64_t)backlog.threads * FILES_PER_THREAD,
                                    (uint64_t)backlog.descriptors_max / 2);
    backlog.memory_max = memory_to_use(settings->options, backlog.threads);
}

bool backlog_is_empty(void)
{
    return backlog.oldest == NULL;
}

/* A new descriptor is the lowest that is free, so it tells how many are in use. */
bool backlog_can_spare(int fd)
{
    return fd >= 0 && fd < backlog.descriptors_max - TASK_DESCRIPTORS;
}

static void free_entry(struct entry *entry)
{
    if (entry->place.directory >= 0)
        close(entry->place.directory);
    free(entry);
}

static void run_task(const struct entry *entry)
{
    struct source source;

    if (!source_open(&source, &entry->place, entry->follows_links))
        return;

    /* The output gets the time of access, which reading ahead has just changed. */
    if (path_same_file(&entry->status, &source.status) &&
        path_same_contents(&entry->status, &source.status))
        source.status.st_atim = entry->status.st_atim;
    backlog.run(backlog.settings, &source);
    source_close(&source);
}

/* A task that cannot use its draft clears the pool. Those that lose theirs then follow at once. */
static void run_oldest(void)
{
    do {
        struct entry *entry = backlog.oldest;

        run_task(entry);
        draft_pool_drop_oldest();
        backlog.oldest = entry->newer;
        backlog.count--;
        backlog.memory -= entry->draft.memory;
        free_entry(entry);
    } while (!backlog_is_empty() && draft_pool_is_empty());
}

void backlog_finish(void)
{
    while (!backlog_is_empty())
        run_oldest();
    draft_pool_clear();
}

static bool output_name_is_free(const struct place *place)
{
    const struct settings *settings = backlog.settings;
    char *name = suffix_target_path_quietly(settings, settings->mode, place->name);
    struct stat status;
    bool is_free = name != NULL && (settings->force || fstatat(place->directory, name, &status,
                                                               AT_SYMLINK_NOFOLLOW) != 0);

    free(name);
    return is_free;
}

/* Spares the work on a file that its task would refuse. Devices and FIFOs are not even opened. */
static bool task_would_accept(const struct place *place, bool follow_links)
{
    struct stat status;

    return fstatat(place->directory, place->name, &status,
                   follow_links ? 0 : AT_SYMLINK_NOFOLLOW) == 0 &&
           S_ISREG(status.st_mode) && source_reason_to_skip(&status, backlog.settings) == NULL &&
           (!settings_write_files(backlog.settings) || output_name_is_free(place));
}

static struct entry *new_entry(const struct source *source)
{
    const struct place *place = &source->place;
    size_t length = strlen(place->shown);
    struct entry *entry = calloc(1, sizeof *entry + length + 1);

    if (entry == NULL)
        return NULL;
    memcpy(entry->shown, place->shown, length + 1);
    entry->place = (struct place){place->directory == AT_FDCWD ? AT_FDCWD : dup(place->directory),
                                  entry->shown + length - strlen(place->name), entry->shown};
    entry->follows_links = source->follows_links;
    entry->status = source->status;
    if (place->directory == AT_FDCWD || backlog_can_spare(entry->place.directory))
        return entry;
    free_entry(entry);
    return NULL;
}

static void make_room(uint64_t memory)
{
    while (!backlog_is_empty() &&
           (backlog.count >= backlog.count_max || backlog.memory + memory > backlog.memory_max))
        run_oldest();
}

static void append(struct entry *entry)
{
    if (backlog_is_empty())
        backlog.oldest = entry;
    else
        backlog.newest->newer = entry;
    backlog.newest = entry;
    backlog.count++;
    backlog.memory += entry->draft.memory;
    draft_pool_add(&entry->draft, backlog.threads);
}

static bool add_source(const struct source *source)
{
    struct entry *entry = backlog_can_spare(source->fd) ? new_entry(source) : NULL;

    if (entry == NULL)
        return false;
    if (draft_plan(&entry->draft, backlog.settings, source, backlog.memory_max)) {
        make_room(entry->draft.memory);
        if (draft_load(&entry->draft, source->fd)) {
            append(entry);
            return true;
        }
    }
    free_entry(entry);
    return false;
}

bool backlog_add(const struct place *place, bool follow_links)
{
    struct source source;

    if (backlog.settings == NULL || !task_would_accept(place, follow_links) ||
        !source_open_quietly(&source, place, follow_links))
        return false;

    bool added = add_source(&source);

    source_close(&source);
    return added;
}
