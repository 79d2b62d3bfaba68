/* SPDX-License-Identifier: BSD-2-Clause */

/* The payload of `cm`, as docs/spec/models.md lays it out. context_mixing.h has the model. */

#include "methods/cm/cm_method.h"

#include "methods/cm/kernel.h"

static size_t write_cm(const struct zpz_block_task *task)
{
    struct zpz_model_task model = {task->in, task->in_size, task->out + 1, task->out_size - 1,
                                   task->scratch};

    task->out[0] = MODEL_NUMBER;
    return 1 + cm_kernel_for(task->cpu_features)->encode(&model);
}

static bool read_cm(const struct zpz_block_task *task)
{
    struct zpz_model_task model = {task->out, task->out_size, task->in + 1, task->in_size - 1,
                                   task->scratch};

    return !has_unknown_model(task) && cm_kernel_for(task->cpu_features)->decode(&model);
}

static size_t encode_cm(const struct zpz_block_task *task)
{
    return encode_in_scratch(write_cm, task, cm_scratch(task->in_size));
}

static bool decode_cm(const struct zpz_block_task *task)
{
    return decode_in_scratch(read_cm, task, cm_scratch(task->out_size));
}

const struct zpz_block_method zpz_cm_method = {
    .name = "cm",
    .encode_scratch = cm_scratch,
    .decode_scratch = cm_scratch,
    .encode = encode_cm,
    .decode = decode_cm,
    .is_too_new = has_unknown_model,
};
