/* Products with a slice's nested Hankel matrix, which is never formed.
 *
 * H v is the correlation y[i] = sum of x[i + j] v[j]. With F the forward transform and
 * X = conj(F(conj x)) / N, that is F(X F(v)), so the inverse transform is never needed.
 * An axis with a single row or a single column (an eigenimage axis) needs no transform.
 */
#pragma once
#include "fft.h"
#include "groups.h"
#include "kernel.h"

/* An array's length along each axis, and the size of what lies from each axis inwards. */
typedef struct {
    int along[MAX_AXES];
    ptrdiff_t size[MAX_AXES + 1];
} Shape;

typedef struct {
    int axes;
    Shape rows, cols, samples, padded;
    Fft *fft[MAX_AXES];
    cvec *scratch[MAX_AXES];
    float inverse_length; /* 1 / N */
    const float *copies;
    cvec *slice, *spectrum;
} Hankel;

static void measure(Shape *shape, int axes)
{
    shape->size[axes] = 1;
    for (int a = axes - 1; a >= 0; a--) shape->size[a] = shape->along[a] * shape->size[a + 1];
}

static void plan_hankel(Hankel *h, Arena *arena, const Batch *batch)
{
    *h = (Hankel){.axes = batch->axes, .inverse_length = 1, .copies = batch->copies};
    for (int a = 0; a < h->axes; a++) {
        int rows = h->rows.along[a] = batch->rows[a], cols = h->cols.along[a] = batch->cols[a];
        h->padded.along[a] = h->samples.along[a] = rows + cols - 1;
        if (rows > 1 && cols > 1 && (h->fft[a] = plan_fft(arena, fast_length(rows + cols - 1)))) {
            h->padded.along[a] = h->fft[a]->length;
            h->inverse_length /= h->fft[a]->length;
        }
    }
    measure(&h->rows, h->axes);
    measure(&h->cols, h->axes);
    measure(&h->samples, h->axes);
    measure(&h->padded, h->axes);
    for (int a = 0; a < h->axes; a++) h->scratch[a] = take(arena, h->padded.size[a], sizeof(cvec));
    h->slice = take(arena, h->samples.size[0], sizeof(cvec));
    h->spectrum = take(arena, h->padded.size[0], sizeof(cvec));
}

/* The lines along axis `a` of an array, whose later axes take up `inner` numbers. */
#define ALONG(x, shape, a, inner) &(Lines){(cvec *)(x), (shape)->along[a], inner, 1}

/* F over the axes from `a` inwards, from an array of the shape `from` to one of the shape `to`.
 * The padded shape is that of the waves, so this pads on the way there and crops on the way back.
 * Along an untransformed axis a single sample is repeated. */
static void transform(const Hankel *h, int a, const cvec *in, const Shape *from, cvec *out,
                      const Shape *to)
{
    const ptrdiff_t inner = from->size[a + 1], step = from->along[a] > 1 ? inner : 0;
    const int last = a == h->axes - 1, n = to->along[a];
    if (h->fft[a]) {
        cvec *result = last ? out : h->scratch[a];
        const Lines *given = ALONG(in, from, a, inner), *found = ALONG(result, to, a, inner);
        if (to == &h->padded) fft_to_waves(h->fft[a], given, found, inner);
        else fft_to_samples(h->fft[a], found, given, inner);
        if (last) return;
        in = result;
    }
    for (int k = 0; k < n; k++) {
        if (last) out[k] = in[k * step];
        else transform(h, a + 1, in + k * step, from, out + k * to->size[a + 1], to);
    }
}

/* The correlation along a last axis that has one input or one output. */
INLINE void correlate_plainly(const cvec *in, int inputs, const cvec *x, cvec *out, int outputs)
{
    if (outputs == 1) {
        cvec even = ZERO, odd = inputs % 2 ? mul(x[inputs - 1], in[inputs - 1]) : ZERO;
        for (int k = 0; k + 1 < inputs; k += 2) {
            even = mul_add(even, x[k], in[k]);
            odd = mul_add(odd, x[k + 1], in[k + 1]);
        }
        *out = add(even, odd);
    } else {
        const cvec only = *in;
        for (int k = 0; k < outputs; k++) out[k] = mul(x[k], only);
    }
}

