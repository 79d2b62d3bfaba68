/* SPDX-License-Identifier: BSD-2-Clause */
/* The container of docs/spec/container.md, decoded to stdout. */
#include "reference.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    LATEST_VERSION = 3
};
enum {
    STORED = 1,
    SKIPPABLE = 29,
    INDEX = 30,
    STORED_ESCAPED = 30, /* in a short frame */
    END = 31
};
enum {
    RAW = 0x20,       /* with OPENS_CHAIN */
    IN_WINDOW = 0x20, /* without */
    ESCAPED = 0x40,
    OPENS_CHAIN = 0x80,
    HAS_INDEX = 0x80
};
enum {
    HAS_PRIOR_CRC = 0x20,
    HAS_TAR_SECTION = 0x40,
    HAS_EXTENDED_HEAD = 0x80
};
enum {
    HAS_DICTIONARY = 0x20,
    HAS_WINDOW = 0x40
};
enum {
    FEATURE_REFERENCE = 1
};
enum {
    INDEX_ENTRIES = 1024,
    INDEX_BYTES = 18441,
    CHAINED_BYTES = 65536,
    SHORT_FRAME_BYTES = 65536,
    SKIPPABLE_BYTES = 1 << 28,
    WORKING_BYTES = 1 << 28,
    FEATURE_BYTES = 48,
    DICTIONARY_BYTES = 524288
};

static const uint8_t marker[4] = {0x8F, 0xFA, 0xF0, 0xDA};

struct entry {
    uint64_t position, offset;
};

struct stream {
    struct input *in;
    const uint8_t *header;
    unsigned version;
    uint64_t largest_block, offset, blocks, last_index;
    uint32_t crc;
    struct input dictionary;       /* the part that counts; empty if the header names none */
    const struct input *reference; /* may be NULL */
    struct ring window;
    uint64_t size_code, tag;
    struct chain chain;
    uint64_t chain_start; /* an offset */
    bool index_closed, after_index;
    size_t pending; /* blocks that no index record has listed yet */
    struct entry entries[INDEX_ENTRIES];
};

/* A block, a chained block, a skippable record, an index record or a short frame. */
struct record {
    const uint8_t *start, *payload;
    unsigned prefix, kind;
    uint64_t offset, decoded_size, coded_size, first_escape;
    uint64_t table_size, section_size;                    /* 0 without a tar section */
    uint64_t data_crc, extra_working_size, features_size; /* 0 without an extended head */
    uint64_t literal_crc;                                 /* see has_literal_crc() */
    const uint8_t *features;
    bool in_window;
    struct window_head head; /* all 0 for other records */
};

/* Conventions */

static void take_check(struct input *in, const uint8_t *record, uint32_t bit_15)
{
    uint32_t crc = add_crc(0, record, (size_t)(in->at - record));

    require(take_number(in, 2) == ((crc & 0x7FFF) | bit_15 << 15), "bad check");
}

static unsigned take_kind(struct input *in)
{
    require(memcmp(take(in, 4), marker, 4) == 0, "no marker");
    return *take(in, 1);
}

/* Header */

static void use_dictionary(struct stream *s, const struct input *dictionary, uint64_t id)
{
    require(dictionary != NULL, "a dictionary is needed");
    require(adler_32(*dictionary) == id, "wrong dictionary");
    s->dictionary = *dictionary;
    if (size_of(*dictionary) > DICTIONARY_BYTES)
        s->dictionary.at = dictionary->end - DICTIONARY_BYTES;
}

