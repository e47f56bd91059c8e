/* The slice whose matrix is nearest to the sum of w H v v^H over the kept vectors v.
 *
 * Summing (H v) v^H along its antidiagonals is the convolution of H v with conj(v), so the
 * average takes three transforms per vector and no matrix.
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

    ptrdiff_t next = 0;
    Group group;
    while (!arena.failed && next_group(&group, &next, batch->count, weights, rank)) {
        const vec norm = load_slices(&h, &group, batch->slices);
        memset(sum, 0, padded * sizeof *sum);
        for (int k = 0; k < rank; k++) {
            vec weight = {0};
            for (int lane = 0; lane < LANES; lane++)
                weight[lane] = weights[group.slice[lane] * rank + k];
            if (!any(weight != 0)) continue;
            gather(&group, vectors + 2 * k * cols, rank * cols, cols, v);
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
    return -arena.failed;
}
