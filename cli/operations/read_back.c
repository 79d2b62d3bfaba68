/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Verifying a compressed file before its source is removed. The file is decoded as by "zpz -t",
 * after the encoder has ended. A draft was decoded in its own thread, so a file that holds the
 * draft's very bytes need not be decoded again.
 */

#include "operations/read_back.h"

#include "batch/draft_pool.h"
#include "report/message.h"

static uint64_t lower(uint64_t one, uint64_t other)
{
    return one < other ? one : other;
}

/* The library's estimate is for data of any length, so its terms are cut to fit. */
static uint64_t decoder_memory(zpz_options options, uint64_t threads, uint64_t data_size)
{
    uint64_t size = data_size < ZPZ_BLOCK_SIZE_MIN ? ZPZ_BLOCK_SIZE_MIN : data_size;
    uint64_t block_size = zpz_block_size(&options);

    options.window = lower(zpz_window_size(&options), size);
    options.verify = 0;
    options.threads = (int)(block_size == 0 ? 1 : lower(threads, (size - 1) / block_size + 1));
    return zpz_memory_estimate(ZPZ_DECODE, &options);
}

/* More threads would make decoding the peak of the run's memory. */
static int threads_within_encoders_memory(const struct coder_result *encoded)
{
    const zpz_options *options = &encoded->options;
    uint64_t size = encoded->totals.in;
    uint64_t budget = lower(zpz_memory_estimate(ZPZ_ENCODE, options), system_peak_memory());
    uint64_t least = decoder_memory(*options, 1, size);
    uint64_t threads =
        lower((uint64_t)(options->threads > 0 ? options->threads : zpz_processor_count()),
              ZPZ_THREADS_MAX);

    while (decoder_memory(*options, threads, size) > (budget > least ? budget : least))
        threads--;
    return (int)threads;
}

static bool decodes_to_source(const struct settings *settings, struct source *file,
                              const struct coder_result *encoded)
{
    struct settings testing = *settings;
    struct coder_result decoded = {.has_digest = true, .is_quiet = true};

    testing.mode = MODE_TEST;
    testing.single_stream = false;
    testing.options.format = encoded->options.format;
    testing.options.threads = threads_within_encoders_memory(encoded);
    testing.options.output_limit = ZPZ_NO_LIMIT;
    testing.options.output_size = ZPZ_SIZE_UNKNOWN;
    draft_pool_clear();
    return source_rewind(file) && source_peek(file, &testing) &&
           coder_run(&testing, ZPZ_DECODE, file, NULL, &decoded) && !file->has_warning &&
           digest_equals(&decoded.digest, &encoded->digest);
}

static bool matches(const struct settings *settings, struct source *file,
                    const struct coder_result *encoded)
{
    const struct draft *draft = encoded->draft;
    bool is_draft = false;

    if (draft != NULL && draft->verifies &&
        !(source_refill(file) &&
          source_compare(file, draft->output, draft->output_size, &is_draft)))
        return false;
    return is_draft || decodes_to_source(settings, file, encoded);
}

bool read_back_matches(const struct settings *settings, const struct source *source,
                       const struct target *target, const struct coder_result *encoded)
{
    struct source file;

    if (source_borrow(&file, &target->place, target->fd) && matches(settings, &file, encoded))
        return true;
    message_error(source->place.shown, "its compressed form failed verification; not removed");
    return false;
}
