/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * libzpz: streaming compression.
 *
 *     zpz_stream s = {0};
 *     zpz_init(&s, ZPZ_ENCODE, NULL);
 *     zpz_process(&s);            for each part of input
 *     zpz_flush(&s, ZPZ_FINISH);  until it gives ZPZ_STREAM_END
 *     zpz_end(&s);
 *
 * The library holds no global state and never prints or exits. Different streams may be used
 * from different threads at once; one stream must be used by one thread at a time.
 *
 * After fork(), the child can always end or reset a stream. Other calls work if no block was with
 * another thread, and otherwise give ZPZ_E_USAGE.
 */

#ifndef ZPZ_H
#define ZPZ_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define ZPZ_VERSION       "0.3.0"
#define ZPZ_VERSION_MAJOR 0
#define ZPZ_VERSION_MINOR 3
#define ZPZ_VERSION_PATCH 0

/* For comparisons: 1.2.3 would be 10203. zpz 0.1 has none of the numeric macros. */
#define ZPZ_VERSION_NUMBER (ZPZ_VERSION_MAJOR * 10000 + ZPZ_VERSION_MINOR * 100 + ZPZ_VERSION_PATCH)

#if defined(_WIN32) && defined(ZPZ_IS_BEING_BUILT) && defined(DLL_EXPORT)
#define ZPZ_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define ZPZ_API __attribute__((visibility("default")))
#else
#define ZPZ_API
#endif

/*
 * Errors are negative, set the stream's msg, and stick until zpz_reset(). zpz_resync() and
 * zpz_set_dictionary() clear those that they answer.
 */
typedef enum zpz_status {
    ZPZ_OK = 0,
    ZPZ_NEED_INPUT = 1,  /* All input is taken and no output is waiting. */
    ZPZ_NEED_OUTPUT = 2, /* Output is waiting and avail_out is 0. */
    ZPZ_STREAM_END = 3,  /* The stream is complete and all its output is delivered. */

    ZPZ_E_FORMAT = -1,      /* The input is not in the expected format. */
    ZPZ_E_DATA = -2,        /* The input is damaged. */
    ZPZ_E_TRUNCATED = -3,   /* The input ended before the stream did. */
    ZPZ_E_UNSUPPORTED = -4, /* The data needs a newer zpz, or the format lacks the operation. */
    ZPZ_E_LIMIT = -5,       /* The memory limit or the output limit would be passed. */
    ZPZ_E_MEMORY = -6,      /* An allocation failed. */
    ZPZ_E_USAGE = -7,       /* A bad argument, a bad option, or a call out of order. */
    ZPZ_E_IO = -8,          /* A zpz_source, or a window's store or file, failed. */
    ZPZ_E_DICTIONARY = -9,  /* The stream needs a dictionary; see zpz_set_dictionary(). */
    ZPZ_E_REFERENCE = -10   /* The reference is missing or wrong; see zpz_set_reference(). */
} zpz_status;

/* Causes that a status does not tell apart. Later versions may name more of those now OTHER. */
typedef enum zpz_cause {
    ZPZ_CAUSE_OTHER = 0,
    ZPZ_CAUSE_RECORD_HEAD = 1, /* The head of a .zpz record is damaged, so its type is unknown. */
    ZPZ_CAUSE_END_RECORD = 2,  /* The end record of a .zpz stream is damaged or cut short. */
    ZPZ_CAUSE_NO_END_CODE = 3, /* A warning: LZW data has ended without its end code. */
    ZPZ_CAUSE_BLOCK_PART = 4   /* A part of a block is damaged. zpz_resync() can give the rest. */
} zpz_cause;

typedef enum zpz_direction {
    ZPZ_ENCODE = 1,
    ZPZ_DECODE = 2
} zpz_direction;

typedef enum zpz_flush_mode {
    ZPZ_SYNC = 1,
    ZPZ_FULL = 2,
    ZPZ_FINISH = 3,
    ZPZ_WAIT = 4
} zpz_flush_mode;

typedef enum zpz_format {
    ZPZ_FORMAT_UNKNOWN = -1, /* Only as a result of zpz_detect() or zpz_format_by_name(). */
    ZPZ_FORMAT_ZPZ = 0,
    ZPZ_FORMAT_BZZ = 1,      /* DjVu's. It cannot tell where it ends; see input_size. */
    ZPZ_FORMAT_COMPRESS = 2, /* .Z. The same holds. */
    ZPZ_FORMAT_TIFF = 3,     /* One LZW strip or tile. */
    ZPZ_FORMAT_PDF = 4,      /* One LZWDecode stream. */
    ZPZ_FORMAT_GIF = 5       /* One image's data, from the code size to the terminator. */
} zpz_format;

