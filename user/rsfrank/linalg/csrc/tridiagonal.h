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
    vec *work;              /* 5 * CHAINS * size */
} Tridiagonal;

/* The spectrum lies in [0, 1]. Bisecting the floats' bit patterns, which is nearly bisecting
 * their logarithms, gives small eigenvalues as many digits as large ones. */
#define LEAST_EIGENVALUE 0x1p-62f
#define OCTAVE_BITS 6
#define LEAST_PIVOT 1e-8f /* of the eigenvalue */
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

/* Row j of T - shift = P L U, with row exchanges. U has two entries right of each pivot. */
typedef struct {
    vec inverse_pivot, right, far_right, multiplier;
    mask exchanged;
} Factor;

/* Each row waits for the one before, so `count` eigenvalues take turns here and in `solve`. */
static void factorise(const Tridiagonal *t, const vec *shift, int count, Factor *f)
{
    const vec zero = {0};
    vec here[CHAINS], next[CHAINS];
    for (int c = 0; c < count; c++) here[c] = t->diagonal[0] - shift[c], next[c] = t->coupling[0];
    for (int j = 0; j < t->size; j++) {
        const int more = j + 1 < t->size;
        const vec below = more ? t->coupling[j] : zero, beyond = more ? t->coupling[j + 1] : zero;
        for (int c = 0; c < count; c++, f++) {
            const vec diagonal = more ? t->diagonal[j + 1] - shift[c] : zero;
            const mask exchange = below > vabs(here[c]);
            const vec pivot = choose(exchange, below, here[c]), least = LEAST_PIVOT * shift[c];
            const vec inverse = 1 / choose(vabs(pivot) < least, least, pivot);
            const Factor row = {inverse, choose(exchange, diagonal, next[c]),
                                choose(exchange, beyond, zero),
                                choose(exchange, here[c], below) * inverse, exchange};
            here[c] = choose(exchange, next[c], diagonal) - row.multiplier * row.right;
            next[c] = choose(exchange, zero, beyond) - row.multiplier * row.far_right;
            *f = row;
        }
    }
}

/* Solves in place for `count` vectors of length m, which lie one after another. */
static void solve(const Factor *f, int count, int m, vec *vectors)
{
    for (int j = 0; j + 1 < m; j++)
        for (int c = 0; c < count; c++) {
            const Factor *row = f + j * count + c;
            vec *y = vectors + c * m + j;
            const vec upper = choose(row->exchanged, y[1], y[0]);
            y[1] = choose(row->exchanged, y[0], y[1]) - row->multiplier * upper;
            y[0] = upper;
        }
    for (int j = m - 1; j >= 0; j--)
        for (int c = 0; c < count; c++) {
            const Factor *row = f + j * count + c;
            vec *y = vectors + c * m + j, rest = y[0];
            if (j + 2 < m) rest -= row->far_right * y[2];
            if (j + 1 < m) rest -= row->right * y[1];
            y[0] = rest * row->inverse_pivot;
        }
}

INLINE vec dot(const vec *a, const vec *b, int m)
{
    vec sums[4] = {0};
    int j = 0;
    for (; j + 4 <= m; j += 4) EACH(k, 4) sums[k] += a[j + k] * b[j + k];
    for (; j < m; j++) sums[0] += a[j] * b[j];
    return sums[0] + sums[1] + (sums[2] + sums[3]);
}

/* Removes from y its parts along `count` neighbouring vectors at once. */
INLINE void remove_parts(vec *restrict y, const vec *restrict vectors, const int count, int m)
{
    vec overlap[4] = {0};
    for (int j = 0; j < m; j++) EACH(k, count) overlap[k] += vectors[k * m + j] * y[j];
    for (int j = 0; j < m; j++) EACH(k, count) y[j] -= overlap[k] * vectors[k * m + j];
}

/* Makes eigenvector i orthogonal to those from `first` on, and returns its squared norm. */
static vec remove_earlier(const Tridiagonal *t, int first, int i)
{
    const int m = t->size;
    vec *y = t->vectors + i * m;
    for (; first + 4 <= i; first += 4) remove_parts(y, t->vectors + first * m, 4, m);
    for (; first < i; first++) remove_parts(y, t->vectors + first * m, 1, m);
    return dot(y, y, m);
}

/* This is what separates repeated eigenvalues. Before the last pass, only they need it. */
static void orthonormalise(const Tridiagonal *t, int i, int is_last_pass)
{
    vec *y = t->vectors + i * t->size;
    int first = is_last_pass ? 0 : i;
    while (first && any(t->values[first - 1] < 1.01f * t->values[i])) first--;
    vec peak = splat(1e-26f);
    for (int j = 0; j < t->size; j++) peak = vmax(peak, vabs(y[j]));
    const vec gain = 1e12f / peak; /* so that no cancellation makes a square underflow */
    for (int j = 0; j < t->size; j++) y[j] *= gain;
    vec before = dot(y, y, t->size), after = remove_earlier(t, first, i);
    /* What cancellation leaves may be all rounding, and then cancel again. */
    for (int repeat = 0; repeat < 4 && any(after < 0.25f * before); repeat++)
        before = after, after = remove_earlier(t, 0, i);
    const vec to_unit = 1 / vsqrt(after + 1e-37f);
    for (int j = 0; j < t->size; j++) y[j] *= to_unit;
}

/* Finds the first `wanted` eigenvectors by two passes of inverse iteration. */
static void find_vectors(Tridiagonal *t, int wanted)
{
    const int m = t->size;
    Factor *factors = (Factor *)t->work;
    for (int first = 0; first < wanted; first += CHAINS) {
        const int count = MIN(CHAINS, wanted - first);
        vec *y = t->vectors + first * m;
        factorise(t, t->values + first, count, factors);
        for (int j = 0; j < count * m; j++) y[j] = splat(scramble(first, j));
        for (int pass = 0; pass < 2; pass++) {
            for (int c = 0; c < count; c++) /* so that the solution is near 1 */
                for (int j = 0; j < m; j++) y[c * m + j] *= LEAST_PIVOT * t->values[first + c];
            solve(factors, count, m, y);
            for (int c = 0; c < count; c++) orthonormalise(t, first + c, pass);
        }
    }
}
