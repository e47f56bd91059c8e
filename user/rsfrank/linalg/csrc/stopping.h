/* When Lanczos has found what is wanted. stopping.py is the NumPy twin, and explains the rules. */
#pragma once
#include "lanczos.h"

#define FAR 1e30f
#define STRICT 5e-3f /* a tolerance below this is for a final answer */
#define FLOOR_GAIN 5e-3f

/* How much the recurrence so far would have amplified an eigenvector near a level: the sum of
 * |p_j(z)|^2 over Lanczos's polynomials, weighted by the eigenvector's share of the start. */
typedef struct {
    cvec z, inverse_pivot; /* the pivots are those of z - T */
    vec term, sum;
} Gain;

static Gain start_gain(cvec z, vec share) { return (Gain){z, ZERO, share, share}; }

static void add_to_gain(Gain *g, vec before, vec alpha, vec beta)
{
    const cvec pivot = sub((cvec){g->z.re - alpha, g->z.im}, scale(g->inverse_pivot, before * before));
    const vec size = power(pivot) + 1e-37f;
    g->inverse_pivot = scale(conjugate(pivot), 1 / size);
    g->term = vmin(g->term * vmin(size / (beta * beta + 1e-37f), splat(FAR)), splat(FAR));
    g->sum += g->term;
}

/* The energy that lies outside the basis. */
static vec unexplored(const Tridiagonal *t)
{
    vec rest = splat(1);
    for (int j = 0; j < t->size; j++) rest -= t->diagonal[j];
    return rest;
}

static int residuals_are_small(const Tridiagonal *t, const Request *request, vec floor, int found)
{
    const int m = t->size;
    const vec *theta = t->values;
    if (request->floor && m <= request->values && any(theta[found - 1] > floor)) return 0;

    vec error = {0}, kept = {0};
    for (int i = 0; i < MIN(found, request->values); i++) {
        vec residual = t->coupling[m - 1] * vabs(t->vectors[i * m + m - 1]), angle;
        if (request->floor) {
            vec excess = vmax(theta[i] + residual - floor, splat(0));
            angle = vmin(residual, excess) / theta[i];
            if (i) angle = choose(theta[i - 1] > floor, angle, splat(0));
        } else {
            vec gap = theta[i] - theta[MAX(request->vectors, i + 1)] + 1e-5f * theta[i];
            angle = residual / gap;
            if (i >= request->vectors) angle = 8 * vmin(angle, splat(1)) * residual / theta[i];
        }
        error += theta[i] * vmin(angle * angle, splat(1));
        if (i < MAX(request->vectors, 1)) kept += theta[i];
    }
    return !any(error > request->tolerance * request->tolerance * kept);
}

/* The least eigenvalue of which a copy could be hiding and would matter; FAR where there is none. */
static vec level_of_copies(const Lanczos *l, const Request *request, vec floor, int found)
{
    const Tridiagonal *t = &l->t;
    const vec rest = unexplored(t) - 2e-6f;
    vec level = splat(FAR);
    for (int i = 0; i < MIN(found, request->values - 1); i++)
        level = choose(t->values[i] > vmax(1.5f * floor, splat(1e-6f)), t->values[i], level);
    mask possible = rest > 0.5f * level;
    if (request->tolerance > STRICT) {
        vec noise = 5 * t->coupling[t->size - 1];
        if (request->floor) noise = vmin(noise, 0.5f * floor);
        possible &= rest > (float)(l->n - t->size) * noise;
    }
    return choose(possible, level, splat(FAR));
}

#define SEARCH_STEPS 10
#define SEARCH_GAIN 1e3f /* a copy escapes with a chance of one in this many */

/* Whether H^H H may have an eigenvalue of `level` or more outside the basis. A short Lanczos
 * recurrence from a new random vector looks for one; `work` holds three vectors. */
static int may_hide_a_copy(const Lanczos *l, vec level, cvec *work)
{
    const mask sought = level < FAR;
    if (!any(sought)) return 0;
    const ptrdiff_t n = l->n;
    const int m = l->t.size;
    cvec *before = work, *v = work + n, *w = work + 2 * n;

    fill_at_random(l->left, l->hankel.rows.size[0], ~(mask){0}, m);
    multiply_transposed(&l->hankel, l->left, v);
    for (ptrdiff_t i = 0; i < n; i++) before[i] = v[i] = conjugate(v[i]);
    /* Products lead back into the basis only by way of its last vector, and of rounding errors,
     * which matter only where a strong value amplifies them. */
    const int strong = any(sought & (l->largest > 8 * level)), first = strong ? 0 : m - 1;
    vec rest = orthogonalise(v, l->basis, m, n), beta = {0};
    if (strong) rest = orthogonalise(v, l->basis, m, n);

    const vec x = choose(sought, 0.98f * level, splat(2));
    Gain gain = start_gain((cvec){x, {0}}, NOISE_POWER * x / (rest + 1e-30f));
    for (int step = 0; any(sought & (gain.sum < SEARCH_GAIN)); step++) {
        if (step == SEARCH_STEPS) return 1;
        scale_all(v, n, 1 / vsqrt(rest + 1e-30f));
        const vec alpha = recur(l, v, before, beta, w, &rest), beta_before = beta;
        rest = orthogonalise(w, l->basis + first * n, m - first, n);
        beta = vsqrt(rest);
        const mask open = sought & (gain.sum < SEARCH_GAIN);
        add_to_gain(&gain, beta_before, alpha, beta);
        if (any(open & (gain.inverse_pivot.re < 0))) return 1; /* a value has passed x */
        cvec *spare = before;
        before = v, v = w, w = spare;
    }
    return 0;
}
