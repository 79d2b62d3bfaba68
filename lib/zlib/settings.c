/* SPDX-License-Identifier: BSD-2-Clause */

/* Parses the settings. Those that are replaced stay, since another thread may be reading them. */

#include "settings.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "real.h"

#define SETTING_SIZE_MAX 64

static struct zpz_z_settings of_environment;
static const struct zpz_z_settings *current;
static pthread_once_t environment_is_read = PTHREAD_ONCE_INIT;

/* The other options of libzpz are for the program and the layer to choose. */
static bool is_open_to_user(const char *name)
{
    static const char *const names[] = {"threads",      "block-size",     "window",
                                        "memory-limit", "format-version", "fast-decode"};

    for (size_t i = 0; i < sizeof names / sizeof names[0]; i++)
        if (strcmp(name, names[i]) == 0)
            return true;
    return false;
}

static const char *apply(struct zpz_z_settings *settings, char *setting)
{
    char *value = strchr(setting, '=');
    const char *complaint = NULL;

    if (value == NULL)
        return "a setting of zpz has no value";
    *value++ = '\0';
    if (is_open_to_user(setting)) {
        zpz_options_set(&settings->options, setting, value, &complaint);
        return complaint;
    }
    if (strcmp(setting, "write") != 0)
        return "unknown option";
    settings->write = strcmp(value, "zpz") == 0 ? WRITE_ZPZ : WRITE_DEFLATE;
    return settings->write == WRITE_ZPZ || strcmp(value, "deflate") == 0
               ? NULL
               : "the setting 'write' must be zpz or deflate";
}

static const char *parse(struct zpz_z_settings *settings, const char *text)
{
    zpz_options_init(&settings->options);
    while (text != NULL && *text != '\0') {
        char setting[SETTING_SIZE_MAX] = "";
        size_t size = strcspn(text, ",");
        const char *complaint = size >= sizeof setting ? "a setting of zpz is too long"
                                : size > 0 ? apply(settings, memcpy(setting, text, size))
                                           : NULL;

        if (complaint != NULL)
            return complaint;
        text += size + (text[size] == ',');
    }
    if (zpz_block_size(&settings->options) > 0)
        return NULL;
    return settings->options.fast_decode ? "fast decoding needs format version 2 or 3"
                                         : "a window needs format version 2 or 3";
}

static const char *trusted_variable(const char *name)
{
#ifdef HAVE_SECURE_GETENV
    return secure_getenv(name);
#else
    return issetugid() ? NULL : getenv(name);
#endif
}

static void read_environment(void)
{
    of_environment.complaint = parse(&of_environment, trusted_variable("ZPZ_ZLIB_OPTIONS"));
}

const struct zpz_z_settings *zpz_z_settings(void)
{
    const struct zpz_z_settings *settings = __atomic_load_n(&current, __ATOMIC_ACQUIRE);

    if (settings != NULL)
        return settings;
    pthread_once(&environment_is_read, read_environment);
    return &of_environment;
}

const struct zpz_z_settings *zpz_z_settings_at(uintptr_t address)
{
    const struct zpz_z_settings *settings = zpz_z_settings();

    while (settings != NULL && (uintptr_t)settings != address)
        settings = settings->replaced;
    return address == (uintptr_t)&of_environment ? &of_environment : settings;
}

int zpz_z_configure(const char *text)
{
    struct zpz_z_settings *settings = calloc(1, sizeof *settings);

    if (settings == NULL)
        return Z_MEM_ERROR;
    if (parse(settings, text != NULL ? text : trusted_variable("ZPZ_ZLIB_OPTIONS")) != NULL) {
        free(settings);
        return Z_STREAM_ERROR;
    }
    while (!__atomic_compare_exchange_n(&current, &settings->replaced, settings, false,
                                        __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE))
        continue;
    return Z_OK;
}

bool zpz_z_writes_zpz(const struct zpz_z_settings *settings)
{
    return settings->write == WRITE_AS_USUAL ? zpz_z_prefers_zpz : settings->write == WRITE_ZPZ;
}

/* Sorting and the model of `zp` need hundreds of KiB for blocks of any size. */
static void keep_small(zpz_options *options, uint64_t block_size)
{
    options->block_size = block_size;
    options->window = 0;
    options->threads = 1;
    if (options->method == ZPZ_METHOD_AUTO && options->format_version != 1)
        options->method = options->fast_decode ? ZPZ_METHOD_LZ77 : ZPZ_METHOD_LZ77_ZP;
}

/* A later change of level keeps the block size, which must therefore fit at every level. */
static uint64_t block_size_under_limit(const zpz_options *options)
{
    zpz_options highest = *options;

    highest.level = ZPZ_LEVEL_MAX;
    highest.method = ZPZ_METHOD_AUTO;

    uint64_t own = zpz_block_size_that_fits(options);
    uint64_t most = zpz_block_size_that_fits(&highest);

    return own < most ? own : most;
}

zpz_options zpz_z_options(const struct zpz_z_settings *settings, int level, uint64_t block_size)
{
    zpz_options options = settings->options;

    if (level != Z_DEFAULT_COMPRESSION)
        options.level = level == Z_NO_COMPRESSION ? ZPZ_LEVEL_MIN : level;
    if (level == Z_NO_COMPRESSION)
        options.method = ZPZ_METHOD_STORED;
    if (block_size > 0)
        keep_small(&options, block_size);
    else if (options.block_size == 0 && options.memory_limit != ZPZ_NO_LIMIT)
        options.block_size = block_size_under_limit(&options);
    return options;
}

bool zpz_z_same_level(int a, int b)
{
    return (a == Z_DEFAULT_COMPRESSION ? ZPZ_LEVEL_DEFAULT : a) ==
           (b == Z_DEFAULT_COMPRESSION ? ZPZ_LEVEL_DEFAULT : b);
}
