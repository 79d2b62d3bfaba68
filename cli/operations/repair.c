/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The work is done on a copy. Parity mends it, and a stream that is cut gets its end. If the parity
 * then vouches for every byte, the blocks that were mended must pass their own checks. Otherwise
 * the whole copy must decode.
 */

#include "operations/repair.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "files/removal.h"
#include "files/scratch_file.h"
#include "files/tuning.h"
#include "operations/coder.h"
#include "operations/indexed.h"
#include "report/message.h"
#include "system/quirks.h"

/* With more than these, the whole file is decoded. */
#define PATCHES_MAX 1024

struct copy {
    const struct settings *settings;
    const struct place *place; /* Of the source, for messages. */
    int fd;
    bool has_bad_sectors;
    bool is_sound; /* By its parity. */
    bool was_ended;
    uint64_t patch_count;
    struct range patches[PATCHES_MAX];
};

static ptrdiff_t read_at(void *handle, uint8_t *buffer, size_t size, uint64_t position)
{
    return io_read_at(((struct copy *)handle)->fd, buffer, size, position);
}

static int write_at(void *handle, const uint8_t *data, size_t size, uint64_t position)
{
    struct copy *copy = handle;

    copy->patches[copy->patch_count++ % PATCHES_MAX] = (struct range){position, position + size};
    return lseek(copy->fd, (off_t)position, SEEK_SET) >= 0 && io_write(copy->fd, data, size) ? 0
                                                                                             : -1;
}

static bool copy_rest(struct source *source, struct sink *sink)
{
    while (source->available > 0 || !source->ended)
        if (!sink_write(sink, source->data, source->available) || !source_refill(source))
            return false;
    return sink_finish(sink);
}

static bool mend(struct copy *copy, const zpz_options *options, uint64_t size)
{
    zpz_parity_repair repair = {.source = {read_at, copy, size}, .write_at = write_at};
    zpz_status status = zpz_repair_by_parity(&repair, options);

    if (status == ZPZ_E_IO)
        message_errno(copy->place->shown, "cannot mend a copy");
    else if (repair.memory_wanted > 0)
        tuning_report_need(copy->place->shown, repair.memory_wanted, options);
    else if (status != ZPZ_OK)
        message_error(copy->place->shown, "%s; not repaired", repair.msg);
    copy->is_sound = size > 0 && repair.sound_size == repair.source.size;
    return status == ZPZ_OK;
}

/* The last bytes of the copy as it was before its stream was ended, or those now in their place. */
struct last_bytes {
    uint8_t bytes[64];
    off_t file_size;
};

static bool read_last_bytes(struct last_bytes *last, int fd, off_t end)
{
    size_t count = end < (off_t)sizeof last->bytes ? (size_t)end : sizeof last->bytes;

    *last = (struct last_bytes){.file_size = lseek(fd, 0, SEEK_END)};
    return last->file_size >= 0 && io_read_at(fd, last->bytes, count, (uint64_t)end - count) >= 0;
}

/* Damage is left for decoding to name. What stands for a bad sector could pass for a cut. */
static bool end_cut_stream(struct copy *copy, const zpz_options *options)
{
    off_t size = lseek(copy->fd, 0, SEEK_END);
    struct last_bytes before;
    struct last_bytes after;

    if (copy->has_bad_sectors)
        return true;

    bool has_parity = zpz_source_has_parity(&(zpz_source){read_at, copy, (uint64_t)size});

    if (!read_last_bytes(&before, copy->fd, size) || zpz_repair_fd(copy->fd, options) == ZPZ_E_IO ||
        !read_last_bytes(&after, copy->fd, size)) {
        message_errno(copy->place->shown, "cannot end a copy");
        return false;
    }

    bool drops_bytes =
        after.file_size < size || memcmp(before.bytes, after.bytes, sizeof before.bytes) != 0;

    copy->was_ended = drops_bytes || after.file_size > size;
    copy->is_sound &= !copy->was_ended;

    /* Such a file is more likely an archive that has lost its end than a log. */
    if (!drops_bytes || !has_parity || copy->settings->force)
        return true;
    message_error(copy->place->shown,
                  "is cut short, beyond what its parity can mend; not repaired; with -f, it would "
                  "be ended after its last whole block");
    return false;
}

static int compare_starts(const void *a, const void *b)
{
    uint64_t first = ((const struct range *)a)->start;
    uint64_t second = ((const struct range *)b)->start;

    return (first > second) - (first < second);
}

