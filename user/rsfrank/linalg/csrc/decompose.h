/* Leading singular values and right vectors of a batch. lanczos.py is the NumPy twin. */
#pragma once
#include "stopping.h"

#define LEAD 2 /* how many steps before the last group's end the next is first checked */

/* What one group needs, beyond the recurrence. */
typedef struct {
    Lanczos lanczos;
    const Request *request;
    vec floor;  /* squared, and relative to the matrix's norm; 0 without one */
    cvec *work; /* RITZ_BLOCK vectors */
} Search;

/* Finds the leading eigenvalues of the tridiagonal, and the vectors of the first few. */
static void solve_tridiagonal(Search *s, int values, int vectors)
{
    Tridiagonal *t = &s->lanczos.t;
    /* A final answer may go through a hard threshold, so it gets all of a float's digits. */
    find_values(t, 0, values, s->request->tolerance > STRICT ? 14 : 22);
    find_vectors(t, MIN(values, vectors));
}

static int is_complete(const Search *s) { return s->lanczos.t.size == s->request->max_steps; }

static int may_lack_a_copy(const Search *s, int found)
{
    const vec level = level_of_copies(&s->lanczos, s->request, s->floor, found);
    if (!any(level < FAR)) return 0;
    const int count = MIN(found, s->request->values - 1);
    if (count <= s->request->vectors && are_single(&s->lanczos, level, count, s->work)) return 0;
    return may_hide_a_copy(&s->lanczos, level, s->work);
}

/* Steps until every lane has converged, looking first at step `check`. Returns the values found. */
static int find_leading(Search *s, int check)
{
    const Request *request = s->request;
    const Tridiagonal *t = &s->lanczos.t;
    for (;;) {
        while (t->size < check && !is_complete(s)) lanczos_step(&s->lanczos);
        const int found = MIN(request->values + 1, t->size);
        const int next_start = request->start ? request->vectors + 1 : request->vectors;
        solve_tridiagonal(s, found, MAX(next_start, is_complete(s) ? 0 : request->values));
        if (is_complete(s)) return found;
        const float excess = excess_error(&s->lanczos, request, s->floor, found);
        if (excess <= 1 && !may_lack_a_copy(s, found)) return found;
        check += steps_to_go(request, excess <= 1 ? FAR : excess, t->size);
    }
}

/* Adds the tridiagonal's other eigenvalues to those found, and returns how many there are. */
static int add_rough_values(Search *s, int found)
{
    Tridiagonal *t = &s->lanczos.t;
    const int all = MIN(s->request->values + s->request->rough, t->size);
    /* Only a value near the leading ones needs many digits. */
    const int near = MIN(found + CHAINS, all);
    find_values(t, found, near, 14);
    const int apart = !any(t->values[near - 1] > 0.9f * t->values[s->request->values - 1]);
    find_values(t, near, all, apart ? 8 : 14);
    return all;
}

/* Steps until nothing above the floor is left to find. Returns the values found. */
static int find_above_floor(Search *s, vec share)
{
    const Request *request = s->request;
    const Tridiagonal *t = &s->lanczos.t;
    const float needed = FLOOR_GAIN / (request->tolerance * request->tolerance);
    const cvec near_floor = {s->floor, __builtin_sqrtf(request->tolerance) * s->floor};
    Gain gain = start_gain(near_floor, share * s->floor);
    vec pivot = splat(1), before = {0};
    mask above = {0};
    int check = 0, doubt = 0;
    for (;;) {
        lanczos_step(&s->lanczos);
        const vec alpha = t->diagonal[t->size - 1], beta = t->coupling[t->size - 1];
        add_to_gain(&gain, before, alpha, beta);
        pivot = s->floor - alpha - before * before / pivot + 1e-36f; /* Sturm's count */
        above -= pivot < 0;
        before = beta;

        const mask open = gain.sum < needed;
        const int by_residuals = !is_complete(s) && (doubt || any(open));
        if (by_residuals && (any(open & (above < request->values)) || t->size < check)) continue;
        const int found = MIN(MIN(largest_of(above), request->values) + by_residuals, t->size);
        solve_tridiagonal(s, found, by_residuals ? found : request->vectors);
        if (is_complete(s)) return found;
        check = t->size + 2 + t->size / 12;
        if (by_residuals && excess_error(&s->lanczos, request, s->floor, found) > 1) continue;
        if (!may_lack_a_copy(s, found)) return found;
        doubt = 1;
    }
}

/* Whether every lane's matrix has a norm below the floor. Both its Frobenius norm, which is 1,
 * and the norm of the circulant that it is a part of bound that. */
static int is_below_floor(const Hankel *h, vec floor)
{
    if (!any(floor < 1)) return 1;
    for (int a = 0; a < h->axes; a++)
        if (!h->fft[a] && h->samples.along[a] > 1) return 0;
    const vec limit = choose(floor < 1, floor * h->inverse_length * h->inverse_length, splat(FAR));
    vec peak = {0};
    for (ptrdiff_t i = 0; i < h->padded.size[0]; i++) peak = vmax(peak, power(h->spectrum[i]));
    return !any(peak > limit);
}

/* The likely cost of a slice of `n` floats, from 1 to 255, or 0 if it holds only zeros. With a
 * floor it is the slice's energy over the floor's square, in eighths of an octave. */
