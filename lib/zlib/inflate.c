/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The decompressing side of the layer. The first byte after each reset says who decodes.
 *
 * A stream has zlib's own state until it first meets .zpz data. So deflate data costs nothing, and
 * a program may start a stream here and go on with the real functions, as one does that has them
 * from dlsym(). What must be known until then is kept in the field `reserved`: the address of the
 * settings, with the content in its low bits.
 */

#include "bridge.h"

/* What zlib has been given since the last reset. */
enum content {
    CONTENT_UNSEEN,
    CONTENT_UNKNOWN, /* Its first byte fits no format. */
    CONTENT_DEFLATE,
    CONTENT_RAW /* This outlasts a reset. */
};

#define CONTENT_MASK ((uLong)3)

_Static_assert(sizeof(uLong) >= sizeof(uintptr_t) && _Alignof(struct zpz_z_settings) > CONTENT_MASK,
               "the field `reserved` must hold an address and the content");

static enum content content_of(z_streamp strm)
{
    return strm == NULL ? CONTENT_RAW : (enum content)(strm->reserved & CONTENT_MASK);
}

static void set_content(z_streamp strm, enum content content)
{
    strm->reserved = (strm->reserved & ~CONTENT_MASK) | content;
}

static struct zpz_z_state *decoder_of(z_streamp strm)
{
    struct zpz_z_state *state = zpz_z_state_of(strm);

    return state != NULL && state->direction == ZPZ_DECODE ? state : NULL;
}

static bool reads_zpz(const struct zpz_z_state *state)
{
    return state != NULL && state->at.reads_zpz;
}

/* Calling zlib */

/* For the time of a call, a stream has zlib's state in the place of the layer's. */
struct loan {
    z_streamp strm;
    struct zpz_z_state *state;
};

/* zlib answers a NULL stream with the right error for each call. */
static struct loan lend(z_streamp strm)
{
    struct zpz_z_state *state = zpz_z_state_of(strm);

    if (state != NULL && state->direction != ZPZ_DECODE)
        return (struct loan){NULL, NULL};
    if (state != NULL)
        strm->state = state->zlib_state;
    return (struct loan){strm, state};
}

static struct loan lend_unless_zpz(z_streamp strm)
{
    return lend(reads_zpz(decoder_of(strm)) ? NULL : strm);
}

/* Returns the result of the call. */
static int reclaim(struct loan loan, int result)
{
    if (loan.state != NULL)
        loan.strm->state = loan.state;
    return result;
}

/* Life cycle */

/* After one of zlib's resets, which has cleared the stream's fields if it succeeded. */
static int restart(struct loan loan, int status)
{
    struct zpz_z_state *state = loan.state;

    if (reclaim(loan, status) != Z_OK)
        return status;
    if (content_of(loan.strm) != CONTENT_RAW)
        set_content(loan.strm, CONTENT_UNSEEN);
    if (state == NULL)
        return Z_OK;
    state->at = (struct zpz_z_progress){.adler = 1};
    return zpz_z_status(zpz_reset(&state->stream));
}

/* Puts the layer's state in front of zlib's. NULL if memory is short. */
static struct zpz_z_state *wrap(z_streamp strm, struct zpz_z_state pattern)
{
    pattern.zlib_state = strm->state;
    return zpz_z_attach(strm, &pattern);
}

static void unwrap(struct zpz_z_state *state)
{
    z_streamp strm = state->owner;
    void *zlib_state = state->zlib_state;

    zpz_z_detach(state);
    strm->state = zlib_state;
}

int inflateInit_(z_streamp strm, const char *version, int stream_size)
{
    return inflateInit2_(strm, MAX_WBITS, version, stream_size);
}