static void read_header(struct stream *s, const struct input *dictionary)
{
    require(take_kind(s->in) == 0, "no header");
    s->version = *take(s->in, 1);
    unsigned descriptor = *take(s->in, 1);
    unsigned shift = descriptor & 31;

    take_check(s->in, s->header, 0);
    require(s->version >= 1 && s->version <= LATEST_VERSION, "a newer decoder is needed");
    require(descriptor < (s->version == 1 ? 0x40 : 0x80), "a newer decoder is needed");
    require(shift >= 10 && shift <= 28, "bad shift");

    uint64_t id = descriptor & HAS_DICTIONARY ? take_number(s->in, 4) : 0;

    if (descriptor & HAS_WINDOW) {
        s->size_code = take_number(s->in, 1);
        s->tag = take_number(s->in, 2);
    }
    if (descriptor & (HAS_DICTIONARY | HAS_WINDOW))
        take_check(s->in, s->header, 0);
    if (descriptor & HAS_DICTIONARY)
        use_dictionary(s, dictionary, id);
    if (descriptor & HAS_WINDOW)
        open_window(&s->window, (unsigned)s->size_code);
    trace_number("version", s->version);
    s->largest_block = (uint64_t)1 << shift;
    s->crc = add_crc(0, s->header, (size_t)(s->in->at - s->header));
}

/* Prefix */

/* What was taken for the kind is the prefix. */
static void read_prefix(struct stream *s, struct record *r)
{
    require(r->kind != 0, "a header inside a stream");
    require(s->version >= 2, "a prefix in version 1");
    r->prefix = r->kind;
    r->kind = *take(s->in, 1);
    require((r->kind & 31) >= STORED && (r->kind & 31) < SKIPPABLE, "a prefix without a block");
}

static void check_tar_head(const struct stream *s, const struct record *r)
{
    trace(r->in_window ? "tar, in the window" : "tar, outside the window");
    require(!(r->kind & OPENS_CHAIN), "a block with a tar section opens a chain");
    require(r->table_size <= s->largest_block / 8, "bad table size");
    require(r->section_size >= 6 && r->section_size <= r->table_size + 5, "bad section size");
    require(r->section_size < r->coded_size && r->head.list_size <= r->coded_size - r->section_size,
            "a tar section leaves no room in the payload");
    require(r->in_window || r->coded_size <= r->decoded_size, "bad coded size");
}

static bool has_literal_crc(const struct record *r)
{
    return r->prefix & HAS_EXTENDED_HEAD && (r->prefix & HAS_TAR_SECTION || r->head.copy_count > 0);
}

static void take_extended_head(struct input *in, struct record *r)
{
    r->data_crc = take_number(in, 4);
    if (has_literal_crc(r))
        r->literal_crc = take_number(in, 4);
    r->extra_working_size = take_varint(in);
    r->features_size = take_number(in, 1);
    require(r->features_size <= FEATURE_BYTES, "bad size of the list of features");
    r->features = take(in, r->features_size);
}

static void read_features(struct record *r)
{
    struct input in = {r->features, r->features + r->features_size};
    uint64_t features = take_varint(&in);

    require(features <= FEATURE_REFERENCE, "a newer decoder is needed");
    require(features != 0, "a list of features names none");
    r->head.reference_size = take_varint(&in);
    r->head.reference_crc = take_number(&in, 4);
    require(in.at == in.end, "a list of features is too long");
    require(r->head.reference_size >= 1 && r->head.reference_size <= (uint64_t)1 << 47,
            "bad size of the reference");
    require(r->head.copy_count > 0, "a block with a reference has no copies");
    if (r->offset > 0)
        trace("a reference, in a later block");
}

static void check_extended_head(const struct stream *s, const struct record *r)
{
    require(s->version >= 3, "an extended head before version 3");
    require(!(r->kind & OPENS_CHAIN), "a block with an extended head opens a chain");
    require(r->decoded_size + r->extra_working_size <= WORKING_BYTES, "bad working size");
}

static void check_data_crc(const struct record *r, const uint8_t *data)
{
    static const char *const forms[2][2] = {
        {"a data CRC, of literals alone", "a data CRC, with a tar section"},
        {"a data CRC, with copies", "a data CRC, with copies and a tar section"}};

    require(add_crc(0, data, r->decoded_size) == r->data_crc, "bad data CRC");
    trace(forms[r->head.copy_count > 0][r->section_size > 0]);
    if (r->offset > 0)
        trace("a data CRC, in a later block");
}

static void take_prior_crc(struct stream *s)
{
    trace("a prior CRC");
    require(take_number(s->in, 4) == (s->crc & 0x7FFFFFFF), "bad prior CRC");
}

