/* SPDX-License-Identifier: BSD-2-Clause */

/* Drives a decoder whose blocks go through a pipeline. */

#include "parallel/pipeline.h"

static struct zpz_fault write_results(struct zpz_pipeline *pipeline, zpz_writing *write,
                                      void *state, struct zpz_io *io)
{
    for (;;) {
        struct zpz_job *job = zpz_pipeline_result(pipeline);

        if (job == NULL)
            return NO_FAULT;
        if (job->fault.status != ZPZ_OK)
            return job->fault;
        if (write != NULL)
            TRY(write(state, job, io));
        else if (!io_write(io, job->data.data, job->data.size, &pipeline->written))
            return WANT_OUTPUT;
        pipeline->written = 0;
        zpz_pipeline_retire(pipeline);
    }
}

zpz_status zpz_pipeline_decode(struct zpz_pipeline *pipeline, zpz_reading *read, zpz_writing *write,
                               void *state, struct zpz_io *io, enum zpz_action action)
{
    for (;;) {
        struct zpz_fault fault = write_results(pipeline, write, state, io);

        if (fault.status != ZPZ_OK)
            return io_fail(io, fault);
        fault = pipeline->verdict.status == ZPZ_OK ? read(state, io, action) : pipeline->verdict;
        if (fault.status < 0 || fault.status == ZPZ_STREAM_END)
            pipeline->verdict = fault;
        if (fault.status == ZPZ_OK)
            continue;
        if (fault.status == ZPZ_NEED_INPUT && action == ACTION_RUN)
            return ZPZ_NEED_INPUT;
        if (zpz_pipeline_is_empty(pipeline))
            return fault.status == ZPZ_NEED_INPUT ? ZPZ_OK : io_fail(io, fault);
        zpz_pipeline_wait(pipeline);
    }
}