/* How the blocks of a .zpz stream are coded. */
typedef enum zpz_method {
    ZPZ_METHOD_UNKNOWN = -1, /* Only as a result of zpz_method_by_name(). */
    ZPZ_METHOD_AUTO = 0,     /* The encoder chooses for each block. */
    ZPZ_METHOD_STORED = 1,
    ZPZ_METHOD_BWT = 2,
    ZPZ_METHOD_LZW = 3,
    ZPZ_METHOD_ZP = 4,
    ZPZ_METHOD_HUFFMAN = 5,
    ZPZ_METHOD_SHANNON_FANO = 6,
    ZPZ_METHOD_ADAPTIVE_HUFFMAN = 7,
    ZPZ_METHOD_ARITHMETIC = 8,
    ZPZ_METHOD_RLE = 9,
    ZPZ_METHOD_BILEVEL = 10,
    ZPZ_METHOD_BILEVEL_COUNTS = 11,
    ZPZ_METHOD_LZ77 = 12, /* From here on, format version 2 or later is needed. */
    ZPZ_METHOD_LZ77_ZP = 13,
    ZPZ_METHOD_CM = 14,
    ZPZ_METHOD_LPC = 15,
    ZPZ_METHOD_REGIONS = 16,
    ZPZ_METHOD_LZ77_OPT = 17, /* From here on, format version 3 is needed. */
    ZPZ_METHOD_LZ77_OPT_ZP = 18
} zpz_method;

/* Reversible rewrites that the encoder may put ahead of a method. A block can have several. */
typedef enum zpz_transform {
    ZPZ_TRANSFORM_X86 = 1,
    ZPZ_TRANSFORM_ARM64 = 2,
    ZPZ_TRANSFORM_ALPHABET = 4,
    ZPZ_TRANSFORM_RECORDS = 8,
    ZPZ_TRANSFORM_SAMPLES = 16,
    ZPZ_TRANSFORM_COLUMNS = 32,
    ZPZ_TRANSFORM_LINES = 64,
    ZPZ_TRANSFORM_ARM = 128, /* 32-bit, in ARM or Thumb mode. */
    ZPZ_TRANSFORM_RISCV = 256,
    ZPZ_TRANSFORM_DEFLATE = 512 /* Deflate streams are unpacked, and rebuilt bit for bit. */
} zpz_transform;

typedef enum zpz_transforms_mode {
    ZPZ_TRANSFORMS_AUTO = 0,
    ZPZ_TRANSFORMS_NONE = 1
} zpz_transforms_mode;

#define ZPZ_LEVEL_MIN     1
#define ZPZ_LEVEL_DEFAULT 6
#define ZPZ_LEVEL_MAX     9

#define ZPZ_BLOCK_SIZE_MIN 1024
#define ZPZ_BLOCK_SIZE_MAX 268435456

#define ZPZ_WINDOW_MIN  1024
#define ZPZ_WINDOW_MAX  UINT64_C(17179869184)
#define ZPZ_WINDOW_AUTO UINT64_MAX

#define ZPZ_REFERENCE_MAX UINT64_C(140737488355328)

#define ZPZ_THREADS_MAX 256

#define ZPZ_PARITY_USUAL 2
#define ZPZ_PARITY_MAX   100

#define ZPZ_NO_LIMIT     UINT64_MAX
#define ZPZ_SIZE_UNKNOWN UINT64_MAX

/* zpz_detect() never needs more bytes than this. */
#define ZPZ_DETECT_SIZE 5

