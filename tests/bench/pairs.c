/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Prints the resident memory that an encoder and its decoder hold: the growth of a process that
 * keeps many pairs open, over their number. It is built twice, on zlib and on the layer, and needs
 * Linux's /proc.
 *
 *     pairs report [COUNT]  prints each case, on COUNT pairs if that is given
 *     pairs check [COUNT]   also prints the layer's budgets, and fails if one is passed
 */

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include <zlib.h>

#define SHORT_MESSAGE 100
#define LONG_MESSAGE  4000000

/* The first pairs also page in the code and settle the heap, so they are not counted. */
#define WARM_UP_PAIRS 2

struct pair {
    z_stream encoder;
    z_stream decoder;
};

struct memory_case {
    const char *name;
    void (*use)(struct pair *);
    int level;
    int window_bits;
    int memory_level;
    unsigned pair_count;
    unsigned budget_kib;
};

static Bytef text[LONG_MESSAGE];

static _Noreturn void die(const char *problem)
{
    fprintf(stderr, "pairs: %s\n", problem);
    exit(EXIT_FAILURE);
}

static uint32_t next_random(uint32_t *state)
{
    *state = *state * 1664525 + 1013904223;
    return *state >> 16;
}

/* Words from a vocabulary, some far more often than others. A word's number seeds its letters. */
static void make_text(void)
{
    uint32_t state = 1;

    for (size_t at = 0; at < sizeof text;) {
        uint32_t rarity = next_random(&state) % 14;
        uint32_t word = next_random(&state) % (2U << rarity);

        for (uint32_t left = 2 + word % 8; left > 0 && at < sizeof text - 1; left--)
            text[at++] = (Bytef)('a' + next_random(&word) % 26);
        text[at++] = ' ';
    }
}

static void receive(z_stream *decoder, Bytef *coded, uInt size)
{
    Bytef plain[4096];

    decoder->next_in = coded;
    decoder->avail_in = size;
    do {
        const Bytef *expected = text + decoder->total_out;

        decoder->next_out = plain;
        decoder->avail_out = sizeof plain;
        int status = inflate(decoder, Z_SYNC_FLUSH);
        if (status != Z_OK && status != Z_BUF_ERROR)
            die("inflate() failed");
        if (decoder->total_out > sizeof text ||
            memcmp(plain, expected, sizeof plain - decoder->avail_out) != 0)
            die("the round trip changed the data");
    } while (decoder->avail_out == 0);
}

/* Passes the next bytes of the text through the pair. */
static void transmit(struct pair *pair, uInt size, int flush)
{
    z_stream *encoder = &pair->encoder;
    Bytef coded[4096];

    encoder->next_in = text + encoder->total_in;
    encoder->avail_in = size;
    do {
        encoder->next_out = coded;
        encoder->avail_out = sizeof coded;
        int status = deflate(encoder, flush);
        if (status != Z_OK && status != Z_BUF_ERROR)
            die("deflate() failed");
        receive(&pair->decoder, coded, (uInt)sizeof coded - encoder->avail_out);
    } while (encoder->avail_out == 0);
    if (flush == Z_SYNC_FLUSH && pair->decoder.total_out != encoder->total_in)
        die("a flushed message did not arrive whole");
}

static void send_short_message(struct pair *pair)
{
    transmit(pair, SHORT_MESSAGE, Z_SYNC_FLUSH);
}

static void send_long_message(struct pair *pair)
{
    transmit(pair, LONG_MESSAGE, Z_SYNC_FLUSH);
}

/* It stops within a message, so that buffers which a flush would give back count too. */
static void send_mixed_traffic(struct pair *pair)
{
    for (int i = 0; i < 1000; i++)
        send_short_message(pair);
    transmit(pair, 600000, Z_SYNC_FLUSH);
    transmit(pair, 300000, Z_NO_FLUSH);
}

