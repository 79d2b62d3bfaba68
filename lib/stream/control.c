/* SPDX-License-Identifier: BSD-2-Clause */

/* The entry points that only .zpz has: dictionaries, references, the window's place, levels and
 * recovery. */

#include "container/container.h"
#include "stream/formats.h"
#include "stream/state.h"

#define ONLY_ZPZ fault_of(ZPZ_E_UNSUPPORTED, "only the .zpz format can do this")

/* The state of the stream's codec if it is this one, or else NULL. */
static void *state_of(const zpz_stream *stream, const struct zpz_codec *codec)
{
    if (stream == NULL || stream->state == NULL || stream->state->codec != codec)
        return NULL;
    notice_fork(stream->state);
    return stream->state->codec_state;
}

static zpz_status refuse(zpz_stream *stream, zpz_direction wanted)
{
    if (stream == NULL || stream->state == NULL)
        return report_not_started(stream);
    if (stream->state->direction != wanted)
        return report(stream, misuse("the stream has the wrong direction for this"));
    return report(stream, ONLY_ZPZ);
}

static zpz_status give_dictionary(zpz_stream *stream, struct zpz_given_dictionary dictionary)
{
    void *encoder = state_of(stream, &zpz_container_encoder);
    void *decoder = state_of(stream, &zpz_container_decoder);

    if (stream == NULL || stream->state == NULL)
        return report_not_started(stream);
    if (encoder == NULL && decoder == NULL)
        return report(stream, ONLY_ZPZ);

    struct zpz_state *state = stream->state;

    if (state->verdict.status < 0 && state->verdict.status != ZPZ_E_DICTIONARY)
        return report(stream, state->verdict);
    if (dictionary.prepared == NULL && dictionary.data == NULL)
        return report(stream, misuse("the dictionary is NULL"));
    if (state->verdict.status == ZPZ_OK ? state->taken > 0 || state->input_closed
                                        : state->verdict.status == ZPZ_STREAM_END)
        return report(stream, TOO_LATE_FOR_DICTIONARY);

    struct zpz_fault fault = encoder != NULL ? zpz_container_encoder_prime(encoder, dictionary)
                                             : zpz_container_decoder_prime(decoder, dictionary);

    if (fault.status != ZPZ_E_USAGE)
        state->verdict = fault;
    return report(stream, fault);
}

zpz_status zpz_set_dictionary(zpz_stream *stream, const uint8_t *dictionary, size_t size)
{
    return give_dictionary(stream, (struct zpz_given_dictionary){NULL, dictionary, size});
}

zpz_status zpz_use_dictionary(zpz_stream *stream, const zpz_dictionary *dictionary)
{
    return give_dictionary(stream, (struct zpz_given_dictionary){.prepared = dictionary});
}

zpz_status zpz_set_reference(zpz_stream *stream, const zpz_source *reference)
{
    void *encoder = state_of(stream, &zpz_container_encoder);
    void *decoder = state_of(stream, &zpz_container_decoder);

    if (stream == NULL || stream->state == NULL)
        return report_not_started(stream);
    if (encoder == NULL && decoder == NULL)
        return report(stream, ONLY_ZPZ);

    struct zpz_state *state = stream->state;

    if (state->verdict.status < 0)
        return report(stream, state->verdict);
    if (!is_reference(reference))
        return report(stream, misuse(BAD_REFERENCE));
    if (state->taken > 0 || state->input_closed)
        return report(stream, TOO_LATE_FOR_REFERENCE);

    struct zpz_fault fault = encoder != NULL
                                 ? zpz_container_encoder_set_reference(encoder, reference)
                                 : zpz_container_decoder_set_reference(decoder, reference);

    if (fault.status != ZPZ_E_USAGE)
        state->verdict = fault;
    return report(stream, fault);
}

int zpz_has_parity(const zpz_stream *stream)
{
    const void *decoder = state_of(stream, &zpz_container_decoder);

    return decoder != NULL && zpz_container_has_parity(decoder);
}

