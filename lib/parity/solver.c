/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * By Lagrange's formula, an error e in the data at the point y changes the parity at the point x by
 * w(y) e / (x + y). Here w(y) is the product of y + p over all parity points p, divided by that of
 * those p that are not 0.
 *
 * Locating. Let A have the surviving checks' points x as its roots. By partial fractions, the sum
 * of syndrome(x) x^t / A'(x) is that of w(y) e y^t / A(y), for each t below A's degree. From these
 * power sums, the Berlekamp-Massey algorithm gives the polynomial whose roots are the points y.
 *
 * Mending. With as many parity shards as errors, 1 / (x + y) is a Cauchy matrix, whose inverse has
 * a closed form.
 */

#include "parity/solver.h"

/* For one of the two symbols of the CRCs. Returns the number of sums. */
static size_t find_power_sums(struct zpz_solver *solver, const struct zpz_field *field,
                              unsigned shift)
{
    size_t count = 2 * solver->survivor_count;

    for (size_t i = 0; i < count; i++)
        solver->points[i] = (uint16_t)(2U * solver->survivors[i / 2] + i % 2);
    memset(solver->power_sums, 0, sizeof solver->power_sums);
    for (size_t i = 0; i < count; i++) {
        unsigned point = solver->points[i];
        uint16_t term = field_divide(field, solver->syndromes[i] >> shift & 0xFFFF,
                                     zpz_field_product_at(field, solver->points, count, point));

        for (size_t t = 0; t < count && term != 0; t++) {
            solver->power_sums[t] ^= term;
            term = field_multiply(field, term, point);
        }
    }
    return count;
}

/* Berlekamp-Massey. The locator has its highest coefficient first. Returns its degree. */
static size_t find_locator(struct zpz_solver *solver, const struct zpz_field *field, size_t count)
{
    size_t degree = 0;
    unsigned earlier_discrepancy = 1;

    memset(solver->locator, 0, sizeof solver->locator);
    memset(solver->earlier, 0, sizeof solver->earlier);
    solver->locator[0] = solver->earlier[0] = 1;
    for (size_t t = 0, gap = 1; t < count; t++, gap++) {
        unsigned discrepancy = 0;

        for (size_t i = 0; i <= degree; i++)
            discrepancy ^= field_multiply(field, solver->locator[i], solver->power_sums[t - i]);
        if (discrepancy == 0)
            continue;

        unsigned factor = field_divide(field, discrepancy, earlier_discrepancy);

        memcpy(solver->spare, solver->locator, sizeof solver->spare);
        for (size_t i = gap; i <= count; i++)
            solver->locator[i] ^= field_multiply(field, factor, solver->earlier[i - gap]);
        if (2 * degree <= t) {
            memcpy(solver->earlier, solver->spare, sizeof solver->earlier);
            earlier_discrepancy = discrepancy;
            degree = t + 1 - degree;
            gap = 0;
        }
    }
    return degree;
}

static bool is_root(const struct zpz_solver *solver, const struct zpz_field *field, size_t degree,
                    unsigned point)
{
    unsigned value = 0;

    for (size_t i = 0; i <= degree; i++)
        value = field_multiply(field, value, point) ^ solver->locator[i];
    return value == 0;
}

static bool note_damaged(struct zpz_solver *solver, size_t shard)
{
    for (size_t i = 0; i < solver->damaged_count; i++)
        if (solver->damaged[i] == shard)
            return true;
    if (solver->damaged_count == solver->survivor_count)
        return false;
    solver->damaged[solver->damaged_count++] = (uint16_t)shard;
    return true;
}

static bool locate_by_symbol(struct zpz_solver *solver, const struct zpz_field *field,
                             size_t shard_count, unsigned shift)
{
    size_t degree = find_locator(solver, field, find_power_sums(solver, field, shift));
    size_t roots = 0;

    if (degree > solver->survivor_count)
        return false;
    for (size_t shard = 0; shard < shard_count && roots < degree; shard++)
        if (is_root(solver, field, degree, (unsigned)(CHECK_COUNT_MAX + shard))) {
            if (!note_damaged(solver, shard))
                return false;
            roots++;
        }
    return roots == degree;
}

/* From here on, `points` are those of the damaged shards, and `factors` the matrix's by column. */
static void prepare_to_mend(struct zpz_solver *solver, const struct zpz_field *field)
{
    size_t count = solver->damaged_count;

    for (size_t i = 0; i < count; i++)
        solver->points[i] = (uint16_t)(PARITY_COUNT_MAX + solver->damaged[i]);
    for (size_t i = 0; i < count; i++)
        solver->factors[i] = field_divide(
            field, zpz_field_product_at(field, solver->points, count, solver->survivors[i]),
            zpz_field_product_at(field, solver->survivors, count, solver->survivors[i]));
}

bool zpz_solver_locate(struct zpz_solver *solver, const struct zpz_field *field, size_t shard_count)
{
    solver->damaged_count = 0;
    if (!locate_by_symbol(solver, field, shard_count, 0) ||
        !locate_by_symbol(solver, field, shard_count, FIELD_BITS))
        return false;
    prepare_to_mend(solver, field);
    return true;
}

/* 1 / w(y). */
static uint16_t inverse_weight(const struct zpz_field *field, unsigned point)
{
    uint16_t result = field_divide(field, 1, point);

    for (unsigned p = 1; p < PARITY_COUNT_MAX; p++)
        result = field_multiply(field, result, field_divide(field, p, point ^ p));
    return result;
}

void zpz_solver_mend(const struct zpz_solver *solver, const struct zpz_group_coder *coder,
                     size_t which, uint8_t *shard)
{
    const struct zpz_parity_kernel *kernel = KERNEL_FOR(coder->cpu_features, parity_kernel);
    const struct zpz_field *field = group_field(coder);
    size_t count = solver->damaged_count;
    unsigned point = solver->points[which];
    unsigned row_factor = field_multiply(
        field, inverse_weight(field, point),
        field_divide(field, zpz_field_product_at(field, solver->survivors, count, point),
                     zpz_field_product_at(field, solver->points, count, point)));

    for (size_t i = 0; i < count; i++)
        kernel->add_multiple(
            shard, zpz_group_parity(coder, solver->survivors[i]), coder->shard_size,
            field_divide(field, field_multiply(field, row_factor, solver->factors[i]),
                         point ^ solver->survivors[i]));
}
