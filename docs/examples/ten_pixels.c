/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Codes a black-and-white image with ZP. Ten neighbours choose one of 1,024 contexts:
 *
 *       x x x
 *     x x x x x
 *     x x ?
 *
 *     cc ten_pixels.c $(pkg-config --cflags --libs zpz) -o ten_pixels
 */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <zpz/zp.h>

#define SIDE   400
#define BORDER 2 /* White, so that every pixel has all its neighbours. */

typedef bool image[BORDER + SIDE][BORDER + SIDE + BORDER];

static unsigned context_of(image pixels, int y, int x)
{
    static const int places[10][2] = {{-2, -1}, {-2, 0}, {-2, 1}, {-1, -2}, {-1, -1},
                                      {-1, 0},  {-1, 1}, {-1, 2}, {0, -2},  {0, -1}};
    unsigned context = 0;

    for (int i = 0; i < 10; i++)
        context = 2 * context + pixels[y + places[i][0]][x + places[i][1]];
    return context;
}

/* One walk serves both directions. Exactly one coder is given. */
static void code_image(image pixels, zpz_zp_encoder *encoder, zpz_zp_decoder *decoder)
{
    uint8_t contexts[1024] = {0};

    for (int y = BORDER; y < BORDER + SIDE; y++) {
        for (int x = BORDER; x < BORDER + SIDE; x++) {
            uint8_t *context = &contexts[context_of(pixels, y, x)];

            if (encoder != NULL)
                zpz_zp_encode(encoder, context, pixels[y][x]);
            else
                pixels[y][x] = zpz_zp_decode(decoder, context);
        }
    }
}

int main(void)
{
    static image rings;
    static image copy;
    static uint8_t message[SIDE * SIDE / 8];
    zpz_zp_encoder encoder;
    zpz_zp_decoder decoder;

    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++)
            rings[BORDER + y][BORDER + x] = (x * x + y * y) / 9000 % 2;

    zpz_zp_encoder_init(&encoder, message, sizeof message);
    code_image(rings, &encoder, NULL);

    /* The shortest ending: the decoder must be told the length. */
    size_t length = zpz_zp_encoder_finish(&encoder);

    if (length > sizeof message)
        return EXIT_FAILURE;
    zpz_zp_decoder_init(&decoder, message, length);
    code_image(copy, NULL, &decoder);
    if (zpz_zp_decoder_overran(&decoder) || memcmp(rings, copy, sizeof rings) != 0)
        return EXIT_FAILURE;
    printf("%d pixels in %zu bytes\n", SIDE * SIDE, length);
    return EXIT_SUCCESS;
}