int inflateInit2_(z_streamp strm, int windowBits, const char *version, int stream_size)
{
    int status = zpz_z_check_start(strm, version, stream_size);

    if (status != Z_OK)
        return status;
    zpz_z_fill_hooks(strm);
    strm->reserved = (uLong)(uintptr_t)zpz_z_settings();
    set_content(strm, windowBits < 0 ? CONTENT_RAW : CONTENT_UNSEEN);
    return zpz_z_real()->inflateInit2_(strm, windowBits, version, stream_size);
}

int inflateReset(z_streamp strm)
{
    struct loan loan = lend(strm);

    return restart(loan, zpz_z_real()->inflateReset(loan.strm));
}

int inflateResetKeep(z_streamp strm)
{
    struct loan loan = lend(strm);

    return restart(loan, zpz_z_real()->inflateResetKeep(loan.strm));
}

int inflateReset2(z_streamp strm, int windowBits)
{
    struct loan loan = lend(strm);
    int status = zpz_z_real()->inflateReset2(loan.strm, windowBits);

    if (status == Z_OK)
        set_content(strm, windowBits < 0 ? CONTENT_RAW : CONTENT_UNSEEN);
    return restart(loan, status);
}

int inflateEnd(z_streamp strm)
{
    struct loan loan = lend(strm);
    int status = reclaim(loan, zpz_z_real()->inflateEnd(loan.strm));

    if (status == Z_OK && loan.state != NULL)
        zpz_z_detach(loan.state);
    return status;
}

int inflateCopy(z_streamp dest, z_streamp source)
{
    struct loan loan = lend(dest == source ? NULL : source);
    int status = reclaim(loan, zpz_z_real()->inflateCopy(dest, loan.strm));

    if (status != Z_OK || loan.state == NULL)
        return status;

    struct zpz_z_state *copy = wrap(dest, *loan.state);

    status = copy == NULL ? Z_MEM_ERROR : zpz_z_copy_codec(copy, loan.state);
    if (status != Z_OK)
        inflateEnd(dest);
    return status;
}

/* Decompressing */

/* Leaves a stream without the layer's state if it is no started decoder of the layer's. */
static int need_decoder(z_streamp strm)
{
    const struct zpz_z_settings *settings = zpz_z_settings_at(strm->reserved & ~CONTENT_MASK);

    /* The last call succeeds on any state of zlib's inflate(), and changes none. */
    if (settings == NULL || zpz_z_state_of(strm) != NULL ||
        zpz_z_real()->inflateGetDictionary(strm, NULL, NULL) != Z_OK)
        return Z_OK;

    struct zpz_z_state *state = wrap(strm, zpz_z_new_state(strm, ZPZ_DECODE, settings));
    int status = state == NULL ? Z_MEM_ERROR : zpz_z_start_codec(state, &settings->options);

    if (state != NULL && status != Z_OK)
        unwrap(state);
    return status;
}

/* zlib is shown two bytes that are no header of its own, and so tells a waiting gz_header. */
static void turn_to_zpz(struct zpz_z_state *state)
{
    z_streamp strm = state->owner;
    const z_stream before = *strm;
    Bytef bytes[] = {FIRST_ZPZ_BYTE, 0};

    strm->state = state->zlib_state;
    strm->next_in = strm->next_out = bytes;
    strm->avail_in = sizeof bytes;
    strm->avail_out = 0;
    zpz_z_real()->inflate(strm, Z_NO_FLUSH);
    *strm = before;
    set_content(strm, CONTENT_UNKNOWN);
    state->at.reads_zpz = true;
}

static int look_at_first_byte(z_streamp strm)
{
    uint8_t byte = *strm->next_in;
    int status = byte == FIRST_ZPZ_BYTE ? need_decoder(strm) : Z_OK;
    struct zpz_z_state *state = decoder_of(strm);

    if (byte == FIRST_ZPZ_BYTE && state != NULL)
        turn_to_zpz(state);
    else if (status == Z_OK)
        set_content(strm,
                    byte % 16 == Z_DEFLATED || byte == 0x1F ? CONTENT_DEFLATE : CONTENT_UNKNOWN);
    return status;
}

