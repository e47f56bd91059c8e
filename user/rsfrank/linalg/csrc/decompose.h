/* Leading singular values and right vectors of a batch: when to stop Lanczos, and what to return.
 *
 * lanczos.py is the NumPy twin of this file and explains the stopping rule.
 */
#pragma once
#include "lanczos.h"

/* Finds the eigenpairs that matter in any lane, and returns how many values that is. */
static int solve_tridiagonal(Tridiagonal *t, const Request *request, vec floor, int complete)
{
    const int most = MIN(request->values + 1, t->size), chunk = request->floor ? CHAINS : most;
    int found = 0;
    do {
        find_values(t, found, MIN(found + chunk, most));
        found = MIN(found + chunk, most);
    } while (found < most && any(t->values[found - 1] > floor));

    while (found > 1 && request->floor && !any(t->values[found - 2] > floor)) found--;
    const int vectors = MIN(found, complete ? request->vectors + 1 : found);
    for (int i = 0; i < vectors; i++) find_vector(t, i);
    return found;
}

static int has_converged(const Lanczos *l, const Request *request, vec floor, int found)
{
    const Tridiagonal *t = &l->t;
    const int m = t->size;
    const vec *theta = t->values;
    if (request->floor && m <= request->values && any(theta[found - 1] > floor)) return 0;

    const float tolerance = request->tolerance, settled = 0.04f * tolerance * tolerance * tolerance;
    const vec prominent = 6 * vmin(t->diagonal[m - 1], t->diagonal[m - 2]) + 30 * floor;
    vec error = {0}, kept = {0}, unexplored = splat(1);
    mask hidden = {0};
    for (int j = 0; j < m; j++) unexplored -= t->diagonal[j];
    for (int i = 0; i < MIN(found, request->values); i++) {
        vec residual = t->beside[m - 1] * vabs(t->vectors[i * m + m - 1]), angle;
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
        hidden |= (theta[i] > prominent) & (unexplored > 0.5f * theta[i] + 1e-5f) &
                  (residual > settled * theta[i]);
    }
    return !any(hidden | (error > tolerance * tolerance * kept));
}

/* Steps until every lane has converged, looking first at step `check`. Returns the values found. */
static int iterate(Lanczos *l, const Request *request, vec floor, int check)
{
    for (;;) {
        while (l->t.size < MIN(check, request->max_steps)) lanczos_step(l);
        const int complete = l->t.size == request->max_steps;
        const int found = solve_tridiagonal(&l->t, request, floor, complete);
        if (complete || has_converged(l, request, floor, found)) return found;
        check += 2 + check / 12;
    }
}

/* Replaces the first eigenvector by the sum of the first `count`: the start of the next pass. */
static void sum_vectors(Tridiagonal *t, int count)
{
    for (int i = 1; i < count; i++)
        for (int j = 0; j < t->size; j++) t->vectors[j] += t->vectors[i * t->size + j];
}

static ptrdiff_t decompose(const Batch *batch, const Request *request, double *values,
                           double *energy, float *vectors)
{
    Arena arena = {0};
    Lanczos l;
    plan_hankel(&l.hankel, &arena, batch);
    const ptrdiff_t n = l.n = l.hankel.cols.size[0], most = request->max_steps;
    l.basis = take(&arena, (most + 1) * n, sizeof(cvec));
    l.left = take(&arena, l.hankel.rows.size[0], sizeof(cvec));
    l.t.diagonal = take(&arena, most, sizeof(vec));
    l.t.beside = take(&arena, most, sizeof(vec));
    l.t.values = take(&arena, most, sizeof(vec));
    l.t.vectors = take(&arena, (request->values + 1) * most, sizeof(vec));
    l.t.work = take(&arena, 5 * most, sizeof(vec));
    cvec *ritz = take(&arena, RITZ_BLOCK * n, sizeof(cvec));

    const int earliest = request->floor ? 6 : request->values + 3;
    int check = earliest, haste = 1;
    ptrdiff_t next = 0, steps = 0;
    Group group;
    while (!arena.failed &&
           next_group(&group, &next, batch->count, batch->slices, 2 * l.hankel.samples.size[0])) {
        const vec norm = load_slices(&l.hankel, &group, batch->slices);
        vec floor = {0};
        for (int lane = 0; request->floor && lane < LANES; lane++)
            floor[lane] = (float)MIN(request->floor[group.slice[lane]] / norm[lane], 2.0);
        if (request->floor) floor = vmax(floor * floor, splat(1e-14f)); /* all that floats resolve */
        if (request->start) gather(&group, request->start, n, n, ritz);
        start_lanczos(&l, request->start ? ritz : NULL);
        const int found = iterate(&l, request, floor, check);

        /* A check costs about a step, and neighbouring slices need about as many steps as each
         * other, so the next group is first checked shortly before this one's last step. */
        haste = l.t.size <= check ? MIN(2 * haste, 16) : 1;
        check = MAX(earliest, l.t.size - haste);
        steps += (ptrdiff_t)l.t.size * group.size;

        for (int lane = 0; lane < group.size; lane++) {
            const ptrdiff_t slice = group.slice[lane];
            energy[slice] = (double)norm[lane] * norm[lane];
            for (int i = 0; i < MIN(found, request->values); i++)
                if (l.t.values[i][lane] > floor[lane])
                    values[slice * request->values + i] =
                        norm[lane] * __builtin_sqrt(l.t.values[i][lane]);
        }
        int wanted = MIN(found, request->vectors);
        while (wanted && !any(l.t.values[wanted - 1] > floor)) wanted--;
        for (int i = 0; i < wanted; i += RITZ_BLOCK) {
            ritz_vectors(&l, i, wanted - 1, ritz);
            scatter(&group, ritz, MIN(RITZ_BLOCK, wanted - i) * n, vectors + 2 * i * n,
                    request->vectors * n);
        }
        if (request->start) {
            sum_vectors(&l.t, MIN(request->vectors + 1, found));
            ritz_vectors(&l, 0, 0, ritz);
            scatter(&group, ritz, n, request->start, n);
        }
    }
    release(&arena);
    return arena.failed ? -1 : steps;
}
