/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Trains a dictionary by a greedy cover of frequent k-mers, after Liao, Petri, Moffat and Wirth,
 * "Effective Construction of Relative Lempel-Ziv Dictionaries" (2016).
 *
 * A k-mer is a string of KMER_SIZE bytes, and its frequency is the number of samples that hold it.
 * A segment of the samples scores the sum of the frequencies of its distinct k-mers. The best
 * segment goes into the dictionary and covers its k-mers, whose frequencies become 0. That goes on
 * until the dictionary is full or no score is left. It fills from its end, where matches are
 * cheapest.
 *
 * Scores only fall, so segments wait in a heap under their old scores, and only the top is scored
 * anew. It is taken unless it has lost a fixed share, which can happen to a segment only a
 * logarithmic number of times.
 *
 * The very end holds a few whole samples, since the cover is unlike a message: it never repeats
 * itself, so a model would learn the wrong statistics from it.
 */

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "dictionary/dictionary.h"
#include "support/bytes.h"

#define CORPUS_SIZE_MAX  ((size_t)16 << 20)
#define SAMPLE_COUNT_MIN 5
#define KMER_SIZE        8
#define SAMPLE_SIZE_MIN  KMER_SIZE

/* A longer sample counts as several chunks, so that what repeats within it scores too. */
#define CHUNK_SIZE_MAX 8192

/* Segments overlap. A large corpus has enough good ones even if they start further apart. */
#define SEGMENT_SIZE_MIN   64
#define SEGMENT_SIZE_MAX   512
#define SEGMENT_STRIDE_MIN 32
#define SEGMENT_COUNT_MAX  65536

#define EXAMPLES_SIZE_MAX 4096
#define EXAMPLE_TRIES     64

#define TABLE_BITS_MAX 22
#define GOLDEN_RATIO   UINT64_C(0x9E3779B97F4A7C15)

struct samples {
    const uint8_t *data;
    const size_t *sizes;
    size_t count;
    size_t total_size;
};

/* K-mers with the same hash share one. */
struct kmer {
    uint32_t frequency;
    uint32_t last_visit; /* Lets a k-mer count once in each chunk or segment. */
};

struct span {
    uint32_t start;
    uint32_t end;
};

struct segment {
    uint32_t score;
    uint32_t start;
};

struct trainer {
    uint8_t *corpus; /* The chunks, end to end. */
    uint32_t corpus_size;
    struct span *chunks;
    uint32_t chunk_count;

    struct kmer *kmers;
    unsigned table_bits;
    uint32_t visit;

    struct segment *heap;
    uint32_t heap_size;
    uint32_t segment_size;

    uint8_t *dictionary;
    size_t room; /* The bytes before this offset are still free. */
};

/* The corpus */

/* Spread evenly, but with no period that the order of the samples could share. */
static uint32_t scatter(uint64_t index, uint32_t range)
{
    return (uint32_t)((((index * GOLDEN_RATIO) >> 32U) * range) >> 32U);
}

static void add_chunk(struct trainer *trainer, const uint8_t *data, size_t size)
{
    uint32_t start = trainer->corpus_size;

    if (size < SAMPLE_SIZE_MIN || size > CORPUS_SIZE_MAX - start)
        return;
    memcpy(trainer->corpus + start, data, size);
    trainer->corpus_size += (uint32_t)size;
    trainer->chunks[trainer->chunk_count++] = (struct span){start, trainer->corpus_size};
}

/* Takes all chunks, or as large a share of them as fits. */
static void gather_corpus(struct trainer *trainer, const struct samples *samples)
{
    const uint32_t whole = 1U << 30U;
    uint64_t share = (uint64_t)CORPUS_SIZE_MAX * whole / samples->total_size;
    const uint8_t *data = samples->data;
    uint64_t index = 0;

    for (size_t i = 0; i < samples->count; data += samples->sizes[i++]) {
        size_t size = samples->sizes[i];

        for (size_t at = 0; size - at >= SAMPLE_SIZE_MIN;) {
            size_t chunk_size = min_size(size - at, CHUNK_SIZE_MAX);

            if (scatter(index++, whole) <= share)
                add_chunk(trainer, data + at, chunk_size);
            at += chunk_size;
        }
    }
}