/*
 * zlib leaves input while much output waits, and programs loop on that. A block comes out only when
 * all of it has been taken. So until it is out, its last byte is shown as if it were still to come.
 */
static void hold_last_byte(struct zpz_z_state *state)
{
    state->owner->next_in--;
    state->owner->avail_in++;
    state->owner->total_in--;
    state->at.holds_byte = true;
}

static void pass_held_byte(struct zpz_z_state *state)
{
    if (!state->at.holds_byte || state->owner->avail_in == 0)
        return;
    state->owner->next_in++;
    state->owner->avail_in--;
    state->owner->total_in++;
    state->at.holds_byte = false;
}

/* zlib's Z_FINISH is a hint and no promise that the input has ended, so none is passed on. */
static int decode(struct zpz_z_state *state, int flush)
{
    z_streamp strm = state->owner;
    const uInt offered = strm->avail_in;
    const uInt room = strm->avail_out;

    if (flush == Z_BLOCK || flush == Z_TREES) {
        strm->msg = "zpz has no deflate blocks to stop at";
        return Z_STREAM_ERROR;
    }
    pass_held_byte(state);

    /* The caller may not come again, so no block can stay with another thread. */
    zpz_status status = state->settings->options.threads == 1
                            ? zpz_process(zpz_z_lend(state))
                            : zpz_flush(zpz_z_lend(state), ZPZ_WAIT);

    zpz_z_take_back(state);
    if (status == ZPZ_NEED_OUTPUT && strm->avail_in == 0 && offered > 0)
        hold_last_byte(state);
    state->at.waits_for_dictionary = status == ZPZ_E_DICTIONARY;
    if (status == ZPZ_E_DICTIONARY) {
        strm->adler = zpz_dictionary_id(&state->stream);
        strm->msg = NULL;
    }
    if (status < 0 || (status == ZPZ_STREAM_END && !state->at.holds_byte))
        return zpz_z_status(status);
    return (strm->avail_in == offered && strm->avail_out == room) || flush == Z_FINISH ? Z_BUF_ERROR
                                                                                       : Z_OK;
}

int inflate(z_streamp strm, int flush)
{
    if (strm == NULL || strm->next_out == NULL || (strm->avail_in > 0 && strm->next_in == NULL))
        return Z_STREAM_ERROR;

    int status =
        content_of(strm) == CONTENT_UNSEEN && strm->avail_in > 0 ? look_at_first_byte(strm) : Z_OK;
    struct zpz_z_state *state = decoder_of(strm);

    if (status != Z_OK)
        return status;
    if (reads_zpz(state))
        return decode(state, flush);

    struct loan loan = lend(strm);

    return reclaim(loan, zpz_z_real()->inflate(loan.strm, flush));
}

int inflateSetDictionary(z_streamp strm, const Bytef *dictionary, uInt dictLength)
{
    struct zpz_z_state *state = decoder_of(strm);

    if (!reads_zpz(state) || !state->at.waits_for_dictionary) {
        struct loan loan = lend_unless_zpz(strm);

        return reclaim(loan, zpz_z_real()->inflateSetDictionary(loan.strm, dictionary, dictLength));
    }

    int status = zpz_z_status(zpz_set_dictionary(&state->stream, dictionary, dictLength));

    state->at.waits_for_dictionary = status != Z_OK;
    return status == Z_NEED_DICT ? Z_DATA_ERROR : status;
}

/* Searching */

/* The start of the data is no flush point, so the search goes past it. */
static int search_for_zpz(struct zpz_z_state *state)
{
    zpz_status status = ZPZ_OK;

    zpz_z_lend(state);

    /* The intact part of a damaged block is no flush point either, so one search is spent on it. */
    if (zpz_stream_cause(&state->stream) == ZPZ_CAUSE_BLOCK_PART)
        status = zpz_resync(&state->stream, NULL);
    for (uint64_t offset = 0; status == ZPZ_OK && offset == 0;)
        status = zpz_resync(&state->stream, &offset);
    return status == ZPZ_OK || status == ZPZ_E_MEMORY ? zpz_z_status(status) : Z_DATA_ERROR;
}

