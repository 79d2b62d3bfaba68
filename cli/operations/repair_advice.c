/* SPDX-License-Identifier: BSD-2-Clause */

/* A stream announces its parity at its start. Where that is lost, the file itself is searched. */

#include "operations/repair_advice.h"

#include <zpz/reader.h>

#include "files/suffix.h"
#include "report/message.h"

/* Beyond the first group of parity, with blocks of any size. */
#define SEARCHED_SIZE_MAX ((uint64_t)384 << 20)

struct trial {
    int fd;
    bool would_write;
};

static ptrdiff_t read_at(void *handle, uint8_t *buffer, size_t size, uint64_t position)
{
    return io_read_at(((struct trial *)handle)->fd, buffer, size, position);
}

static int refuse_to_write(void *handle, const uint8_t *data, size_t size, uint64_t position)
{
    (void)data, (void)size, (void)position;
    ((struct trial *)handle)->would_write = true;
    return -1;
}

static bool file_has_parity(const struct settings *settings, const struct source *source)
{
    struct trial trial = {.fd = source->fd};
    uint64_t size = S_ISREG(source->status.st_mode) ? (uint64_t)source->status.st_size : 0;
    zpz_parity_repair repair = {
        .source = {read_at, &trial, size < SEARCHED_SIZE_MAX ? size : SEARCHED_SIZE_MAX},
        .write_at = refuse_to_write};
    zpz_options options;

    zpz_options_init(&options);
    options.memory_limit = settings->options.memory_limit;
    zpz_repair_by_parity(&repair, &options);
    return trial.would_write || repair.sound_size > 0;
}

void repair_advise(const struct settings *settings, const struct source *source,
                   const zpz_stream *stream, zpz_status error)
{
    bool is_damage = error == ZPZ_E_DATA || error == ZPZ_E_TRUNCATED || error == ZPZ_E_FORMAT;
    bool has_seen_start = stream != NULL && stream->total_out > 0;
    bool may_be_zpz = error != ZPZ_E_FORMAT || source_is_stdin(source) ||
                      suffix_format(settings, source->place.shown) == ZPZ_FORMAT_ZPZ;

    if (is_damage && !settings->is_repairing &&
        (zpz_has_parity(stream) ||
         (!has_seen_start && may_be_zpz && file_has_parity(settings, source))))
        message_notice(source->place.shown, "has parity, so 'zpz --repair' may help");
}
