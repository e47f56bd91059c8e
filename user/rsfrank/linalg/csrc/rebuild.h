/* The slice whose matrix is nearest to the sum of w H v v^H over the kept vectors v.
 *
 * Summing (H v) v^H along its antidiagonals is the convolution of H v with conj(v), so the
 * average takes four transforms per vector and no matrix.
 */
#pragma once
#include "hankel.h"

static int rebuild(const Batch *batch, int rank, const float *vectors, const float *weights,
                   float *out)
{
    Arena arena = {0};
    Hankel h;
    plan_hankel(&h, &arena, batch);
    const ptrdiff_t cols = h.cols.size[0], samples = h.samples.size[0], padded = h.padded.size[0];
    cvec *v = take(&arena, cols, sizeof(cvec)), *u = take(&arena, h.rows.size[0], sizeof(cvec));
    cvec *left = take(&arena, padded, sizeof(cvec)), *right = take(&arena, padded, sizeof(cvec));
    cvec *sum = take(&arena, padded, sizeof(cvec));
    Queue queue = plan_queue(&arena, batch->count);
    if (arena.failed) return release(&arena), -1;

    for (ptrdiff_t slice = 0; slice < batch->count; slice++) {
        int used = rank;
        while (used && weights[slice * rank + used - 1] == 0) used--;
        queue.cost[slice] = MIN(used, 255);
    }
    sort_queue(&queue);
    Group group;
    while (next_group(&queue, &group)) {
        const vec norm = load_slices(&h, &group, batch->slices);
        memset(sum, 0, padded * sizeof *sum);
        const int last_cost = queue.cost[group.slice[group.size - 1]];
        for (int k = 0; k < (last_cost < 255 ? last_cost : rank); k++) {
            vec weight = {0};
            for (int lane = 0; lane < LANES; lane++)
                weight[lane] = weights[group.slice[lane] * rank + k];
            if (!any(weight != 0)) continue;
            gather(&group, vectors + 2 * k * cols, rank * cols, cols, v);
            if (any(weight == 0)) /* these lanes' vectors may never have been written */
                for (ptrdiff_t i = 0; i < cols; i++)
                    v[i] = (cvec){(vec)((mask)v[i].re & (weight != 0)),
                                  (vec)((mask)v[i].im & (weight != 0))};
            multiply(&h, v, u);
            for (ptrdiff_t i = 0; i < cols; i++) v[i] = conjugate(scale(v[i], weight));
            transform(&h, 0, u, &h.rows, left, &h.padded);
            transform(&h, 0, v, &h.cols, right, &h.padded);
            for (ptrdiff_t i = 0; i < padded; i++) sum[i] = mul_add(sum[i], left[i], right[i]);
        }
        for (ptrdiff_t i = 0; i < padded; i++) sum[i] = conjugate(sum[i]);
        transform(&h, 0, sum, &h.padded, h.slice, &h.samples);
        for (ptrdiff_t i = 0; i < samples; i++) {
            const vec to_mean = splat(h.inverse_length / h.copies[i]);
            h.slice[i] = conjugate(scale(scale(h.slice[i], to_mean), norm));
        }
        scatter(&group, h.slice, samples, out, samples);
    }
    release(&arena);
    return 0;
}
