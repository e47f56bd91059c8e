/* The Lanczos recurrence on H^H H, with its basis kept orthogonal. */
#pragma once
#include "hankel.h"
#include "tridiagonal.h"

typedef struct {
    Hankel hankel;
    Tridiagonal t; /* H^H H in the basis; t.size is the number of steps taken */
    ptrdiff_t n;   /* length of a basis vector */
    cvec *basis, *left;
    cvec *noise;           /* the same random left vector for every group */
    vec largest;           /* a little over the largest eigenvalue */
    vec loss, loss_before; /* estimates of how far the two newest vectors are from orthogonal */
    float most_loss;       /* how far they may be */
} Lanczos;

static void fill_at_random(cvec *x, ptrdiff_t n, mask lanes, unsigned stream)
{
    for (ptrdiff_t i = 0; i < n; i++) {
        x[i].re = choose(lanes, splat(scramble(stream, 2 * i)), x[i].re);
        x[i].im = choose(lanes, splat(scramble(stream, 2 * i + 1)), x[i].im);
    }
}

/* Removes from w its parts along `count` basis vectors, and returns the squared norm left.
 * Subtracting one vector while measuring the next passes over w once per vector. */
static vec orthogonalise(cvec *restrict w, const cvec *restrict basis, int count, ptrdiff_t n)
{
    cvec minus_overlap = ZERO;
    const cvec *previous = basis;
    for (const cvec *v = basis; v < basis + count * n; previous = v, v += n) {
        vec re_re = {0}, im_im = {0}, re_im = {0}, im_re = {0};
        for (ptrdiff_t i = 0; i < n; i++) {
            const cvec x = w[i] = mul_add(w[i], minus_overlap, previous[i]);
            re_re += v[i].re * x.re;
            im_im += v[i].im * x.im;
            re_im += v[i].re * x.im;
            im_re += v[i].im * x.re;
        }
        minus_overlap = (cvec){-re_re - im_im, im_re - re_im};
    }
    for (ptrdiff_t i = 0; i < n; i++) w[i] = mul_add(w[i], minus_overlap, previous[i]);
    return squared_norm(w, n);
}

/* Makes w the next basis vector and returns its length. Where nothing of w is left, as happens
 * on clean low-rank data, the recurrence starts afresh from a random vector. */
static vec extend_basis(const Lanczos *l, cvec *w, vec before)
{
    const int count = l->t.size;
    vec after = orthogonalise(w, l->basis, count, l->n);
    mask spent = after < 1e-30f;
    if (any(spent | (after < 0.5f * before))) { /* cancellation leaves rounding errors to remove */
        before = after;
        after = orthogonalise(w, l->basis, count, l->n);
        spent |= after < 0.25f * before;
    }
    const vec length = choose(spent, splat(0), vsqrt(after));
    if (any(spent)) {
        fill_at_random(w, l->n, spent, count);
        orthogonalise(w, l->basis, count, l->n);
        after = orthogonalise(w, l->basis, count, l->n);
    }
    scale_all(w, l->n, 1 / vsqrt(after));
    return length;
}

#define NOISE_POWER (2.0f / 3) /* of a complex number from `fill_at_random` */
#define ROUNDING 6e-8f

/* Starts from H^H times noise. Its large components then enter the tridiagonal first, which keeps
 * small singular values accurate although they are squared. `hint`, if any, takes the lead.
 * Returns the share of the start that an eigenvector can expect, over its eigenvalue. */
static vec start_lanczos(Lanczos *l, const cvec *hint)
{
    cvec *v = l->basis;
    l->t.size = 0;
    l->largest = l->loss = l->loss_before = splat(0);
    multiply_transposed(&l->hankel, l->noise, v);
    vec length = squared_norm(v, l->n);
    if (hint) {
        /* Some noise stays, for a direction that the hint may lack. */
        const vec share = 0.05f / vsqrt(length + 1e-30f);
        for (ptrdiff_t i = 0; i < l->n; i++) v[i] = add(conjugate(hint[i]), scale(v[i], share));
        length = squared_norm(v, l->n);
    }
    if (any(length < 1e-30f)) {
        fill_at_random(v, l->n, length < 1e-30f, 0);
        length = squared_norm(v, l->n);
    }
    const vec to_unit = 1 / vsqrt(length);
    for (ptrdiff_t i = 0; i < l->n; i++) v[i] = conjugate(scale(v[i], to_unit));
    return NOISE_POWER / length;
}