/* Always start from zpz_options_init(). The library copies the options that it is given. */
typedef struct zpz_options {
    zpz_format format;

    /* Encoding: ZPZ_LEVEL_MIN (fastest) to ZPZ_LEVEL_MAX (smallest). */
    int level;

    /* Encoding .zpz: the method for every block. A block that would grow is still stored,
     * and the bilevel methods leave what is no PBM image to the default. */
    zpz_method method;

    /*
     * The most blocks to code at once, up to ZPZ_THREADS_MAX; 0 means one for each processor.
     * With 1, all work is done in the calling thread. Fewer are used if memory_limit or the
     * machine's limits demand it, or an allocation or a thread fails. The output is the same for
     * every value.
     */
    int threads;

    /*
     * Encoding: the most input in one block. 0 means the level's own; see zpz_block_size().
     * BZZ takes 10 to 4096 KiB, in whole KiB, and 0 means 2048 KiB.
     */
    uint64_t block_size;

    /* The most memory to allocate. It is held against the blocks that actually occur. */
    uint64_t memory_limit;

    /* The most bytes to write. A stream that has more ends in ZPZ_E_LIMIT. */
    uint64_t output_limit;

    /*
     * Decoding .zpz: if not 0, go on through joined streams and zero padding. The end then comes
     * only from ZPZ_FINISH, and any other data after a stream is ZPZ_E_FORMAT.
     */
    int concatenated;

    int max_bits;     /* Encoding .Z: the widest code, from 10 to 16 (the default). */
    int early_change; /* PDF: the stream's EarlyChange, 0 or 1 (the default). */
    int code_size;    /* Encoding GIF: the bits in a pixel, from 2 to 8 (the default). */

    /*
     * Decoding: the input ends after this many bytes, as if by ZPZ_FINISH, and no later byte is
     * touched. ZPZ_SIZE_UNKNOWN by default.
     */
    uint64_t input_size;

    /*
     * Decoding: the size of the data; ZPZ_SIZE_UNKNOWN by default. Less is ZPZ_E_TRUNCATED. TIFF,
     * PDF and GIF stop there, and in the other formats more is ZPZ_E_DATA.
     */
    uint64_t output_size;

    /*
     * Encoding .zpz: if not 0, decode each block again before it is written, and compare it with
     * the input as it entered.
     */
    int verify;

    /*
     * Encoding .zpz: the format version, 1, 2 or 3; 0 means the newest. Version 1 is what zpz 0.1
     * reads. It has no short frames, and no method above ZPZ_METHOD_BILEVEL_COUNTS. Version 2 is
     * what zpz 0.2 reads, and has no method above ZPZ_METHOD_REGIONS. Version 3 adds a check of the
     * caller's own bytes to each block.
     */
    int format_version;

    /*
     * Encoding .zpz: if not 0, never write a short frame. That is the form, with at most 12 bytes
     * of framing and no five-byte magic, of an input of up to 64 KiB in one block whose only flush
     * is ZPZ_FINISH. zpz 0.2 reads it, unless `method` is above ZPZ_METHOD_REGIONS. From level 7
     * up, an input with deflate data to unpack gets a full header in any case.
     */
    int full_header;

    /* Encoding .zpz: whether the encoder may put transforms ahead of a method. */
    zpz_transforms_mode transforms;

    /*
     * Encoding .zpz: if not 0, end blocks where the content says, so that a small change to the
     * data changes little of the output. The default block size is then at most 2 MiB, there is no
     * window, and a tar's headers stay in place.
     */
    int rsyncable;

    /*
     * Encoding .zpz: if not 0, choose only what decodes at about LZ77's speed. The level then sets
     * how hard the encoder searches. It needs format version 2 or later, and gains most in
     * version 3. A method other than ZPZ_METHOD_AUTO, _REGIONS, _LZ77, _LZ77_OPT or _STORED is
     * then ZPZ_E_USAGE.
     */
    int fast_decode;

    /*
     * Encoding .zpz: the percentage, up to 100, of Reed-Solomon parity to add; 0, the default, is
     * none. Decoders skip it, and zpz_repair_by_parity() mends damage with it. It needs format
     * version 2 or later, and rules out a short frame.
     */
    int parity;

    /* Room for later options, as is reserved_size. Must stay 0. */
    int reserved_int[5];

    /*
     * Encoding .zpz: how far back a block may copy from earlier blocks, counted in bytes that were
     * not copied themselves. It needs format version 2 or later, and as much memory in both
     * directions; see zpz_window_size(). 0, the default, is none. ZPZ_WINDOW_AUTO is the level's
     * own: 128 MiB, but 512 MiB at level 9, and none at level 1, in version 1, or with a method
     * that uses no window.
     */
    uint64_t window;

    uint64_t reserved_size[7];
} zpz_options;

/*
 * A place of the caller's, where a decoder may keep a window that does not fit in memory. Start
 * from all zeros. Each function moves all `size` bytes and returns 0, or else returns -1, which
 * gives ZPZ_E_IO. Positions stay below the window's size, and only what was written is read. Both
 * are called in the calling thread.
 */