static const struct memory_case cases[] = {
    {"after one flushed message of 100 bytes", send_short_message, 6, 15, 8, 256, 128},
    {"windowBits 9 and memLevel 1, after 1 MB", send_mixed_traffic, 1, 9, 1, 32, 64},
    {"windowBits 9 and memLevel 1, after 1 MB", send_mixed_traffic, 6, 9, 1, 32, 64},
    {"windowBits 9 and memLevel 1, after 1 MB", send_mixed_traffic, 9, 9, 1, 32, 64},
    {"idle after one flushed message of 4 MB", send_long_message, 6, 15, 8, 16, 3072},
};

/* getrusage() knows only the peak, and the counters in /proc/self/statm lag. */
static double resident_kib(void)
{
    static const char label[] = "Rss:";
    FILE *file = fopen("/proc/self/smaps_rollup", "r");
    char line[256];
    double kib = 0;

    if (file == NULL)
        die("cannot open /proc/self/smaps_rollup");
    while (fgets(line, sizeof line, file) != NULL) {
        if (strncmp(line, label, strlen(label)) == 0)
            kib = strtod(line + strlen(label), NULL);
    }
    fclose(file);
    if (kib <= 0)
        die("/proc/self/smaps_rollup gives no resident size");
    return kib;
}

static double kib_for_each_pair(const struct memory_case *memory_case, size_t count)
{
    struct pair *pairs = calloc(WARM_UP_PAIRS + count, sizeof *pairs);
    double before = 0;

    if (pairs == NULL)
        die("out of memory");
    for (size_t i = 0; i < WARM_UP_PAIRS + count; i++) {
        /* The last reading stands; the earlier ones page in the code that reads. */
        if (i <= WARM_UP_PAIRS)
            before = resident_kib();
        if (deflateInit2(&pairs[i].encoder, memory_case->level, Z_DEFLATED,
                         memory_case->window_bits, memory_case->memory_level,
                         Z_DEFAULT_STRATEGY) != Z_OK ||
            inflateInit2(&pairs[i].decoder, memory_case->window_bits) != Z_OK)
            die("cannot open a pair");
        memory_case->use(&pairs[i]);
    }
    double growth = resident_kib() - before;

    for (size_t i = 0; i < WARM_UP_PAIRS + count; i++) {
        deflateEnd(&pairs[i].encoder);
        inflateEnd(&pairs[i].decoder);
    }
    free(pairs);
    return growth / (double)count;
}

static bool report(const struct memory_case *memory_case, size_t count, bool checks)
{
    double kib = kib_for_each_pair(memory_case, count > 0 ? count : memory_case->pair_count);
    bool is_over = checks && kib > memory_case->budget_kib;

    printf("%-40s level %d %9.1f KiB", memory_case->name, memory_case->level, kib);
    if (checks)
        printf("  %s the budget of %u", is_over ? "OVER" : "within", memory_case->budget_kib);
    putchar('\n');
    return !is_over;
}

/* Each case has a process of its own, or it would reuse the heap that the last one left. */
static bool report_apart(const struct memory_case *memory_case, size_t count, bool checks)
{
    int status = 0;
    pid_t child = fork();

    if (child == 0)
        exit(report(memory_case, count, checks) ? EXIT_SUCCESS : EXIT_FAILURE);
    if (child < 0 || waitpid(child, &status, 0) < 0 || !WIFEXITED(status))
        die("a case did not run to its end");
    return WEXITSTATUS(status) == EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    const char *mode = argc == 2 || argc == 3 ? argv[1] : "";
    long count = argc == 3 ? strtol(argv[2], NULL, 10) : 0;
    bool checks = strcmp(mode, "check") == 0;
    bool passed = true;

    if ((!checks && strcmp(mode, "report") != 0) || (argc == 3 && count < 1))
        die("usage: pairs report|check [COUNT]");
    make_text();
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        passed = report_apart(&cases[i], (size_t)count, checks) && passed;
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
