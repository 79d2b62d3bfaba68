/* SPDX-License-Identifier: BSD-2-Clause */

/* Adds and removes suffixes. */

#include "files/suffix.h"

#include <string.h>
#include <strings.h>

#include "files/path.h"
#include "report/message.h"

/* A format's first row is the one that compression uses. */
static const struct suffix {
    zpz_format format;
    const char *compressed;
    const char *restored;
} suffixes[] = {
    {ZPZ_FORMAT_ZPZ, ".zpz", ""},          {ZPZ_FORMAT_ZPZ, ".tzpz", ".tar"},
    {ZPZ_FORMAT_BZZ, ".bzz", ""},          {ZPZ_FORMAT_COMPRESS, ".Z", ""},
    {ZPZ_FORMAT_COMPRESS, ".taz", ".tar"},
};

#define SUFFIX_COUNT (sizeof suffixes / sizeof suffixes[0])

/* Taking the suffix away must leave a name. */
static bool ends_in(const char *path, const char *suffix)
{
    const char *name = path_base(path);
    size_t name_length = strlen(name);
    size_t length = strlen(suffix);

    return name_length > length && strcmp(name + name_length - length, suffix) == 0;
}

/*
 * The suffix that marks the path as compressed; its strings are NULL if there is none. Where the
 * format is settled, only its own suffixes count.
 */
static struct suffix find_suffix(const struct settings *settings, enum mode mode, const char *path)
{
    zpz_format format =
        mode == MODE_COMPRESS ? settings_format(settings) : settings->options.format;

    if (settings->suffix != NULL && ends_in(path, settings->suffix))
        return (struct suffix){settings_format(settings), settings->suffix, ""};
    for (size_t i = 0; i < SUFFIX_COUNT; i++) {
        if ((format == ZPZ_FORMAT_UNKNOWN || format == suffixes[i].format) &&
            ends_in(path, suffixes[i].compressed))
            return suffixes[i];
    }
    return (struct suffix){ZPZ_FORMAT_UNKNOWN, NULL, NULL};
}

static const char *suffix_to_add(const struct settings *settings)
{
    for (size_t i = 0; settings->suffix == NULL && i < SUFFIX_COUNT; i++) {
        if (suffixes[i].format == settings_format(settings))
            return suffixes[i].compressed;
    }
    return settings->suffix;
}

zpz_format suffix_format(const struct settings *settings, const char *path)
{
    return find_suffix(settings, MODE_DECOMPRESS, path).format;
}

bool suffix_is_excluded(const struct settings *settings, const char *path)
{
    static const char *const compressed[] = {
        "7z",   "aac",  "apk", "avi",  "avif",  "br",   "bz2", "bzz",  "deb", "docx", "epub",
        "flac", "gif",  "gz",  "heic", "jar",   "jpeg", "jpg", "lz",   "lz4", "lzma", "lzo",
        "m4a",  "mkv",  "mov", "mp3",  "mp4",   "odp",  "ods", "odt",  "ogg", "opus", "png",
        "pptx", "rar",  "rpm", "taz",  "tbz",   "tbz2", "tgz", "tlz4", "txz", "tzpz", "tzst",
        "webm", "webp", "whl", "woff", "woff2", "xlsx", "xz",  "z",    "zip", "zpz",  "zst"};
    const char *dot = strrchr(path_base(path), '.');

    if (!settings->excludes_compressed || settings->mode != MODE_COMPRESS || dot == NULL)
        return false;
    for (size_t i = 0; i < sizeof compressed / sizeof compressed[0]; i++)
        if (strcasecmp(dot + 1, compressed[i]) == 0)
            return true;
    return false;
}

bool suffix_suits(const struct settings *settings, enum mode mode, const char *path)
{
    bool compressed = find_suffix(settings, mode, path).compressed != NULL;

    if (suffix_is_excluded(settings, path))
        return false;
    return mode == MODE_AUTO || settings_measure(settings) || compressed == (mode != MODE_COMPRESS);
}

char *suffix_target_path_quietly(const struct settings *settings, enum mode mode, const char *path)
{
    struct suffix found = find_suffix(settings, mode, path);
    const char *tail = mode == MODE_COMPRESS ? suffix_to_add(settings) : found.restored;
    size_t cut = found.compressed == NULL ? 0 : strlen(found.compressed);

    if ((mode == MODE_COMPRESS && cut > 0) || suffix_to_add(settings) == NULL || tail == NULL)
        return NULL;
    return path_splice(path, strlen(path) - cut, tail);
}

char *suffix_target_path(const struct settings *settings, enum mode mode, const char *path)
{
    char *target = suffix_target_path_quietly(settings, mode, path);

    if (target != NULL)
        return target;

    bool compressed = find_suffix(settings, mode, path).compressed != NULL;

    if (mode == MODE_COMPRESS && compressed)
        message_skip(path, "already has the suffix of a compressed file");
    else if (suffix_to_add(settings) == NULL)
        message_error(path, "this format has no suffix; use -c, -o or -S");
    else if (mode != MODE_COMPRESS && !compressed)
        message_skip(path, "unknown suffix");
    else
        message_errno(path, NULL);
    return NULL;
}