typedef struct zpz_window_store {
    int (*write_at)(void *handle, const uint8_t *data, size_t size, uint64_t position);
    int (*read_at)(void *handle, uint8_t *buffer, size_t size, uint64_t position);
    void *handle;
} zpz_window_store;

/* Bytes that are read by position: a reference, or the file of a reader. Start from all zeros. */
typedef struct zpz_source {
    /* Reads up to size bytes at position. Returns the count, 0 at the end, or -1 on failure. */
    ptrdiff_t (*read_at)(void *handle, uint8_t *buffer, size_t size, uint64_t position);
    void *handle;
    uint64_t size;
} zpz_source;

/* A prepared dictionary. */
typedef struct zpz_dictionary zpz_dictionary;

/*
 * Allocator hooks: set both or neither. Memory must be aligned as malloc's is, and need not be
 * cleared. With more than one thread, the hooks are called from several threads at once.
 */
typedef void *(*zpz_alloc_func)(void *opaque, size_t size);
typedef void (*zpz_free_func)(void *opaque, void *address);

/*
 * Start from all zeros. The caller may change the buffers between any two calls. Nothing outside
 * avail_in is read and nothing outside avail_out is written; unused output space may be used as
 * scratch.
 */
typedef struct zpz_stream {
    const uint8_t *next_in;
    size_t avail_in;
    uint64_t total_in;

    uint8_t *next_out;
    size_t avail_out;
    uint64_t total_out;

    /* The cause of the last error, or NULL. A constant string, valid after zpz_end() too. */
    const char *msg;

    /* Read by zpz_init(), and by zpz_copy() for the copy. */
    zpz_alloc_func alloc;
    zpz_free_func free;
    void *opaque;

    /* Private. */
    struct zpz_state *state;
    void *reserved[4];
} zpz_stream;

/* Sets the defaults: the .zpz format, level 6, one thread, no limits. */
ZPZ_API void zpz_options_init(zpz_options *options);

/*
 * Sets any field of zpz_options from text, as the command reads it. The name is the field's, with
 * hyphens for underscores: "level", "block-size". A flag, such as "verify", is cleared by "0" or
 * NULL, and set by any other value. zpz_init() checks how the options go together.
 *
 * Returns ZPZ_OK, ZPZ_E_USAGE for a bad value, or ZPZ_E_UNSUPPORTED for a name that this version
 * does not know. A failure changes nothing, and sets *msg, if msg is not NULL, to a constant
 * string.
 */
ZPZ_API zpz_status zpz_options_set(zpz_options *options, const char *name, const char *value,
                                   const char **msg);

/* Reads bytes, or binary units: 64K, 64k, 64KB and 64KiB are the same. Gives ZPZ_OK or ZPZ_E_USAGE.
 */
ZPZ_API zpz_status zpz_parse_size(const char *text, uint64_t *size);

/*
 * Starts a stream; NULL options mean the defaults. Clears the totals and msg, and leaves the
 * buffer fields alone. Returns ZPZ_OK, ZPZ_E_USAGE or ZPZ_E_MEMORY; after a failure there is
 * nothing to free.
 */
ZPZ_API zpz_status zpz_init(zpz_stream *stream, zpz_direction direction,
                            const zpz_options *options);

/*
 * Takes input and gives output until one of them runs out. Returns ZPZ_NEED_INPUT,
 * ZPZ_NEED_OUTPUT, ZPZ_STREAM_END or an error.
 *
 * A decoder delivers all good output ahead of an error; from .zpz, only data whose check has
 * passed. At ZPZ_STREAM_END, next_in is the first byte after the stream, and further calls repeat
 * that status. With threads, ZPZ_NEED_INPUT does not wait for blocks that other threads still hold.
 */
ZPZ_API zpz_status zpz_process(zpz_stream *stream);

