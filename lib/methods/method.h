/* SPDX-License-Identifier: BSD-2-Clause */

/* A block method: a function from buffer to buffer in each direction. */

#ifndef ZPZ_METHODS_METHOD_H
#define ZPZ_METHODS_METHOD_H

#include "dedup/copy.h"
#include "methods/raster.h"
#include "parallel/team.h"
#include "support/caps.h"
#include "support/memory.h"

/* A method may read this far past its input, and read and write this far past its output. */
#define BLOCK_SLACK ((size_t)64)

/* In a chain, a decoder reads no more than this past its input, which can thus be the caller's. */
#define CHAIN_INPUT_SLACK ((size_t)4)

/* A method may have its input split into pieces, which it then codes one by one. */
#define PIECES_MAX     CAP(32, 2)
#define PIECE_SIZE_MIN CAP(128 * KIB, 66 * KIB) /* Above any short frame. */

/* `encode` returns this to have its input coded in halves, if each is at least PIECE_SIZE_MIN. */
#define NEEDS_HALVING SIZE_MAX

#define LAST_METHOD ZPZ_METHOD_LZ77_OPT_ZP

/* It cannot be asked for, and so has no name. Callers see it as a transform of `regions`. */
#define METHOD_DEFLATE 27U

/* The first version of the format that has a method. */
static inline unsigned first_version_of(unsigned method)
{
    return method >= ZPZ_METHOD_LZ77_OPT ? 3 : method >= ZPZ_METHOD_LZ77 ? 2 : 1;
}

/* How hard to look for LZ77 matches. */
struct zpz_search {
    uint8_t candidates; /* The most to compare at a position; 0 for the double-hash parser. */
    uint8_t lazy_steps; /* How many later positions may replace a match. */
    uint8_t hashed_bytes;
};

/* For long matches only. */
#define SPARSE_SEARCH ((struct zpz_search){1, 0, 16})

/* How hard the optimal parser works. */
struct zpz_effort {
    uint8_t depth;       /* The most pairs of candidates to compare in each hash table. */
    uint8_t nice_length; /* A match this long is taken at once. */

    /* A position is not searched if the next costs at most so many sixteenths of a bit more. */
    int8_t skip_price;
};

/* How `regions` chooses transforms and methods. */
struct zpz_choice {
    uint32_t methods;              /* A bit for each candidate's id. */
    uint32_t nanoseconds_per_byte; /* The time that is worth spending to save a byte. */
    uint8_t sample_share;          /* A trial codes one byte in so many. */
    uint8_t sampling_error;        /* What an estimate may be off, in thousandths of the data. */
    struct zpz_effort effort;      /* For a piece that goes to the optimal parser. */
};

/* What a level asks of the methods. */
struct zpz_method_settings {
    uint8_t qlfc_models[2];         /* For a short sorted block, and for a long one. */
    struct zpz_search search;       /* For long blocks of `lz77`. */
    struct zpz_search short_search; /* For its short blocks and chains, and for `lz77-zp`. */
    struct zpz_effort effort;       /* For `lz77-opt` and `lz77-opt-zp`. */
    struct zpz_choice choice;
    bool filters_lz77;
    bool fast_decode; /* `regions` may use only the methods with prefix codes. */
    bool unpacks;     /* Deflate streams. */
    bool has_window;  /* The search for copies has taken the long matches that pay. */
    bool transforms;  /* Whether filters and transforms may be used at all. */
};

struct zpz_block_task {
    uint8_t *in; /* Only an encoder may change it, and must then restore it. */
    size_t in_size;
    uint8_t *out;
    size_t out_size; /* Encoding: in_size, of which less must be used. Decoding: the exact size. */
    size_t working_size; /* Decoding: at least out_size. The scratch space is for this size. */
    uint8_t *scratch;
    size_t scratch_size; /* What the method asked for, for its input before any split. */
    void *model;         /* In a chain, the model that earlier blocks have trained; or else NULL. */
    struct zpz_copies copies; /* What was taken out of the data, and so where its bytes stood. */
    struct zpz_raster raster; /* Encoding: where in a series of images the input starts. */
    struct zpz_method_settings settings; /* Encoding. */
    unsigned *method; /* Encoding, if not NULL: can be set to another whose payload was written. */
    unsigned version; /* Of the format, which limits models, methods and transforms. */
    struct zpz_team *team; /* May be NULL. */
    unsigned cpu_features;
};

