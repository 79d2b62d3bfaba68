/* SPDX-License-Identifier: BSD-2-Clause */

/* What release 0.3 adds to libzpz. It only has to compile. */

#include "libzpz-0.2.c" /* NOLINT(bugprone-suspicious-include) */

RESERVED_INT(fast_decode, 5);
RESERVED_INT(parity, 6);

VALUE(ZPZ_METHOD_LZ77_OPT, 17);
VALUE(ZPZ_METHOD_LZ77_OPT_ZP, 18);

VALUE(ZPZ_TRANSFORM_ARM, 128);
VALUE(ZPZ_TRANSFORM_RISCV, 256);
VALUE(ZPZ_TRANSFORM_DEFLATE, 512);

VALUE(ZPZ_CAUSE_OTHER, 0);
VALUE(ZPZ_CAUSE_RECORD_HEAD, 1);
VALUE(ZPZ_CAUSE_END_RECORD, 2);
VALUE(ZPZ_CAUSE_NO_END_CODE, 3);
VALUE(ZPZ_CAUSE_BLOCK_PART, 4);

VALUE(ZPZ_PARITY_USUAL, 2);
VALUE(ZPZ_PARITY_MAX, 100);

struct frozen_zpz_parity_repair {
    zpz_source source;
    int (*write_at)(void *handle, const uint8_t *data, size_t size, uint64_t position);
    uint64_t sound_size;
    uint64_t memory_wanted;
    const char *msg;
    void *reserved[4];
};

SIZE(zpz_parity_repair);
FIELD(zpz_parity_repair, source);
FIELD(zpz_parity_repair, write_at);
FIELD(zpz_parity_repair, sound_size);
FIELD(zpz_parity_repair, memory_wanted);
FIELD(zpz_parity_repair, msg);

FUNCTION(zpz_allow_window_file, zpz_status, (zpz_stream *));
FUNCTION(zpz_has_parity, int, (const zpz_stream *));
FUNCTION(zpz_repair_by_parity, zpz_status, (zpz_parity_repair *, const zpz_options *));
FUNCTION(zpz_reader_allow_window_file, zpz_status, (zpz_reader *));
FUNCTION(zpz_reader_check_block, zpz_status, (zpz_reader *, uint64_t));
FUNCTION(zpz_source_has_parity, int, (const zpz_source *));
FUNCTION(zpz_first_tar_header, uint64_t, (const zpz_stream *));
FUNCTION(zpz_stream_cause, zpz_cause, (const zpz_stream *));

VALUE(ZPZ_E_REFERENCE, -10);
VALUE(ZPZ_REFERENCE_MAX, 140737488355328);
VALUE(ZPZ_NEEDS_DICTIONARY, 1);
VALUE(ZPZ_NEEDS_REFERENCE, 2);
RESERVED(zpz_block, needs, int, reserved_int[1]);

FUNCTION(zpz_code_buffer, zpz_status, (zpz_stream *, zpz_direction, const zpz_options *));
FUNCTION(zpz_decoded_size, zpz_status, (const uint8_t *, size_t, uint64_t *, const char **));
FUNCTION(zpz_reader_open_memory, zpz_status,
         (zpz_reader *, const uint8_t *, size_t, const zpz_options *));
FUNCTION(zpz_set_reference, zpz_status, (zpz_stream *, const zpz_source *));
FUNCTION(zpz_reader_set_reference, zpz_status, (zpz_reader *, const zpz_source *));
FUNCTION(zpz_dictionary_create, zpz_dictionary *, (const uint8_t *, size_t));
FUNCTION(zpz_dictionary_free, void, (zpz_dictionary *));
FUNCTION(zpz_use_dictionary, zpz_status, (zpz_stream *, const zpz_dictionary *));
FUNCTION(zpz_dictionary_train, zpz_status,
         (uint8_t *, size_t *, const uint8_t *, const size_t *, size_t, const char **));

VALUE(ZPZ_TAR_OWNER_CAPACITY, 256);

struct frozen_zpz_tar_attributes {
    uint64_t size;
    int64_t time;
    uint64_t user_id;
    uint64_t group_id;
    uint64_t device_major;
    uint64_t device_minor;
    unsigned mode;
    char user[256];
    char group[256];
    uint64_t reserved[8];
    uint64_t state[224];
};
SIZE(zpz_tar_attributes);
FIELD(zpz_tar_attributes, size);
FIELD(zpz_tar_attributes, time);
FIELD(zpz_tar_attributes, user_id);
FIELD(zpz_tar_attributes, group_id);
FIELD(zpz_tar_attributes, device_major);
FIELD(zpz_tar_attributes, device_minor);
FIELD(zpz_tar_attributes, mode);
FIELD(zpz_tar_attributes, user);
FIELD(zpz_tar_attributes, group);

FUNCTION(zpz_tar_take_attributes, zpz_tar_part, (zpz_tar *, zpz_tar_attributes *, const uint8_t *));