/* The correlation over the axes from `a` inwards; `in` may be `out`. Finishing each wavenumber's
 * inner axes before the next keeps the work in cache. */
static void correlate(const Hankel *h, int a, const cvec *spectrum, const cvec *in,
                      const Shape *from, cvec *out, const Shape *to)
{
    const int inputs = from->along[a], outputs = to->along[a], n = h->padded.along[a];
    const ptrdiff_t inner_in = from->size[a + 1], inner_out = to->size[a + 1];
    const ptrdiff_t inner = h->padded.size[a + 1];
    cvec *work = h->scratch[a];

    if (a == h->axes - 1 && h->fft[a]) {
        fft_correlate(h->fft[a], ALONG(in, from, a, 1), spectrum, ALONG(out, to, a, 1), 1);
    } else if (a == h->axes - 1) {
        correlate_plainly(in, inputs, spectrum, out, outputs);
    } else if (h->fft[a]) {
        const ptrdiff_t stride = MAX(inner_in, inner_out);
        const Lines *waves = ALONG(work, &h->padded, a, stride);
        fft_to_waves(h->fft[a], ALONG(in, from, a, inner_in), waves, inner_in);
        if (a == h->axes - 2 && h->fft[a + 1]) /* one call for all lines saves a tenth */
            fft_correlate(h->fft[a + 1], &(Lines){work, inner_in, 1, stride}, spectrum,
                          &(Lines){work, inner_out, 1, stride}, n);
        else
            for (cvec *plane = work; plane < work + n * stride; plane += stride, spectrum += inner)
                correlate(h, a + 1, spectrum, plane, from, plane, to);
        fft_to_samples(h->fft[a], ALONG(out, to, a, inner_out), waves, inner_out);
    } else if (inputs == 1) {
        memcpy(work, in, inner_in * sizeof *in);
        for (int k = 0; k < n; k++)
            correlate(h, a + 1, spectrum + k * inner, work, from, out + k * inner_out, to);
    } else {
        cvec *sum = work + inner_out;
        correlate(h, a + 1, spectrum, in, from, sum, to);
        for (int k = 1; k < n; k++) {
            correlate(h, a + 1, spectrum + k * inner, in + k * inner_in, from, work, to);
            for (ptrdiff_t i = 0; i < inner_out; i++) sum[i] = add(sum[i], work[i]);
        }
        memcpy(out, sum, inner_out * sizeof *out);
    }
}

/* u = H v */
static void multiply(const Hankel *h, const cvec *v, cvec *u)
{
    correlate(h, 0, h->spectrum, v, &h->cols, u, &h->rows);
}

/* v = H^T u, without conjugation */
static void multiply_transposed(const Hankel *h, const cvec *u, cvec *v)
{
    correlate(h, 0, h->spectrum, u, &h->rows, v, &h->cols);
}

/* Makes H the matrices of a group's slices, each divided by its Frobenius norm, which is returned.
 * That is what lets the constants in this kernel be absolute and the results scale exactly. */
static vec load_slices(Hankel *h, const Group *group, const float *slices)
{
    const ptrdiff_t n = h->samples.size[0];
    cvec *x = h->slice;
    gather(group, slices, n, n, x);

    vec peak = splat(1e-37f), energy = splat(1e-30f);
    for (ptrdiff_t i = 0; i < n; i++) peak = vmax(peak, vmax(vabs(x[i].re), vabs(x[i].im)));
    const vec to_unit_peak = 1 / peak;
    for (ptrdiff_t first = 0; first < n; first += 32) { /* partial sums limit the rounding */
        vec part = {0};
        for (ptrdiff_t i = first; i < MIN(n, first + 32); i++) {
            x[i] = conjugate(scale(x[i], to_unit_peak));
            part += h->copies[i] * power(x[i]);
        }
        energy += part;
    }
    const vec norm = vsqrt(energy), factor = h->inverse_length / norm;
    transform(h, 0, x, &h->samples, h->spectrum, &h->padded);
    for (ptrdiff_t i = 0; i < h->padded.size[0]; i++)
        h->spectrum[i] = conjugate(scale(h->spectrum[i], factor));
    return peak * norm;
}
