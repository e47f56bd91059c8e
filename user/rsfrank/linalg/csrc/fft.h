/* Fourier transforms of any length that is a product of codelet lengths. */
#pragma once
#include "codelets.h"

typedef struct Fft {
    int length;
    const Codelet *codelet; /* the first factor */
    struct Fft *rest;       /* the other factors, or NULL */
    float *twiddles;        /* exp(-2 pi i k / length) */
    cvec *grid, *line;      /* scratch */
} Fft;

/* A codelet that starts a factorisation of `length`, or NULL. Even splits keep both in registers. */
static const Codelet *first_factor(int length)
{
    const Codelet *found = NULL;
    for (const Codelet *c = CODELETS; c < CODELETS + CODELET_COUNT; c++) {
        if (c->length == length) return c;
        int better = !found || (c->length <= 16 && c->length * c->length <= 2 * length);
        if (better && length % c->length == 0 && first_factor(length / c->length)) found = c;
    }
    return found;
}

/* Composing costs more than a little padding, and more again with odd factors. */
static int is_fast(int length)
{
    const Codelet *first = first_factor(length);
    if (length <= CODELETS[CODELET_COUNT - 1].length) return first && first->length == length;
    return first && length % 4 == 0;
}

static int fast_length(int samples)
{
    while (!is_fast(samples)) samples++;
    return samples;
}

static Fft *plan_fft(Arena *arena, int n)
{
    Fft *fft = take(arena, 1, sizeof *fft);
    if (!fft) return NULL;
    *fft = (Fft){.length = n, .codelet = first_factor(n)};
    fft->line = take(arena, n, sizeof(cvec));
    if (fft->codelet->length == n) return fft;

    fft->rest = plan_fft(arena, n / fft->codelet->length);
    fft->twiddles = take(arena, 2 * n, sizeof(float));
    fft->grid = take(arena, n, sizeof(cvec));
    if (arena->failed) return NULL;
    for (int k = 0; k < n; k++) {
        fft->twiddles[2 * k] = (float)__builtin_cos(TWO_PI * k / n);
        fft->twiddles[2 * k + 1] = (float)-__builtin_sin(TWO_PI * k / n);
    }
    return fft;
}

/* How many of first, first + step, ... lie below `end`. */
INLINE int how_many(int first, int step, int end) { return (end - first + step - 1) / step; }

static void fft_columns(const Fft *fft, Columns c)
{
    if (!fft->rest) {
        fft->codelet->columns(&c);
        return;
    }
    const int P = fft->codelet->length, Q = fft->rest->length;
    for (ptrdiff_t j = 0; j < c.count; j++) {
        for (int q = 0; q < Q; q++) {
            int inputs = how_many(q, Q, c.inputs);
            const cvec *in = c.in + j + (inputs ? q * c.in_stride : 0);
            fft->codelet->columns(&(Columns){in, Q * c.in_stride, inputs, fft->grid + q, Q, P, 1});
        }
        for (int p = 0; p < MIN(P, c.outputs); p++) {
            cvec *row = fft->grid + p * Q;
            for (int q = 1; p && q < Q; q++) {
                const float *w = fft->twiddles + 2 * p * q;
                row[q] = mul(row[q], (cvec){splat(w[0]), splat(w[1])});
            }
            fft_columns(fft->rest, (Columns){row, 1, Q, c.out + j + p * c.out_stride,
                                             P * c.out_stride, how_many(p, P, c.outputs), 1});
        }
    }
}

/* out = F(spectrum F(in)), where F is the transform. */
static void fft_correlate(const Fft *fft, const cvec *in, int inputs, const cvec *spectrum,
                          cvec *out, int outputs)
{
    if (!fft->rest && IS_HALF(inputs, fft->length) && IS_HALF(outputs, fft->length)) {
        fft->codelet->correlate(in, inputs, spectrum, out, outputs);
        return;
    }
    fft_columns(fft, (Columns){in, 1, inputs, fft->line, 1, fft->length, 1});
    for (int k = 0; k < fft->length; k++) fft->line[k] = mul(fft->line[k], spectrum[k]);
    fft_columns(fft, (Columns){fft->line, 1, fft->length, out, 1, outputs, 1});
}
