/* Discrete Fourier transforms that are short enough to work in registers.
 *
 * dft(x, n) replaces x[k] by the sum of x[j] exp(-2 pi i j k / n). All loops are unrolled, so the
 * compiler works out every index and cosine, and drops the arithmetic on zeros.
 */
#pragma once
#include "lanes.h"

#define TWO_PI 6.283185307179586
#define LONGEST_DFT 8

INLINE cvec times_minus_i(cvec a) { return (cvec){a.im, -a.re}; }
INLINE cvec minus_i_times(cvec a, cvec b) { return (cvec){a.re + b.im, a.im - b.re}; } /* a - i b */
INLINE cvec plus_i_times(cvec a, cvec b) { return (cvec){a.re - b.im, a.im + b.re}; }  /* a + i b */

/* a exp(-2 pi i k / n). The cosine is factored out, to fuse with the addition that follows. */
INLINE cvec rotate(cvec a, int k, int n)
{
    const int quarters = (8 * k + n - 1) / (2 * n);
    EACH(turn, 4) if (turn < quarters) a = times_minus_i(a);
    if (4 * k == quarters * n) return a;
    const double angle = TWO_PI * (4 * k - quarters * n) / (4 * n);
    a = minus_i_times(a, scale(a, splat((float)__builtin_tan(angle))));
    return scale(a, splat((float)__builtin_cos(angle)));
}

INLINE void dft2(cvec *x)
{
    const cvec sum = add(x[0], x[1]);
    x[1] = sub(x[0], x[1]);
    x[0] = sum;
}

INLINE void dft3(cvec *x)
{
    const cvec sum = add(x[1], x[2]), odd = scale(sub(x[1], x[2]), splat(0.8660254038f));
    const cvec even = sub(x[0], scale(sum, splat(0.5f)));
    x[0] = add(x[0], sum);
    x[1] = minus_i_times(even, odd);
    x[2] = plus_i_times(even, odd);
}

INLINE void dft4(cvec *x)
{
    const cvec a = add(x[0], x[2]), b = sub(x[0], x[2]), c = add(x[1], x[3]), d = sub(x[1], x[3]);
    x[0] = add(a, c);
    x[1] = minus_i_times(b, d);
    x[2] = sub(a, c);
    x[3] = plus_i_times(b, d);
}

INLINE void dft5(cvec *x)
{
    const vec cos1 = splat(0.3090169944f), cos2 = splat(-0.8090169944f);
    const vec sin1 = splat(0.9510565163f), sin2_over_sin1 = splat(0.6180339887f);
    const cvec sum1 = add(x[1], x[4]), difference1 = sub(x[1], x[4]);
    const cvec sum2 = add(x[2], x[3]), difference2 = sub(x[2], x[3]);
    const cvec even1 = add(add(x[0], scale(sum1, cos1)), scale(sum2, cos2));
    const cvec even2 = add(add(x[0], scale(sum1, cos2)), scale(sum2, cos1));
    const cvec odd1 = scale(add(difference1, scale(difference2, sin2_over_sin1)), sin1);
    const cvec odd2 = scale(sub(scale(difference1, sin2_over_sin1), difference2), sin1);
    x[0] = add(x[0], add(sum1, sum2));
    x[1] = minus_i_times(even1, odd1);
    x[2] = minus_i_times(even2, odd2);
    x[3] = plus_i_times(even2, odd2);
    x[4] = plus_i_times(even1, odd1);
}

/* A transform of length P Q is Q transforms of length P down the columns of a grid, and then P of
 * length Q along its rows. Cooley and Tukey's split rotates the entries in between. Where the
 * factors are coprime, Good's reordering does away with that. */
typedef struct {
    int P, Q, coprime;
} Split;

INLINE int sample_at(Split s, int p, int q)
{
    return (p * s.Q + q * (s.coprime ? s.P : 1)) % (s.P * s.Q);
}

INLINE int wavenumber_at(Split s, int p, int q)
{
    int k = p + s.P * q;
    EACH(j, s.Q) if (s.coprime && (p + s.P * j) % s.Q == q) k = p + s.P * j;
    return k;
}

INLINE cvec rotate_at(Split s, int p, int q, cvec a)
{
    return s.coprime ? a : rotate(a, p * q, s.P * s.Q);
}

INLINE void shortest_dft(cvec *x, int n)
{
    if (n == 2) dft2(x);
    if (n == 3) dft3(x);
    if (n == 4) dft4(x);
    if (n == 5) dft5(x);
}

INLINE void dft(cvec *x, int n)
{
    if (n < 6) {
        shortest_dft(x, n);
        return;
    }
    const Split s = {2, n / 2, n / 2 % 2};
    cvec grid[2][LONGEST_DFT / 2];
    EACH(q, s.Q) {
        cvec column[2] = {x[sample_at(s, 0, q)], x[sample_at(s, 1, q)]};
        dft2(column);
        EACH(p, 2) grid[p][q] = rotate_at(s, p, q, column[p]);
    }
    EACH(p, 2) {
        shortest_dft(grid[p], s.Q);
        EACH(q, s.Q) x[wavenumber_at(s, p, q)] = grid[p][q];
    }
}