/* Block */

static void take_window_head(struct input *in, struct record *r)
{
    struct window_head *head = &r->head;

    head->size_code = take_number(in, 1);
    head->tag = take_number(in, 2);
    head->position = take_varint(in);
    head->copy_count = take_varint(in);
    if (head->copy_count == 0)
        return;
    head->copied_size = take_varint(in);
    head->list_size = take_varint(in);
    head->list_crc = take_number(in, 4);
    head->has_copy_sum = !(r->prefix & HAS_EXTENDED_HEAD);
    if (head->has_copy_sum)
        head->copy_sum = take_number(in, 4);
}

static void check_window_head(const struct stream *s, const struct record *r)
{
    const struct window_head *head = &r->head;

    require(s->window.size > 0, "a block is in a window that the stream does not have");
    require(head->size_code == s->size_code, "bad size code of the window");
    require(head->tag == s->tag, "bad tag of the window");
    require(head->position == s->window.position && head->position < (uint64_t)1 << 61,
            "bad window position");
    require(head->copy_count <= s->largest_block / 16, "too many copies");
    require(head->copied_size >= head->copy_count && head->copied_size <= r->decoded_size,
            "bad copied size");
    require(head->list_size <= 16 * head->copy_count + 32 && head->list_size <= r->coded_size,
            "bad list size");
}

/* Judges no field, since a feature may change what any of them means. */
static void take_head(struct input *in, struct record *r)
{
    r->offset = take_varint(in);
    r->decoded_size = take_varint(in);
    r->coded_size = take_varint(in);
    if (r->kind & ESCAPED)
        r->first_escape = take_varint(in);
    if (r->in_window)
        take_window_head(in, r);
    if (r->prefix & HAS_TAR_SECTION) {
        r->table_size = take_varint(in);
        r->section_size = take_varint(in);
    }
    if (r->prefix & HAS_EXTENDED_HEAD)
        take_extended_head(in, r);
    take_check(in, r->start, 0);
}

static void check_head(const struct stream *s, const struct record *r)
{
    if (r->in_window)
        check_window_head(s, r);
    if (r->prefix & HAS_TAR_SECTION)
        check_tar_head(s, r);
    if (r->prefix & HAS_EXTENDED_HEAD)
        check_extended_head(s, r);
    else if (r->head.copy_count > 0 || r->prefix & HAS_TAR_SECTION)
        require(s->version < 3, "an extended head is missing");
    require(r->offset == s->offset, "bad offset");
    require(r->coded_size >= 1 || (r->kind & 31) == SKIPPABLE, "bad coded size");
}

static void read_fields(struct stream *s, struct record *r)
{
    take_head(s->in, r);
    if (r->features_size > 0)
        read_features(r);
    check_head(s, r);
    if (r->prefix & HAS_PRIOR_CRC)
        take_prior_crc(s);
    r->payload = take(s->in, r->coded_size);
}

static void restore_markers(uint8_t *payload, uint64_t size, uint64_t place)
{
    for (;;) {
        uint64_t distance = 0;

        require(place + 4 <= size, "an escape lies outside the payload");
        for (unsigned i = 0; i < 4; i++) {
            require(payload[place + i] < 0x80, "a link has bit 7 set");
            distance |= (uint64_t)payload[place + i] << 7 * i;
        }
        memcpy(payload + place, marker, 4);
        if (distance == 0)
            return;
        require(distance >= 4, "links overlap");
        place += distance;
    }
}

static void forbid_markers(const struct record *r)
{
    for (size_t i = 0; i + 4 <= r->coded_size; i++)
        require(memcmp(r->payload + i, marker, 4) != 0, "a payload contains the marker");
}

/* Returns a copy, since the CRC covers the payload as it stands in the stream. */
static uint8_t *unescape(const struct record *r)
{
    uint8_t *payload = zeroed(r->coded_size, 1);

    forbid_markers(r);
    memcpy(payload, r->payload, r->coded_size);
    if (r->kind & ESCAPED)
        restore_markers(payload, r->coded_size, r->first_escape);
    return payload;
}

