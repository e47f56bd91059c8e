/* Weighted sums of lattice points and their adjoint, for a row of columns at each point.
 *
 * A few columns go at a time, so that their sums stay in registers however short a row is.
 */
#include "kernel.h"

#define INLINE static inline __attribute__((always_inline))
#define EACH(i, n) _Pragma("GCC unroll 4") for (int i = 0; i < (n); i++)
#define MOST_QUADS 4

typedef float quad __attribute__((vector_size(16), aligned(4), may_alias));
typedef float pair __attribute__((vector_size(8), aligned(4), may_alias));

/* One trace, in `floats` columns. That must be a constant, and even. */
INLINE void transfer(const Stencil *s, ptrdiff_t trace, float *lattice, float *row, int floats,
                     int spread)
{
    const ptrdiff_t columns = s->columns, taps = s->taps;
    const int *points = s->points + trace * taps;
    const float *weights = s->weights + trace * taps;
    const int quads = floats / 4, odd = floats % 4;
    quad own[MOST_QUADS];
    EACH(q, quads) own[q] = spread ? ((quad *)row)[q] : (quad){0};
    pair last = spread && odd ? ((pair *)row)[2 * quads] : (pair){0};
    for (ptrdiff_t tap = 0; tap < taps; tap++) {
        float *point = lattice + points[tap] * columns;
        const float weight = weights[tap];
        if (spread) {
            EACH(q, quads) ((quad *)point)[q] += weight * own[q];
            if (odd) ((pair *)point)[2 * quads] += weight * last;
        } else {
            EACH(q, quads) own[q] += weight * ((quad *)point)[q];
            if (odd) last += weight * ((pair *)point)[2 * quads];
        }
    }
    if (spread) return;
    EACH(q, quads) ((quad *)row)[q] = own[q];
    if (odd) ((pair *)row)[2 * quads] = last;
}

INLINE void transfer_all(const Stencil *s, float *lattice, float *traces, int spread)
{
#define TAKE(floats) \
    transfer(s, trace, lattice + at, traces + trace * s->columns + at, floats, spread)
    for (ptrdiff_t trace = 0; trace < s->traces; trace++)
        for (ptrdiff_t at = 0; at < s->columns; at += 4 * MOST_QUADS)
            switch (s->columns - at) {
            case 2: TAKE(2); break;
            case 4: TAKE(4); break;
            case 6: TAKE(6); break;
            case 8: TAKE(8); break;
            case 10: TAKE(10); break;
            case 12: TAKE(12); break;
            case 14: TAKE(14); break;
            default: TAKE(4 * MOST_QUADS);
            }
}

void apply_stencil(const Stencil *stencil, float *lattice, float *traces, int spread)
{
    if (spread) transfer_all(stencil, lattice, traces, 1);
    else transfer_all(stencil, lattice, traces, 0);
}
