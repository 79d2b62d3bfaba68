/* SPDX-License-Identifier: BSD-2-Clause */

/* On deflate data, the layer gives zlib's results, fields and bytes for any sequence of calls. */

#include "libraries.h"

static const int wrappers[] = {-15, -9, 15, 10, 31};

static size_t choose(struct run *run, size_t limit)
{
    return rng_below(&run->choices, limit);
}

static void note_call(struct run *run, const char *what, long long result, const z_stream *stream)
{
    note(run, what, result);
    note(run, "avail_in", stream->avail_in);
    note(run, "avail_out", stream->avail_out);
    note(run, "total_in", (long long)stream->total_in);
    note(run, "total_out", (long long)stream->total_out);
    note(run, "adler", (long long)stream->adler);
    note(run, "data_type", stream->data_type);
    note(run, stream->msg != NULL ? stream->msg : "no message", stream->zalloc != NULL);
}

static void rare_deflate_call(struct run *run, z_stream *stream)
{
    const struct library *z = run->library;
    unsigned pending = 0;
    uInt size = 0;
    int bits = 0;
    size_t choice = choose(run, 4);
    if (choice == 0)
        note(run, "deflateTune", z->deflateTune(stream, 4, 8, 16, (int)choose(run, 100) + 1));
    else if (choice == 1)
        note(run, "deflateGetDictionary", z->deflateGetDictionary(stream, NULL, &size));
    else if (choice == 2)
        note(run, "deflatePending", z->deflatePending(stream, &pending, &bits));
    else
        note_call(run, "deflateParams", z->deflateParams(stream, (int)choose(run, 10), 0), stream);
    note(run, "results", (long long)pending + size + bits);
}

static struct bytes deflate_randomly(struct run *run, int wrapper, struct bytes data)
{
    const struct library *z = run->library;
    gz_header header = {.time = 5, .name = (Bytef *)"name"};
    struct bytes coded = bytes_new(2 * data.size + 2000);
    z_stream stream = {.next_in = data.data, .next_out = coded.data, .avail_out = (uInt)coded.size};

    note(run, "init", z->deflateInit2(&stream, (int)choose(run, 10), Z_DEFLATED, wrapper, 8, 0));
    note(run, "deflateResetKeep", z->deflateResetKeep(&stream));
    note(run, "deflateSetHeader", z->deflateSetHeader(&stream, &header));
    note(run, "deflateBound", (long long)z->deflateBound(&stream, data.size));
    if (wrapper < 0 && choose(run, 4) == 0)
        note(run, "deflatePrime", z->deflatePrime(&stream, 8, 0x8F));
    for (int step = 0; step < 10; step++) {
        stream.avail_in = (uInt)choose(run, data.size - stream.total_in + 1) / 4;
        note_call(run, "deflate", z->deflate(&stream, (int)choose(run, 4)), &stream);
        rare_deflate_call(run, &stream);
    }
    note_call(run, "finish", z->deflate(&stream, Z_FINISH), &stream);
    coded.size = stream.total_out;
    note_data(run, "coded", coded);
    note(run, "deflateEnd", z->deflateEnd(&stream));
    return coded;
}

static void rare_inflate_call(struct run *run, z_stream *stream)
{
    const struct library *z = run->library;
    uInt size = 0;
    note(run, "inflateMark", z->inflateMark(stream));
    note(run, "inflateSyncPoint", z->inflateSyncPoint(stream));
    note(run, "inflateCodesUsed", (long long)z->inflateCodesUsed(stream));
    note(run, "inflateGetDictionary", z->inflateGetDictionary(stream, NULL, &size));
    note(run, "its size", size);
    if (choose(run, 20) == 0)
        note(run, "inflateValidate", z->inflateValidate(stream, 0));
    if (choose(run, 20) == 0)
        note(run, "inflateUndermine", z->inflateUndermine(stream, 0));
    if (choose(run, 40) == 0)
        note(run, "inflatePrime", z->inflatePrime(stream, 3, 5));
}