/* Outside the window, all the data counts as literals. */
static uint64_t literal_count(const struct record *r)
{
    return r->decoded_size - r->head.copied_size;
}

static uint64_t size_of_method_payload(const struct record *r)
{
    return r->coded_size - r->section_size - r->head.list_size;
}

static uint32_t block_crc(const struct stream *s, const struct record *r, const uint8_t *literals)
{
    size_t head_size = (size_t)(r->payload - r->start) - (r->prefix & HAS_PRIOR_CRC ? 4 : 0);
    uint32_t crc = add_number_to_crc(0, s->offset, 8);

    crc = add_crc(crc, r->start, head_size);
    crc = add_crc(crc, r->payload, r->coded_size);
    return add_crc(crc, literals, literal_count(r));
}

static void take_block_crc(struct stream *s, const struct record *r, const uint8_t *literals)
{
    require(take_number(s->in, 4) == block_crc(s, r, literals), "bad block CRC");
    s->crc = add_crc(s->crc, s->in->at - 4, 4);
}

static void list_block(struct stream *s, const struct record *r)
{
    require(!s->index_closed, "a block follows a short index record");
    require(s->pending < INDEX_ENTRIES, "an index record is missing");
    s->entries[s->pending++] = (struct entry){(uint64_t)(r->start - s->header), s->offset};
    s->blocks++;
}

static void decode_payload(struct stream *s, const struct record *r, struct input in, uint8_t *data,
                           size_t n, struct stretches stretches)
{
    if (size_of(in) == n) {
        memcpy(data, in.at, n);
        if (is_open(s->chain))
            learn_in_chain(s->chain, in);
    } else if (is_open(s->chain)) {
        decode_in_chain(s->chain, in, data, n);
    } else {
        decode_method(s->version, r->kind & 31, in, data, n, stretches, r->extra_working_size);
    }
}

static void write_block(struct stream *s, const struct record *r)
{
    uint8_t *payload = unescape(r);
    struct input in = {payload, payload + size_of_method_payload(r)};
    struct input list = {in.end, in.end + r->head.list_size};
    struct input section = {list.end, payload + r->coded_size};
    size_t n = literal_count(r), copy_count = r->head.copy_count;
    struct copy *copies = zeroed(copy_count, sizeof *copies);
    uint8_t *literals = zeroed(n, 1), *data = zeroed(r->decoded_size, 1);

    if (copy_count > 0) {
        decode_copies(list, r->decoded_size, r->head.position + r->head.reference_size, copies,
                      copy_count);
        check_copies(&s->window, &r->head, s->offset, copies, n);
    }

    struct stretches stretches = find_stretches(copies, copy_count, n);

    decode_payload(s, r, in, literals, n, stretches);

    struct input ahead = *s->in;

    if ((r->kind & 31) == 12 && copy_count > 0 && !(r->prefix & HAS_EXTENDED_HEAD) &&
        take_number(&ahead, 4) != block_crc(s, r, literals)) {
        free(stretches.list);
        stretches = find_stretches(copies, 0, n);
        decode_payload(s, r, in, literals, n, stretches);
    }
    take_block_crc(s, r, literals);
    if (has_literal_crc(r))
        require(add_crc(0, literals, n) == r->literal_crc, "bad literal CRC");
    if (r->in_window)
        fill_block(&s->window, &r->head, copies, s->reference,
                   (struct input){literals, literals + n}, data);
    else
        memcpy(data, literals, n);
    if (r->prefix & HAS_TAR_SECTION)
        apply_tar_section(section, r->table_size, data, s->offset, r->decoded_size);
    if (r->prefix & HAS_EXTENDED_HEAD)
        check_data_crc(r, data);
    require(fwrite(data, 1, r->decoded_size, stdout) == r->decoded_size, "cannot write");
    s->offset += r->decoded_size;
    free(stretches.list);
    free(data);
    free(literals);
    free(copies);
    free(payload);
}

