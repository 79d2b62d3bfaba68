/* SPDX-License-Identifier: BSD-2-Clause */

/* zlib and the layer give the same data, leftovers and verdicts under random call sequences. */

#include "libraries.h"

/* Two places for a stream, since a copy must move it. */
struct side {
    z_stream places[2];
    z_stream *stream;
    struct bytes output;
};

struct link {
    struct run *run;
    struct side sender;
    struct side receiver;
    struct bytes dictionary;
    size_t delivered;
    bool was_flushed;
    uLong total_at_start; /* zlib counts a dictionary as input. */
};

static void *hook_alloc(void *opaque, uInt items, uInt size)
{
    return allocator_alloc(opaque, (size_t)items * size);
}

static bool one_in(struct run *run, size_t odds)
{
    return rng_below(&run->choices, odds) == 0;
}

/* zlib repeats a flush that ends with a buffer of 6 bytes or less, so each is larger. */
static int call(struct run *run, struct side *side, int (*function)(z_streamp, int), int flush)
{
    struct bytes room = bytes_new(6 + rng_size(&run->buffers, 12));
    side->stream->next_out = room.data;
    side->stream->avail_out = (uInt)room.size;
    int status = function(side->stream, flush);
    bytes_append(&side->output, bytes_head(room, room.size - side->stream->avail_out));
    bytes_free(&room);
    return status;
}

static int send(struct link *link, struct bytes data, int flush)
{
    z_stream *stream = link->sender.stream;
    int status = Z_OK;
    stream->next_in = data.data;
    stream->avail_in = (uInt)data.size;
    do
        status = call(link->run, &link->sender, link->run->library->deflate, flush);
    while (stream->avail_out == 0 && status != Z_STREAM_END);
    link->was_flushed |= flush != Z_NO_FLUSH && flush != Z_FINISH;
    note(link->run, "deflate left", stream->avail_in);
    return status == Z_BUF_ERROR ? Z_OK : status;
}

static void give_dictionary(struct link *link)
{
    const struct library *z = link->run->library;
    z_stream *stream = link->receiver.stream;
    note(link->run, "wanted dictionary", (long long)stream->adler);
    note(link->run, "wrong dictionary", z->inflateSetDictionary(stream, (const Bytef *)"?", 1));
    note(link->run, "right dictionary",
         z->inflateSetDictionary(stream, link->dictionary.data, (uInt)link->dictionary.size));
}

/* Feeds the receiver up to this point of the sender's output. */
static int receive(struct link *link, size_t end)
{
    z_stream *stream = link->receiver.stream;
    int status = Z_OK;
    do {
        struct bytes part = bytes_head(bytes_range(link->sender.output, link->delivered, end),
                                       rng_size(&link->run->buffers, 12));
        stream->next_in = part.data;
        stream->avail_in = (uInt)part.size;
        status = call(link->run, &link->receiver, link->run->library->inflate, Z_NO_FLUSH);
        link->delivered += part.size - stream->avail_in;
        if (status == Z_NEED_DICT)
            give_dictionary(link);
    } while (status == Z_OK || status == Z_NEED_DICT);
    return status;
}

static void move(struct run *run, struct side *side, int (*copy)(z_streamp, z_streamp),
                 int (*end)(z_streamp))
{
    z_stream *other = &side->places[side->stream == side->places];
    note(run, "copy", copy(other, side->stream));
    end(side->stream);
    side->stream = other;
}

static void change_level(struct link *link)
{
    z_stream *stream = link->sender.stream;
    uint8_t room[100];
    send(link, NO_BYTES, Z_SYNC_FLUSH);
    stream->next_out = room;
    stream->avail_out = sizeof room;
    note(link->run, "deflateParams",
         link->run->library->deflateParams(stream, (int)rng_below(&link->run->choices, 12) - 1, 0));
    bytes_append(&link->sender.output, (struct bytes){room, sizeof room - stream->avail_out, 0});
}