/* K-mers */

static struct kmer *kmer_at(const struct trainer *trainer, uint32_t position)
{
    uint64_t value = load_le64(trainer->corpus + position);

    return &trainer->kmers[(value * GOLDEN_RATIO) >> (64 - trainer->table_bits)];
}

static void count_kmers(struct trainer *trainer)
{
    for (uint32_t i = 0; i < trainer->chunk_count; i++) {
        struct span chunk = trainer->chunks[i];

        trainer->visit++;
        for (uint32_t at = chunk.start; at + KMER_SIZE <= chunk.end; at++) {
            struct kmer *kmer = kmer_at(trainer, at);

            kmer->frequency += kmer->last_visit != trainer->visit;
            kmer->last_visit = trainer->visit;
        }
    }
}

static uint32_t score_of(struct trainer *trainer, struct span span)
{
    uint64_t score = 0;

    trainer->visit++;
    for (uint32_t at = span.start; at + KMER_SIZE <= span.end; at++) {
        struct kmer *kmer = kmer_at(trainer, at);

        score += kmer->last_visit != trainer->visit ? kmer->frequency : 0;
        kmer->last_visit = trainer->visit;
    }
    return score < UINT32_MAX ? (uint32_t)score : UINT32_MAX;
}

/* Puts as much of the span as fits before what the dictionary has. */
static void take(struct trainer *trainer, struct span span)
{
    size_t size = min_size(span.end - span.start, trainer->room);

    trainer->room -= size;
    memcpy(trainer->dictionary + trainer->room, trainer->corpus + span.start, size);
    for (uint32_t at = span.start; at + KMER_SIZE <= span.start + size; at++)
        kmer_at(trainer, at)->frequency = 0;
}

/* Whole samples */

/* They are picked blindly, as the best ones would not be typical. One that adds nothing is left. */
static void take_examples(struct trainer *trainer)
{
    size_t budget = min_size(trainer->room / 16, EXAMPLES_SIZE_MAX);

    for (unsigned i = 1; i <= EXAMPLE_TRIES; i++) {
        struct span chunk = trainer->chunks[scatter(i, trainer->chunk_count)];

        if (chunk.end - chunk.start <= budget && score_of(trainer, chunk) > 0) {
            budget -= chunk.end - chunk.start;
            take(trainer, chunk);
        }
    }
}

/* The cover */

static struct span span_from(const struct trainer *trainer, uint32_t start)
{
    return (struct span){start,
                         (uint32_t)min_size(start + trainer->segment_size, trainer->corpus_size)};
}

/* The span must hold a k-mer that is not covered. */
static struct span without_covered_ends(const struct trainer *trainer, struct span span)
{
    while (kmer_at(trainer, span.start)->frequency == 0)
        span.start++;
    while (kmer_at(trainer, span.end - KMER_SIZE)->frequency == 0)
        span.end--;
    return span;
}

static void sift_down(struct trainer *trainer, uint32_t parent)
{
    struct segment *heap = trainer->heap;
    struct segment sinking = heap[parent];

    for (uint32_t child; (child = 2 * parent + 1) < trainer->heap_size; parent = child) {
        child += child + 1 < trainer->heap_size && heap[child + 1].score > heap[child].score;
        if (heap[child].score <= sinking.score)
            break;
        heap[parent] = heap[child];
    }
    heap[parent] = sinking;
}

static void build_heap(struct trainer *trainer)
{
    uint32_t stride =
        (uint32_t)max_size(trainer->corpus_size / SEGMENT_COUNT_MAX + 1, SEGMENT_STRIDE_MIN);

    trainer->segment_size =
        (uint32_t)max_size(min_size(trainer->room / 4, SEGMENT_SIZE_MAX), SEGMENT_SIZE_MIN);
    for (uint32_t start = 0; start < trainer->corpus_size; start += stride)
        trainer->heap[trainer->heap_size++] =
            (struct segment){score_of(trainer, span_from(trainer, start)), start};
    for (uint32_t parent = trainer->heap_size / 2; parent-- > 0;)
        sift_down(trainer, parent);
}