uint32_t zpz_dictionary_id(const zpz_stream *stream)
{
    const void *encoder = state_of(stream, &zpz_container_encoder);
    const void *decoder = state_of(stream, &zpz_container_decoder);

    if (encoder != NULL)
        return zpz_container_encoder_dictionary(encoder);
    return decoder != NULL ? zpz_container_decoder_dictionary(decoder) : 0;
}

zpz_status zpz_set_window_store(zpz_stream *stream, const zpz_window_store *store)
{
    void *decoder = state_of(stream, &zpz_container_decoder);

    if (decoder == NULL)
        return refuse(stream, ZPZ_DECODE);

    const char *complaint = stream->state->taken > 0
                                ? "it is too late for a store"
                                : zpz_container_set_window_store(decoder, store);

    return report(stream, complaint == NULL ? NO_FAULT : misuse(complaint));
}

zpz_status zpz_allow_window_file(zpz_stream *stream)
{
    void *decoder = state_of(stream, &zpz_container_decoder);

    if (decoder == NULL)
        return refuse(stream, ZPZ_DECODE);
    zpz_container_allow_window_file(decoder);
    return report(stream, NO_FAULT);
}

zpz_status zpz_set_level(zpz_stream *stream, int level, zpz_method method)
{
    void *encoder = state_of(stream, &zpz_container_encoder);
    zpz_options options;

    if (encoder == NULL)
        return refuse(stream, ZPZ_ENCODE);
    if (stream->state->verdict.status < 0)
        return report(stream, stream->state->verdict);
    zpz_options_init(&options);
    options.level = level;
    options.method = method;

    const char *complaint = zpz_options_resolve(&options, &options, ZPZ_ENCODE);

    if (complaint == NULL)
        complaint = zpz_container_set_level(encoder, level, method);
    return report(stream, complaint == NULL ? NO_FAULT : misuse(complaint));
}

size_t zpz_pending(zpz_stream *stream)
{
    void *encoder = state_of(stream, &zpz_container_encoder);

    return encoder == NULL ? 0 : zpz_container_pending(encoder);
}

uint64_t zpz_first_tar_header(const zpz_stream *stream)
{
    const void *decoder = state_of(stream, &zpz_container_decoder);

    return decoder == NULL ? ZPZ_SIZE_UNKNOWN : zpz_container_first_tar_header(decoder);
}

static bool can_be_skipped(zpz_status status)
{
    return status == ZPZ_OK || status == ZPZ_E_DATA || status == ZPZ_E_FORMAT ||
           status == ZPZ_E_UNSUPPORTED || status == ZPZ_E_DICTIONARY || status == ZPZ_E_REFERENCE;
}

zpz_status zpz_resync(zpz_stream *stream, uint64_t *offset)
{
    void *decoder = state_of(stream, &zpz_container_decoder);

    if (decoder == NULL)
        return refuse(stream, ZPZ_DECODE);

    struct zpz_state *state = stream->state;

    if (!can_be_skipped(state->verdict.status))
        return report(stream, state->verdict);
    if (stream->next_in == NULL && stream->avail_in > 0)
        return report(stream, misuse("a buffer is NULL, but its size is not 0"));

    uint8_t nothing[1];
    const struct zpz_io lent = lend_buffers(stream, nothing);
    struct zpz_io io = lent;
    uint64_t place = 0;
    struct zpz_fault result =
        zpz_container_resync(decoder, &io, state->verdict.status != ZPZ_OK, &place);
    bool found = result.status == ZPZ_OK;

    take_back_buffers(stream, &lent, &io);
    state->verdict = !found && state->taken == state->input_size ? TRUNCATION : NO_FAULT;
    if (found && offset != NULL)
        *offset = place;
    return report(stream, state->verdict.status < 0 ? state->verdict : result);
}