static void take_step(struct link *link)
{
    static const int flushes[] = {Z_NO_FLUSH,   Z_NO_FLUSH,   Z_BLOCK,     Z_PARTIAL_FLUSH,
                                  Z_SYNC_FLUSH, Z_SYNC_FLUSH, Z_FULL_FLUSH};
    struct run *run = link->run;
    const struct library *z = run->library;
    int flush = flushes[rng_below(&run->choices, COUNT_OF(flushes))];
    size_t size = rng_size(&run->choices, one_in(run, 30) ? 18 : 10);
    struct bytes data = sample(SAMPLE_MIXED, size, size);

    note(run, "deflate", send(link, data, flush));
    bytes_free(&data);
    if (flush != Z_NO_FLUSH && flush != Z_BLOCK) {
        unsigned pending = 1;
        z->deflatePending(link->sender.stream, &pending, NULL);
        note(run, "pending", pending);
        note(run, "repeated flush", call(run, &link->sender, z->deflate, flush));
        note(run, "inflate", receive(link, link->sender.output.size));
        note_data(run, "flushed", link->receiver.output);
    }
    if (one_in(run, 8))
        change_level(link);
    if (one_in(run, 8))
        move(run, &link->sender, z->deflateCopy, z->deflateEnd);
    if (one_in(run, 8))
        move(run, &link->receiver, z->inflateCopy, z->inflateEnd);
}

static void finish_message(struct link *link)
{
    struct run *run = link->run;
    const struct library *z = run->library;
    struct bytes *coded = &link->sender.output;

    note(run, "finish", send(link, NO_BYTES, Z_FINISH));
    note(run, "finish again", call(run, &link->sender, z->deflate, Z_FINISH));
    note(run, "flush after finish", call(run, &link->sender, z->deflate, Z_SYNC_FLUSH));
    note(run, "total_in", (long long)(link->sender.stream->total_in - link->total_at_start));
    note(run, "adler", (long long)link->sender.stream->adler);
    EXPECT_EQ(link->sender.stream->total_out, coded->size);

    if (one_in(run, 4)) {
        note(run, "cut", receive(link, coded->size - 1 - rng_below(&run->choices, 4)));
        note(run, "cut, finishing", call(run, &link->receiver, z->inflate, Z_FINISH));
    }
    if (one_in(run, 6))
        coded->data[coded->size - 1] ^= 1;
    bytes_append_zeros(coded, rng_below(&run->choices, 2) * rng_size(&run->choices, 6));

    int status = receive(link, coded->size);
    note(run, "verdict", status);
    note(run, "verdict again", call(run, &link->receiver, z->inflate, Z_NO_FLUSH));

    /* The last byte of a short frame is in the check that its data waits for. */
    if (status == Z_STREAM_END || link->was_flushed) {
        note_data(run, "data", link->receiver.output);
        note(run, "total_out", (long long)link->receiver.stream->total_out);
    }
    if (status == Z_STREAM_END) {
        note(run, "left over", (long long)(coded->size - link->delivered));
        note(run, "adler", (long long)link->receiver.stream->adler);
    }
}

static void exchange_message(struct link *link)
{
    struct run *run = link->run;
    const struct library *z = run->library;

    note(run, "deflateReset", z->deflateReset(link->sender.stream));
    note(run, "inflateReset", z->inflateReset(link->receiver.stream));
    link->sender.output.size = link->receiver.output.size = link->delivered = 0;
    link->was_flushed = false;
    if (one_in(run, 3)) {
        uInt first = (uInt)rng_below(&run->choices, 2) * 300;
        const uint8_t *dictionary = link->dictionary.data;
        note(run, "dictionary", z->deflateSetDictionary(link->sender.stream, dictionary, first));
        note(run, "more of it",
             z->deflateSetDictionary(link->sender.stream, dictionary + first,
                                     (uInt)link->dictionary.size - first));
        if (one_in(run, 4))
            move(run, &link->sender, z->deflateCopy, z->deflateEnd);
        note(run, "its id", (long long)link->sender.stream->adler);
    }
    link->total_at_start = link->sender.stream->total_in;
    for (size_t steps = rng_below(&run->choices, 12); steps > 0; steps--)
        take_step(link);
    if (!one_in(run, 5))
        finish_message(link);
}

