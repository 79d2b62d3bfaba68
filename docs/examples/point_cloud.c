/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Codes a cloud of points with ZP: a count, then a tree of contexts for x and one for y. The
 * message is delimited, so the decoder finds its end among other data.
 *
 *     cc point_cloud.c $(pkg-config --cflags --libs zpz) -o point_cloud
 */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <zpz/zp.h>

#define POINT_COUNT 5000

struct cloud {
    int32_t count;
    uint8_t points[POINT_COUNT][2];
};

struct model {
    uint8_t count[ZPZ_ZP_SIGNED_CONTEXTS];
    uint8_t axes[2][ZPZ_ZP_TREE_CONTEXTS];
};

/* Returns the length, which is above the capacity if the message did not fit. */
static size_t encode(const struct cloud *cloud, uint8_t *message, size_t capacity)
{
    struct model model = {0};
    zpz_zp_encoder encoder;

    zpz_zp_encoder_init(&encoder, message, capacity);
    zpz_zp_encode_signed(&encoder, model.count, cloud->count);
    for (int32_t i = 0; i < cloud->count; i++)
        for (int axis = 0; axis < 2; axis++)
            zpz_zp_encode_byte(&encoder, model.axes[axis], cloud->points[i][axis]);
    return zpz_zp_encoder_finish_delimited(&encoder);
}

/* Returns the length of the message, or 0 if it is bad. */
static size_t decode(struct cloud *cloud, const uint8_t *data, size_t size)
{
    struct model model = {0};
    zpz_zp_decoder decoder;

    zpz_zp_decoder_init(&decoder, data, size);
    cloud->count = zpz_zp_decode_signed(&decoder, model.count);
    if (cloud->count < 0 || cloud->count > POINT_COUNT)
        return 0;
    for (int32_t i = 0; i < cloud->count; i++)
        for (int axis = 0; axis < 2; axis++)
            cloud->points[i][axis] = zpz_zp_decode_byte(&decoder, model.axes[axis]);
    return zpz_zp_decoder_taken(&decoder) <= size ? zpz_zp_decoder_taken(&decoder) : 0;
}

int main(void)
{
    static struct cloud cloud = {.count = POINT_COUNT};
    static struct cloud copy;
    static uint8_t data[2 * POINT_COUNT];
    uint32_t seed = 1;

    /* Sums of dice gather around the middle. */
    for (int i = 0; i < 8 * POINT_COUNT; i++) {
        seed = seed * 1664525 + 1013904223;
        cloud.points[i / 8][i % 2] = (uint8_t)(cloud.points[i / 8][i % 2] + (seed >> 28));
    }

    size_t length = encode(&cloud, data, sizeof data);

    if (length > sizeof data || decode(&copy, data, sizeof data) != length ||
        memcmp(&cloud, &copy, sizeof cloud) != 0)
        return EXIT_FAILURE;
    printf("%d points in %zu bytes\n", POINT_COUNT, length);
    return EXIT_SUCCESS;
}