/*
 * Takes what is left in avail_in, then flushes. Call again while it gives ZPZ_NEED_OUTPUT.
 *
 * On an encoder:
 *   ZPZ_SYNC    ZPZ_OK once the bytes written decode to all the input so far.
 *   ZPZ_FULL    The same, and what follows can be decoded without what came before: it empties
 *               the window.
 *   ZPZ_FINISH  ZPZ_STREAM_END once the stream is complete. No more input may follow.
 * A repeated flush writes nothing. Only .zpz has the first two. Other formats answer them with
 * ZPZ_E_UNSUPPORTED, take no input, and stay usable.
 *
 * On a decoder:
 *   ZPZ_SYNC, ZPZ_FULL  ZPZ_OK once every block that has arrived whole is delivered, or
 *                       ZPZ_STREAM_END if the end has arrived.
 *   ZPZ_FINISH          The input has ended: ZPZ_STREAM_END or ZPZ_E_TRUNCATED.
 *
 * On either, in any format:
 *   ZPZ_WAIT    As zpz_process(), but waits for the blocks that other threads hold, and gives
 *               ZPZ_OK once they are delivered. It ends no block, so the bytes do not change. Call
 *               it when the input is idle, and before fork().
 */
ZPZ_API zpz_status zpz_flush(zpz_stream *stream, zpz_flush_mode mode);

/*
 * After a decoder's ZPZ_STREAM_END: why the data may be wrong or incomplete, as a constant string,
 * or else NULL. Only the LZW formats, which have no check, give a warning.
 */
ZPZ_API const char *zpz_warning(const zpz_stream *stream);

/*
 * The cause of the error that has stuck, or of the warning; ZPZ_CAUSE_OTHER if there is neither.
 * Messages are for people, and their wording may change.
 */
ZPZ_API zpz_cause zpz_stream_cause(const zpz_stream *stream);

/* Whether the .zpz stream that a decoder is in has said that it has parity: 1 or 0. */
ZPZ_API int zpz_has_parity(const zpz_stream *stream);

/* Frees the stream, finished or not. Leaves the totals and msg. Safe to repeat, and on NULL. */
ZPZ_API void zpz_end(zpz_stream *stream);

/* Starts over with the same options, keeping the allocations. Clears the totals and any error. */
ZPZ_API zpz_status zpz_reset(zpz_stream *stream);

/*
 * Makes copy an independent duplicate of source, buffer fields and hooks included. Waits for the
 * source's threads. Returns ZPZ_OK, ZPZ_E_USAGE, ZPZ_E_MEMORY, or ZPZ_E_IO if a window's store or
 * file fails. The source stays usable, and after a failure the copy holds nothing to free.
 *
 * A copy never shares a store or a file. If the window has left memory, the copy gets a file of its
 * own where zpz_allow_window_file() allows that. Otherwise it takes the window back into memory, or
 * gives ZPZ_E_MEMORY if memory_limit has no room for it.
 */
ZPZ_API zpz_status zpz_copy(zpz_stream *copy, zpz_stream *source);

/*
 * The functions from here to zpz_first_tar_header() are for the .zpz format. A refusal with
 * ZPZ_E_USAGE or ZPZ_E_UNSUPPORTED leaves the stream as it was.
 */

/*
 * Primes the model for the first small blocks with typical data, of which the last 512 KiB count.
 * An encoder takes it before any input or output. A decoder takes it before a stream, or after
 * ZPZ_E_DICTIONARY, which the right dictionary clears. zpz_reset() forgets it.
 */
ZPZ_API zpz_status zpz_set_dictionary(zpz_stream *stream, const uint8_t *dictionary, size_t size);

/*
 * The same with a prepared dictionary, and the same output. It is not copied, and must last until
 * the stream is reset or ended, as must any zpz_copy() of it. A stream that is reset and given the
 * same dictionary again starts in a time that does not depend on the dictionary's size.
 */
ZPZ_API zpz_status zpz_use_dictionary(zpz_stream *stream, const zpz_dictionary *dictionary);

/* The zpz_adler32() of the dictionary that the stream has or needs, or else 0. */
ZPZ_API uint32_t zpz_dictionary_id(const zpz_stream *stream);

/*
 * Codes the data as a patch against an older version of it, the reference. A decoder needs the very
 * same reference, and gives ZPZ_E_REFERENCE in place of any byte that would stem from another.
 *
 * Call it before any input. The struct is copied, and zpz_reset() forgets it. The reference may
 * have up to ZPZ_REFERENCE_MAX bytes. With threads, its function is called from several at once.
 *
 * An encoder reads all of it now, and takes up to 129 MiB more memory. Under memory_limit it takes
 * less, and shrinks the window. It needs format version 3 and a method that uses a window, and
 * cannot be rsyncable. Without a window, the stream gets one of the block size. Small flushed
 * blocks do not use the reference. A decoder reads only what it copies, and needs no memory for the
 * rest.
 */