static void streams(struct run *run)
{
    const struct library *z = run->library;
    struct allocator allocator = {0};
    struct link link = {.run = run, .dictionary = sample(SAMPLE_TEXT, 700, 1)};
    link.sender.stream = link.sender.places;
    link.receiver.stream = link.receiver.places;
    if (one_in(run, 2))
        link.sender.places[0] = link.receiver.places[0] =
            (z_stream){.zalloc = hook_alloc, .zfree = allocator_free, .opaque = &allocator};

    note(run, "init", z->deflateInit(link.sender.stream, (int)rng_below(&run->choices, 11) - 1));
    note(run, "init", z->inflateInit(link.receiver.stream));
    note(run, "hooks", link.sender.stream->zalloc != NULL && link.receiver.stream->zfree != NULL);
    for (int message = 0; message < 3; message++)
        exchange_message(&link);
    note(run, "deflateEnd", z->deflateEnd(link.sender.stream));
    note(run, "deflateEnd again", z->deflateEnd(link.sender.stream));
    note(run, "inflateEnd", z->inflateEnd(link.receiver.stream));
    EXPECT_EQ(allocator.live_blocks, 0);
    bytes_free(&link.sender.output);
    bytes_free(&link.receiver.output);
    bytes_free(&link.dictionary);
}

static void whole_buffers(struct run *run)
{
    const struct library *z = run->library;
    struct bytes data = sample(SAMPLE_MIXED, 1 + rng_size(&run->choices, 14), run->choices.state);
    struct bytes coded = bytes_new(z->compressBound(data.size) + 10);
    struct bytes back = bytes_new(data.size);
    int level = (int)rng_below(&run->choices, 10);
    uLong size = 5;

    note(run, "no room", z->compress2(coded.data, &size, data.data, data.size, level));
    note(run, "bad level", z->compress2(coded.data, &size, data.data, data.size, 10));
    size = coded.size - 10;
    note(run, "compress", z->compress2(coded.data, &size, data.data, data.size, level));
    for (uLong trial = 0; trial < 3; trial++) {
        uLong used = trial == 0 ? size - 1 : size + 10;
        uLong room = trial == 1 ? back.size - 1 : back.size;
        int status = z->uncompress2(back.data, &room, coded.data, &used);
        note(run, "uncompress succeeds", status == Z_OK);
        if (trial > 0)
            note(run, z->zError(status), status == Z_OK ? (long long)(used - size) : 0);
    }
    note_data(run, "data", back);
    bytes_free(&back);
    bytes_free(&coded);
    bytes_free(&data);
}

static void tiny_buffers(struct run *run)
{
    const struct library *z = run->library;
    uint8_t coded[100];
    uint8_t back[4];
    for (uLong size = 0; size < 4; size++) {
        uLong coded_size = sizeof coded;
        z->compress2(coded, &coded_size, (const Bytef *)"abc", size, 6);

        /* zlib 1.3.2 changed what no room gives, which the layer follows only in uncompress_z(). */
        for (uLong capacity = real_is_1_3_2_or_later() ? 1 : 0; capacity < 4; capacity++) {
            uLong room = capacity;
            uLong used = coded_size;
            note(run, "uncompress",
                 z->uncompress2(capacity > 0 ? back : NULL, &room, coded, &used));
            note(run, "its size", (long long)room);
            used = 0;
            note(run, "no input", z->uncompress2(back, &room, coded, &used));
        }
    }
}

/* Many programs stop when the input is used up, and many give deflateParams() one buffer. */
static void common_loops(struct run *run)
{
    const struct library *z = run->library;
    struct bytes data = sample(SAMPLE_RANDOM, 200000, 1);
    struct bytes coded = bytes_new(2 * data.size);
    struct bytes back = bytes_new(data.size + 4096);
    z_stream stream = {.next_in = data.data, .avail_in = 199000, .next_out = coded.data};
    z->deflateInit(&stream, 6);
    while (stream.avail_in > 0) {
        stream.avail_out = 65536;
        z->deflate(&stream, Z_NO_FLUSH);
    }
    stream.avail_out = 65536;
    note(run, "deflateParams", z->deflateParams(&stream, 1, 0));
    stream.avail_in = 1000;
    do
        stream.avail_out = 5000;
    while (z->deflate(&stream, Z_SYNC_FLUSH) == Z_OK && stream.avail_out == 0);
    z->deflateEnd(&stream);

    stream = (z_stream){
        .next_in = coded.data, .avail_in = (uInt)stream.total_out, .next_out = back.data};
    z->inflateInit(&stream);
    do
        stream.avail_out = 300;
    while (z->inflate(&stream, Z_SYNC_FLUSH) == Z_OK && stream.avail_in > 0);
    EXPECT_BYTES(bytes_head(back, stream.total_out), data);
    z->inflateEnd(&stream);
    bytes_free(&back);
    bytes_free(&coded);
    bytes_free(&data);
}

