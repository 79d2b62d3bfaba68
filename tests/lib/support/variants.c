/* SPDX-License-Identifier: BSD-2-Clause */

/* The option sets that tests loop over. */

#include "variants.h"

#include "expect.h"

zpz_options default_options(void)
{
    zpz_options options;
    zpz_options_init(&options);
    return options;
}

zpz_options full_header_options(void)
{
    zpz_options options = default_options();
    options.full_header = 1;
    return options;
}

zpz_options small_blocks(zpz_method method)
{
    zpz_options options = default_options();
    options.method = method;
    options.block_size = SMALL_BLOCK;
    return options;
}

static int list_methods(zpz_method methods[METHOD_VALUE_MAX])
{
    int count = 0;
    for (int value = 1; value <= METHOD_VALUE_MAX; value++) {
        if (zpz_method_name((zpz_method)value) != NULL)
            methods[count++] = (zpz_method)value;
    }
    return count;
}

int method_count(void)
{
    zpz_method methods[METHOD_VALUE_MAX];
    return list_methods(methods);
}

zpz_options method_options(int index)
{
    zpz_method methods[METHOD_VALUE_MAX];
    int count = list_methods(methods);
    EXPECT(index >= 0 && index < count);
    return small_blocks(methods[index]);
}

int variant_count(void)
{
    return method_count() + ZPZ_LEVEL_MAX - ZPZ_LEVEL_MIN + 1;
}

zpz_options variant_options(int index)
{
    if (index < method_count())
        return method_options(index);
    zpz_options options = small_blocks(ZPZ_METHOD_AUTO);
    options.level = ZPZ_LEVEL_MIN + index - method_count();
    return options;
}

zpz_options format_options(zpz_format format)
{
    zpz_options options = default_options();
    options.format = format;
    options.block_size = format == ZPZ_FORMAT_BZZ ? BZZ_SMALL_BLOCK : 0;
    return options;
}

zpz_options format_setting(int index)
{
    static const zpz_format formats[FORMAT_SETTINGS] = {
        ZPZ_FORMAT_BZZ, ZPZ_FORMAT_COMPRESS, ZPZ_FORMAT_TIFF,     ZPZ_FORMAT_PDF,
        ZPZ_FORMAT_GIF, ZPZ_FORMAT_BZZ,      ZPZ_FORMAT_COMPRESS, ZPZ_FORMAT_PDF};
    zpz_options options = format_options(formats[index]);
    if (index > 4) {
        options.threads = 3;
        options.max_bits = 10;
        options.early_change = 0;
    }
    return options;
}
