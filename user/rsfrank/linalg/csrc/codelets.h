/* Short discrete Fourier transforms, unrolled so that they work in registers.
 *
 * dftN(x) replaces x[k] by the sum of x[j] exp(-2 pi i j k / N).
 */
#pragma once
#include "lanes.h"

#define FUSED (LANES > 4)
#define TWO_PI 6.283185307179586

INLINE cvec times_minus_i(cvec a) { return (cvec){a.im, -a.re}; }

/* a exp(-2 pi i k / n). Unrolling makes k and n constants, so the compiler does the cosines. */
INLINE cvec rotate(cvec a, int k, int n)
{
    if (k == 0) return a;
    if (4 * k == n) return times_minus_i(a);
    float re = (float)__builtin_cos(TWO_PI * k / n), im = (float)-__builtin_sin(TWO_PI * k / n);
    return mul(a, (cvec){splat(re), splat(im)});
}

/* a + b and a - b. Transforms are mostly additions, so where there is a fused multiply-add the
 * difference is taken as 2 a - (a + b), which gives the idle multipliers some of the work. */
INLINE void butterfly(cvec a, cvec b, cvec *sum, cvec *difference)
{
    *sum = add(a, b);
    *difference = FUSED ? sub(scale(a, splat(2)), *sum) : sub(a, b);
}

INLINE void dft2(cvec *x) { butterfly(x[0], x[1], &x[0], &x[1]); }

INLINE void dft3(cvec *x)
{
    const vec sine = splat(0.8660254038f);
    cvec sum = add(x[1], x[2]), odd = scale(times_minus_i(sub(x[1], x[2])), sine);
    cvec even = sub(x[0], scale(sum, splat(0.5f)));
    x[0] = add(x[0], sum);
    x[1] = add(even, odd);
    x[2] = sub(even, odd);
}

INLINE void dft4(cvec *x)
{
    cvec a = add(x[0], x[2]), b = sub(x[0], x[2]);
    cvec c = add(x[1], x[3]), d = times_minus_i(sub(x[1], x[3]));
    butterfly(a, c, &x[0], &x[2]);
    butterfly(b, d, &x[1], &x[3]);
}

INLINE void dft5(cvec *x)
{
    const vec cos1 = splat(0.3090169944f), cos2 = splat(-0.8090169944f);
    const vec sin1 = splat(0.9510565163f), sin2 = splat(0.5877852523f);
    cvec sum1 = add(x[1], x[4]), difference1 = times_minus_i(sub(x[1], x[4]));
    cvec sum2 = add(x[2], x[3]), difference2 = times_minus_i(sub(x[2], x[3]));
    cvec even1 = add(add(x[0], scale(sum1, cos1)), scale(sum2, cos2));
    cvec even2 = add(add(x[0], scale(sum1, cos2)), scale(sum2, cos1));
    cvec odd1 = add(scale(difference1, sin1), scale(difference2, sin2));
    cvec odd2 = sub(scale(difference1, sin2), scale(difference2, sin1));
    x[0] = add(x[0], add(sum1, sum2));
    x[1] = add(even1, odd1);
    x[2] = add(even2, odd2);
    x[3] = sub(even2, odd2);
    x[4] = sub(even1, odd1);
}

/* Length N = P Q from lengths P and Q: Cooley and Tukey's split or, where the factors are
 * coprime, Good's, whose reordering does away with the rotations. */
#define COMPOSE(N, P, Q, COPRIME)                                                              \
    INLINE void dft##N(cvec *x)                                                                \
    {                                                                                          \
        cvec grid[P][Q];                                                                       \
        UNROLL for (int q = 0; q < Q; q++) {                                                   \
            cvec column[P];                                                                    \
            UNROLL for (int p = 0; p < P; p++) column[p] = x[(p * Q + q * (COPRIME ? P : 1)) % N]; \
            dft##P(column);                                                                    \
            UNROLL for (int p = 0; p < P; p++) grid[p][q] = rotate(column[p], COPRIME ? 0 : p * q, N); \
        }                                                                                      \
        UNROLL for (int p = 0; p < P; p++) dft##Q(grid[p]);                                    \
        UNROLL for (int k = 0; k < N; k++) x[k] = grid[k % P][COPRIME ? k % Q : k / P];        \
    }

