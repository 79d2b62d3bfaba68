/* SPDX-License-Identifier: BSD-2-Clause */

/* The decompressing side of the layer. The first byte after each reset says who decodes. */

#include "bridge.h"

static struct zpz_z_state *decoder_of(z_streamp strm)
{
    struct zpz_z_state *state = zpz_z_state_of(strm);

    return state != NULL && state->direction == ZPZ_DECODE ? state : NULL;
}

static bool reads_zpz(const struct zpz_z_state *state)
{
    return state != NULL && state->at.content == CONTENT_ZPZ;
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

    if (reclaim(loan, status) != Z_OK || state == NULL)
        return status;
    state->at = (struct zpz_z_progress){
        .adler = 1, .content = state->is_raw ? CONTENT_DEFLATE : CONTENT_UNSEEN};
    return state->stream.state == NULL ? Z_OK : zpz_z_status(zpz_reset(&state->stream));
}

/* The stream has zlib's state. Ends that if there is no memory for the layer's. */
static struct zpz_z_state *wrap(z_streamp strm, struct zpz_z_state pattern)
{
    pattern.zlib_state = strm->state;

    struct zpz_z_state *state = zpz_z_attach(strm, &pattern);

    if (state == NULL)
        zpz_z_real()->inflateEnd(strm);
    return state;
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

    struct zpz_z_state pattern = zpz_z_new_state(strm, ZPZ_DECODE);

    pattern.is_raw = windowBits < 0;
    status = zpz_z_real()->inflateInit2_(strm, windowBits, version, stream_size);
    if (status != Z_OK)
        return status;
    return wrap(strm, pattern) == NULL ? Z_MEM_ERROR : restart(lend(strm), Z_OK);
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

    if (status == Z_OK && loan.state != NULL)
        loan.state->is_raw = windowBits < 0;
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

    if (copy == NULL)
        return Z_MEM_ERROR;
    if (loan.state->stream.state != NULL)
        status = zpz_z_copy_codec(copy, loan.state);
    if (status != Z_OK)
        inflateEnd(dest);
    return status;
}

/* Decompressing */

static int need_decoder(struct zpz_z_state *state)
{
    return state->stream.state != NULL ? Z_OK : zpz_z_start_codec(state, &state->settings->options);
}

static void turn_to_zpz(struct zpz_z_state *state)
{
    state->at.content = CONTENT_ZPZ;
    if (state->at.header != NULL)
        state->at.header->done = -1;
}

static int look_at_first_byte(struct zpz_z_state *state, uint8_t byte)
{
    int status = byte == FIRST_ZPZ_BYTE ? need_decoder(state) : Z_OK;

    if (byte != FIRST_ZPZ_BYTE)
        state->at.content =
            byte % 16 == Z_DEFLATED || byte == 0x1F ? CONTENT_DEFLATE : CONTENT_UNKNOWN;
    else if (status == Z_OK)
        turn_to_zpz(state);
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
    struct zpz_z_state *state = decoder_of(strm);

    if (state != NULL && (strm->next_out == NULL || (strm->avail_in > 0 && strm->next_in == NULL)))
        return Z_STREAM_ERROR;
    if (state != NULL && state->at.content == CONTENT_UNSEEN && strm->avail_in > 0) {
        int status = look_at_first_byte(state, *strm->next_in);

        if (status != Z_OK)
            return status;
    }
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
    for (uint64_t offset = 0; status == ZPZ_OK && offset == 0;)
        status = zpz_resync(&state->stream, &offset);
    return status == ZPZ_OK || status == ZPZ_E_MEMORY ? zpz_z_status(status) : Z_DATA_ERROR;
}

/* Without a good first byte, both formats are sought. A find of zpz's is the surer. */
int inflateSync(z_streamp strm)
{
    struct zpz_z_state *state = decoder_of(strm);

    if (reads_zpz(state) && strm->avail_in == 0)
        return Z_BUF_ERROR;
    if (state != NULL && state->at.content != CONTENT_DEFLATE && strm->avail_in > 0) {
        int status = need_decoder(state);

        pass_held_byte(state);
        if (status == Z_OK)
            status = search_for_zpz(state);
        if (status == Z_OK)
            turn_to_zpz(state);
        if (status != Z_MEM_ERROR && reads_zpz(state))
            zpz_z_take_back(state);
        if (status == Z_MEM_ERROR || reads_zpz(state))
            return status;
    }

    struct loan loan = lend(strm);
    int status = reclaim(loan, zpz_z_real()->inflateSync(loan.strm));

    if (state != NULL && status != Z_BUF_ERROR && state->at.content != CONTENT_DEFLATE)
        state->at.content = status == Z_OK ? CONTENT_DEFLATE : CONTENT_UNKNOWN;
    return status;
}

/* Calls that look into the stream */

int inflateGetHeader(z_streamp strm, gz_headerp head)
{
    struct loan loan = lend(head == NULL ? NULL : strm);
    int status = reclaim(loan, zpz_z_real()->inflateGetHeader(loan.strm, head));

    if (status == Z_OK && loan.state != NULL)
        loan.state->at.header = head;
    if (status == Z_OK && reads_zpz(loan.state))
        turn_to_zpz(loan.state);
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

    if (status == Z_OK && bits > 0 && loan.state != NULL)
        loan.state->at.content = CONTENT_DEFLATE;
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
