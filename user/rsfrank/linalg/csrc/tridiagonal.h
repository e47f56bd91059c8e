/* Leading eigenpairs of Lanczos's small symmetric tridiagonal matrices.
 *
 * Bisection and inverse iteration suit lanes: every slice takes the same path through them.
 */
#pragma once
#include "lanes.h"

typedef struct {
    int size;
    vec *diagonal, *coupling; /* coupling[j] joins rows j and j + 1; the last joins the next step */
    vec *values, *vectors;  /* falling; vector i starts at vectors + i * size */
    vec *work;              /* 5 * size */
} Tridiagonal;

/* The spectrum lies in [0, 1]. Bisecting the floats' bit patterns, which is nearly bisecting
 * their logarithms, gives small eigenvalues as many digits as large ones. */
#define LEAST_EIGENVALUE 0x1p-62f
#define OCTAVE_BITS 6
#define CHAINS 6 /* eigenvalues sought at once, to hide the latency of division */

/* Finds eigenvalues from `first` on by counting the negative pivots of T - x (Sturm). */
INLINE void bisect(Tridiagonal *t, int first, const int chains, int mantissa_bits)
{
    const int m = t->size;
    const vec *squares = t->work;
    mask low[CHAINS];
    UNROLL for (int c = 0; c < chains; c++) low[c] = (mask)splat(LEAST_EIGENVALUE);
    int width = 1 << (23 + OCTAVE_BITS);
    for (int bit = 0; bit < OCTAVE_BITS + mantissa_bits; bit++) {
        width /= 2;
        vec pivot[CHAINS];
        mask above[CHAINS];
        UNROLL for (int c = 0; c < chains; c++) {
            pivot[c] = m % 2 ? t->diagonal[0] - (vec)(low[c] + width) : splat(1);
            above[c] = m + ((mask)pivot[c] >> 31);
        }
        for (int j = m % 2; j < m; j += 2)
            UNROLL for (int c = 0; c < chains; c++) {
                /* Two pivots for one division: the first is product / pivot. */
                const vec x = (vec)(low[c] + width);
                const vec product = (t->diagonal[j] - x) * pivot[c] - squares[j] + 1e-36f;
                above[c] += ((mask)product ^ (mask)pivot[c]) >> 31;
                pivot[c] = t->diagonal[j + 1] - x - squares[j + 1] * pivot[c] / product;
                above[c] += (mask)pivot[c] >> 31;
            }
        UNROLL for (int c = 0; c < chains; c++) low[c] += (above[c] > first + c) & width;
    }
    for (int c = 0; c < MIN(chains, m - first); c++)
        t->values[first + c] = (vec)(low[c] + width / 2);
}

/* Finds eigenvalues first to end - 1, each to a relative error of 2^-mantissa_bits. */
static void find_values(Tridiagonal *t, int first, int end, int mantissa_bits)
{
    vec *squares = t->work;
    squares[0] = splat(0);
    for (int j = 1; j < t->size; j++) squares[j] = t->coupling[j - 1] * t->coupling[j - 1];
    for (; end - first > CHAINS / 2; first += CHAINS) bisect(t, first, CHAINS, mantissa_bits);
    if (first < end) bisect(t, first, CHAINS / 2, mantissa_bits);
}

/* T - shift = P L U with row exchanges. U has two entries right of each pivot. */
typedef struct {
    vec *inverse_pivot, *right, *far_right, *multiplier;
    mask *exchanged;
} Factors;

static void factorise(const Tridiagonal *t, vec shift, vec least_pivot, const Factors *f)
{
    const vec zero = {0};
    vec here = t->diagonal[0] - shift, next = t->coupling[0];
    for (int j = 0; j < t->size; j++) {
        const int more = j + 1 < t->size;
        vec below = more ? t->coupling[j] : zero, diagonal = more ? t->diagonal[j + 1] - shift : zero;
        vec beyond = more ? t->coupling[j + 1] : zero;
        mask exchange = f->exchanged[j] = below > vabs(here);
        vec pivot = choose(exchange, below, here);
        f->inverse_pivot[j] = 1 / choose(vabs(pivot) < least_pivot, least_pivot, pivot);
        f->right[j] = choose(exchange, diagonal, next);
        f->far_right[j] = choose(exchange, beyond, zero);
        f->multiplier[j] = choose(exchange, here, below) * f->inverse_pivot[j];
        here = choose(exchange, next, diagonal) - f->multiplier[j] * f->right[j];
        next = choose(exchange, zero, beyond) - f->multiplier[j] * f->far_right[j];
    }
}

static void solve(const Factors *f, int m, vec *y)
{
    vec carried = y[0];
    for (int j = 0; j + 1 < m; j++) {
        vec upper = choose(f->exchanged[j], y[j + 1], carried);
        carried = choose(f->exchanged[j], carried, y[j + 1]) - f->multiplier[j] * upper;
        y[j] = upper;
    }
    y[m - 1] = carried;
    vec one_on = {0}, two_on = {0};
    for (int j = m - 1; j >= 0; j--) {
        y[j] = (y[j] - f->far_right[j] * two_on - f->right[j] * one_on) * f->inverse_pivot[j];
        two_on = one_on;
        one_on = y[j];
    }
}

INLINE vec dot(const vec *a, const vec *b, int m)
{
    vec even = {0}, odd = m % 2 ? a[m - 1] * b[m - 1] : even;
    for (int j = 0; j + 1 < m; j += 2) {
        even += a[j] * b[j];
        odd += a[j + 1] * b[j + 1];
    }
    return even + odd;
}

/* Makes y orthogonal to the eigenvectors before it, which is what separates repeated eigenvalues.
 * Returns its squared norm. */
static vec remove_earlier(const Tridiagonal *t, vec *y)
{
    const int m = t->size;
    for (const vec *earlier = t->vectors; earlier < y; earlier += m) {
        const vec overlap = dot(earlier, y, m);
        for (int j = 0; j < m; j++) y[j] -= overlap * earlier[j];
    }
    return dot(y, y, m);
}

static void find_vector(Tridiagonal *t, int i)
{
    const int m = t->size;
    vec *y = t->vectors + i * m, *work = t->work;
    const Factors f = {work, work + m, work + 2 * m, work + 3 * m, (mask *)(work + 4 * m)};
    const vec least_pivot = 1e-8f * t->values[i];
    factorise(t, t->values[i], least_pivot, &f);

    for (int j = 0; j < m; j++) y[j] = splat(scramble(i, j));
    for (int pass = 0; pass < 2; pass++) {
        for (int j = 0; j < m; j++) y[j] *= least_pivot; /* so that the solution is near 1 */
        solve(&f, m, y);
        const vec before = dot(y, y, m);
        vec after = remove_earlier(t, y);
        if (any(after < 0.01f * before)) after = remove_earlier(t, y);
        const vec to_unit = 1 / vsqrt(after + 1e-37f);
        for (int j = 0; j < m; j++) y[j] *= to_unit;
    }
}