static void read_block(struct stream *s, struct record *r)
{
    unsigned method = r->kind & 31;
    bool plain = method == STORED || (r->kind & OPENS_CHAIN && r->kind & RAW);

    r->in_window = r->kind & IN_WINDOW && !(r->kind & OPENS_CHAIN);
    read_fields(s, r);
    require(is_known_method(s->version, method), "a newer decoder is needed");
    require(can_be_chained(method) || !(r->kind & OPENS_CHAIN), "this method cannot be chained");
    require(r->decoded_size >= 1 && r->decoded_size <= s->largest_block, "bad decoded size");

    uint64_t size = size_of_method_payload(r), n = literal_count(r);

    require(plain ? size == n : size >= 1 && size < n, "bad coded size");
    list_block(s, r);
    if (r->kind & OPENS_CHAIN) {
        s->chain = open_chain(method);
        s->chain_start = s->offset;
        if (s->offset == 0)
            learn_in_chain(s->chain, s->dictionary);
    }
    write_block(s, r);
}

/* Chained block */

static bool at_chained_block(const struct input *in)
{
    return in->at < in->end && *in->at >= 0x01 && *in->at <= 0x81;
}

static void read_chained_block(struct stream *s, struct record *r)
{
    unsigned first = *take(s->in, 1);

    require(is_open(s->chain), "a chained block outside a chain");
    r->kind = first == 0x81 ? ESCAPED : 0; /* the chain knows the method */
    r->decoded_size = take_varint(s->in);
    r->coded_size = first < 0x80 ? first : take_varint(s->in);
    if (r->kind & ESCAPED)
        r->first_escape = take_varint(s->in);
    require(r->decoded_size <= CHAINED_BYTES, "bad decoded size");
    require(r->coded_size >= 1 && r->coded_size <= r->decoded_size, "bad coded size");
    require(s->offset + r->decoded_size - s->chain_start <= s->largest_block,
            "a chain is too long");
    r->payload = take(s->in, r->coded_size);
    write_block(s, r);
}

/* Skippable record */

static void read_skippable(struct stream *s, struct record *r)
{
    require(s->version >= 2, "a newer decoder is needed");
    require(!s->after_index, "a skippable record follows an index record");
    require(!(r->kind & (RAW | OPENS_CHAIN)), "bad kind of skippable record");
    read_fields(s, r);
    r->decoded_size = 0; /* that field was the type */
    require(r->coded_size <= SKIPPABLE_BYTES, "bad size of skippable record");
    require(!(r->kind & ESCAPED) || r->first_escape + 4 <= r->coded_size, "bad first escape");
    forbid_markers(r);
    take_block_crc(s, r, r->payload);
}

/* Index */

/* A number has only one varint, so equal numbers mean equal bytes. */
static void match_entries(const struct stream *s, struct input in)
{
    struct entry before = {0, 0};

    require(take_varint(&in) == s->last_index, "bad position of the previous index record");
    for (size_t i = 0; i < s->pending; i++) {
        require(take_varint(&in) == s->entries[i].position - before.position, "bad index position");
        require(take_varint(&in) == s->entries[i].offset - before.offset, "bad index offset");
        before = s->entries[i];
    }
    require(in.at == in.end, "an index record is too long");
}

static void read_index_record(struct stream *s, struct record *r)
{
    read_fields(s, r);
    require(!(r->kind & (RAW | OPENS_CHAIN)), "bad kind of index record");
    require(r->decoded_size == 0 && r->coded_size <= INDEX_BYTES, "bad size of index record");
    require(s->blocks > 1 && s->pending > 0, "an index record is out of place");

    uint8_t *payload = unescape(r);

    take_block_crc(s, r, payload);
    match_entries(s, (struct input){payload, payload + r->coded_size});
    free(payload);
    s->index_closed = s->pending < INDEX_ENTRIES;
    s->pending = 0;
    s->last_index = (uint64_t)(r->start - s->header);
}

/* End */