/* Without a good first byte, both formats are sought. A find of zpz's is the surer. */
int inflateSync(z_streamp strm)
{
    const enum content content = content_of(strm);
    const bool is_open = content == CONTENT_UNSEEN || content == CONTENT_UNKNOWN;

    if (is_open && strm->avail_in > 0 && need_decoder(strm) != Z_OK)
        return Z_MEM_ERROR;

    struct zpz_z_state *state = decoder_of(strm);

    if (reads_zpz(state) && strm->avail_in == 0)
        return Z_BUF_ERROR;
    if (state != NULL && is_open && strm->avail_in > 0) {
        pass_held_byte(state);

        int status = search_for_zpz(state);

        if (status == Z_OK)
            turn_to_zpz(state);
        if (status != Z_MEM_ERROR && reads_zpz(state))
            zpz_z_take_back(state);
        if (status == Z_MEM_ERROR || reads_zpz(state))
            return status;
    }

    struct loan loan = lend(strm);
    int status = reclaim(loan, zpz_z_real()->inflateSync(loan.strm));

    if ((status == Z_OK || status == Z_DATA_ERROR) && content != CONTENT_RAW)
        set_content(strm, status == Z_OK || !is_open ? CONTENT_DEFLATE : CONTENT_UNKNOWN);
    return status;
}

/* Calls that look into the stream */

int inflateGetHeader(z_streamp strm, gz_headerp head)
{
    struct loan loan = lend(head == NULL ? NULL : strm);
    int status = reclaim(loan, zpz_z_real()->inflateGetHeader(loan.strm, head));

    if (status == Z_OK && head != NULL && reads_zpz(loan.state))
        head->done = -1;
    return status;
}

/* zpz hands out no block unchecked. */
int inflateValidate(z_streamp strm, int check)
{
    struct loan loan = check ? lend(strm) : lend_unless_zpz(strm);

    return reclaim(loan, zpz_z_real()->inflateValidate(loan.strm, check));
}

int inflatePrime(z_streamp strm, int bits, int value)
{
    struct loan loan = lend_unless_zpz(strm);
    int status = reclaim(loan, zpz_z_real()->inflatePrime(loan.strm, bits, value));

    if (status == Z_OK && bits > 0 && content_of(strm) != CONTENT_RAW)
        set_content(strm, CONTENT_DEFLATE);
    return status;
}

int inflateGetDictionary(z_streamp strm, Bytef *dictionary, uInt *dictLength)
{
    struct loan loan = lend_unless_zpz(strm);

    return reclaim(loan, zpz_z_real()->inflateGetDictionary(loan.strm, dictionary, dictLength));
}

int inflateSyncPoint(z_streamp strm)
{
    struct loan loan = lend_unless_zpz(strm);

    return reclaim(loan, zpz_z_real()->inflateSyncPoint(loan.strm));
}

int inflateUndermine(z_streamp strm, int subvert)
{
    struct loan loan = lend_unless_zpz(strm);

    return reclaim(loan, zpz_z_real()->inflateUndermine(loan.strm, subvert));
}

long inflateMark(z_streamp strm)
{
    struct loan loan = lend_unless_zpz(strm);
    long mark = zpz_z_real()->inflateMark(loan.strm);

    reclaim(loan, Z_OK);
    return mark;
}

unsigned long inflateCodesUsed(z_streamp strm)
{
    struct loan loan = lend_unless_zpz(strm);
    unsigned long count = zpz_z_real()->inflateCodesUsed(loan.strm);

    reclaim(loan, Z_OK);
    return count;
}