ZPZ_API zpz_status zpz_set_reference(zpz_stream *stream, const zpz_source *reference);

/*
 * Lets a decoder move its window to a temporary file, in place of ZPZ_E_LIMIT or ZPZ_E_MEMORY. Call
 * it at any time before such an error; it outlasts zpz_reset(), and passes to a zpz_copy().
 *
 * The file is made when it is needed, has no name, and is closed by zpz_end() and by exec. It lies
 * in $TMPDIR, or else in /var/tmp or /tmp; on Windows, in the system's temporary folder. If it
 * fails, the status is ZPZ_E_IO and errno has the cause. After fork(), only one of the two
 * processes may go on with a window that is in a file.
 */
ZPZ_API zpz_status zpz_allow_window_file(zpz_stream *stream);

/*
 * Lets a decoder move its window to the caller's store, which it prefers to a file. Call it once,
 * before any input; it outlasts zpz_reset(). The struct is copied. A zpz_copy() has no store.
 */
ZPZ_API zpz_status zpz_set_window_store(zpz_stream *stream, const zpz_window_store *store);

/* Changes an encoder's level and method, but not its block size or window. Flush it first. */
ZPZ_API zpz_status zpz_set_level(zpz_stream *stream, int level, zpz_method method);

/* The bytes that an encoder has ready and could not yet deliver. */
ZPZ_API size_t zpz_pending(zpz_stream *stream);

/*
 * Makes a decoder go on after damage. Clears ZPZ_E_DATA, ZPZ_E_FORMAT, ZPZ_E_UNSUPPORTED,
 * ZPZ_E_DICTIONARY and ZPZ_E_REFERENCE, and skips input up to the next block that is not inside a
 * chain, or the end or start of a stream. Without an error, it gives up the block at hand.
 *
 * Call again while it gives ZPZ_NEED_INPUT. With ZPZ_OK, *offset (which may be NULL) is the place
 * of the next output in the original data. If damage at the joint of two streams makes that place a
 * guess, msg says so, and is NULL otherwise. Each block is still checked, but the index and the end
 * record of that stream may not be.
 *
 * A block's literals, its copies and its tar headers are lost separately, and bytes that were
 * copied from lost literals are lost too. Each lost stretch is an error when the output reaches it,
 * and this call then passes just that stretch. A damaged block first gives an error at its start,
 * where the stretch may be empty. Where tar headers are lost, so are the block's sectors of zeros.
 *
 * A short frame whose check fails is lost alone, and makes the place a guess. The search cannot
 * find short frames, so after any other damage those before the next full stream are lost too.
 */
ZPZ_API zpz_status zpz_resync(zpz_stream *stream, uint64_t *offset);

/*
 * After damage, tells a tar's own headers from those of a tar that is stored in it. For the block
 * that a decoder's latest output came from, gives the offset of its first tar header, or of its end
 * if its headers are lost. Gives ZPZ_SIZE_UNKNOWN if the block keeps no headers apart.
 */
ZPZ_API uint64_t zpz_first_tar_header(const zpz_stream *stream);

/*
 * Prepares a dictionary for any level and both directions. The bytes are copied. The result never
 * changes, so any number of streams and threads may use it at once. It takes up to 4 MiB from
 * malloc(). Returns NULL if there is no memory, or if `data` is NULL.
 */
ZPZ_API zpz_dictionary *zpz_dictionary_create(const uint8_t *data, size_t size);

/* Safe on NULL. */
ZPZ_API void zpz_dictionary_free(zpz_dictionary *dictionary);

/*
 * Makes the bytes of a dictionary from typical messages, which lie end to end in `samples`. *size
 * holds the capacity on entry, and the dictionary's size on return. 110 KiB suits most data, and
 * the samples should be ten to a hundred times as much. The result depends only on the arguments.
 *
 * Returns ZPZ_OK, ZPZ_E_MEMORY, or ZPZ_E_USAGE for bad arguments or too few samples. A failure sets
 * *msg, if msg is not NULL, to a constant string.
 */
ZPZ_API zpz_status zpz_dictionary_train(uint8_t *dictionary, size_t *size, const uint8_t *samples,
                                        const size_t *sample_sizes, size_t sample_count,
                                        const char **msg);

/* Extends the Adler-32 of earlier data, which is 1 for none. */
ZPZ_API uint32_t zpz_adler32(uint32_t adler, const uint8_t *data, size_t size);

