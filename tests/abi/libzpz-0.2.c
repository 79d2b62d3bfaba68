/* SPDX-License-Identifier: BSD-2-Clause */

/* What release 0.2 adds to libzpz. It only has to compile. */

#include <zpz/tar.h>

#include "libzpz.c" /* NOLINT(bugprone-suspicious-include) */

VALUE(ZPZ_METHOD_LZ77, 12);
VALUE(ZPZ_METHOD_LZ77_ZP, 13);
VALUE(ZPZ_METHOD_CM, 14);
VALUE(ZPZ_METHOD_LPC, 15);
VALUE(ZPZ_METHOD_REGIONS, 16);

/* These took the places of reserved fields. */
#define RESERVED_INT(field, number)                                                                \
    _Static_assert(offsetof(zpz_options, field) ==                                                 \
                           offsetof(struct frozen_zpz_options, reserved_int[number]) &&            \
                       HAS_TYPE(((zpz_options *)0)->field, int),                                   \
                   #field)
RESERVED_INT(verify, 0);
RESERVED_INT(format_version, 1);
RESERVED_INT(full_header, 2);

#define RESERVED(type, field, field_type, place)                                                   \
    _Static_assert(offsetof(type, field) == offsetof(struct frozen_##type, place) &&               \
                       HAS_TYPE(((type *)0)->field, field_type),                                   \
                   #field)
RESERVED(zpz_options, transforms, zpz_transforms_mode, reserved_int[3]);
RESERVED_INT(rsyncable, 4);
RESERVED(zpz_options, window, uint64_t, reserved_size[0]);

VALUE(ZPZ_TRANSFORMS_AUTO, 0);
VALUE(ZPZ_TRANSFORMS_NONE, 1);
VALUE(ZPZ_WINDOW_MIN, 1024);
VALUE(ZPZ_WINDOW_MAX, UINT64_C(1) << 34);
VALUE(ZPZ_WINDOW_AUTO, UINT64_MAX);

VALUE(ZPZ_TRANSFORM_X86, 1);
VALUE(ZPZ_TRANSFORM_ARM64, 2);
VALUE(ZPZ_TRANSFORM_ALPHABET, 4);
VALUE(ZPZ_TRANSFORM_RECORDS, 8);
VALUE(ZPZ_TRANSFORM_SAMPLES, 16);
VALUE(ZPZ_TRANSFORM_COLUMNS, 32);
VALUE(ZPZ_TRANSFORM_LINES, 64);

struct frozen_zpz_window_store {
    int (*write_at)(void *, const uint8_t *, size_t, uint64_t);
    int (*read_at)(void *, uint8_t *, size_t, uint64_t);
    void *handle;
};
SIZE(zpz_window_store);
FIELD(zpz_window_store, write_at);
FIELD(zpz_window_store, read_at);
FIELD(zpz_window_store, handle);

FUNCTION(zpz_set_window_store, zpz_status, (zpz_stream *, const zpz_window_store *));
FUNCTION(zpz_transform_name, const char *, (zpz_transform));
FUNCTION(zpz_window_size, uint64_t, (const zpz_options *));
RESERVED(zpz_block, transforms, unsigned, reserved_int[0]);
RESERVED(zpz_block, copied_size, uint64_t, reserved_size[0]);
FUNCTION(zpz_reader_set_window_store, zpz_status, (zpz_reader *, const zpz_window_store *));
FUNCTION(zpz_options_set, zpz_status, (zpz_options *, const char *, const char *, const char **));
FUNCTION(zpz_parse_size, zpz_status, (const char *, uint64_t *));
FUNCTION(zpz_repair_fd, zpz_status, (int, const zpz_options *));
FUNCTION(zpz_block_size_that_fits, uint64_t, (const zpz_options *));
FUNCTION(zpz_memory_available, uint64_t, (void));
FUNCTION(zpz_physical_memory, uint64_t, (void));
FUNCTION(zpz_processor_count, int, (void));
FUNCTION(zpz_warning, const char *, (const zpz_stream *));
FUNCTION(zpz_reader_read_tar_headers, size_t, (zpz_reader *, uint8_t *, size_t));
VALUE(ZPZ_WAIT, 4);

VALUE(ZPZ_TAR_SECTOR_SIZE, 512);
VALUE(ZPZ_TAR_INVALID, 0);
VALUE(ZPZ_TAR_ZEROS, 1);
VALUE(ZPZ_TAR_EXTENSION, 2);
VALUE(ZPZ_TAR_MEMBER, 3);
VALUE(ZPZ_TAR_CONTINUATION, 4);

struct frozen_zpz_tar {
    char *path;
    char *link_target;
    size_t name_capacity;
    int has_cut_name;
    int type;
    uint64_t next;
    uint64_t state[16];
};
SIZE(zpz_tar);
FIELD(zpz_tar, path);
FIELD(zpz_tar, link_target);
FIELD(zpz_tar, name_capacity);
FIELD(zpz_tar, has_cut_name);
FIELD(zpz_tar, type);
FIELD(zpz_tar, next);

FUNCTION(zpz_tar_take, zpz_tar_part, (zpz_tar *, const uint8_t *));