COMPOSE(6, 2, 3, 1)
COMPOSE(8, 2, 4, 0)
COMPOSE(10, 2, 5, 1)
COMPOSE(12, 4, 3, 1)
COMPOSE(16, 4, 4, 0)
COMPOSE(20, 4, 5, 1)
COMPOSE(24, 8, 3, 1)
COMPOSE(32, 4, 8, 0)
COMPOSE(40, 8, 5, 1)
COMPOSE(48, 16, 3, 1)
COMPOSE(64, 8, 8, 0)

/* `count` transforms side by side in memory, each reading `inputs` samples, the rest being zero,
 * and writing its first `outputs`. */
typedef struct {
    const cvec *in;
    ptrdiff_t in_stride;
    int inputs;
    cvec *out;
    ptrdiff_t out_stride;
    int outputs;
    ptrdiff_t count;
} Columns;

/* Hankel vectors fill about half of a transform. Fixing their lengths at compile time, but for the
 * last few samples, prunes the arithmetic on zeros and on unwanted outputs. */
#define LEAST(N) (N <= 20 ? N / 2 : 2 * N / 5)
#define HALF(N) (N / 2 + 1)
#define IS_HALF(count, N) (LEAST(N) <= (count) && (count) <= HALF(N))

/* Read in place of missing samples. Were it const, the compiler would branch around the read. */
__attribute__((used)) static cvec zeros;

/* Samples below SURE exist, and those from MOST on do not. */
#define LOAD(x, N, SURE, MOST, in, stride, inputs)                                             \
    UNROLL for (int i = 0; i < N; i++)                                                         \
        x[i] = i >= MOST ? ZERO : *(i < SURE || i < (inputs) ? (in) + i * (stride) : &zeros)

#define STORE(x, SURE, MOST, out, stride, outputs)                                             \
    UNROLL for (int i = 0; i < MOST; i++)                                                      \
        if (i < SURE || i < (outputs)) (out)[i * (stride)] = x[i]

#define EACH_COLUMN(N, SURE_IN, MOST_IN, SURE_OUT, MOST_OUT)                                   \
    for (ptrdiff_t j = 0; j < c.count; j++) {                                                  \
        cvec x[N];                                                                             \
        LOAD(x, N, SURE_IN, MOST_IN, c.in + j, c.in_stride, c.inputs);                         \
        dft##N(x);                                                                             \
        STORE(x, SURE_OUT, MOST_OUT, c.out + j, c.out_stride, c.outputs);                      \
    }

#define DEFINE_CODELET(N)                                                                      \
    static void columns##N(const Columns *columns)                                             \
    {                                                                                          \
        const Columns c = *columns;                                                            \
        if (N > 32) EACH_COLUMN(N, 0, N, 0, N) /* mostly serves lines, which use correlate */  \
        else if (IS_HALF(c.inputs, N) && c.outputs == N) EACH_COLUMN(N, LEAST(N), HALF(N), N, N) \
        else if (c.inputs == N && IS_HALF(c.outputs, N)) EACH_COLUMN(N, N, N, LEAST(N), HALF(N)) \
        else EACH_COLUMN(N, 0, N, 0, N)                                                        \
    }                                                                                          \
    static void correlate##N(const cvec *in, int inputs, const cvec *spectrum, cvec *out,      \
                             int outputs)                                                      \
    {                                                                                          \
        cvec x[N];                                                                             \
        LOAD(x, N, LEAST(N), HALF(N), in, 1, inputs);                                           \
        dft##N(x);                                                                             \
        UNROLL for (int k = 0; k < N; k++) x[k] = mul(x[k], spectrum[k]);                      \
        dft##N(x);                                                                             \
        STORE(x, LEAST(N), HALF(N), out, 1, outputs);                                           \
    }

typedef struct {
    int length;
    void (*columns)(const Columns *);
    /* Transform, multiply and transform again, without a trip through memory. Both counts are
     * IS_HALF. */
    void (*correlate)(const cvec *in, int inputs, const cvec *spectrum, cvec *out, int outputs);
} Codelet;

#define EACH_LENGTH(X) \
    X(3) X(4) X(5) X(6) X(8) X(10) X(12) X(16) X(20) X(24) X(32) X(40) X(48) X(64)
#define LIST_CODELET(N) {N, columns##N, correlate##N},

EACH_LENGTH(DEFINE_CODELET)
static const Codelet CODELETS[] = {EACH_LENGTH(LIST_CODELET)};
#define CODELET_COUNT ((int)(sizeof CODELETS / sizeof *CODELETS))
