/* SPDX-License-Identifier: BSD-2-Clause */

/* The encoder's input: it is gathered into a job, which is then submitted. */

#ifndef ZPZ_CONTAINER_ENCODE_ENCODER_INPUT_H
#define ZPZ_CONTAINER_ENCODE_ENCODER_INPUT_H

#include "container/encode/encoder_state.h"

/* Has the next job admitted with what the dictionary and the window take by its end. */
void zpz_encoder_update_reserved_memory(struct encoder *encoder);

/* The data check starts here, before any stage has touched the bytes. */
struct zpz_fault zpz_encoder_gather(struct encoder *encoder, struct zpz_io *io);

/* A full first block may still be all of the input, so it waits for a further byte or a flush. */
bool zpz_encoder_is_due(const struct encoder *encoder, const struct zpz_io *io,
                        enum zpz_action action);

struct zpz_fault zpz_encoder_submit(struct encoder *encoder, struct zpz_job *job,
                                    enum zpz_action action, bool is_last);

#endif