/*
 * A method starts with no poison in the space that it asked for, and leaves none there, since the
 * same space is laid out in many ways in the course of a job.
 */
static inline size_t encode_in_scratch(size_t (*encode)(const struct zpz_block_task *task),
                                       const struct zpz_block_task *task, size_t scratch_size)
{
    unpoison(task->scratch, scratch_size);

    size_t coded_size = encode(task);

    unpoison(task->scratch, scratch_size);
    return coded_size;
}

static inline bool decode_in_scratch(bool (*decode)(const struct zpz_block_task *task),
                                     const struct zpz_block_task *task, size_t scratch_size)
{
    unpoison(task->scratch, scratch_size);

    bool is_decoded = decode(task);

    unpoison(task->scratch, scratch_size);
    return is_decoded;
}

/*
 * A model that a method can carry from block to block. It holds no pointers, so it can be copied to
 * larger memory.
 */
struct zpz_carried_model {
    size_t data_max; /* The most data in a chain, with its dictionary. */

    /* The step of growth that holds this much data, and the model's size at such a step. */
    size_t (*capacity)(size_t data_size);
    size_t (*size)(zpz_direction direction, size_t capacity);

    void (*start)(void *model);

    /* The same for a used model, in time proportional to the data that it has seen. */
    void (*restart)(void *model);

    /* Teaches it a block that was stored. */
    void (*train)(void *model, const uint8_t *data, size_t size);

    /* Teaches a model that has just started a dictionary. It has the primed_capacity(). */
    void (*prime)(void *model, zpz_direction direction, const uint8_t *data, size_t size);

    /* May be NULL. Takes a model back to its state after priming, if it can do so at once. */
    bool (*rewind)(void *model);
};

/* A primed model has room for a short message, and can be rewound after one. */
#define SHORT_MESSAGE_MAX CAP(4 * KIB, (size_t)512)

static inline size_t primed_capacity(const struct zpz_carried_model *carried, size_t size)
{
    return carried->capacity(size + SHORT_MESSAGE_MAX);
}

/* Sets the end of each piece, and returns their number. */
typedef size_t zpz_block_splitter(const uint8_t *data, size_t size, uint8_t *scratch, size_t *ends);

struct zpz_block_method {
    const char *name;
    size_t block_size;  /* Its default, or 0 for that of the level. */
    bool takes_rasters; /* It codes PBM images, and no other data. */

    /* Scratch space for a block of this decoded size; never less for more. Set both or neither. */
    size_t (*encode_scratch)(size_t size);
    size_t (*decode_scratch)(size_t size);

    zpz_block_splitter *split; /* May be NULL. */

    /* Returns the coded size; 0 or at least in_size if the block is better stored. */
    size_t (*encode)(const struct zpz_block_task *task);

    /* Returns false for a payload that no encoder writes. Safe on any bytes. */
    bool (*decode)(const struct zpz_block_task *task);

    /*
     * May be NULL. `decode` for a chain whose model holds the data anyway. Returns the data there,
     * with BLOCK_SLACK after it, or NULL.
     */
    const uint8_t *(*decode_in_model)(void *model, const uint8_t *in, size_t in_size, size_t size,
                                      unsigned cpu_features);

    /* May be NULL. Whether a payload that `decode` refused names a model or a filter that a later
     * release may have added. */
    bool (*is_too_new)(const struct zpz_block_task *task);

    /* May be NULL. The set of zpz_transform values that a payload's first two bytes name. */
    unsigned (*transforms_of)(const uint8_t *payload, size_t decoded_size);

    const struct zpz_carried_model *carried; /* NULL if its blocks cannot be chained. */
};

/* Runs a method's decoder, or copies a payload that is as long as its data. */
static inline bool decode_payload(const struct zpz_block_method *method,
                                  const struct zpz_block_task *task)
{
    if (task->in_size < task->out_size)
        return method->decode(task);
    memcpy(task->out, task->in, task->in_size);
    if (task->model != NULL)
        method->carried->train(task->model, task->in, task->in_size);
    return true;
}

#endif