static unsigned char likely_cost(const float *slice, ptrdiff_t n, const double *floor)
{
    ptrdiff_t i = 0;
    while (i < n && slice[i] == 0) i++;
    if (i == n || !floor) return i < n;

    const float unit = (float)MIN(1 / *floor, 1e38);
    vec sums = {0};
    for (i = 0; i + LANES <= n; i += LANES) {
        const vec x = *(const unaligned *)(slice + i) * unit;
        sums += x * x;
    }
    float energy = 0;
    for (; i < n; i++) energy += slice[i] * unit * (slice[i] * unit);
    for (int lane = 0; lane < LANES; lane++) energy += sums[lane];
    int bits;
    memcpy(&bits, &energy, sizeof bits);
    const int cost = (bits >> 20) - 8 * 127 + 64;
    return MAX(1, MIN(cost, 255));
}

/* Replaces the first eigenvector by the sum of the first `count`: the start of the next pass. */
static void sum_vectors(Tridiagonal *t, int count)
{
    for (int i = 1; i < count; i++)
        for (int j = 0; j < t->size; j++) t->vectors[j] += t->vectors[i * t->size + j];
}

static void plan_search(Search *s, Arena *arena, const Batch *batch, const Request *request)
{
    Lanczos *l = &s->lanczos;
    plan_hankel(&l->hankel, arena, batch);
    const ptrdiff_t n = l->n = l->hankel.cols.size[0], rows = l->hankel.rows.size[0];
    const ptrdiff_t most = request->max_steps;
    l->most_loss = MIN(0.05f * request->tolerance, 3e-4f);
    l->basis = take(arena, (most + 1) * n, sizeof(cvec));
    l->left = take(arena, rows, sizeof(cvec));
    l->noise = take(arena, rows, sizeof(cvec));
    l->t.diagonal = take(arena, most, sizeof(vec));
    l->t.coupling = take(arena, most, sizeof(vec));
    l->t.values = take(arena, most, sizeof(vec));
    l->t.vectors = take(arena, (request->values + 1) * most, sizeof(vec));
    l->t.work = take(arena, 5 * CHAINS * most, sizeof(vec));
    s->work = take(arena, RITZ_BLOCK * n, sizeof(cvec));
    s->request = request;
    s->floor = splat(0);
    if (l->noise) fill_at_random(l->noise, rows, ~(mask){0}, 0);
}

static void write_triplets(Search *s, const Group *group, vec norm, int found, double *values,
                           float *vectors)
{
    const Lanczos *l = &s->lanczos;
    const Request *request = s->request;
    const int room = request->values + request->rough;
    int count = MIN(found, room);
    while (count && !any(l->t.values[count - 1] > s->floor)) count--;
    for (int i = 0; i < count; i++) {
        const vec root = choose(l->t.values[i] > s->floor, vsqrt(l->t.values[i]), splat(0));
        for (int lane = 0; lane < group->size; lane++)
            values[group->slice[lane] * room + i] = (double)norm[lane] * root[lane];
    }
    count = MIN(count, request->vectors);
    for (int i = 0; i < count; i += RITZ_BLOCK) {
        const int block = MIN(RITZ_BLOCK, count - i);
        combine_basis(l, l->t.vectors + i * l->t.size, block, s->work);
        scatter(group, s->work, block * l->n, vectors + 2 * i * l->n, request->vectors * l->n);
    }
}

static ptrdiff_t decompose(const Batch *batch, const Request *request, double *values,
                           double *energy, float *vectors)
{
    Arena arena = {0};
    Search s;
    Lanczos *l = &s.lanczos;
    plan_search(&s, &arena, batch, request);
    Queue queue = plan_queue(&arena, batch->count);
    if (arena.failed) return release(&arena), -1;

    const ptrdiff_t floats = 2 * l->hankel.samples.size[0], n = l->n;
    for (ptrdiff_t i = 0; i < batch->count; i++)
        queue.cost[i] = likely_cost(batch->slices + i * floats, floats,
                                    request->floor ? request->floor + i : NULL);
    sort_queue(&queue);

    const int earliest = request->values + 3;
    int check = earliest, lead = LEAD;
    ptrdiff_t steps = 0;
    Group group;
    while (next_group(&queue, &group)) {
        const vec norm = load_slices(&l->hankel, &group, batch->slices);
        for (int lane = 0; lane < group.size; lane++)
            energy[group.slice[lane]] = (double)norm[lane] * norm[lane];

        int found;
        if (request->floor) {
            vec floor;
            for (int lane = 0; lane < LANES; lane++)
                floor[lane] = (float)MIN(request->floor[group.slice[lane]] / norm[lane], 2.0);
            s.floor = vmax(floor * floor, splat(1e-14f)); /* all that floats resolve */
            if (is_below_floor(&l->hankel, s.floor)) continue;
            found = find_above_floor(&s, start_lanczos(l, NULL));
        } else {
            if (request->start) gather(&group, request->start, n, n, s.work);
            start_lanczos(l, request->start ? s.work : NULL);
            found = find_leading(&s, check);
            if (request->rough) found = add_rough_values(&s, found);
            /* A check costs about a step, and neighbouring slices need about as many steps as each
             * other, so the next group is first checked shortly before this one's last step. */
            lead = l->t.size <= check ? MIN(2 * lead, 16) : LEAD;
            check = MAX(earliest, l->t.size - lead);
        }
        steps += (ptrdiff_t)l->t.size * group.size;

        write_triplets(&s, &group, norm, found, values, vectors);
        if (request->start) {
            sum_vectors(&l->t, MIN(request->vectors + 1, found));
            combine_basis(l, l->t.vectors, 1, s.work);
            scatter(&group, s.work, n, request->start, n);
        }
    }
    release(&arena);
    return steps;
}
