/* SPDX-License-Identifier: BSD-2-Clause */
/* The records of docs/spec/regions.md. */
#include "reference.h"

enum {
    LONGEST_STRIDE = 512
};

struct layout {
    size_t stride;
    bool big_endian;
    unsigned forms[LONGEST_STRIDE];
};

static void read_layout(struct input *in, struct layout *layout)
{
    uint64_t head = take_varint(in);

    require(head / 2 >= 1 && head / 2 <= LONGEST_STRIDE, "bad stride of records");
    layout->stride = head / 2;
    layout->big_endian = head % 2;
    trace_number("records, stride", layout->stride);

    const uint8_t *forms = take(in, (layout->stride + 3) / 4);

    for (size_t lane = 0; lane < layout->stride; lane++) {
        layout->forms[lane] = forms[lane / 4] >> 2 * (lane % 4) & 3;
        require(layout->forms[lane] <= 2, "bad form of a lane");
        trace_number(layout->big_endian ? "records, big-endian form" : "records, form",
                     layout->forms[lane]);
    }
}

void build_records(struct region *region)
{
    struct layout layout;

    read_layout(&region->parameters, &layout);

    size_t count = region->size / layout.stride, rest = region->size % layout.stride;
    const uint8_t *lanes = take(&region->streams[0], count * layout.stride);
    uint8_t record[LONGEST_STRIDE] = {0}; /* each lane holds the record before until it is built */

    for (size_t r = 0; r < count; r++) {
        unsigned borrow = 0;

        for (size_t i = 0; i < layout.stride; i++) {
            size_t lane = layout.big_endian ? layout.stride - 1 - i : i;
            unsigned form = layout.forms[lane];
            unsigned base = form == 0 ? 0 : form == 1 ? record[lane] : record[lane] + borrow;

            record[lane] = (uint8_t)((lanes[lane * count + r] + base) % 256);
            borrow = record[lane] < base;
        }
        add_to_region(region, record, layout.stride);
    }
    add_to_region(region, take(&region->streams[0], rest), rest);
}
