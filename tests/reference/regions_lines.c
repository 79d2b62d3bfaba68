/* SPDX-License-Identifier: BSD-2-Clause */
/* The lines of docs/spec/regions.md. */
#include "reference.h"

void build_lines(struct region *region)
{
    static const uint8_t cr_lf[2] = {'\r', '\n'};
    uint64_t parameter = take_number(&region->parameters, 2), width = parameter / 2;
    size_t ending = parameter % 2 ? 2 : 1;
    struct input *text = &region->streams[0], *pairs = &region->streams[1];

    trace_number(ending == 2 ? "lines with CR LF, width" : "lines, width", width);
    while (region->filled < region->size) {
        uint64_t lines = take_varint(pairs), rest = take_varint(pairs);

        for (; lines > 0; lines--) {
            add_to_region(region, take(text, width), width);
            add_to_region(region, cr_lf + 2 - ending, ending);
        }
        add_to_region(region, take(text, rest), rest);
    }
}