/*
 * The most that encoding input_size bytes can write when the only flush is ZPZ_FINISH.
 * Returns 0 if the options are bad or the result does not fit.
 */
ZPZ_API size_t zpz_bound(size_t input_size, const zpz_options *options);

/* The block size that an encoder would use; 0 for bad options or a format without blocks. */
ZPZ_API uint64_t zpz_block_size(const zpz_options *options);

/*
 * The same, lowered until a .zpz encoder on one thread and without a window fits memory_limit, or
 * as far as it goes.
 */
ZPZ_API uint64_t zpz_block_size_that_fits(const zpz_options *options);

/*
 * The window that an encoder would use; 0 for none, or for bad options. An encoder shrinks its
 * window until it fits memory_limit on one thread.
 */
ZPZ_API uint64_t zpz_window_size(const zpz_options *options);

/*
 * The most memory that a stream with these options allocates on input of any length, apart from
 * memory_limit. For a decoder, the level, block size and window describe the stream to be read.
 * Returns 0 if the options are bad.
 */
ZPZ_API uint64_t zpz_memory_estimate(zpz_direction direction, const zpz_options *options);

/* After ZPZ_E_LIMIT: the memory_limit that would have let the stream go on, or else 0. */
ZPZ_API uint64_t zpz_memory_wanted(const zpz_stream *stream);

/* The processors that this process may use, under its affinity and its control group's quota. */
ZPZ_API int zpz_processor_count(void);

/* The size of the RAM, or the control group's limit if that is less. ZPZ_NO_LIMIT if unknown. */
ZPZ_API uint64_t zpz_physical_memory(void);

/* A memory_limit that fits the control group and "ulimit -v" and "-d", or else ZPZ_NO_LIMIT. */
ZPZ_API uint64_t zpz_memory_available(void);

/*
 * One-shot calls. *output_size holds the capacity on entry and the bytes written on return.
 * They return ZPZ_OK or an error, ZPZ_E_LIMIT if the output does not fit.
 *
 * zpz_decompress() stores the bytes that the stream took in *input_used. If that is NULL, data
 * after the stream is ZPZ_E_FORMAT, except in TIFF and PDF, where it is common.
 */
ZPZ_API zpz_status zpz_compress(uint8_t *output, size_t *output_size, const uint8_t *input,
                                size_t input_size, const zpz_options *options);
ZPZ_API zpz_status zpz_decompress(uint8_t *output, size_t *output_size, const uint8_t *input,
                                  size_t input_size, size_t *input_used,
                                  const zpz_options *options);

/*
 * zpz_init(), ZPZ_FINISH and zpz_end() in one call, on the buffers and hooks of a stream that is
 * not started. Returns ZPZ_STREAM_END; ZPZ_NEED_OUTPUT if the output does not fit, where the two
 * calls above give ZPZ_E_LIMIT; or an error, with stream->msg. Data after the end stays in
 * avail_in.
 */
ZPZ_API zpz_status zpz_code_buffer(zpz_stream *stream, zpz_direction direction,
                                   const zpz_options *options);

/*
 * The size of the data in one or more whole .zpz streams, from their indexes. No block is decoded,
 * so bound it before you allocate for input that you do not trust. Returns ZPZ_OK or an error, and
 * then sets *msg, if msg is not NULL.
 */
ZPZ_API zpz_status zpz_decoded_size(const uint8_t *input, size_t input_size, uint64_t *size,
                                    const char **msg);

/*
 * The format whose whole magic starts the data, or ZPZ_FORMAT_UNKNOWN. Five bytes that can start a
 * short frame of a known method count as the magic of .zpz.
 */
ZPZ_API zpz_format zpz_detect(const uint8_t *data, size_t size);

/* Names as the command spells them ("zpz", "bwt"). An unknown value gives NULL. */
ZPZ_API const char *zpz_format_name(zpz_format format);
ZPZ_API zpz_format zpz_format_by_name(const char *name);
ZPZ_API const char *zpz_method_name(zpz_method method);
ZPZ_API zpz_method zpz_method_by_name(const char *name);
ZPZ_API const char *zpz_transform_name(zpz_transform transform);

/* The name of the constant, such as "ZPZ_E_DATA". Never NULL. */
ZPZ_API const char *zpz_status_name(zpz_status status);

/* The ZPZ_VERSION of the library in use. */
ZPZ_API const char *zpz_version(void);

#ifdef __cplusplus
}
#endif

#endif
