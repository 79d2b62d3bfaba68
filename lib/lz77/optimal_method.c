/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The methods of the optimal parser. `lz77-opt` has prefix codes, and decodes about as fast as
 * `lz77`. `lz77-opt-zp` is on the ZP coder, and is about as strong as LZMA. Both payloads start
 * with the first byte of the data, as it is. docs/spec/lz77.md has the rest.
 */

#include "lz77/optimal_method.h"

#include "lz77/lz77.h"

/* Prefix codes */

static void lay_out_writer(struct optimal_parser *parser, struct section_writer *writer,
                           size_t size, struct zpz_scratch *scratch)
{
    lay_out_parser(parser, size, scratch);
    lay_out_section(&writer->section, size, true, scratch);
    for (enum literal_place place = FIRST_LITERAL; place <= OTHER_LITERAL; place++)
        writer->differences[place] =
            scratch_add(scratch, stream_capacity(stream_of_place(place), size));
    writer->prices = scratch_add(scratch, sizeof *writer->prices);
}

static size_t sections_encode_scratch(size_t size)
{
    struct zpz_scratch scratch = {0};
    struct optimal_parser parser;
    struct section_writer writer;

    lay_out_writer(&parser, &writer, size, &scratch);
    return scratch.size;
}

static size_t sections_decode_scratch(size_t size)
{
    return section_scratch(size, true);
}

static size_t write_sections(const struct zpz_block_task *task)
{
    struct zpz_scratch scratch = scratch_at(task->scratch);
    struct section_writer writer = {0};
    struct optimal_parser parser;

    lay_out_writer(&parser, &writer, task->in_size, &scratch);
    start_optimal_parser(&parser, task->in, task->in_size, task->settings.effort);
    task->out[0] = task->in[0];
    return 1 + lz77_kernel_for(task->cpu_features)
                   ->encode_with_contexts(&parser, &writer, task->out + 1, task->out_size - 1);
}

static bool read_sections(const struct zpz_block_task *task)
{
    task->out[0] = task->in[0];
    return lz77_kernel_for(task->cpu_features)
        ->decode_with_contexts(task->in + 1, task->in_size - 1, task->scratch, task->out,
                               task->out_size);
}

static size_t encode_sections(const struct zpz_block_task *task)
{
    return encode_in_scratch(write_sections, task, sections_encode_scratch(task->in_size));
}

static bool decode_sections(const struct zpz_block_task *task)
{
    return decode_in_scratch(read_sections, task, sections_decode_scratch(task->out_size));
}

/* The ZP coder */

struct packet_space {
    struct packet_model *model;
    struct packet_prices *prices; /* Only an encoder has these two. */
    struct optimal_parser parser;
};

static void lay_out_packets(struct packet_space *space, zpz_direction direction, size_t size,
                            struct zpz_scratch *scratch)
{
    space->model = scratch_add(scratch, sizeof *space->model);
    if (direction == ZPZ_DECODE)
        return;
    space->prices = scratch_add(scratch, sizeof *space->prices);
    lay_out_parser(&space->parser, size, scratch);
}

static size_t packets_scratch(zpz_direction direction, size_t size)
{
    struct zpz_scratch scratch = {0};
    struct packet_space space;

    lay_out_packets(&space, direction, size, &scratch);
    return scratch.size;
}

static size_t packets_encode_scratch(size_t size)
{
    return packets_scratch(ZPZ_ENCODE, size);
}

static size_t packets_decode_scratch(size_t size)
{
    return packets_scratch(ZPZ_DECODE, size);
}

static size_t write_packets(const struct zpz_block_task *task)
{
    struct zpz_scratch scratch = scratch_at(task->scratch);
    struct packet_space space;

    lay_out_packets(&space, ZPZ_ENCODE, task->in_size, &scratch);
    start_optimal_parser(&space.parser, task->in, task->in_size, task->settings.effort);
    task->out[0] = task->in[0];
    return 1 + lz77_kernel_for(task->cpu_features)
                   ->encode_packets(&space.parser, space.model, space.prices, task->out + 1,
                                    task->out_size - 1);
}

static bool read_packets(const struct zpz_block_task *task)
{
    struct zpz_scratch scratch = scratch_at(task->scratch);
    struct packet_space space;

    lay_out_packets(&space, ZPZ_DECODE, task->out_size, &scratch);
    task->out[0] = task->in[0];
    return lz77_kernel_for(task->cpu_features)
        ->decode_packets(space.model, task->in + 1, task->in_size - 1, task->out, task->out_size);
}

static size_t encode_packets(const struct zpz_block_task *task)
{
    return encode_in_scratch(write_packets, task, packets_encode_scratch(task->in_size));
}

static bool decode_packets(const struct zpz_block_task *task)
{
    return decode_in_scratch(read_packets, task, packets_decode_scratch(task->out_size));
}

const struct zpz_block_method zpz_lz77_opt_method = {
    .name = "lz77-opt",
    .encode_scratch = sections_encode_scratch,
    .decode_scratch = sections_decode_scratch,
    .encode = encode_sections,
    .decode = decode_sections,
};

const struct zpz_block_method zpz_lz77_opt_zp_method = {
    .name = "lz77-opt-zp",
    .encode_scratch = packets_encode_scratch,
    .decode_scratch = packets_decode_scratch,
    .encode = encode_packets,
    .decode = decode_packets,
};
