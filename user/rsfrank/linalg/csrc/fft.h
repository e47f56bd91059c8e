/* Fourier transforms of any length that is a product of codelet lengths.
 *
 * A long line is a grid, as in a codelet: the first factor transforms its columns, and the rest its
 * rows. Wavenumbers stay in the order of that grid.
 */
#pragma once
#include "codelets.h"

typedef struct Fft {
    int length;
    const Codelet *codelet; /* the first factor */
    struct Fft *rest;       /* the other factors, or NULL */
    float *twiddles;        /* the rotation of each entry of the grid */
    cvec *grid;             /* scratch, with a row for each sample of the first factor */
} Fft;

/* A codelet that starts a factorisation of `length`, or NULL. A long one prunes the most. */
static const Codelet *first_factor(int length)
{
    const Codelet *found = NULL;
    for (const Codelet *c = CODELETS; c < CODELETS + CODELET_COUNT; c++) {
        if (c->length == length) return c;
        int better = !found || length / c->length >= 4;
        if (better && length % c->length == 0 && first_factor(length / c->length)) found = c;
    }
    return found;
}

/* Composing costs more than a little padding, and more again with odd factors. */
static int is_fast(int length)
{
    const Codelet *first = first_factor(length);
    if (length <= LONGEST_CODELET) return first && first->length == length;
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
    if (fft->codelet->length == n) return fft;

    fft->rest = plan_fft(arena, n / fft->codelet->length);
    fft->twiddles = take(arena, 2 * n, sizeof(float));
    fft->grid = take(arena, n, sizeof(cvec));
    if (arena->failed) return NULL;
    const Split split = fft->codelet->split;
    for (int i = 0, Q = fft->rest->length; i < n; i++) {
        const int k = wavenumber_at(split, i / Q / split.Q, i / Q % split.Q) * (i % Q);
        fft->twiddles[2 * i] = (float)__builtin_cos(TWO_PI * k / n);
        fft->twiddles[2 * i + 1] = (float)-__builtin_sin(TWO_PI * k / n);
    }
    return fft;
}

static void rotate_grid(const Fft *fft)
{
    for (int i = fft->rest->length; i < fft->length; i++) {
        const float *w = fft->twiddles + 2 * i;
        fft->grid[i] = mul(fft->grid[i], (cvec){splat(w[0]), splat(w[1])});
    }
}

/* Between line j of `samples` and the columns of the grid. The first few have one sample more. */
static void transform_columns(const Fft *fft, Transform *way, const Lines *samples, ptrdiff_t j)
{
    const int P = fft->codelet->length, Q = fft->rest->length, longer = samples->length % Q;
    Lines part = {samples->first + j * samples->gap, samples->length / Q + 1, Q * samples->stride,
                  samples->stride};
    way(&part, &(Lines){fft->grid, P, Q, 1}, longer);
    if (--part.length) part.first += longer * samples->stride;
    way(&part, &(Lines){fft->grid + longer, P, Q, 1}, Q - longer);
}

/* A line, seen as the rows of the grid. */
#define ROWS(fft, x, stride) &(Lines){x, fft->rest->length, stride, fft->rest->length * stride}

static void fft_to_waves(const Fft *fft, const Lines *in, const Lines *waves, ptrdiff_t count)
{
    if (!fft->rest) {
        fft->codelet->to_waves(in, waves, count);
        return;
    }
    for (ptrdiff_t j = 0; j < count; j++) {
        const Lines *rows = ROWS(fft, waves->first + j * waves->gap, waves->stride);
        transform_columns(fft, fft->codelet->to_waves, in, j);
        rotate_grid(fft);
        fft_to_waves(fft->rest, ROWS(fft, fft->grid, 1), rows, fft->codelet->length);
    }
}

static void fft_to_samples(const Fft *fft, const Lines *out, const Lines *waves, ptrdiff_t count)
{
    if (!fft->rest) {
        fft->codelet->to_samples(out, waves, count);
        return;
    }
    for (ptrdiff_t j = 0; j < count; j++) {
        const Lines *rows = ROWS(fft, waves->first + j * waves->gap, waves->stride);
        fft_to_samples(fft->rest, ROWS(fft, fft->grid, 1), rows, fft->codelet->length);
        rotate_grid(fft);
        transform_columns(fft, fft->codelet->to_samples, out, j);
    }
}

/* out = F(spectrum F(in)) for `count` lines whose stride is 1, where F is the transform. */
static void fft_correlate(const Fft *fft, const Lines *in, const cvec *spectrum, const Lines *out,
                          ptrdiff_t count)
{
    if (!fft->rest) {
        fft->codelet->correlate(in, spectrum, out, count);
        return;
    }
    for (ptrdiff_t j = 0; j < count; j++) {
        const Lines *rows = ROWS(fft, fft->grid, 1);
        transform_columns(fft, fft->codelet->to_waves, in, j);
        rotate_grid(fft);
        fft_correlate(fft->rest, rows, spectrum + j * fft->length, rows, fft->codelet->length);
        rotate_grid(fft);
        transform_columns(fft, fft->codelet->to_samples, out, j);
    }
}
