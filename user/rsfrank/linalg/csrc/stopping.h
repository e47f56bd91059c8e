/* When Lanczos has found what is wanted.
 *
 * stopping.py is the NumPy twin of this file, and explains its rules and constants.
 */
#pragma once
#include "lanczos.h"

#define FAR 1e30f
#define STRICT 5e-3f /* a tolerance below this is for a final answer */
#define FLOOR_GAIN 5e-3f
#define ROUGH_DOUBT 1.5f
#define STRAY 2e-6f
#define SEARCH_STEPS 10
#define SEARCH_GAIN 1e3f

/* How much the recurrence so far would have amplified an eigenvector near a level: the sum of
 * |p_j(z)|^2 over Lanczos's polynomials, weighted by the eigenvector's share of the start. */
typedef struct {
    cvec z, inverse_pivot; /* the pivots are those of z - T */
    vec term, sum;
} Gain;

static Gain start_gain(cvec z, vec share) { return (Gain){z, ZERO, share, share}; }

static void add_to_gain(Gain *g, vec before, vec alpha, vec beta)
{
    const cvec shifted = {g->z.re - alpha, g->z.im};
    const cvec pivot = sub(shifted, scale(g->inverse_pivot, before * before));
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

/* The worst lane's estimated squared error, over what the tolerance allows. */
static float excess_error(const Lanczos *l, const Request *request, vec floor, int found)
{
    const Tridiagonal *t = &l->t;
    const int m = t->size;
    const vec *theta = t->values;
    if (request->floor && m <= request->values && any(theta[found - 1] > floor)) return FAR;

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
    if (request->rough) {
        const vec rest = unexplored(t);
        const vec typical = vmax(rest / (float)(l->n - m), t->coupling[m - 1]);
        const vec variance = rest * typical / (float)l->n;
        for (int i = 0; i < request->vectors; i++) {
            const vec doubt = vmin(ROUGH_DOUBT * variance / (theta[i] * theta[i]), splat(1));
            error += theta[i] * doubt * doubt;
        }
    }
    const vec excess = error / (request->tolerance * request->tolerance * kept);
    float worst = 0;
    for (int lane = 0; lane < LANES; lane++) worst = MAX(worst, excess[lane]);
    return worst;
}

/* The steps to take before looking again. The squared error falls about tenfold in a step, but
 * only twofold where it is that of rough values. */
static int steps_to_go(const Request *request, float excess, int taken)
{
    const float fall = request->rough ? 2 : 10;
    int steps = 1 + taken / 32;
    for (; excess > fall && steps < 3 + taken / 6; excess /= fall) steps++;
    return steps;
}

/* The least eigenvalue of which a copy could be hiding and would matter; FAR for none. */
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

/* Whether the matrix's symmetry shows the first `count` values to be single, in the lanes where a
 * copy is sought. `work` holds two vectors. */
static int are_single(const Lanczos *l, vec level, int count, cvec *work)
{
    const Hankel *h = &l->hankel;
    const Tridiagonal *t = &l->t;
    if (memcmp(h->rows.along, h->cols.along, sizeof h->rows.along)) return 0;

    vec *sum = t->work;
    for (int j = 0; j < t->size; j++) sum[j] = splat(0);
    for (int i = 0; i < count; i++) {
        const vec weight = choose(t->values[i] >= level, 1 / vsqrt(t->values[i]), splat(0));
        for (int j = 0; j < t->size; j++) sum[j] += weight * t->vectors[i * t->size + j];
    }
    cvec *left = work + l->n;
    combine_basis(l, sum, 1, work);
    multiply(h, work, left);
    for (ptrdiff_t i = 0; i < l->n; i++) left[i].im = -left[i].im;
    return !any(orthogonalise(left, l->basis, t->size, l->n) > STRAY);
}

/* Whether H^H H may have an eigenvalue of `level` or more outside the basis. A short Lanczos
 * recurrence from a new random vector looks for one; `work` holds three vectors. */
static int may_hide_a_copy(const Lanczos *l, vec level, cvec *work)
{
    const mask sought = level < FAR;
    const ptrdiff_t n = l->n;
    const int m = l->t.size;
    cvec *before = work, *v = work + n, *w = work + 2 * n;

    fill_at_random(l->left, l->hankel.rows.size[0], ~(mask){0}, m);
    multiply_transposed(&l->hankel, l->left, v);
    for (ptrdiff_t i = 0; i < n; i++) before[i] = v[i] = conjugate(v[i]);
    /* Products lead back into the basis by way of its last vector, and of rounding errors. Only
     * strong values amplify those, and their vectors lie in the first few of the basis. */
    int strong = 0;
    for (int j = 0; j < m; j++)
        if (any(l->t.diagonal[j] > 2 * level)) strong = MIN(j + 4, m);
    vec rest = orthogonalise(v, l->basis, m, n), beta = {0};
    if (strong) rest = orthogonalise(v, l->basis, strong, n);

    const vec x = choose(sought, 0.98f * level, splat(2));
    Gain gain = start_gain((cvec){x, {0}}, NOISE_POWER * x / (rest + 1e-30f));
    for (int step = 0; step < SEARCH_STEPS && any(sought & (gain.sum < SEARCH_GAIN)); step++) {
        scale_all(v, n, 1 / vsqrt(rest + 1e-30f));
        const vec alpha = recur(l, v, before, beta, w, &rest), beta_before = beta;
        if (strong) orthogonalise(w, l->basis, strong, n);
        rest = orthogonalise(w, l->basis + (m - 1) * n, 1, n);
        beta = vsqrt(rest);
        const mask open = sought & (gain.sum < SEARCH_GAIN);
        add_to_gain(&gain, beta_before, alpha, beta);
        if (any(open & (gain.inverse_pivot.re < 0))) return 1; /* a value has passed x */
        cvec *spare = before;
        before = v, v = w, w = spare;
    }
    return 0;
}
