/* The Lanczos recurrence on H^H H, with its basis kept orthogonal. */
#pragma once
#include "hankel.h"
#include "tridiagonal.h"

typedef struct {
    Hankel hankel;
    Tridiagonal t; /* H^H H in the basis; t.size is the number of steps taken */
    ptrdiff_t n;   /* length of a basis vector */
    cvec *basis, *left;
    vec largest; /* about the largest eigenvalue */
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

/* Starts from H^H times noise. Its large components then enter the tridiagonal first, which keeps
 * small singular values accurate although they are squared. `hint`, if any, takes the lead. */
static void start_lanczos(Lanczos *l, const cvec *hint)
{
    cvec *v = l->basis;
    l->t.size = 0;
    fill_at_random(l->left, l->hankel.rows.size[0], ~(mask){0}, 0);
    multiply_transposed(&l->hankel, l->left, v);
    for (ptrdiff_t i = 0; i < l->n; i++) v[i] = conjugate(v[i]);
    if (hint) {
        /* Some noise stays, for a direction that the hint may lack. */
        const vec share = 0.05f / vsqrt(squared_norm(v, l->n) + 1e-30f);
        for (ptrdiff_t i = 0; i < l->n; i++) v[i] = add(hint[i], scale(v[i], share));
    }
    fill_at_random(v, l->n, squared_norm(v, l->n) < 1e-30f, 0);
    scale_all(v, l->n, 1 / vsqrt(squared_norm(v, l->n)));
}

static void lanczos_step(Lanczos *l)
{
    const int j = l->t.size++;
    const ptrdiff_t n = l->n, rows = l->hankel.rows.size[0];
    cvec *v = l->basis + j * n, *w = v + n, *u = l->left;

    multiply(&l->hankel, v, u);
    const vec alpha = l->t.diagonal[j] = squared_norm(u, rows);
    l->t.beside[j] = splat(0);
    if (l->t.size == n) return;

    for (ptrdiff_t i = 0; i < rows; i++) u[i].im = -u[i].im;
    multiply_transposed(&l->hankel, u, w);
    const vec beta = j ? l->t.beside[j - 1] : splat(0);
    const cvec *before = j ? v - n : v;
    for (ptrdiff_t i = 0; i < n; i++)
        w[i] = sub(sub(conjugate(w[i]), scale(v[i], alpha)), scale(before[i], beta));

    /* A step loses orthogonality in proportion to |H^H H| / |w|. Where that is modest, mending it
     * at every other step keeps the loss near 1e-5 and halves the largest cost. */
    const vec remaining = squared_norm(w, n);
    l->largest = j ? vmax(l->largest, alpha + beta) : alpha;
    if (j % 2 && !any(200 * 200 * remaining <= l->largest * l->largest)) {
        l->t.beside[j] = vsqrt(remaining);
        scale_all(w, n, 1 / l->t.beside[j]);
    } else {
        l->t.beside[j] = extend_basis(l, w, remaining);
    }
}

#define RITZ_BLOCK 4

/* RITZ_BLOCK Ritz vectors from `first` on, in one pass over the basis; none beyond `last`. */
static void ritz_vectors(const Lanczos *l, int first, int last, cvec *out)
{
    const int m = l->t.size;
    const vec *y[RITZ_BLOCK];
    UNROLL for (int k = 0; k < RITZ_BLOCK; k++) y[k] = l->t.vectors + MIN(first + k, last) * m;
    memset(out, 0, RITZ_BLOCK * l->n * sizeof *out);
    for (int from = 0; from < m; from += 8) /* the cache can follow only so many streams */
        for (ptrdiff_t i = 0; i < l->n; i++) {
            cvec sum[RITZ_BLOCK];
            UNROLL for (int k = 0; k < RITZ_BLOCK; k++) sum[k] = out[k * l->n + i];
            for (int j = from; j < MIN(m, from + 8); j++)
                UNROLL for (int k = 0; k < RITZ_BLOCK; k++)
                    sum[k] = add(sum[k], scale(l->basis[j * l->n + i], y[k][j]));
            UNROLL for (int k = 0; k < RITZ_BLOCK; k++) out[k * l->n + i] = sum[k];
        }
}
