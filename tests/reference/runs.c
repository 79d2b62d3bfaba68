/* SPDX-License-Identifier: BSD-2-Clause */
/* The QLFC ranks and run lengths of docs/spec/bwt.md, and models 0 to 5. */
#include "runs.h"

#include <stdlib.h>
#include <string.h>

enum {
    BATCH = 16384,
    INPUTS = 12,
    CONTEXTS = 8192,
    SCALES = 3
};

/* Runs */

int scale(int x, int r)
{
    return floor_shift(x * r + 16384, 15);
}

static int base(int kind, int c)
{
    static const int bases[15] = {1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192};

    return c < 15 ? bases[c] : kind == RANK ? 0 : 256;
}

static int low_bits(int kind, int c)
{
    static const int counts[15] = {0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 5, 5, 6, 6};

    return c < 15 ? counts[c] : kind == RANK ? 0 : 12;
}

void put_run(struct runs *r, int rank, int length)
{
    uint8_t byte = r->mtf_list[0];

    require((size_t)length <= r->k - r->done, "a run is too long");
    memset(r->transform + r->done, byte, (size_t)length);
    r->done += (size_t)length;
    memmove(r->mtf_list, r->mtf_list + 1, (size_t)rank);
    r->mtf_list[rank] = byte;
}

/* Model 0 */

struct rans {
    uint64_t x;
    int of_mean[64][16], of_byte[256][16], means[256];
};

static void start_distributions(struct rans *m)
{
    static const int first[16] = {0,     11000, 16000, 19000, 22500, 24700, 27000, 28300,
                                  29700, 30500, 31300, 31700, 32100, 32300, 32550, 32700};

    for (int i = 0; i < 64; i++)
        memcpy(m->of_mean[i], first, sizeof first);
    for (int i = 0; i < 256; i++)
        memcpy(m->of_byte[i], first, sizeof first);
}

static void adapt(int *d, int c, int rate)
{
    for (int i = 0; i < 16; i++)
        d[i] += scale(i + (i > c ? 32752 : 0) - d[i], rate);
}

static int rans_number(struct rans *m, struct input *in, int kind, int byte)
{
    int *mean = &m->means[byte], *a = m->of_mean[*mean], *b = m->of_byte[byte];
    int s[17], slot = (int)(m->x % 32768), c = 15;

    for (int i = 0; i < 16; i++)
        s[i] = (a[i] + b[i] + 1) / 2;
    s[16] = 32768;
    while (c > 0 && s[c] > slot)
        c--;
    m->x = m->x / 32768 * (uint64_t)(s[c + 1] - s[c]) + (uint64_t)(slot - s[c]);

    int low = (int)(m->x % (1u << low_bits(kind, c)));

    m->x >>= low_bits(kind, c);
    if (m->x < 1u << 31)
        m->x = m->x << 32 | take_number(in, 4);
    adapt(a, c, kind == RANK ? 300 : 200);
    adapt(b, c, kind == RANK ? 1500 : 700);
    *mean = kind == RANK ? *mean / 2 + 2 * c : 3 * *mean / 4 + c;
    return base(kind, c) + low;
}

static void decode_batches(struct input in, struct runs *r)
{
    struct rans *m = zeroed(KINDS, sizeof *m);

    start_distributions(&m[RANK]);
    start_distributions(&m[LENGTH]);
    while (r->done < r->k) {
        m[RANK].x = take_number(&in, 8);
        m[LENGTH].x = take_number(&in, 8);
        for (int i = 0; i < BATCH && r->done < r->k; i++) {
            int rank = rans_number(&m[RANK], &in, RANK, r->mtf_list[0]);
            int length = rans_number(&m[LENGTH], &in, LENGTH, r->mtf_list[0]);

            put_run(r, rank, length);
        }
        require(m[RANK].x == 1u << 31 && m[LENGTH].x == 1u << 31, "bad state after a batch");
    }
    require(in.at == in.end, "the payload goes on after the last batch");
    free(m);
}

/* Models 1 to 5 */

struct history {
    int ranks, lengths, mean_rank, mean_length;
};

struct frequencies {
    uint32_t f[256], total, weight;
};

struct mixer {
    struct zp zp;
    const uint8_t *mtf_list;
    unsigned model;
    int rate_scale, pairs, all_ranks, all_lengths, all_mean;
    struct history of_byte[256];
    struct frequencies scales[SCALES];
    int counters[KINDS][16][8];
    int logits[16][SCALES][64];
    int16_t weights[KINDS][INPUTS][CONTEXTS][16];
};

