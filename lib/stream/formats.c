/* SPDX-License-Identifier: BSD-2-Clause */

/* The table of formats, and the names of things. */

#include "stream/formats.h"

#include "bzz/bzz.h"
#include "container/container.h"
#include "container/format/methods.h"
#include "container/format/record.h"
#include "lzw/lzw.h"

#define LZW_FUNCTIONS &zpz_lzw_encoder, &zpz_lzw_decoder, zpz_lzw_bound, zpz_lzw_options

static bool has_compress_magic(const uint8_t *data, size_t size)
{
    return size >= 2 && memcmp(data, COMPRESS_MAGIC, 2) == 0;
}

static const struct zpz_format_entry formats[] = {
    [ZPZ_FORMAT_ZPZ] = {"zpz", zpz_container_detect, &zpz_container_encoder, &zpz_container_decoder,
                        zpz_container_bound, zpz_container_options},
    [ZPZ_FORMAT_BZZ] = {"bzz", NULL, &zpz_bzz_encoder, &zpz_bzz_decoder, zpz_bzz_bound,
                        zpz_bzz_options},
    [ZPZ_FORMAT_COMPRESS] = {"compress", has_compress_magic, LZW_FUNCTIONS},
    [ZPZ_FORMAT_TIFF] = {"tiff", NULL, LZW_FUNCTIONS},
    [ZPZ_FORMAT_PDF] = {"pdf", NULL, LZW_FUNCTIONS},
    [ZPZ_FORMAT_GIF] = {"gif", NULL, LZW_FUNCTIONS},
};

const struct zpz_format_entry *zpz_format_entry(zpz_format format)
{
    return (unsigned)format < COUNT_OF(formats) ? &formats[format] : NULL;
}

zpz_format zpz_detect(const uint8_t *data, size_t size)
{
    for (size_t i = 0; data != NULL && i < COUNT_OF(formats); i++)
        if (formats[i].detect != NULL && formats[i].detect(data, size))
            return (zpz_format)i;
    return ZPZ_FORMAT_UNKNOWN;
}

const char *zpz_format_name(zpz_format format)
{
    const struct zpz_format_entry *entry = zpz_format_entry(format);

    return entry == NULL ? NULL : entry->name;
}

zpz_format zpz_format_by_name(const char *name)
{
    for (size_t i = 0; name != NULL && i < COUNT_OF(formats); i++)
        if (strcmp(name, formats[i].name) == 0)
            return (zpz_format)i;
    return ZPZ_FORMAT_UNKNOWN;
}

const char *zpz_method_name(zpz_method method)
{
    const struct zpz_block_method *entry = zpz_method_of((unsigned)method);

    if (method == ZPZ_METHOD_AUTO)
        return "auto";
    return entry == NULL ? NULL : entry->name;
}

zpz_method zpz_method_by_name(const char *name)
{
    for (int id = 0; name != NULL && id <= METHOD_ID_MAX; id++) {
        const char *known = zpz_method_name((zpz_method)id);

        if (known != NULL && strcmp(name, known) == 0)
            return (zpz_method)id;
    }
    return ZPZ_METHOD_UNKNOWN;
}

const char *zpz_transform_name(zpz_transform transform)
{
    static const char *const names[] = {"x86",     "arm64", "alphabet", "records", "samples",
                                        "columns", "lines", "arm",      "riscv",   "deflate"};

    for (unsigned i = 0; i < COUNT_OF(names); i++)
        if ((unsigned)transform == 1U << i)
            return names[i];
    return NULL;
}

#define NAME_CASE(status)                                                                          \
    case status:                                                                                   \
        return #status

const char *zpz_status_name(zpz_status status)
{
    switch (status) {
        NAME_CASE(ZPZ_OK);
        NAME_CASE(ZPZ_NEED_INPUT);
        NAME_CASE(ZPZ_NEED_OUTPUT);
        NAME_CASE(ZPZ_STREAM_END);
        NAME_CASE(ZPZ_E_FORMAT);
        NAME_CASE(ZPZ_E_DATA);
        NAME_CASE(ZPZ_E_TRUNCATED);
        NAME_CASE(ZPZ_E_UNSUPPORTED);
        NAME_CASE(ZPZ_E_LIMIT);
        NAME_CASE(ZPZ_E_MEMORY);
        NAME_CASE(ZPZ_E_USAGE);
        NAME_CASE(ZPZ_E_IO);
        NAME_CASE(ZPZ_E_DICTIONARY);
        NAME_CASE(ZPZ_E_REFERENCE);
    }
    return "unknown status";
}

const char *zpz_version(void)
{
    return ZPZ_VERSION;
}
