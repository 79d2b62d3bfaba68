/* SPDX-License-Identifier: BSD-2-Clause */

/* Tells .zpz data by its first bytes. */

#include "container/container.h"
#include "container/format/methods.h"
#include "container/format/record_head.h"
#include "container/format/short_frame.h"

bool zpz_container_detect(const uint8_t *data, size_t size)
{
    struct zpz_record frame;

    if (size < ZPZ_DETECT_SIZE)
        return false;
    if (!zpz_is_short_frame(data, size))
        return zpz_record_may_be_header(data, size);
    return zpz_parse_frame_or_head(&frame, data, ZPZ_DETECT_SIZE).status >= 0 &&
           zpz_method_of(frame.method) != NULL;
}