/* A row of the tables of inputs. */
struct row {
    int context, rate, weight_decay;
};

/* Frequencies */

static int logarithm(const struct frequencies *s, uint32_t x)
{
    uint64_t y = (x + (s->weight >> 7)) | 1;
    int e = 0;

    while (y >> (e + 1))
        e++;
    return 256 * e + (int)(y << 8 >> e & 255);
}

static int log_ratio(const struct frequencies *s, uint32_t x, int byte)
{
    return floor_shift(logarithm(s, x) - logarithm(s, s->f[byte]), 6);
}

static int share(const struct mixer *m, int j)
{
    if (m->model < 5)
        return 0;
    return clamp(log_ratio(&m->scales[j], m->scales[j].total, m->mtf_list[0]), 0, 31);
}

static int odds(const struct mixer *m, int j, int i)
{
    static const int places[5] = {2, 3, 6, 12, 24};
    uint32_t behind = m->scales[j].total;

    for (int place = 0; place < places[i]; place++)
        behind -= m->scales[j].f[m->mtf_list[place]];
    return clamp(log_ratio(&m->scales[j], behind, m->mtf_list[0]) + 24, 0, 63);
}

static void count_run(struct frequencies *s, int shift, int byte, int length_class)
{
    uint32_t gain = s->weight / 2 * (uint32_t)(2 + clamp(length_class, 0, 4));

    s->f[byte] += gain;
    s->total += gain;
    s->weight += s->weight >> shift;
    if (s->total < 1u << 28)
        return;
    s->weight >>= 12;
    s->total = 0;
    for (int i = 0; i < 256; i++) {
        s->f[i] >>= 12;
        s->total += s->f[i];
    }
}

/* A class */

int squash(int logit)
{
    uint32_t r = (uint32_t)(65535 - 2 * (logit < 0 ? -logit - 1 : logit));
    int t = clamp((int)((r * r >> 16) * (r * r >> 16) >> 18), 8, 32767);

    return logit < 0 ? t : 32767 - t;
}

void adjust_weight(int16_t *v, int error, int rate, int decay)
{
    *v = (int16_t)clamp_16(*v - scale(*v, decay) + scale(error, rate));
}

/* Learns at once, which comes to the same: a class makes no decision twice. */
static int decide(struct mixer *m, int kind, const struct row *rows, int decision)
{
    static const int inputs[6] = {0, 2, 3, 5, 8, 12};
    int count = inputs[m->model], logit = 0, *more[SCALES];
    int scales = m->model == 5 && kind == RANK && decision % 8 <= 4 ? SCALES : 0;

    for (int i = 0; i < count; i++)
        logit = clamp_16(logit + m->weights[kind][i][rows[i].context][decision]);
    for (int j = 0; j < scales; j++) {
        more[j] = &m->logits[decision][j][odds(m, j, decision % 8)];
        logit += *more[j];
    }

    int probability = squash(clamp_16(logit));
    int bit = zp_decide(&m->zp, (uint32_t)(2 * probability));
    int error = scale(32767 * bit - probability, m->rate_scale >> 16);

    for (int j = 0; j < scales; j++)
        *more[j] =
            (*more[j] + scale(32767 * bit - probability, 40) + 32768 + 65536) % 65536 - 32768;
    for (int i = 0; i < count; i++)
        adjust_weight(&m->weights[kind][i][rows[i].context][decision], error, rows[i].rate,
                      rows[i].weight_decay);
    return bit;
}

static int take_class(struct mixer *m, int kind, const struct row *rows)
{
    int w = 0;

    while (w < 8 && decide(m, kind, rows, w))
        w++;
    if (w == 0 || w == 8)
        return w == 0 ? 0 : 15;
    return 2 * w - 1 + decide(m, kind, rows, 8 + w);
}

/* Contexts: where a table gives two, the second is the low digit. */

static int coarse(int c)
{
    return clamp((c + 1) / 2, 0, 3);
}

static int pair(const struct mixer *m)
{
    return (949 * m->mtf_list[0] + 33 * m->mtf_list[1]) % m->pairs;
}