/* w = H^H H v - alpha v - beta before, where alpha = |H v|^2. Returns alpha, and |w|^2 in `rest`. */
static vec recur(const Lanczos *l, const cvec *v, const cvec *before, vec beta, cvec *w, vec *rest)
{
    cvec *u = l->left;
    multiply(&l->hankel, v, u);
    vec alpha = {0}, length = {0};
    for (ptrdiff_t i = 0; i < l->hankel.rows.size[0]; i++) {
        alpha += power(u[i]);
        u[i].im = -u[i].im;
    }
    multiply_transposed(&l->hankel, u, w);
    for (ptrdiff_t i = 0; i < l->n; i++) {
        w[i] = sub(sub(conjugate(w[i]), scale(v[i], alpha)), scale(before[i], beta));
        length += power(w[i]);
    }
    *rest = length;
    return alpha;
}

static void lanczos_step(Lanczos *l)
{
    const int j = l->t.size++;
    const ptrdiff_t n = l->n;
    cvec *v = l->basis + j * n, *w = v + n;
    if (l->t.size == n) { /* the basis is complete */
        multiply(&l->hankel, v, l->left);
        l->t.diagonal[j] = squared_norm(l->left, l->hankel.rows.size[0]);
        l->t.coupling[j] = splat(0);
        return;
    }
    const vec before = j ? l->t.coupling[j - 1] : splat(0);
    vec rest;
    const vec alpha = l->t.diagonal[j] = recur(l, v, j ? v - n : v, before, w, &rest);
    const vec beta = vsqrt(rest), to_unit = 1 / (beta + 1e-30f);

    /* Rounding errors along converged vectors grow as a component at either end of the spectrum
     * would, and are removed only when they near the tolerance (Simon, 1984). */
    l->largest = vmax(l->largest, alpha + before + beta);
    const vec growth = vmax(l->largest - alpha, alpha);
    const vec loss = (growth * l->loss + before * l->loss_before + ROUNDING * l->largest) * to_unit;
    l->loss_before = l->loss;
    if (any((loss > l->most_loss) | (100 * beta <= l->largest))) {
        l->t.coupling[j] = extend_basis(l, w, rest);
        l->loss = splat(ROUNDING);
    } else {
        l->t.coupling[j] = beta;
        l->loss = loss;
        scale_all(w, n, to_unit);
    }
}

#define RITZ_BLOCK 4

INLINE void combine(const Lanczos *l, const vec *y, const int count, cvec *out)
{
    const int m = l->t.size;
    for (int from = 0; from < m; from += 8) /* the cache can follow only so many streams */
        for (ptrdiff_t i = 0; i < l->n; i++) {
            cvec sum[RITZ_BLOCK];
            UNROLL for (int k = 0; k < count; k++) sum[k] = from ? out[k * l->n + i] : ZERO;
            for (int j = from; j < MIN(m, from + 8); j++)
                UNROLL for (int k = 0; k < count; k++)
                    sum[k] = add(sum[k], scale(l->basis[j * l->n + i], y[k * m + j]));
            UNROLL for (int k = 0; k < count; k++) out[k * l->n + i] = sum[k];
        }
}

/* The basis times up to RITZ_BLOCK vectors y of the tridiagonal's size, in one pass over it. */
static void combine_basis(const Lanczos *l, const vec *y, int count, cvec *out)
{
    if (count == 1) combine(l, y, 1, out);
    else if (count == 2) combine(l, y, 2, out);
    else if (count == 3) combine(l, y, 3, out);
    else combine(l, y, 4, out);
}