static void take_cover(struct trainer *trainer)
{
    build_heap(trainer);
    for (struct segment *top = trainer->heap; trainer->room > 0 && top->score > 0;) {
        struct span span = span_from(trainer, top->start);
        uint32_t score = score_of(trainer, span);
        bool is_still_best = score >= top->score - top->score / 32;

        if (is_still_best)
            take(trainer, without_covered_ends(trainer, span));
        top->score = is_still_best ? 0 : score;
        sift_down(trainer, 0);
    }
}

/* Training */

static bool allocate(struct trainer *trainer, const struct samples *samples)
{
    size_t size = min_size(samples->total_size, CORPUS_SIZE_MAX);
    size_t chunk_count = min_size(samples->count, size / SAMPLE_SIZE_MIN) + size / CHUNK_SIZE_MAX;
    size_t segment_count = min_size(size / SEGMENT_STRIDE_MIN + 1, SEGMENT_COUNT_MAX);

    while (trainer->table_bits < TABLE_BITS_MAX && (size_t)1 << trainer->table_bits < 16 * size)
        trainer->table_bits++;
    trainer->corpus = malloc(size);
    trainer->chunks = calloc(chunk_count, sizeof *trainer->chunks);
    trainer->kmers = calloc((size_t)1 << trainer->table_bits, sizeof *trainer->kmers);
    trainer->heap = calloc(segment_count, sizeof *trainer->heap);
    return trainer->corpus != NULL && trainer->chunks != NULL && trainer->kmers != NULL &&
           trainer->heap != NULL;
}

static void release(struct trainer *trainer)
{
    free(trainer->corpus);
    free(trainer->chunks);
    free(trainer->kmers);
    free(trainer->heap);
}

/* Adds up the sizes of the samples that are of use. Returns what is wrong with them, or NULL. */
static const char *measure(struct samples *samples)
{
    size_t end = 0;
    size_t chunk_count = 0;

    for (size_t i = 0; i < samples->count; i++) {
        size_t size = samples->sizes[i];

        if (size > SIZE_MAX - end)
            return "the samples' sizes add up to more than memory can hold";
        end += size;
        if (size >= SAMPLE_SIZE_MIN) {
            samples->total_size += size;
            chunk_count += (size - SAMPLE_SIZE_MIN) / CHUNK_SIZE_MAX + 1;
        }
    }
    if (chunk_count < SAMPLE_COUNT_MIN)
        return "too few samples: training needs at least 5 of 8 bytes or more, and works best "
               "with thousands";
    return samples->data == NULL ? "the samples are NULL" : NULL;
}

static zpz_status fail(zpz_status status, const char *cause, const char **msg)
{
    if (msg != NULL)
        *msg = cause;
    return status;
}

zpz_status zpz_dictionary_train(uint8_t *dictionary, size_t *size, const uint8_t *samples,
                                const size_t *sample_sizes, size_t sample_count, const char **msg)
{
    if (dictionary == NULL || size == NULL || *size == 0)
        return fail(ZPZ_E_USAGE, "the dictionary needs room for at least 1 byte", msg);
    if (sample_sizes == NULL && sample_count > 0)
        return fail(ZPZ_E_USAGE, "the samples' sizes are NULL", msg);

    struct samples given = {samples, sample_sizes, sample_count, 0};
    const char *fault = measure(&given);

    if (fault != NULL)
        return fail(ZPZ_E_USAGE, fault, msg);

    size_t capacity = min_size(*size, DICTIONARY_SIZE_MAX);
    struct trainer trainer = {.dictionary = dictionary, .room = capacity};
    bool has_memory = allocate(&trainer, &given);

    if (has_memory) {
        gather_corpus(&trainer, &given);
        count_kmers(&trainer);
        take_examples(&trainer);
        take_cover(&trainer);
        *size = capacity - trainer.room;
        memmove(dictionary, dictionary + trainer.room, *size);
    }
    release(&trainer);
    return has_memory ? ZPZ_OK : fail(ZPZ_E_MEMORY, "out of memory", msg);
}