static int take_rank_class(struct mixer *m)
{
    int byte = m->mtf_list[0];
    const struct history *h = &m->of_byte[byte], *next = &m->of_byte[m->mtf_list[1]];
    const struct row rows[INPUTS] = {
        {h->mean_rank / 128, 320, 0},
        {byte, 960, 29},
        {m->all_ranks, 320, 0},
        {h->mean_length / 128, 720, 0},
        {h->ranks, 208, 0},
        {0, 5400, 3375},
        {pair(m), 640, 0},
        {byte, 1600, 1500},
        {share(m, 0) / 2 * 16 + share(m, 1) / 2, 208, 0},
        {share(m, 1) / 2 * 16 + share(m, 2) / 2, 320, 0},
        {next->mean_rank / 256 * 16 + next->ranks % 16, 160, 0},
        {byte * 4 + m->all_ranks % 4, 208, 0},
    };

    return take_class(m, RANK, rows);
}

static int take_length_class(struct mixer *m, int c)
{
    int byte = m->mtf_list[0];
    const struct history *h = &m->of_byte[byte];
    const struct row rows[INPUTS] = {
        {h->mean_length / 128 * 4 + m->all_ranks % 4, 688, 0},
        {byte, 944, 100},
        {h->ranks % 16 * 16 + c, 208, 0},
        {m->all_lengths, 240, 0},
        {h->lengths % 16 * 16 + c, 320, 0},
        {0, 1200, 666},
        {pair(m), 480, 0},
        {m->all_mean / 128 * 8 + h->mean_rank / 512, 360, 0},
        {share(m, 0) / 2 * 16 + share(m, 1) / 2, 320, 0},
        {share(m, 2) / 2 * 16 + c, 208, 0},
        {h->lengths, 240, 0},
        {byte * 4 + coarse(c), 800, 1000},
    };

    return take_class(m, LENGTH, rows);
}

static void update_history(struct mixer *m, int rank_class, int length_class)
{
    static const int z[6] = {0, 32, 22, 14, 9, 6}, shifts[SCALES] = {2, 5, 9};
    struct history *h = &m->of_byte[m->mtf_list[0]];

    h->ranks = h->ranks % 16 * 16 + rank_class;
    h->lengths = h->lengths % 16 * 16 + length_class;
    h->mean_rank += floor_shift(256 * rank_class - h->mean_rank, 3);
    h->mean_length += floor_shift(256 * length_class - h->mean_length, 3);
    m->all_ranks = (4 * m->all_ranks + coarse(rank_class)) % 64;
    m->all_lengths = (4 * m->all_lengths + coarse(length_class)) % 64;
    m->all_mean += floor_shift(256 * length_class - m->all_mean, 3);
    m->rate_scale -= floor_shift(m->rate_scale - z[m->model] * (1 << 25), 12);
    for (int j = 0; j < SCALES && m->model == 5; j++)
        count_run(&m->scales[j], shifts[j], m->mtf_list[0], length_class);
}

/* Low bits */

static int take_value(struct mixer *m, int kind, int c)
{
    int low = 0;

    for (int i = 0; i < low_bits(kind, c); i++) {
        int *v = m->model >= 2 && i < 3 ? &m->counters[kind][c][(1 << i) + low] : NULL;
        int bit = zp_decide(&m->zp, (uint32_t)(2 * (16384 + (v ? *v / 2 : 0))));

        if (v)
            *v += floor_shift((bit ? 32256 : -32256) - *v, 7);
        low = 2 * low + bit;
    }
    return base(kind, c) + low;
}

static void decode_mixed(struct input in, unsigned model, struct runs *r)
{
    struct mixer *m = zeroed(1, sizeof *m);

    zp_start(&m->zp, in);
    m->mtf_list = r->mtf_list;
    m->model = model;
    m->rate_scale = INT32_MAX;
    m->pairs = 1;
    while (m->pairs < CONTEXTS && (size_t)m->pairs < r->k / 8)
        m->pairs *= 2;
    for (int j = 0; j < SCALES; j++)
        m->scales[j].weight = 1024;
    while (r->done < r->k) {
        int rank_class = take_rank_class(m);
        int rank = take_value(m, RANK, rank_class);
        int length_class = take_length_class(m, rank_class);
        int length = take_value(m, LENGTH, length_class);

        update_history(m, rank_class, length_class);
        put_run(r, rank, length);
    }
    free(m);
}

void decode_runs(struct input in, unsigned model, uint8_t *transform, size_t k)
{
    struct runs r = {.k = k};
    size_t size = (size_t)*take(&in, 1) + 1;

    r.transform = transform;
    memcpy(r.mtf_list, take(&in, size), size);
    trace_number("bwt, model", model);
    if (model == 0)
        decode_batches(in, &r);
    else if (model <= 5)
        decode_mixed(in, model, &r);
    else
        decode_slices(in, model, &r);
}
