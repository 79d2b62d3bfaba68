/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The rules for a piece's method. Block sorting is the usual one. LZ77 is tried on short pieces and
 * on long matches. Context mixing must win by the level's margin, since it is slower.
 *
 * The sizes here were set by trial on the benchmark's corpora. They are no part of the format.
 */

#include "regions/method_rules.h"

#include "support/histogram.h"
#include "transforms/text.h"

/* Up to this size LZ77 usually wins, and up to the next it is worth a trial. */
#define LZ77_USUAL_MAX CAP(4 * KIB, KIB)
#define LZ77_TRIED_MAX CAP(24 * KIB, 4 * KIB)

/* Block sorting beats context mixing on text that shrinks by less than this. */
#define TEXT_RATIO 8

/* LZ77 gains less from more data than the others do. */
#define LZ77_MARGIN 15

/* On longer text, block sorting can gain this much more from the whole than a sample shows. */
#define LONG_TEXT_MARGIN 8

static bool decodes_fast(const struct zpz_method_trial *trial)
{
    return trial->piece->task->settings.fast_decode;
}

static bool parses_optimally(const struct zpz_method_trial *trial)
{
    return decodes_fast(trial) && !trial->piece->is_trial && trial->piece->size > LZ77_USUAL_MAX &&
           trial->piece->task->version >= first_version_of(ZPZ_METHOD_LZ77_OPT);
}

static bool holds_samples(const struct zpz_method_trial *trial)
{
    return trial->piece->content == CONTENT_SAMPLES;
}

static bool holds_repeats(const struct zpz_method_trial *trial)
{
    return trial->piece->content == CONTENT_REPEATS;
}

/* Unwrapped text has matches that lie further apart than a sample reaches. */
static bool has_far_matches(const struct zpz_method_trial *trial)
{
    return trial->piece->content == CONTENT_UNWRAPPED;
}

static bool judges_transform(const struct zpz_method_trial *trial)
{
    return trial->piece->is_trial;
}

static bool judges_transform_on_little(const struct zpz_method_trial *trial)
{
    return judges_transform(trial) && trial->piece->size <= LZ77_USUAL_MAX;
}

static bool is_short(const struct zpz_method_trial *trial)
{
    return trial->piece->size <= LZ77_TRIED_MAX;
}

static bool is_mostly_text(const struct zpz_method_trial *trial)
{
    size_t text_size = 0;

    for (size_t at = 0; at + PROBE_SIZE <= trial->size; at += PROBE_SIZE)
        text_size += is_text(trial->sample + at) ? PROBE_SIZE : 0;
    return text_size > trial->size / 8 * 7;
}

/* Without context mixing, only LZ77 suits records that are much like the one before. */
static bool may_have_long_matches(const struct zpz_method_trial *trial)
{
    const struct zpz_piece *piece = trial->piece;

    return !is_short(trial) &&
           (trial->coded_size < trial->size / REPEATS_RATIO ||
            (piece->size > CHECKED_SIZE_MAX && piece->task->settings.mixing_margin == 0 &&
             !is_mostly_text(trial)));
}

static unsigned lz77_margin(const struct zpz_method_trial *trial)
{
    return trial->size < trial->piece->size ? LZ77_MARGIN : 0;
}

static bool may_gain_by_mixing(const struct zpz_method_trial *trial)
{
    return trial->piece->task->settings.mixing_margin > 0 && trial->coded_size < trial->size &&
           (trial->piece->content == CONTENT_COLUMN ||
            trial->coded_size < trial->size / TEXT_RATIO || !is_mostly_text(trial));
}

/* The time that context mixing takes follows the coded size, and so does its margin. */
static unsigned mixing_margin(const struct zpz_method_trial *trial)
{
    size_t margin = trial->piece->task->settings.mixing_margin *
                    min_size(4 * trial->coded_size, trial->size) / trial->size;

    if (trial->piece->size > CHECKED_SIZE_MAX && is_mostly_text(trial))
        margin = max_size(margin, LONG_TEXT_MARGIN);
    return (unsigned)margin;
}

/* Whether the piece has shrunk, but a prefix code for single bytes could be as short. */
static bool is_near_entropy(const struct zpz_method_trial *trial)
{
    uint32_t counts[256];
    uint64_t cost = (uint64_t)trial->size * fine_log2((uint32_t)trial->size);

    if (trial->last_size >= trial->size || trial->coded_size < trial->size / 4)
        return false;
    zpz_count_bytes(trial->sample, trial->size, counts);
    for (unsigned byte = 0; byte < 256; byte++)
        cost -= counts[byte] == 0 ? 0 : (uint64_t)counts[byte] * fine_log2(counts[byte]);
    return (uint64_t)trial->coded_size * 8 * 256 > cost;
}

/* Within a step, the rules are followed in this order, and the earlier wins a tie. */
static const struct zpz_method_rule rules[] = {
    {WITHOUT_TRIAL, ZPZ_METHOD_LZ77_OPT, parses_optimally, NULL},
    {WITHOUT_TRIAL, ZPZ_METHOD_LZ77, decodes_fast, NULL},
    {WITHOUT_TRIAL, ZPZ_METHOD_LPC, holds_samples, NULL},
    {WITHOUT_TRIAL, ZPZ_METHOD_LZ77_ZP, holds_repeats, NULL},
    {WITHOUT_TRIAL, ZPZ_METHOD_LZ77_ZP, judges_transform_on_little, NULL},
    {WITHOUT_TRIAL, USUAL_METHOD, judges_transform, NULL},
    {ON_SAMPLE, ZPZ_METHOD_LZ77_ZP, is_short, NULL},
    {ON_SAMPLE, USUAL_METHOD, NULL, NULL},
    {ON_SAMPLE, ZPZ_METHOD_LZ77_ZP, may_have_long_matches, lz77_margin},
    {ON_SAMPLE, ZPZ_METHOD_CM, may_gain_by_mixing, mixing_margin},
    {AGAINST_ESTIMATE, ZPZ_METHOD_LZ77, has_far_matches, NULL},
    {ON_WHOLE, ZPZ_METHOD_LZ77, is_near_entropy, NULL},
};

const struct zpz_method_rule *zpz_method_rule(size_t index)
{
    return index < COUNT_OF(rules) ? &rules[index] : NULL;
}