static void checksums(struct run *run)
{
    const struct library *z = run->library;
    struct bytes data = sample(SAMPLE_RUNS, rng_size(&run->choices, 19), run->choices.state);
    uLong first = (uint32_t)rng_next(&run->choices) & 0xEFFFEFFF;
    z_off_t length = (z_off_t)(rng_next(&run->choices) >> 20);

    note(run, "adler32", (long long)z->adler32(first, data.data, (uInt)data.size));
    note(run, "crc32", (long long)z->crc32(first, data.data, (uInt)data.size));
    note(run, "starts", z->adler32(5, NULL, 0) == 1 && z->crc32(5, NULL, 0) == 0);
    note(run, "adler32_combine",
         (long long)z->adler32_combine(first, first / 2 & 0xEFFFEFFF, length));
    note(run, "crc32_combine", (long long)z->crc32_combine(first, first / 3, length));
    note(run, "table", z->get_crc_table()[first % 256]);
    bytes_free(&data);
}

START_TEST(random_call_sequences)
{
    expect_same_behaviour(streams, 300);
    expect_same_behaviour(common_loops, 1);
}
END_TEST

START_TEST(one_shot_calls_and_checksums)
{
    expect_same_behaviour(whole_buffers, 100);
    expect_same_behaviour(tiny_buffers, 1);
    expect_same_behaviour(checksums, 100);
}
END_TEST

START_TEST(calls_for_deflate_alone_leave_a_stream_usable)
{
    uint8_t coded[100];
    char back[8] = "";
    uInt size = 0;
    z_stream stream = {
        .next_in = (Bytef *)"data", .avail_in = 4, .next_out = coded, .avail_out = 100};
    EXPECT(deflateInit(&stream, 6) == Z_OK);
    EXPECT(deflatePrime(&stream, 1, 1) == Z_STREAM_ERROR);
    EXPECT(deflateTune(&stream, 1, 1, 1, 1) == Z_STREAM_ERROR);
    EXPECT(deflateGetDictionary(&stream, NULL, &size) == Z_STREAM_ERROR);
    EXPECT(deflate(&stream, Z_FINISH) == Z_STREAM_END && deflateEnd(&stream) == Z_OK);

    stream = (z_stream){.next_in = coded, .avail_in = 1, .next_out = (Bytef *)back, .avail_out = 8};
    EXPECT(inflateInit(&stream) == Z_OK && inflate(&stream, Z_BLOCK) == Z_STREAM_ERROR);
    EXPECT(inflate(&stream, Z_NO_FLUSH) == Z_OK);
    EXPECT(inflateValidate(&stream, 0) == Z_STREAM_ERROR && inflateValidate(&stream, 1) == Z_OK);
    EXPECT(inflatePrime(&stream, 1, 1) == Z_STREAM_ERROR && inflateMark(&stream) == -65536);
    EXPECT(inflateSyncPoint(&stream) == Z_STREAM_ERROR);
    EXPECT(inflateUndermine(&stream, 1) == Z_STREAM_ERROR);
    EXPECT(inflateGetDictionary(&stream, NULL, &size) == Z_STREAM_ERROR);
    EXPECT(inflateCodesUsed(&stream) == ULONG_MAX);
    stream.avail_in = sizeof coded - 1;
    EXPECT(inflate(&stream, Z_NO_FLUSH) == Z_STREAM_END && inflateEnd(&stream) == Z_OK);
    EXPECT_MENTION(back, "data");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, random_call_sequences);
    tcase_add_test(tests, one_shot_calls_and_checksums);
    tcase_add_test(tests, calls_for_deflate_alone_leave_a_stream_usable);
}
