/* SPDX-License-Identifier: BSD-2-Clause */

/* The memory that a block's job needs, and the task that its method gets. */

#include "container/block/block.h"

#include "container/format/methods.h"
#include "support/system/cpu.h"

struct zpz_demand zpz_block_demand(zpz_direction direction, unsigned method, size_t decoded_size)
{
    return (struct zpz_demand){block_buffer_size(decoded_size),
                               zpz_method_scratch(direction, method, decoded_size)};
}

bool zpz_is_left_to_level(unsigned asked)
{
    return asked == ZPZ_METHOD_AUTO || zpz_method_of(asked)->takes_rasters;
}

struct zpz_demand zpz_level_demand(zpz_direction direction, const struct zpz_level *level,
                                   unsigned method, size_t size)
{
    if (!zpz_is_left_to_level(method))
        return zpz_block_demand(direction, method, size);

    struct zpz_demand demand = zpz_block_demand(direction, ZPZ_METHOD_BILEVEL, size);

    for (const struct zpz_method_choice *choice = level->methods;; choice++) {
        demand.scratch =
            max_size(demand.scratch, zpz_method_scratch(direction, choice->method,
                                                        min_size(size, choice->size_max)));
        if (size <= choice->size_max)
            return demand;
    }
}

struct zpz_demand zpz_with_tar_table(struct zpz_demand demand, size_t job_size, size_t table_size)
{
    size_t room = tar_room(table_size, job_size);

    return (struct zpz_demand){
        max_size(demand.buffer, block_buffer_size(deduplicated_size_max(job_size))) + room,
        max_size(demand.scratch, zpz_tar_section_scratch(ZPZ_ENCODE, room))};
}

struct zpz_block_task zpz_block_task(const struct zpz_record *record, struct zpz_chain *chain,
                                     const struct zpz_workspace *workspace)
{
    return (struct zpz_block_task){.out_size = record_literal_count(record),
                                   .working_size = record_working_size(record),
                                   .scratch = workspace->scratch.data,
                                   .version = record->version,
                                   .team = workspace->team,
                                   .model = record_is_in_chain(record) ? chain->model.data : NULL,
                                   .cpu_features = zpz_cpu_features()};
}