static void read_end(struct stream *s, const struct record *r)
{
    bool indexed = s->blocks > 1;

    require(r->kind == (indexed ? END | HAS_INDEX : END), "bad kind of end record");
    require(!indexed || s->pending == 0, "an index record is missing");
    require(take_varint(s->in) == s->offset, "bad total size");
    require(take_varint(s->in) == (uint64_t)(r->start - s->header), "bad position of the end");
    if (indexed)
        require(take_varint(s->in) == s->last_index, "bad position of the last index record");
    require(take_number(s->in, 4) == s->crc, "bad stream CRC");
    take_check(s->in, r->start, 1);
}

/* Short frame */

static bool at_short_frame(const struct input *in)
{
    return size_of(*in) >= 2 && in->at[0] == 0x8F && in->at[1] < 0x40;
}

/* Leaves the kind as a block would have it. */
static void read_frame_fields(struct input *in, struct record *r, unsigned method)
{
    r->kind = method == STORED_ESCAPED ? STORED | ESCAPED : method;
    require((r->kind & 31) >= STORED && is_known_method(LATEST_VERSION, r->kind & 31),
            "unknown kind of short frame");
    r->coded_size = r->decoded_size = take_varint(in);
    require(r->decoded_size <= SHORT_FRAME_BYTES, "bad decoded size");
    if (method == STORED_ESCAPED) {
        r->first_escape = take_varint(in);
    } else if (method != STORED) {
        r->coded_size = take_varint(in);
        require(r->coded_size >= 1 && r->coded_size < r->decoded_size, "bad coded size");
    }
    r->payload = take(in, r->coded_size);
}

static void read_short_frame(struct input *in, const struct input *dictionary)
{
    struct stream s = {.in = in, .version = LATEST_VERSION};
    struct record r = {.start = take(in, 2)};
    bool has_dictionary = r.start[1] & 0x20;

    if (has_dictionary)
        use_dictionary(&s, dictionary, take_number(in, 4));
    read_frame_fields(in, &r, r.start[1] & 31U);
    if (has_dictionary && can_be_chained(r.kind & 31)) {
        s.chain = open_chain(r.kind & 31);
        learn_in_chain(s.chain, s.dictionary);
    }

    uint8_t *payload = unescape(&r);
    uint8_t *data = zeroed(r.decoded_size, 1);
    struct stretch whole = {0, r.decoded_size, 0};
    uint32_t crc = add_crc(0, r.start, (size_t)(in->at - r.start));

    decode_payload(&s, &r, (struct input){payload, payload + r.coded_size}, data, r.decoded_size,
                   (struct stretches){&whole, 1});
    require(take_number(in, 4) == add_crc(crc, data, r.decoded_size), "bad CRC of a short frame");
    require(fwrite(data, 1, r.decoded_size, stdout) == r.decoded_size, "cannot write");
    free(data);
    free(payload);
    close_chain(&s.chain);
}

/* Files and streams */

static void read_stream(struct input *in, const struct input *dictionary,
                        const struct input *reference)
{
    struct stream s = {
        .in = in, .header = in->at, .dictionary = {in->at, in->at}, .reference = reference};

    read_header(&s, dictionary);
    for (;;) {
        struct record r = {.start = in->at};

        if (at_chained_block(in)) {
            read_chained_block(&s, &r);
            continue;
        }
        close_chain(&s.chain);
        r.kind = take_kind(in);
        if ((r.kind & 31) == 0)
            read_prefix(&s, &r);
        if ((r.kind & 31) == END) {
            read_end(&s, &r);
            free(s.window.bytes);
            return;
        }
        if ((r.kind & 31) == INDEX)
            read_index_record(&s, &r);
        else if ((r.kind & 31) == SKIPPABLE)
            read_skippable(&s, &r);
        else
            read_block(&s, &r);
        s.after_index = (r.kind & 31) == INDEX;
    }
}

void decode_file(struct input in, const struct input *dictionary, const struct input *reference)
{
    do {
        if (at_short_frame(&in))
            read_short_frame(&in, dictionary);
        else
            read_stream(&in, dictionary, reference);
        while (in.at < in.end && *in.at == 0)
            in.at++;
    } while (in.at < in.end);
}
