/* SPDX-License-Identifier: BSD-2-Clause */

/* The real zlib's structures are the layer's, so its functions need only their own names. */

#include "libraries.h"

#include <stdlib.h>
#include <string.h>

#define DECLARE_REAL(name) extern __typeof__(name) real_##name ZPZ_Z_SYMBOL(#name);
#define REAL(name)         real_##name,
#define LAYER(name)        name,

EACH_FUNCTION(DECLARE_REAL)
DECLARE_REAL(zlibVersion)

static const struct library libraries[2] = {{EACH_FUNCTION(REAL)}, {EACH_FUNCTION(LAYER)}};

bool real_is_1_3_2_or_later(void)
{
    char *rest = NULL;
    long minor = strtol(real_zlibVersion() + strlen("1."), &rest, 10);
    return minor > 3 || (minor == 3 && *rest == '.' && strtol(rest + 1, NULL, 10) >= 2);
}

void note(struct run *run, const char *what, long long value)
{
    char line[100];
    int length = snprintf(line, sizeof line, "%s %lld\n", what, value);
    bytes_append(&run->record, (struct bytes){(uint8_t *)line, (size_t)length, 0});
}

void note_data(struct run *run, const char *what, struct bytes data)
{
    note(run, what, (long long)data.size);
    note(run, "with CRC", (long long)real_crc32(0, data.data, (uInt)data.size));
}

static void report_difference(const struct run runs[2], unsigned seed)
{
    size_t start = bytes_common_prefix(runs[0].record, runs[1].record);
    while (start > 0 && runs[0].record.data[start - 1] != '\n')
        start--;
    struct bytes real = bytes_range(runs[0].record, start, start + 40);
    struct bytes layer = bytes_range(runs[1].record, start, start + 40);
    NOTE_CASE("seed %u: zlib '%.*s', layer '%.*s'", seed, (int)real.size, (char *)real.data,
              (int)layer.size, (char *)layer.data);
}

void expect_same_behaviour(void (*scenario)(struct run *), unsigned seed_count)
{
    EXPECT(libraries[0].deflate != libraries[1].deflate);
    for (unsigned seed = 0; seed < seed_count; seed++) {
        struct run runs[2];
        for (size_t i = 0; i < 2; i++) {
            NOTE_CASE("seed %u on %s", seed, i == 0 ? "zlib" : "the layer");
            runs[i] = (struct run){&libraries[i], {seed}, {~seed}, NO_BYTES};
            scenario(&runs[i]);
        }
        report_difference(runs, seed);
        EXPECT(runs[0].record.size > 0);
        EXPECT_BYTES(runs[1].record, runs[0].record);
        bytes_free(&runs[0].record);
        bytes_free(&runs[1].record);
    }
}