static bool passes_checks(struct copy *copy, const struct settings *testing)
{
    struct coder_result result = {.is_quiet = true};
    struct source file;

    if (!source_borrow(&file, copy->place, copy->fd) || !source_peek(&file, testing))
        return false;
    if (!copy->is_sound || copy->patch_count > PATCHES_MAX)
        return (copy->was_ended && file.size == 0) ||
               coder_run(testing, ZPZ_DECODE, &file, NULL, &result);
    qsort(copy->patches, (size_t)copy->patch_count, sizeof *copy->patches, compare_starts);
    return indexed_test_blocks(testing, &file, copy->patches, (size_t)copy->patch_count);
}

static bool is_changed(const struct copy *copy)
{
    return copy->patch_count > 0 || copy->was_ended || copy->has_bad_sectors;
}

static bool make_copy(struct copy *copy, struct source *source, const char *shown)
{
    struct settings testing = *copy->settings;
    struct sink sink;

    testing.mode = MODE_TEST;
    testing.options.format = ZPZ_FORMAT_ZPZ;

    zpz_options options = tuning_options(&testing, ZPZ_DECODE, source);

    sink_init(&sink, copy->fd, shown, false);
    if (!copy_rest(source, &sink))
        return false;
    sectors_report(&source->sectors, source->place.shown);
    copy->has_bad_sectors = source->sectors.bad_end > 0;
    if (!mend(copy, &options, (uint64_t)lseek(copy->fd, 0, SEEK_CUR)) ||
        !end_cut_stream(copy, &options))
        return false;
    if (passes_checks(copy, &testing))
        return true;
    message_error(source->place.shown,
                  "not repaired; 'zpz -d --recover' gives what survives of the data");
    return false;
}

static void report(const struct copy *copy)
{
    const char *shown = copy->place->shown;

    if (copy->patch_count > 0)
        message_notice(shown, "mended in %" PRIu64 " place%s from its parity", copy->patch_count,
                       copy->patch_count == 1 ? "" : "s");
    if (copy->was_ended)
        message_notice(shown, "was cut short, and now ends after its last whole block");
    if (!is_changed(copy))
        message_notice(shown, "needs no repair");
}

bool repair_to_target(const struct settings *settings, struct source *source,
                      const struct target *target)
{
    struct copy copy = {.settings = settings, .place = &source->place, .fd = target->fd};
    bool is_repaired = make_copy(&copy, source, target->place.shown);

    if (is_repaired)
        report(&copy);
    return is_repaired;
}

bool repair_to_sink(const struct settings *settings, struct source *source, struct sink *sink)
{
    struct target scratch = {.place.shown = "(temporary file)", .fd = scratch_file_open()};
    struct source file;

    if (scratch.fd < 0) {
        message_errno(scratch.place.shown, "cannot create");
        return false;
    }

    bool is_written = repair_to_target(settings, source, &scratch) &&
                      source_borrow(&file, &scratch.place, scratch.fd) && copy_rest(&file, sink);

    close(scratch.fd);
    return is_written;
}

/* What a writer adds to the old file would be lost. Those of zpz-zlib(3) hold a lock. */
static bool may_replace(const struct source *source)
{
    struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    struct stat name;

    if (fstatat(source->place.directory, source->place.name, &name, AT_SYMLINK_NOFOLLOW) == 0 &&
        S_ISLNK(name.st_mode))
        message_error(source->place.shown, "is a symbolic link; name the file that it leads to");
    else if (fcntl(source->fd, F_GETLK, &lock) == 0 && lock.l_type != F_UNLCK)
        message_error(source->place.shown, "is locked by another program; not replaced");
    else if (system_has_writer(source->fd))
        message_error(source->place.shown, "is open for writing; not replaced");
    else
        return removal_is_as_read(source, "not replaced");
    return false;
}

void repair_in_place(const struct settings *settings, struct source *source)
{
    struct target target;

    if (!target_create(&target, &source->place, source, true))
        return;

    struct copy copy = {.settings = settings, .place = &source->place, .fd = target.fd};

    if (make_copy(&copy, source, source->place.shown) &&
        (!is_changed(&copy) ||
         (may_replace(source) && target_commit(&target, source, !settings->no_sync))))
        report(&copy);
    target_close(&target);
}