/* A copy moves the stream to the other of two places. */
static void inflate_randomly(struct run *run, z_stream **stream, z_stream *places,
                             struct bytes coded)
{
    static uint8_t room[1 << 16];
    const struct library *z = run->library;
    (*stream)->next_in = coded.data;
    for (int step = 0, status = Z_OK; step < 40 && status != Z_STREAM_END; step++) {
        z_stream *at = *stream;
        at->avail_in = (uInt)bytes_head(bytes_tail(coded, (size_t)(at->next_in - coded.data)),
                                        rng_size(&run->choices, 14))
                           .size;
        at->next_out = room;
        at->avail_out = (uInt)rng_size(&run->choices, 16);
        status = status == Z_DATA_ERROR ? z->inflateSync(at) : z->inflate(at, (int)choose(run, 7));
        note_call(run, "inflate", status, at);
        note_data(run, "data", (struct bytes){room, (size_t)(at->next_out - room), 0});
        rare_inflate_call(run, at);
        if (choose(run, 8) == 0) {
            *stream = &places[at == places];
            note(run, "inflateCopy", z->inflateCopy(*stream, at));
            note(run, "inflateEnd", z->inflateEnd(at));
        }
    }
}

static void streams(struct run *run)
{
    const struct library *z = run->library;
    z_stream places[2] = {{0}};
    z_stream *stream = places;
    note_call(run, "inflateInit", z->inflateInit(stream), stream);
    for (int message = 0; message < 3; message++) {
        int wrapper = wrappers[choose(run, COUNT_OF(wrappers))];
        struct bytes data = sample(SAMPLE_MIXED, rng_size(&run->choices, 16), run->choices.state);
        struct bytes coded = deflate_randomly(run, wrapper, data);
        gz_header header = {.done = 7};
        if (choose(run, 3) == 0)
            coded.data[choose(run, coded.size)] ^= 0x10;
        wrapper = wrapper > 0 && choose(run, 2) == 0 ? 47 : wrapper;
        note_call(run, "inflateReset2", z->inflateReset2(stream, wrapper), stream);
        note(run, "inflateGetHeader", z->inflateGetHeader(stream, &header));
        inflate_randomly(run, &stream, places, coded);
        note(run, "header", header.done + (long long)header.time);
        note_call(run, "inflateResetKeep", z->inflateResetKeep(stream), stream);
        bytes_free(&coded);
        bytes_free(&data);
    }
    note(run, "deflate on an inflater", z->deflate(stream, Z_FINISH));
    note(run, "inflateEnd", z->inflateEnd(stream));
    note(run, "inflateEnd again", z->inflateEnd(stream));
}

START_TEST(random_call_sequences)
{
    EXPECT(zpz_zlib_configure("write=deflate") == Z_OK);
    expect_same_behaviour(streams, 150);
}
END_TEST

static unsigned give_all(void *coded, unsigned char **data)
{
    *data = ((struct bytes *)coded)->data;
    return (unsigned)((struct bytes *)coded)->size;
}

static int keep_all(void *output, unsigned char *data, unsigned size)
{
    bytes_append(output, (struct bytes){data, size, 0});
    return 0;
}

START_TEST(raw_data_is_deflate_without_being_asked)
{
    static uint8_t window[1 << 15];
    uint8_t room[100];
    struct bytes output = NO_BYTES;
    z_stream stream = {
        .next_in = (Bytef *)"hello", .avail_in = 5, .next_out = room, .avail_out = 100};
    EXPECT(deflateInit2(&stream, 6, Z_DEFLATED, -15, 8, 0) == Z_OK);
    EXPECT(deflate(&stream, Z_FINISH) == Z_STREAM_END && deflateEnd(&stream) == Z_OK);

    struct bytes coded = {room, stream.total_out, 0};
    EXPECT_BYTES(coded, TEXT("\xCB\x48\xCD\xC9\xC9\x07\x00"));
    stream = (z_stream){0};
    EXPECT(inflateBackInit(&stream, 15, window) == Z_OK);
    EXPECT(inflateBack(&stream, give_all, &coded, keep_all, &output) == Z_STREAM_END);
    EXPECT(inflateBackEnd(&stream) == Z_OK);
    EXPECT_BYTES(output, TEXT("hello"));
    bytes_free(&output);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, random_call_sequences);
    tcase_add_test(tests, raw_data_is_deflate_without_being_asked);
}
